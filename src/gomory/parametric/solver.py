"""One integer form with its caches: blocks of points in, sweeps out."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from gomory._kernel.base import MECHANISMS, Budget, OutOfTime
from gomory._kernel.engine import Job
from gomory._kernel.sweep import Sweeper
from gomory.model import Model, right_hand_side
from gomory.numbers.exact import Number
from gomory.numbers.floats import NumberReader
from gomory.numbers.rationals import Integers, Scaled, repeated
from gomory.numbers.solutions import LongBlock, patched
from gomory.options import Deadline
from gomory.parametric.statistics import routes_of
from gomory.parametric.threads import reporting, run_job
from gomory.points.blocks import Block
from gomory.results import Solution, Status, Sweep
from gomory.transforms.integer_form import IntegerForm, Pinched
from gomory.variations import Place, with_bounds, with_costs

mechanisms = sum(MECHANISMS.values()) - MECHANISMS["eager"] - MECHANISMS["all sparse"]
"""The accelerations that new solvers use. Only tests change it."""
known_optimum: Callable[[Model, list[Number]], Sequence[Number] | None] | None = None
"""The debug mode: a function that gives a model's optimal x at a right-hand side, or None.

Each step of each search is then checked against that x, and a bad one raises `BadStep`.
"""
_LONE_MEMORY = 1 << 26  # For the caches of a single point.
_T = TypeVar("_T")


@dataclass(frozen=True)
class Settings:
    """How one call is to run."""

    solutions: bool
    threads: int
    deadline: Deadline
    point_time_limit: float | None
    advance: Callable[[int], object] | None


@dataclass(frozen=True)
class Goal:
    """Which solutions are wanted: those that beat `cutoff`, and the best so far by `gap` of it."""

    cutoff: Number | None = None
    gap: Number = 0


class Solver:
    """The default method, for right-hand sides with the given denominators.

    A block has a column for each row, then for each of `bounds` and of `costs`. The model has the
    loosest of those bounds, and for each of those costs, 1 over their denominator.
    """

    def __init__(
        self,
        model: Model,
        denominators: Sequence[int],
        memory: int,
        bounds: Sequence[Place] = (),
        costs: Sequence[int] = (),
    ) -> None:
        self.form = IntegerForm(model, denominators, bounds=bounds, costs=costs)
        self._costs = costs
        self.denominators = denominators
        self.sweeper: Sweeper | None = None
        self._memory = memory
        self._unscaled = not self.form.empty and all(scale == 1 for scale in self.form.row_scales)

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

    def quick_answer(self, b: Any, reader: NumberReader) -> Solution | None:
        """Answer one point without arrays, if the kernel is ready and can take it so."""
        if self.sweeper is None or known_optimum is not None:
            return None
        if type(b) is np.ndarray and b.dtype.kind == "i":
            b = b.tolist()
        answer = self.sweeper.answer(b) if self._unscaled else NotImplemented
        if answer is NotImplemented:
            point = right_hand_side(self.form.model, b, reader)
            answer = self.sweeper.answer(self.form.right_hand_side(point))
        if answer is None:
            return Solution(Status.INFEASIBLE)
        if not isinstance(answer, tuple):
            return None
        if self.sweeper.unbounded:
            return Solution(Status.UNBOUNDED)
        numerator, denominator, x = answer
        objective = self.form.objective(numerator, denominator)
        return Solution(Status.OPTIMAL, objective, self.form.x(x, denominator), objective)

    def sweep(
        self,
        block: Block,
        settings: Settings,
        budget: Budget | None = None,
        goal: Goal | None = None,
    ) -> Sweep:
        """Answer a block. With one thread, a `budget` takes the deadline's place."""
        form, count = self.form, block.count
        status = np.full(count, Status.INFEASIBLE if form.empty else Status.LIMIT, np.uint8)
        objective = np.zeros(count, np.int64)
        denominator = None if form.pure else np.zeros(count, np.int64)
        x = np.zeros((count, form.program.columns), np.int64) if settings.solutions else None
        b, pinched = self._sides(block)
        job = Job(
            form.program, b, pinched, status, objective, denominator, x, settings.point_time_limit
        )
        job.optima = self._known_optima(block)
        if goal is not None:
            job.gap, job.offset = goal.gap, form.model.offset * form.objective_scale
            if goal.cutoff is not None:
                job.cutoff = goal.cutoff * form.objective_scale - job.offset
        statistics = {}
        with reporting(job, settings.advance):
            if count and (sweeper := self.start(settings.deadline, budget)):
                statistics = run_job(sweeper, job, settings.threads, settings.deadline, budget)
        long = [_used_part(*each) for each in job.long_answers]
        absent = status != Status.OPTIMAL.value if form.model.offset else None
        if absent is not None:
            absent[[index for index, (found, _) in job.limits.items() if found]] = False
        objectives = cache(partial(_objectives, form, objective, denominator, long, absent))
        return Sweep(
            form.model,
            block.columns[: form.program.rows],
            status,
            lambda: objectives()[0],
            lambda: objectives()[1],
            None if x is None else form.solutions(x, denominator, long, settings.threads),
            routes_of(statistics),
            {
                index: (found, None if bound is None else form.objective(*bound))
                for index, (found, bound) in job.limits.items()
            },
            statistics=statistics,
        )

    def _known_optima(self, block: Block) -> list[list[Fraction] | None] | None:
        if known_optimum is None:
            return None
        optima = []
        for index in range(block.count):
            b, bounds, costs = self._split([column.item(index) for column in block.columns])
            model = with_bounds(self.form.model, dict(zip(self.form.bounds, bounds, strict=True)))
            model = with_costs(model, dict(zip(self._costs, costs, strict=True)))
            x = known_optimum(model if bounds or costs else self.form.model, list(b))
            optima.append(None if x is None else self.form.kernel_x(x))
        return optima

    def _split(self, point: Sequence[_T]) -> tuple[Sequence[_T], Sequence[_T], Sequence[_T]]:
        rows = self.form.program.rows
        limits = rows + len(self.form.bounds)
        return point[:rows], point[rows:limits], point[limits:]

    def _sides(self, block: Block) -> tuple[Integers | list[Scaled], Pinched]:
        """The tables of pure models need a matrix. Other points are read where they lie."""
        rows, bounds, costs = self._split(block.columns)
        if bounds or costs or not self.form.pure:
            sides, pinched = self.form.sides(block.count, rows)
            return [*sides, *self.form.bound_sides(bounds), *(c.scaled(1) for c in costs)], pinched
        if block.matrix is not None and self._unscaled:
            return np.require(block.matrix, requirements=["C", "A"]), None
        return self.form.right_hand_sides(block.count, rows)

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


