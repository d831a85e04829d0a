"""How many rolls should a mill stock when its orders are uncertain?

Rolls of width 100 are cut into four widths. Each column is a way to cut one roll. The least number
of rolls is found exactly for each of many demand scenarios.
"""

import itertools

import numpy as np

import gomory

ROLL = 100
WIDTHS = [45, 36, 31, 14]
DEMANDS = [97, 610, 395, 211]

patterns = [
    counts
    for counts in itertools.product(*(range(ROLL // width + 1) for width in WIDTHS))
    if 0 <= ROLL - np.dot(counts, WIDTHS) < min(WIDTHS)
]
model = gomory.Model(
    [1] * len(patterns),
    np.transpose(patterns),
    DEMANDS,
    ">=",
    rows=[f"width {width}" for width in WIDTHS],
)
z = gomory.ValueFunction(model)

expected = z()
print(f"The expected demand takes {expected.objective} rolls:")
for counts, rolls in zip(patterns, expected.x, strict=True):
    if rolls:
        print(f"  {rolls:4} cut into {np.repeat(WIDTHS, counts).tolist()}")
print(f"\n{gomory.next_steps(model)}")

scenarios = np.random.default_rng(1).poisson(DEMANDS, (20_000, len(DEMANDS)))
needed = z.sweep(scenarios, solutions=False).numerator
print(f"\nOver {len(scenarios):,} scenarios the mean is {needed.mean():.1f} rolls.")
for share in (0.5, 0.9, 0.99):
    print(f"{np.quantile(needed, share, method='inverted_cdf')} rolls cover {share:.0%} of them.")

marginals = z.marginal_sweep(scenarios[:2000])
print("\nOne more piece takes, on average:")
for row, rolls, price in zip(model.rows, marginals.up.mean(0), marginals.lp.mean(0), strict=True):
    print(f"  {row}: {rolls:.2f} rolls (LP price {price:.2f})")
