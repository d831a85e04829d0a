"""How much capacity should a workshop rent? The model is the example of Frank (1966).

Marginal values say what one more unit is worth. With whole products that misleads, since units
pay in bundles. So every combination is solved, and the best is read off.
"""

from fractions import Fraction

import numpy as np

import gomory

model = gomory.Model(
    [4, 5, 1],
    [[3, 2, 0], [1, 4, 0], [3, 3, 1]],
    [28, 27, 36],
    maximize=True,
    rows=["labour", "wood", "paint"],
    columns=["chairs", "tables", "stools"],
)
z = gomory.ValueFunction(model)

labour = z.sweep({"labour": range(22, 32)})
print(labour, z.marginals(), gomory.next_steps(model), sep="\n\n")

# Up to 15 more units of each can be rented, at these prices in cents.
rents = [22, 35, 101]
grid = gomory.Grid({row: range(b, b + 16) for row, b in zip(model.rows, model.b, strict=True)})
extras = np.indices(grid.shape).reshape(3, -1).T  # In the grid's order: the last row fastest.
profits = z.sweep(grid, solutions=False).numerator
cents = 100 * (profits - z().objective) - extras @ rents

extra = dict(zip(model.rows, extras[cents.argmax()].tolist(), strict=True))
gain = Fraction(int(cents.max()), 100)
print(f"\nOf {len(grid):,} combinations the best is to rent {extra}.")
print(f"After the rent that gains {float(gain):.2f}.")
