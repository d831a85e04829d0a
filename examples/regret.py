"""Training a model of travel times on the regret of the routes that it leads to.

A van crosses a grid of streets. Their times depend on the weather, which a linear model has to
learn from past days. Least squares fits the times. The SPO+ loss (Elmachtoub and Grigas) fits the
decisions instead, and for that each step of training solves a batch of shortest-path problems.
"""

import time

import numpy as np

import gomory

SIDE, FEATURES, DAYS, BATCH = 5, 5, 1024, 32

# Each street leads east or south, and one unit flows from the first corner to the last.
corners = np.arange(SIDE * SIDE).reshape(SIDE, SIDE)
starts = np.concatenate([corners[:, :-1].ravel(), corners[:-1].ravel()])
ends = np.concatenate([corners[:, 1:].ravel(), corners[1:].ravel()])
arrivals = np.eye(SIDE * SIDE, dtype=int)
model = gomory.Model(
    c=np.ones(len(starts), int),
    A=arrivals[:, ends] - arrivals[:, starts],
    b=arrivals[-1] - arrivals[0],
    senses="=",
    upper=1,
    integer=False,
)
z = gomory.ValueFunction(model)


def routes(times):
    """Return the quickest route for each line of times, as 0 or 1 for each street."""
    return z.sweep(gomory.Batch(costs=times)).x_float


def regret(weights, weather, times):
    """Return how much longer the predicted routes take than the best ones, as a share."""
    best = (routes(times) * times).sum()
    return (routes(weather @ weights) * times).sum() / best - 1


rng = np.random.default_rng(0)
effects = rng.binomial(1, 0.5, (FEATURES, len(starts)))
weather = rng.normal(size=(2 * DAYS, FEATURES))
times = ((weather @ effects / FEATURES**0.5 + 3) ** 6 + 1) / 3.5**6
times = (times * rng.uniform(0.5, 1.5, times.shape)).astype(np.float32)
weather = np.column_stack([weather, np.ones(2 * DAYS)]).astype(np.float32)
past, future = slice(DAYS), slice(DAYS, None)

fitted = np.linalg.lstsq(weather[past], times[past], rcond=None)[0]
trained, best = fitted.copy(), routes(times[past])
began, steps = time.perf_counter(), 1000
for step in range(steps):
    days = rng.choice(DAYS, BATCH, replace=False)
    slope = 2 * (best[days] - routes(2 * weather[days] @ trained - times[days]))
    trained -= 0.3 / (1 + step) ** 0.5 * (weather[days].T @ slope / BATCH).astype(np.float32)
seconds = time.perf_counter() - began

regrets = [regret(weights, weather[future], times[future]) for weights in (fitted, trained)]
print(f"Training solved {steps * BATCH:,} problems exactly, in {seconds:.2f} s.")
print(f"On new days the routes take {regrets[0]:.1%} too long after least squares,")
print(f"and {regrets[1]:.1%} after training on the regret.")
