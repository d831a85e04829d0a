"""Fixed-integer prices at many points.

A linear program's optimal prices depend only on its costs and on which limits a solution meets.
So points are told apart by those, as the solution's piece would be, and one of each kind is priced.
Each set of continuous columns that no row joins is a program of its own, with far fewer kinds.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gomory._kernel.sweep import TightRows
from gomory.errors import require
from gomory.model import Model, counted, nonzeros
from gomory.numbers._arrays import integers
from gomory.numbers.arithmetic import classes, combination
from gomory.numbers.exact import Number
from gomory.numbers.quotients import Quotients, missing, stacked
from gomory.numbers.rationals import Integers, Rationals, quotients, repeated
from gomory.numbers.slices import in_slices
from gomory.numbers.solutions import Solutions
from gomory.parametric.lp_prices import lp_price_arrays
from gomory.parametric.parts import joined_sweep
from gomory.parametric.rewritten.attempts import Answers, Attempt
from gomory.parametric.threads import Settings
from gomory.points.blocks import Block, Points
from gomory.points.inputs import Inputs
from gomory.results import Status, Sweep, kept_solutions, output_names, variations_of
from gomory.transforms.derived import linked_columns, restricted
from gomory.variations import Variations, with_bound_rows
from gomory.views.report import Report, abridged, cell


@dataclass(frozen=True)
class _Priced:
    """From the point `start` on, the columns `places` have the line `kinds[point]` of `table`."""

    start: int
    places: Sequence[int]
    kinds: NDArray[np.intp]
    table: Quotients


class PriceSweep(Report):
    """Fixed-integer prices: a line for each point, and a column for each of `rows`.

    They are those of the solutions in `sweep`. A point without a proven optimum has none.
    """

    _labels = 0

    def __init__(self, rows: tuple[str, ...], sweep: Sweep, parts: Sequence[_Priced]) -> None:
        self.rows, self.sweep, self._parts = rows, sweep, parts

    @cached_property
    def prices(self) -> NDArray[np.float64]:
        """The nearest floats, and NaN where there is no price."""
        return self._spread(lambda table: table.to_floats(), np.nan)

    def exact(self) -> tuple[Integers, Integers]:
        """Return the numerators and denominators. Both are 0 where there is no price."""
        return (
            self._spread(lambda table: table.numerators * table.known, 0),
            self._spread(lambda table: table.denominators * table.known, 0),
        )

    def __len__(self) -> int:
        return len(self.sweep)

    def to_frame(self, *, exact: bool = True) -> Any:
        """Return the sweep's pandas frame, and after it a column `price ROW` for each row."""
        pandas = require("pandas", "pandas")
        frame, prices = self.sweep.to_frame(exact=exact), self.prices
        if exact:
            tops, bottoms = self.exact()
            prices = np.where(bottoms, quotients(tops, np.maximum(bottoms, 1)), np.array(None))
        inputs = list(frame.columns[: list(frame.columns).index("status")])
        names = output_names(inputs, [*frame.columns[len(inputs) + 2 :], *price_names(self.rows)])
        return frame.join(pandas.DataFrame(prices, columns=names[frame.shape[1] :]))

    def _spread(self, convert: Callable[[Quotients], NDArray[Any]], fill: float) -> NDArray[Any]:
        tables = [convert(part.table) for part in self._parts]
        shape = len(self), len(self.rows)
        if len(tables) == 1 and len(self._parts[0].kinds) == len(self):
            return tables[0].take(self._parts[0].kinds, axis=0)
        whole = np.full(shape, fill, np.result_type(type(fill), *(t.dtype for t in tables)))
        for part, table in zip(self._parts, tables, strict=True):
            whole[part.start : part.start + len(part.kinds), part.places] = table[part.kinds]
        return whole

    def _title(self) -> str:
        return f"Fixed-integer prices at {counted(len(self), 'point')}"

    def _table(self) -> tuple[list[str], list[list[str]]]:
        def line(index: int) -> list[str]:
            prices: dict[int, Number | None] = {}
            for part in self._parts:
                if 0 <= index - part.start < len(part.kinds):
                    values = part.table[part.kinds[index - part.start]].to_tuple()
                    prices.update(zip(part.places, values, strict=True))
            return [str(index), *(cell(prices.get(place)) for place in range(len(self.rows)))]

        return ["point", *self.rows], abridged(len(self), line)


def price_names(rows: Iterable[str]) -> list[str]:
    """Return the headings of some rows' prices in a table."""
    return [f"price {row}" for row in rows]


def price_sweep(
    blocks: Iterable[Block],
    answer: Callable[[Block], tuple[Sweep, Answers | None]],
    source: Points,
    inputs: Inputs,
    rows: Sequence[int],
    settings: Settings,
) -> PriceSweep:
    """Answer the first points of `source`, which are in `blocks`, and price some rows."""
    sweeps: list[Sweep] = []
    parts: list[_Priced] = []
    for block in blocks:
        start, (sweep, answers) = sum(map(len, sweeps)), answer(block)
        sweeps.append(sweep)
        if answers is None:
            parts += _price(sweep.model, variations_of(sweep), sweep, start, rows, settings)
        else:
            table = answers.prices(len(inputs.model.b), 0, partial(_table_of, settings))[:, rows]
            parts.append(_Priced(start, range(len(rows)), np.arange(block.count), table))
    names = tuple(inputs.model.rows[i] for i in rows)
    return PriceSweep(names, joined_sweep(sweeps, source, inputs), parts)


