"""Fit a linear rule for scoring Gomory cuts on some models, and judge it on others.

The rule is taught to predict which candidate's re-solved LP has the best bound. `greatest-bound`
finds that out by solving each of those LPs; the fitted rule solves none.
"""

import numpy as np

import gomory

FEATURES = ["violation", "efficacy", "parallelism", "support", "fractionality", "bound_gain"]
SIZE = {"variables": 20, "rows": 20}


def standardized(values):
    """Only the differences between one tableau's candidates matter."""
    return (values - values.mean(axis=0)) / (values.std(axis=0) + 1e-12)


def describe(candidates):
    columns = [candidates.feature_names.index(name) for name in FEATURES]
    return standardized(candidates.features[:, columns])


inputs, targets = [], []


def teacher(tableau):
    candidates = tableau.candidates()
    bounds = [tableau.pivot(cut).reoptimize().objective for cut in candidates.cuts]
    gains = np.array([float(abs(bound - tableau.objective)) for bound in bounds])
    inputs.append(describe(candidates))
    targets.append(standardized(gains))
    return candidates.cuts[gains.argmax()]


gomory.gap_study(gomory.Family("packing", 15, **SIZE, seed=1), teacher, cuts=25)
weights = np.linalg.lstsq(np.vstack(inputs), np.concatenate(targets), rcond=None)[0]
for name, weight in zip(FEATURES, weights, strict=True):
    print(f"{name:>14} {weight:+.3f}")


def fitted(tableau):
    candidates = tableau.candidates()
    return candidates.cuts[(describe(candidates) @ weights).argmax()]


unseen = gomory.Family("packing", 40, **SIZE, seed=2)
found = gomory.gap_study(unseen, [fitted, "most-fractional", "deepest", "greatest-bound"])
print(f"\n{found}")