def prepare_solve(model: Model, budget: Budget, time_limit: float | None) -> Callable[[], Solution]:
    """Set up a solve with no `x`, and return the rest. Another thread can cancel the budget."""
    solver = Solver(model, [value.denominator for value in model.b], _LONE_MEMORY)
    block = Block(1, [repeated(value, 1) for value in model.b])
    settings = Settings(False, 1, Deadline(None), time_limit, None)
    solver.start(settings.deadline, budget)
    return lambda: solver.sweep(block, settings, budget=budget)[0]


def _objectives(
    form: IntegerForm,
    tops: Integers,
    bottoms: Integers | None,
    long: Sequence[LongBlock],
    absent: NDArray[np.bool_] | None,
) -> tuple[Integers, Integers]:
    """Return arrays for the user, who may change them: the solutions still need `bottoms`."""
    numerator, denominator = form.objectives(
        patched(tops, long, 0),
        None if bottoms is None else patched(np.maximum(bottoms, 1), long, 1),
    )
    if absent is not None:
        numerator[absent] = 0
    if isinstance(denominator, int):
        return numerator, repeated(denominator, len(tops)).numerators
    return numerator, denominator


def _used_part(indices: NDArray[np.int64], words: NDArray[np.uint64]) -> LongBlock:
    count = np.count_nonzero(indices >= 0)
    return indices[:count], words[:count]
