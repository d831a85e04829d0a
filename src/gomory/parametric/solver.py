"""One integer form with its caches: blocks of points in, sweeps out."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from typing import TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from gomory._kernel.base import MECHANISMS, Budget, OutOfTime
from gomory._kernel.engine import Job, PointTable
from gomory._kernel.sweep import Sweeper
from gomory.model import Model
from gomory.numbers.exact import Number
from gomory.numbers.rationals import INT64_MAX, Integers, Rationals, Scaled, repeated, times
from gomory.numbers.solutions import LongBlock, patched
from gomory.options import Deadline
from gomory.parametric._scaling import Scaler
from gomory.parametric.shapes import Shape, own_shape
from gomory.parametric.statistics import Tally, routes_of, statistics_of
from gomory.parametric.threads import Settings, run_job
from gomory.points._cells import Cells
from gomory.points.blocks import Block
from gomory.results import Solution, Status, Sweep
from gomory.transforms.integer_form import IntegerForm, Pinched
from gomory.variations import ENTRY, ROW, UPPER, Codes, Place, value_of, with_numbers

mechanisms = sum(MECHANISMS.values()) - MECHANISMS["eager"] - MECHANISMS["all sparse"]
"""The accelerations that new solvers use. Only tests change it."""
known_optimum: Callable[[Model, list[Number]], Sequence[Number] | None] | None = None
"""The debug mode: a function that gives a model's optimal x at a right-hand side, or None.

