"""One model at many right-hand sides: the value function, its points and its sweeps."""
