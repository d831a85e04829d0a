"""Convex-hull prices: the multipliers of some rows that solve the Lagrangian dual.

Without those rows the model falls into blocks. A master program mixes known solutions of each, and
its prices ask each block for a better one, until none has any. That is exact at every step. A block
with no integer column, or no row, is its own hull and stands in the master as it is.

The work is done on costs, to be minimised.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from gomory.model import Model, nonzeros, replaced
from gomory.numbers.exact import Number, simplify
from gomory.pricing.solved_model import SolvedModel
from gomory.transforms.derived import Row, linked_columns, recession_cone, restricted, with_rows
from gomory.views.report import Report, cell

_Vector = tuple[Number, ...]
_FIRST_BOX = Fraction(1, 16)  # Of the mean LP price: how far prices may move at first.
_BOX_GROWTH = 3
_MOST_BOXES = 8


class Participant(NamedTuple):
    """A block's `columns`, by name, and its best profit at the prices less that in the optimum."""

    columns: tuple[str, ...]
    uplift: Number


@dataclass(frozen=True, repr=False)
class HullPrices(Report):
    """`rows` has the price of each row in `names`.

    `bound` is the value of the Lagrangian dual, and `uplift` its distance from the optimum. That is
    the `participants`' uplifts, plus the worth at these prices of any slack in the rows.
    """

    rows: tuple[Number, ...]
    names: tuple[str, ...]
    bound: Number
    uplift: Number
    participants: tuple[Participant, ...]

    def _title(self) -> str:
        return f"Convex-hull prices, with bound {cell(self.bound)} and uplift {cell(self.uplift)}"

    def _table(self) -> tuple[list[str], list[list[str]]]:
        return ["row", "price"], [[n, cell(p)] for n, p in zip(self.names, self.rows, strict=True)]


def convex_hull_prices(model: Model, rows: Any, *, time_limit: float | None = None) -> HullPrices:
    """Return the prices of some rows at which the blocks that remain have the least to regret.

    `rows` has names or shell patterns. Where several sets of prices are right, the first row's is
    the nearest to zero that it can be, then the second's, and so on.

    >>> plant = Model([50, 3], [[0, 1], [-16, 1]], [9, 0], ["=", "<="], integer=[True, False])
    >>> convex_hull_prices(plant, "r1")
    Convex-hull prices, with bound 55.125 and uplift 21.875
    row  price
    r1   6.125
    """
    solved = SolvedModel(model, time_limit, "convex-hull prices", rows)
    costs = replaced(model, c=tuple(-solved.sign * c for c in model.c), maximize=False, offset=0)
    blocks = _split(costs, solved.chosen)
    prices = _Master(solved, costs, blocks).optimal_prices()
    participants = []
    for columns, block in blocks:
        priced, own = block.at(prices), [solved.x[j] for j in columns]
        regret = _dot(priced.c, own) - _dot(priced.c, solved.best(priced))
        participants.append(Participant(tuple(model.columns[j] for j in columns), simplify(regret)))
    slack = sum(
        _slack_worth(solved.rows[i], p, solved.x)
        for i, p in zip(solved.chosen, prices, strict=True)
    )
    uplift = simplify(slack + sum(each.uplift for each in participants))
    return HullPrices(
        rows=tuple(-solved.sign * price for price in prices),
        names=tuple(model.rows[i] for i in solved.chosen),
        bound=simplify(solved.sign * (solved.optimum + uplift) + model.offset),
        uplift=uplift,
        participants=tuple(participants),
    )


def _dot(first: Sequence[Number], second: Sequence[Number]) -> Number:
    return sum(a * b for a, b in zip(first, second, strict=True) if a and b)


def _slack_worth(row: Row, price: Number, x: Sequence[Number]) -> Number:
    """A positive price belongs to a row's lower limit, and a negative one to its upper."""
    is_far = price > 0 if row.sense == "<=" else price < 0
    limit = row.side + is_far * (row.width or 0) * (-1 if row.sense == "<=" else 1)
    return price * (row.activity(x) - limit)


@dataclass(frozen=True)
class _Block:
    """A model without names, and its terms in each chosen row. Twin blocks are equal."""

    model: Model
    links: tuple[tuple[tuple[int, Number], ...], ...]

    @property
    def is_convex(self) -> bool:
        return not (self.model.b and any(self.model.integer))

    def at(self, prices: Sequence[Number]) -> Model:
        """Return its own problem, when it is paid for what it adds to the rows."""
        costs = list(self.model.c)
        for price, terms in zip(prices, self.links, strict=True):
            for j, value in terms:
                costs[j] -= price * value
        return replaced(self.model, c=tuple(map(simplify, costs)))

    def column(self, x: Sequence[Number]) -> _Vector:
        """Return a solution's cost, and then what it adds to each row."""
        return _dot(self.model.c, x), *(sum(a * x[j] for j, a in terms) for terms in self.links)


