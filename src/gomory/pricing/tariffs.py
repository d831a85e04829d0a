"""Two-part tariffs, (29)-(36): one price up to an allowance, and another beyond it.

The work is done in terms of profit and resources, as `SolvedModel` defines them. A unit forgone
then saves the LP price less a subsidy, and an extra unit costs the LP price plus a tax.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from gomory.errors import InputError, choice
from gomory.model import Model
from gomory.numbers.exact import Number, simplify, to_text
from gomory.pricing.buyer import Purchase, best_purchase
from gomory.pricing.efficiency import tightened
from gomory.pricing.solved_model import SolvedModel, is_one_sided
from gomory.transforms.derived import Row, variant, with_rows
from gomory.views.report import Report, cell

METHODS = ("tightest", "frank")
_BITS = 6  # Of the rates at which purchases are looked for first.


@dataclass(frozen=True, repr=False)
class Tariff(Report):
    """Each unit of a row is priced at `below` up to its `allowance`, and at `above` beyond.

    Whoever optimises the objective less that total price chooses `best_response`, and does better
    than at the allowance by `advantage`. The tariff `supports` its allowance if that is 0. `lp` has
    the LP prices at the allowance.
    """

    rows: tuple[str, ...]
    allowance: tuple[Number, ...]
    below: tuple[Number, ...]
    above: tuple[Number, ...]
    lp: tuple[Number, ...]
    supports: bool
    best_response: tuple[Number, ...]
    advantage: Number

    def _title(self) -> str:
        if self.supports:
            return "Two-part tariff that supports its allowance"
        return f"Two-part tariff that fails: the best response is {cell(self.advantage)} better"

    def _table(self) -> tuple[list[str], list[list[str]]]:
        columns = (self.allowance, self.below, self.lp, self.above, self.best_response)
        return ["row", "allowance", "below", "lp", "above", "best response"], [
            [name, to_text(allowance), *map(cell, prices), to_text(response)]
            for name, allowance, *prices, response in zip(self.rows, *columns, strict=True)
        ]


def two_part_tariff(
    model: Model, method: str = "tightest", *, rows: Any = None, time_limit: float | None = None
) -> Tariff:
    """Price the rows so that no other purchase pays better than the allowance.

    "tightest" moves to the efficient point, and finds the least total subsidy plus tax around the
    LP prices that supports it. "frank" is the paper's formula at the model's own b, which may
    fail. Either way `supports` is proven by solving the buyer's problem exactly. `rows` has the
    names or shell patterns of the rows that are bought; any others stay plain constraints.

    >>> two_part_tariff(Model([7, 3], [[5, 3]], [8], maximize=True))
    Two-part tariff that supports its allowance
    row  allowance  below   lp  above  best response
    r1           8      1  1.4      2              8
    """
    choice(method, METHODS, "method")
    return design_tariff(SolvedModel(model, time_limit, "two-part tariff", rows), method)


def design_tariff(solved: SolvedModel, method: str) -> Tariff:
    """Return the tariff by one of `METHODS`."""
    model, chosen = solved.model, solved.chosen
    allowance = model.b if method == "frank" else tightened(solved)
    lp = tuple(map(solved.lp_prices(model.with_rhs(allowance)).__getitem__, chosen))
    signs = [solved.sign * solved.directions[i] for i in chosen]
    prices = list(map(operator.mul, signs, lp))
    if method == "frank":
        refunds, charges = _franks_rates(solved, prices)
        purchase = best_purchase(solved, allowance, refunds, charges)
    else:
        refunds, charges = _Search(solved, allowance, prices).tightest()
        purchase = Purchase(0, (0,) * len(prices))  # The search ends by proving this best.
    advantage = purchase.advantage(refunds, charges)

    below, above, response = [], [], []
    amounts = tuple(allowance[i] for i in chosen)
    for i, direction in enumerate(solved.directions[row] for row in chosen):
        lower, higher = (refunds[i], charges[i])[::direction]
        below.append(simplify(signs[i] * lower))
        above.append(simplify(signs[i] * higher))
        response.append(simplify(amounts[i] + direction * purchase.change[i]))
    return Tariff(
        rows=tuple(model.rows[i] for i in chosen),
        allowance=amounts,
        below=tuple(below),
        above=tuple(above),
        lp=lp,
        supports=not advantage,
        best_response=tuple(response) if advantage else amounts,
        advantage=advantage,
    )


def _franks_rates(solved: SolvedModel, prices: list[Number]) -> tuple[list[Number], list[Number]]:
    """Return (49) and (50). Where (50) is undefined or negative there is no subsidy."""
    model = solved.model
    if not all(model.integer):
        name = model.columns[model.integer.index(False)]
        raise InputError(
            f"Frank's formula needs integer columns, but {name!r} is continuous; "
            "the method 'tightest' allows that"
        )
    x = solved.best(variant(model, integer=False))
    refunds: list[Number] = []
    for i, price in zip(solved.chosen, prices, strict=True):
        # (51): the fractional parts of the LP solution, put back into the row.
        residue = solved.rows[i].activity([value % 1 for value in x])
        residue += solved.directions[i] * (-solved.excess(i, x) % 1)
        refunds.append(min(price, Fraction(1, len(prices)) / residue) if residue > 0 else price)
    gap = solved.profit(x) - solved.optimum
    return refunds, [price + gap for price in prices]


class _Search:
    """Constraint generation: each purchase that beats some rates is a linear constraint on them."""

    def __init__(
        self, solved: SolvedModel, allowance: Sequence[Number], prices: Sequence[Number]
    ) -> None:
        self._inquiry, self._allowance, self._prices = solved, allowance, prices
        self._count = len(prices)
        self._disposable = [k for k, i in enumerate(solved.chosen) if is_one_sided(solved.rows[i])]
        self._deterrents: list[Row] = []

    def tightest(self) -> tuple[list[Number], list[Number]]:
        """Return the least rates, with a positive refund wherever the LP price is positive.

        If the least total needs a zero refund, positive ones have no least total. Refunds then get
        a floor: the profit's grain over the total allowance, which no smaller purchase can exploit
        when A >= 0. Otherwise it may have to be halved, which ends as the allowance is efficient.
        """
        size = sum(
            abs(Fraction(self._allowance[self._inquiry.chosen[i]])) for i in self._disposable
        )
        floor = Fraction(self._inquiry.grain() or 1) / (size or 1)
        rates = self._supporting(0)
        while rates is None or any(self._prices[i] and not rates[0][i] for i in self._disposable):
            rates, floor = self._supporting(floor), floor / 2
        return rates

    def _supporting(self, floor: Number) -> tuple[list[Number], list[Number]] | None:
        """Return the least refunds and charges that no purchase beats, if the floor allows any."""
        while (margins := self._least_margins(floor)) is not None:
            rates = self._rates(margins)
            if not (self._learn(*self._widened(*rates)) or self._learn(*rates)):
                return rates
        return None

    def _rates(self, margins: Sequence[Number]) -> tuple[list[Number], list[Number]]:
        refunds = list(map(operator.sub, self._prices, margins[: self._count]))
        return refunds, list(map(operator.add, self._prices, margins[self._count :]))

    def _widened(
        self, refunds: Sequence[Number], charges: Sequence[Number]
    ) -> tuple[list[Number], list[Number]]:
        """Round outwards. A purchase that beats such short numbers is far quicker to find."""
        size = Fraction(max((max(r, -r) for r in (*refunds, *charges)), default=0) or 1)
        step = Fraction(2) ** (size.numerator.bit_length() - size.denominator.bit_length() - _BITS)
        return [r // step * step for r in refunds], [-(-c // step) * step for c in charges]

    def _learn(self, refunds: Sequence[Number], charges: Sequence[Number]) -> bool:
        """Keep the constraint of a purchase that beats some rates, if there is one."""
        purchase = best_purchase(self._inquiry, self._allowance, refunds, charges)
        if not purchase.advantage(refunds, charges):
            return False
        terms = {i + self._count * (d > 0): max(d, -d) for i, d in enumerate(purchase.change)}
        self._deterrents.append(Row(terms, ">=", purchase.advantage(self._prices, self._prices)))
        return True

    def _least_margins(self, floor: Number) -> list[Number] | None:
        """Return the subsidies and then the taxes that deter the known purchases at least total.

        If that leaves a refund at 0, take the tie that keeps the largest share of every LP price.
        """
        # In units of 1 / scale the limits are whole, which keeps the determinants small.
        limits = [floor, *self._prices, *(row.side for row in self._deterrents)]
        scale = math.lcm(*(limit.denominator for limit in limits))
        prices = [scale * price for price in self._prices]
        rows = [Row(row.terms, row.sense, scale * row.side) for row in self._deterrents]
        share = 2 * self._count  # The column after the subsidies and the taxes.
        upper: list[Number | None] = [None] * (share + 1)
        for i in self._disposable:
            upper[i] = max(0, prices[i] - scale * floor)
        x = self._inquiry.solve(with_rows([1] * share + [0], rows, upper=upper, integer=False)).x
        if x is not None and any(0 < prices[i] == x[i] for i in self._disposable):
            rows.append(Row(dict.fromkeys(range(share), 1), "<=", sum(x[:share])))
            rows += [Row({i: 1, share: prices[i]}, "<=", prices[i]) for i in self._disposable]
            x = self._inquiry.best(with_rows([0] * share + [-1], rows, upper=upper, integer=False))
        return None if x is None else [Fraction(value, scale) for value in x[:share]]
