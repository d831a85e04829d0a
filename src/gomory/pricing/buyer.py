"""The buyer's problem (31): which resources to buy under a two-part tariff.

Everything here is in terms of profit and resources, as `SolvedModel` defines them.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from gomory.numbers.exact import Number, simplify
from gomory.pricing.solved_model import SolvedModel
from gomory.transforms.derived import Row, variant


@dataclass(frozen=True)
class Purchase:
    """A plan's `gain` in profit over the optimum, and the `change` from the allowance it needs."""

    gain: Number
    change: tuple[Number, ...]

    def advantage(self, refunds: Sequence[Number], charges: Sequence[Number]) -> Number:
        """Return what the buyer earns by this purchase beyond buying the allowance, as in (33)."""
        rates = zip(self.change, refunds, charges, strict=True)
        return simplify(self.gain - sum(d * (up if d > 0 else down) for d, down, up in rates))


def best_purchase(
    solved: SolvedModel,
    allowance: Sequence[Number],
    refunds: Sequence[Number],
    charges: Sequence[Number],
) -> Purchase:
    """Solve for the best plan when each unit forgone saves its refund, and each extra is charged.

    There is a rate for each chosen row, and two more columns hold its amounts. With
    `refunds <= LP prices <= charges` the cost is convex and the advantage is at most the LP
    optimum less the integer one.
    """
    model, first = solved.model, len(solved.model.c)
    costs, integer = [solved.sign * c for c in model.c], list(model.integer)
    rows, units = list(solved.rows), []
    for i, charge, refund in zip(solved.chosen, charges, refunds, strict=True):
        row, side = solved.rows[i], allowance[i]
        # Where a row moves in whole steps from its allowance, so does the best purchase.
        grain = solved.grain(row.terms)
        whole = grain is not None and side % grain == 0 and (row.width or 0) % grain == 0
        unit = grain if whole and grain else 1
        amounts = {len(costs): -solved.directions[i] * unit}
        amounts[len(costs) + 1] = solved.directions[i] * unit
        rows[i] = Row({**row.terms, **amounts}, row.sense, side, row.width)
        costs += [-charge * unit, refund * unit]
        integer += [whole, whole]
        units.append(unit)
    added = 2 * len(units)
    x = solved.best(
        variant(
            model,
            rows,
            c=costs,
            maximize=True,
            lower=[*model.lower, *[0] * added],
            upper=[*model.upper, *[None] * added],
            integer=integer,
        )
    )
    amounts_bought = zip(x[first::2], x[first + 1 :: 2], units, strict=True)
    change = tuple(simplify((more - less) * unit) for more, less, unit in amounts_bought)
    return Purchase(solved.profit(x) - solved.optimum, change)