def _split(model: Model, chosen: Sequence[int]) -> list[tuple[list[int], _Block]]:
    left_out = set(chosen)
    entries = [() if i in left_out else row for i, row in enumerate(nonzeros(model))]
    sets = linked_columns(entries, range(len(model.c)))
    places = {
        j: (k, place) for k, (columns, _) in enumerate(sets) for place, j in enumerate(columns)
    }
    links: list[list[list[tuple[int, Number]]]] = [[[] for _ in chosen] for _ in sets]
    for place, i in enumerate(chosen):
        for j, value in nonzeros(model)[i]:
            links[places[j][0]][place].append((places[j][1], value))
    blocks = []
    for (columns, rows), terms in zip(sets, links, strict=True):
        own = replaced(
            restricted(model, columns, rows), columns=("",) * len(columns), rows=("",) * len(rows)
        )
        blocks.append((columns, _Block(own, tuple(map(tuple, terms)))))
    return blocks


@dataclass
class _Twins:
    """So many equal blocks, with the columns of their known solutions and endless directions."""

    count: int = 0
    points: dict[_Vector, None] = field(default_factory=dict)
    rays: dict[_Vector, None] = field(default_factory=dict)


class _Master:
    def __init__(
        self, solved: SolvedModel, model: Model, blocks: Sequence[tuple[list[int], _Block]]
    ) -> None:
        self._solved, self._model = solved, model
        self._twins: dict[_Block, _Twins] = {}
        plain = sorted(j for columns, block in blocks if block.is_convex for j in columns)
        for columns, block in blocks:
            if not block.is_convex:
                twins = self._twins.setdefault(block, _Twins())
                twins.count += 1
                twins.points[block.column([solved.x[j] for j in columns])] = None
        inside, chosen = set(plain), set(solved.chosen)
        rest = [
            i
            for i, row in enumerate(nonzeros(model))
            if i not in chosen and row and row[0][0] in inside
        ]
        self._plain = restricted(model, plain, [*solved.chosen, *rest])

    def optimal_prices(self) -> _Vector:
        """Keep the prices in a box around the last ones, until that no longer holds them back.

        Unchecked, they would swing between extremes while few solutions are known. The first box is
        around the LP prices, at which no block is unbounded.
        """
        relaxed = self._solved.lp_prices(self._model)
        centre = tuple(relaxed[i] for i in self._solved.chosen)
        size = _FIRST_BOX * (sum(max(p, -p) for p in centre) / Fraction(len(centre) or 1) or 1)
        reach = Fraction(2) ** (size.numerator.bit_length() - size.denominator.bit_length())
        for _ in range(_MOST_BOXES if self._twins else 0):
            box = [
                (reach * math.floor(p / reach - 1), reach * math.ceil(p / reach + 1))
                for p in centre
            ]
            centre = self._converged(box)
            if all(low < price < high for price, (low, high) in zip(centre, box, strict=True)):
                break
            reach *= _BOX_GROWTH
        return self._converged([])

    def _converged(self, box: Sequence[tuple[Number, Number]]) -> _Vector:
        while True:
            prices = self._solved.lp_prices(self._program(box))[: len(self._solved.chosen)]
            if not sum(self._improve(block, twins, prices) for block, twins in self._twins.items()):
                return prices

    def _improve(self, block: _Block, twins: _Twins, prices: _Vector) -> bool:
        """Learn a solution or a direction that beats all those known, if there is one."""
        priced, weights = block.at(prices), (1, *(-price for price in prices))
        x = self._solved.solve(priced).x
        if x is None:  # The hull has the same directions as the relaxation.
            twins.rays[block.column(self._solved.best(recession_cone(priced, 1)))] = None
            return True
        value = _dot(priced.c, x)
        if any(_dot(weights, known) == value for known in reversed(twins.points)):
            return False
        twins.points[block.column(x)] = None
        return True

    def _program(self, box: Sequence[tuple[Number, Number]]) -> Model:
        """A box lets each row buy at its upper price, and sell at its lower."""
        plain = self._plain
        costs, terms = list(plain.c), [dict(row) for row in nonzeros(plain)]

        def add(cost: Number, entries: Mapping[int, Number]) -> None:
            for i, value in entries.items():
                terms[i][len(costs)] = value
            costs.append(cost)

        for twins in self._twins.values():
            terms.append({})
            for known, share in ((twins.points, 1), (twins.rays, 0)):
                for cost, *amounts in known:
                    add(cost, {**dict(enumerate(amounts)), len(terms) - 1: share})
        for i, (low, high) in enumerate(box):
            add(high, {i: 1})
            add(-low, {i: -1})
        rows = list(map(Row, terms, plain.senses, plain.b, plain.ranges))
        mixes = zip(terms[len(rows) :], self._twins.values(), strict=True)
        rows += [Row(shares, "=", twins.count) for shares, twins in mixes]
        added = len(costs) - len(plain.c)
        lower, upper = (
            [
                b if b is None or not whole else inwards(b)
                for b, whole in zip(bounds, plain.integer, strict=True)
            ]
            for bounds, inwards in ((plain.lower, math.ceil), (plain.upper, math.floor))
        )
        return with_rows(
            costs, rows, lower=lower + [0] * added, upper=upper + [None] * added, integer=False
        )
