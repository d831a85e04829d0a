"""The two-stage stochastic program of Schultz, Stougie and van der Vlerk, solved exactly.

Choose x in {0, ..., 5}^2 to minimise -1.5 x1 - 4 x2 - E[Q(xi - x)]. Here xi is uniform on
{5, 5.5, ..., 15}^2, and Q is the value function of a knapsack with two rows.
"""

import itertools
from fractions import Fraction

import gomory

OUTCOMES = [Fraction(k, 2) for k in range(10, 31)]


def best_first_stage(upper):
    """Return the least expected cost and its x, when each item is taken at most `upper` times."""
    knapsack = gomory.Model(
        [16, 19, 23, 28], [[2, 3, 4, 5], [6, 1, 3, 2]], [0, 0], maximize=True, upper=upper
    )
    Q = gomory.ValueFunction(knapsack)

    def expected_cost(x1, x2):
        grid = gomory.Grid({"r1": [xi - x1 for xi in OUTCOMES], "r2": [xi - x2 for xi in OUTCOMES]})
        values = Q.sweep(grid, solutions=False).numerator  # The profits are whole.
        return Fraction(-3, 2) * x1 - 4 * x2 - Fraction(int(values.sum()), len(grid))

    return min((expected_cost(*x), x) for x in itertools.product(range(6), repeat=2))


results = {"binary": best_first_stage(upper=1), "integer": best_first_stage(upper=None)}
for kind, (cost, x) in results.items():
    print(f"With {kind} recourse: {cost} (about {float(cost):.2f}) at x = {x}")
