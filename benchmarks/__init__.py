"""Speed, as ratios to other solvers in the same run."""