def _table_of(settings: Settings, attempt: Attempt) -> Quotients:
    """Return the price of each row of a rewritten model, at each of its points."""
    model = attempt.form.model
    parts = _price(model, attempt.points, attempt.sweep, 0, range(len(model.b)), settings)
    tops, bottoms = PriceSweep(model.rows, attempt.sweep, parts).exact()
    return Quotients(tops, np.maximum(bottoms, 1), np.asarray(bottoms != 0, bool))


def _price(
    model: Model,
    points: Variations,
    sweep: Sweep,
    start: int,
    rows: Sequence[int],
    settings: Settings,
) -> list[_Priced]:
    places = {i: place for place, i in enumerate(rows)}
    model = with_bound_rows(model, points.bounds, points.bounds)
    sides = [*points.rows, *points.bounds.values()]
    optimal = np.flatnonzero(sweep.status == Status.OPTIMAL.value)
    continuous = [j for j, whole in enumerate(model.integer) if not whole]

    def priced(chosen: Sequence[int], numbers: NDArray[np.intp] | int, table: Quotients) -> _Priced:
        kinds = np.full(len(sweep), len(table.known))
        kinds[optimal] = numbers
        table = stacked([table, missing(1, len(chosen))], np.concatenate)
        return _Priced(start, [places.pop(i) for i in chosen], kinds, table)

    parts = []
    for columns, own in linked_columns(nonzeros(model), continuous) if optimal.size else ():
        if chosen := [i for i in own if i in places]:
            costs = {k: points.costs[j] for k, j in enumerate(columns) if j in points.costs}
            part = _Part(model, columns, own, sides, costs, kept_solutions(sweep))
            numbers, table = part.prices(optimal, settings)
            parts.append(priced(chosen, numbers, table[:, [own.index(i) for i in chosen]]))
    if places:  # With every column in it held, a row is worth nothing.
        zeros = missing(1, len(places))
        parts.append(
            priced([*places], 0, Quotients(zeros.numerators, zeros.denominators, ~zeros.known))
        )
    return parts


@dataclass(frozen=True)
class _Part:
    """Some continuous columns and all their rows. `costs` are by place among those columns."""

    model: Model
    columns: Sequence[int]
    rows: Sequence[int]
    sides: Sequence[Rationals]
    costs: Mapping[int, Rationals]
    solutions: Solutions

    def prices(
        self, points: NDArray[np.intp], settings: Settings
    ) -> tuple[NDArray[np.intp], Quotients]:
        """Return the kind of each of some points, and each kind's prices."""
        keys = [*map(Rationals, self._limits_met(settings.threads).T), *self.costs.values()]
        numbers, used = classes([key[points] for key in keys], len(points))
        examples = np.empty(used, np.intp)
        examples[numbers] = points
        solved, entries = self.solutions.taken(examples), nonzeros(self.model)
        whole = {j for i in self.rows for j, _ in entries[i] if self.model.integer[j]}
        x = {j: Rationals(quotients(*solved.column(j))) for j in whole}
        sides = [
            combination(
                0,
                [(1, self.sides[i][examples]), *((-a, x[j]) for j, a in entries[i] if j in x)],
                used,
            )
            for i in self.rows
        ]
        program = restricted(self.model, self.columns, self.rows)
        costs = {place: column[examples] for place, column in self.costs.items()}
        return numbers, lp_price_arrays(program, Block(used, sides), settings.deadline, costs=costs)

    def _limits_met(self, threads: int) -> NDArray[np.int64]:
        """Return a line of words for each point, with a bit for each limit."""
        solutions, model = self.solutions, self.model
        count, width = solutions.numerators.shape
        limits: list[tuple[Sequence[tuple[int, Number]], Rationals]] = []
        for j in self.columns:
            bounds = (bound for bound in (model.lower[j], model.upper[j]) if bound is not None)
            limits += [([(j, 1)], repeated(bound, count)) for bound in bounds]
        for i in self.rows:
            if (sense := model.senses[i]) != "=":
                limits.append((nonzeros(model)[i], self.sides[i]))
                if (span := model.ranges[i]) is not None:
                    far = combination(span if sense == ">=" else -span, [(1, self.sides[i])], count)
                    limits.append((nonzeros(model)[i], far))
        tests = TightRows([self._in_integers(*limit) for limit in limits], count)
        bits = np.zeros((count, tests.words), np.int64)
        bottoms = solutions.denominators
        assert bottoms is not None

        def mark(part: slice) -> None:
            tests.mark(solutions.numerators[part], bottoms[part], part.start, bits[part])

        in_slices(mark, count, width, threads)
        for points, words in solutions.long:
            lines = integers(words.reshape(-1, words.shape[2])).reshape(len(points), -1)
            tests.mark_long(points, lines, bits)
        return bits

    def _in_integers(
        self, terms: Sequence[tuple[int, Number]], side: Rationals
    ) -> tuple[list[tuple[int, int]], Integers, int]:
        units = [(j, Fraction(value, self.solutions.scales[j])) for j, value in terms]
        scale = math.lcm(side.denominator, *(unit.denominator for _, unit in units))
        return [(j, int(unit * scale)) for j, unit in units], *side.scaled(
            scale // side.denominator
        )