Each step of each search is then checked against that x, and a bad one raises `BadStep`.
"""
_LONE_MEMORY = 1 << 26  # For the caches of a single point.
_THREAD_WORK = 300_000  # A shorter call is over before another thread could help.
_FEW_CELLS = 4096  # Their floats are made at once, which takes less than arranging to do so later.
_LIMIT, _INFEASIBLE = Status.LIMIT.value, Status.INFEASIBLE.value
_Optima: TypeAlias = list[list[Fraction] | None]
_Slot: TypeAlias = tuple[int, "Number | float", Number, int, "Number | None"]


@dataclass(frozen=True)
class Goal:
    """Which solutions are wanted: those that beat `cutoff`, and the best so far by `gap` of it."""

    cutoff: Number | None = None
    gap: Number = 0


class Solver:
    """The default method, for the points of a model that a `Shape` holds."""

    def __init__(self, model: Model, shape: Shape, memory: int) -> None:
        self.model, self.shape, self._memory = model, shape, memory
        rows, finer = [1] * len(model.b), dict[int, int]()
        for (kind, at), denominator in shape.denominators.items():
            if kind == ROW:
                rows[at] = denominator
            elif kind != ENTRY:
                finer[at] = math.lcm(denominator, finer.get(at, 1))
        self.form = IntegerForm(shape.outline(model), rows, places=shape.places, finer=finer)
        self.sweeper: Sweeper | None = None
        self._usual_work = math.inf  # Of a point in the last sweep of cells.

    @cached_property
    def scaler(self) -> Scaler:
        """It gives the program its home, so it must be made before the kernel starts."""
        form, codes = self.form, Codes.of(self.model)
        objective = form.objective_scale, self.model.offset
        slots = self._slots(codes)
        return Scaler(form.program, slots, codes.first_entry, form.column_scales, objective)

    def _slots(self, codes: Codes) -> Iterator[_Slot]:
        for i, b in enumerate(self.model.b):
            yield i, b, *self.form.rule((ROW, i))
        for place in self.form.places:
            own = value_of(self.model, place)
            missing = math.inf if place[0] == UPPER else -math.inf
            yield codes.code(place), missing if own is None else own, *self.form.rule(place)

    def limit_memory(self, memory: int) -> None:
        """Change how many bytes its caches may take."""
        self._memory = memory
        if self.sweeper is not None:
            self.sweeper.limit_memory(memory)

    def set_aside(self) -> int:
        """Keep only the caches, and return their size in bytes."""
        if self.sweeper is None:
            return 0
        self.sweeper.rest()
        return self.sweeper.cache_size

    def answer(self, cells: Cells) -> Solution | None:
        """Answer one point without arrays, if the kernel is ready and this form holds it."""
        if self.sweeper is None or known_optimum is not None:
            return None
        return self.scaler.answer(self.sweeper, cells)

    def solve(self, cells: Cells, deadline: Deadline) -> Solution:
        """Answer one point that this form holds."""
        if deadline.left() is None and self.start(deadline) and (solution := self.answer(cells)):
            return solution
        table = self.scaler.table(cells)
        assert table is not None
        return self.sweep_table(table, cells, Settings(True, 1, deadline, None, None))[0]

    def sweep_columns(
        self, table: PointTable, columns: Mapping[Place, Rationals], count: int, settings: Settings
    ) -> Sweep | None:
        """Answer columns where they lie, unless one needs rounding. None of them is a cost.

        The `table` has points that agree with these in all else. The result has no points.
        """
        codes, lent = Codes.of(self.model), {}
        for place, column in columns.items():
            factor, rest = divmod(self.form.rule(place)[0], column.denominator)
            if rest:
                return None
            lent[self.scaler.place_of(codes.code(place))] = column.scaled(factor)
        if not table.borrow(count, lent):
            return None
        lines = ({place: column.item(k) for place, column in columns.items()} for k in range(count))
        optima = self._known_optima(_model_with(self.model, line) for line in lines)
        return self._run(table, None, count, (), optima, settings, None, None)[0]

    def sweep_table(
        self, table: PointTable, cells: Cells, settings: Settings, goal: Goal | None = None
    ) -> Sweep:
        """Answer the `table` that the scaler has made of some cells. The result has no points."""
        if self._usual_work * table.count < _THREAD_WORK and settings.threads > 1:
            settings = settings.alone()
        optima = self._known_optima(_models(self.model, cells))
        sweep, work = self._run(table, None, table.count, (), optima, settings, None, goal)
        self._usual_work = work / max(table.count, 1)
        return sweep

    def sweep(
        self,
        block: Block,
        settings: Settings,
        budget: Budget | None = None,
        goal: Goal | None = None,
    ) -> Sweep:
        """Answer points at which only rows vary. With one thread, a `budget` is the deadline."""
        points = ([column.item(k) for column in block.columns] for k in range(block.count))
        optima = self._known_optima((self.model, b) for b in points)
        b, pinched = self._sides(block)
        return self._run(b, pinched, block.count, block.columns, optima, settings, budget, goal)[0]

    def _run(
        self,
        b: Integers | list[Scaled] | PointTable,
        pinched: Pinched,
        count: int,
        columns: Sequence[Rationals],
        optima: _Optima | None,
        settings: Settings,
        budget: Budget | None,
        goal: Goal | None,
    ) -> tuple[Sweep, int]:
        """Also returns the work."""
        form = self.form
        status = np.empty(count, np.uint8)
        status.fill(_INFEASIBLE if form.empty else _LIMIT)
        objective = np.zeros(count, np.int64)
        denominator = None if form.pure else np.zeros(count, np.int64)
        x = np.zeros((count, form.program.columns), np.int64) if settings.solutions else None
        job = Job(
            form.program, b, pinched, status, objective, denominator, x, settings.point_time_limit
        )
        job.optima = optima
        if goal is not None:
            job.gap, job.offset = goal.gap, form.model.offset * form.objective_scale
            if goal.cutoff is not None:
                job.cutoff = goal.cutoff * form.objective_scale - job.offset
        tallies: list[Tally] = []
        if count and (sweeper := self.start(settings.deadline, budget)):
            tallies = run_job(sweeper, job, settings, budget)
        elif settings.advance is not None:
            settings.advance(count)
        long = [_used_part(*each) for each in job.long_answers]
        units = b.units() if isinstance(b, PointTable) and self.shape.costs else None
        limits = {
            index: (
                found,
                bound and form.objective(bound[0], bound[1] * (units[index] if units else 1)),
            )
            for index, (found, bound) in job.limits.items()
        }
        answers = _Objectives(form, objective, denominator, long, units)
        if form.model.offset:
            answers.absent = status != Status.OPTIMAL.value
            answers.absent[[index for index, (found, _) in limits.items() if found]] = False
        sweep = Sweep(
            self.model,
            columns,
            status,
            answers.numerators,
            answers.denominators,
            None if x is None else form.solutions(x, denominator, long, settings.threads),
            lambda: routes_of(statistics_of(tallies)),
            limits,
            statistics=partial(statistics_of, tallies),
        )
        is_few = count * form.program.columns <= _FEW_CELLS and not (long or limits or goal)
        if is_few and isinstance(b, PointTable):
            vars(sweep).update(self.scaler.floats(b, status, objective, denominator, x))
        return sweep, sum(work for _, _, work in tallies)

    def _known_optima(self, points: Iterable[tuple[Model, list[Number]]]) -> _Optima | None:
        if known_optimum is None:
            return None
        found = (known_optimum(model, b) for model, b in points)
        return [None if x is None else self.form.kernel_x(x) for x in found]

    def _sides(self, block: Block) -> tuple[Integers | list[Scaled], Pinched]:
        """The tables of pure models need a matrix. Other points are read where they lie."""
        form = self.form
        if not form.pure:
            return form.sides(block.count, block.columns)
        if block.matrix is not None and not form.empty and set(form.row_scales) <= {1}:
            return np.require(block.matrix, requirements=["C", "A"]), None
        return form.right_hand_sides(block.count, block.columns)

    def start(self, deadline: Deadline, budget: Budget | None = None) -> Sweeper | None:
        """Make the kernel ready, unless the time runs out or no point is feasible."""
        if self.form.empty:
            return None
        if self.sweeper is None:
            try:
                self.sweeper = Sweeper(
                    self.form.program, self._memory, mechanisms, budget or Budget(deadline.left())
                )
            except OutOfTime:
                return None
        self.sweeper.refresh()
        return self.sweeper


def solve_once(model: Model, deadline: Deadline, memory: int = 0) -> Solution:
    """Answer a model's own point. Its caches may take `memory` bytes."""
    return Solver(model, own_shape(model), memory).solve(Cells(1, 0), deadline)


def prepare_solve(model: Model, budget: Budget, time_limit: float | None) -> Callable[[], Solution]:
    """Set up a solve with no `x`, and return the rest. Another thread can cancel the budget."""
    solver = Solver(model, own_shape(model), _LONE_MEMORY)
    block = Block(1, [repeated(value, 1) for value in model.b])
    settings = Settings(False, 1, Deadline(None), time_limit, None)
    solver.start(settings.deadline, budget)
    return lambda: solver.sweep(block, settings, budget=budget)[0]


def _models(model: Model, cells: Cells) -> Iterator[tuple[Model, list[Number]]]:
    places = list(map(Codes.of(model).place, cells.column_codes()))
    columns = [cast("list[Number]", cells.column(k)) for k in range(cells.width)]
    for k in range(cells.count):
        yield _model_with(model, {p: column[k] for p, column in zip(places, columns, strict=True)})


def _model_with(model: Model, numbers: dict[Place, Number]) -> tuple[Model, list[Number]]:
    """A point's model, apart from its right-hand side, and that."""
    b = [numbers.pop((ROW, i), own) for i, own in enumerate(model.b)]
    return with_numbers(model, numbers) if numbers else model, b


@dataclass
class _Objectives:
    """Arrays for the user, who may change them: the solutions still need `bottoms`."""

    form: IntegerForm
    tops: Integers
    bottoms: Integers | None
    long: Sequence[LongBlock]
    units: list[int] | None  # Of each point's costs.
    absent: NDArray[np.bool_] | None = None

    def numerators(self) -> Integers:
        return self._both[0]

    def denominators(self) -> Integers:
        return self._both[1]

    @cached_property
    def _both(self) -> tuple[Integers, Integers]:
        bottoms = self.bottoms
        bottoms = None if bottoms is None else patched(np.maximum(bottoms, 1), self.long, 1)
        if self.units is not None and max(self.units, default=1) > 1:
            units = np.array(self.units, np.int64 if max(self.units) <= INT64_MAX else object)
            bottoms = units if bottoms is None else times(bottoms, units)
        numerator, denominator = self.form.objectives(patched(self.tops, self.long, 0), bottoms)
        if self.absent is not None:
            numerator[self.absent] = 0
        if isinstance(denominator, int):
            return numerator, repeated(denominator, len(self.tops)).numerators
        return numerator, denominator


def _used_part(indices: NDArray[np.int64], words: NDArray[np.uint64]) -> LongBlock:
    count = np.count_nonzero(indices >= 0)
    return indices[:count], words[:count]
