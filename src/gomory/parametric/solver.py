"""One integer form with its engine: blocks of points in, sweeps out."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gomory._core import MECHANISMS, ROUTE_NAMES, Engine
from gomory._kernel.base import Budget, OutOfTime
from gomory._kernel.sweep import CostEngine, Job
from gomory.model import Model, right_hand_side
from gomory.numbers.exact import Number
from gomory.numbers.floats import NumberReader
from gomory.numbers.rationals import Integers, Rationals, Scaled, repeated
from gomory.numbers.solutions import LongBlock, patched
from gomory.options import Deadline
from gomory.parametric.threads import reporting, run_job
from gomory.points.blocks import Block
from gomory.results import Solution, Status, Sweep
from gomory.transforms.integer_form import IntegerForm, Pinched
from gomory.variations import values_at, with_costs

mechanisms = sum(MECHANISMS.values()) - MECHANISMS["eager"] - MECHANISMS["all sparse"]
"""The accelerations that new engines use. Only tests change it."""
known_optimum: Callable[[Model, list[Number]], Sequence[Number] | None] | None = None
"""The debug mode: a function that gives a model's optimal x at a right-hand side, or None.

Each step of each search is then checked against that x, and a bad one raises `BadStep`.
"""
_LONE_MEMORY = 1 << 26  # For the caches of a single point.


@dataclass(frozen=True)
class Settings:
    """How one call is to run."""

    solutions: bool
    threads: int
    deadline: Deadline
    point_time_limit: float | None
    advance: Callable[[int], object] | None


class Solver:
    """The default method, for right-hand sides with the given denominators."""

    def __init__(self, model: Model, denominators: Sequence[int], memory: int) -> None:
        self.form = IntegerForm(model, denominators)
        self.denominators = denominators
        self.engine: Engine | None = None
        self._memory = memory
        self._unscaled = not self.form.empty and all(scale == 1 for scale in self.form.row_scales)

    def limit_memory(self, memory: int) -> None:
        """Change how many bytes its caches may take."""
        self._memory = memory
        if self.engine is not None:
            self.engine.limit_memory(memory)

    def set_aside(self) -> int:
        """Keep only the caches, and return their size in bytes."""
        if self.engine is None:
            return 0
        self.engine.rest()
        return self.engine.cache_size

    def quick_answer(self, b: Any, reader: NumberReader) -> Solution | None:
        """Answer one point without arrays, if the engine is ready and can take it so."""
        if self.engine is None or known_optimum is not None:
            return None
        if type(b) is np.ndarray and b.dtype.kind == "i":
            b = b.tolist()
        answer = self.engine.answer(b) if self._unscaled else NotImplemented
        if answer is NotImplemented:
            point = right_hand_side(self.form.model, b, reader)
            answer = self.engine.answer(self.form.right_hand_side(point))
        if answer is None:
            return Solution(Status.INFEASIBLE)
        if not isinstance(answer, tuple):
            return None
        if self.engine.unbounded:
            return Solution(Status.UNBOUNDED)
        numerator, denominator, x = answer
        objective = self.form.objective(numerator, denominator)
        return Solution(Status.OPTIMAL, objective, self.form.x(x, denominator), objective)

    def sweep(
        self,
        block: Block,
        settings: Settings,
        costs: Mapping[int, Rationals] | None = None,
        budget: Budget | None = None,
    ) -> Sweep:
        """Answer a block. A column with `costs` must cost 1 over their denominator in the model.

        With one thread, a `budget` takes the deadline's place.
        """
        form, count = self.form, block.count
        status = np.full(count, Status.INFEASIBLE if form.empty else Status.LIMIT, np.uint8)
        objective = np.zeros(count, np.int64)
        denominator = None if form.pure else np.zeros(count, np.int64)
        x = np.zeros((count, form.program.columns), np.int64) if settings.solutions else None
        b, pinched = self._right_hand_sides(block)
        job = Job(
            form.program, b, pinched, status, objective, denominator, x, settings.point_time_limit
        )
        job.optima = self._known_optima(block, costs)
        routes = {}
        with reporting(job, settings.advance):
            if (
                count
                and not form.empty
                and (engine := self._runner(count, costs, settings.deadline, budget))
            ):
                counts = run_job(engine, job, settings.threads, settings.deadline, budget)
                routes = dict(zip(ROUTE_NAMES, map(sum, zip(*counts, strict=True)), strict=True))
                if isinstance(engine, Engine) and engine.unbounded:
                    status[status == Status.OPTIMAL] = Status.UNBOUNDED
                    job.long_answers.clear()
                    job.limits.clear()
                    x = None if x is None else np.zeros_like(x)
        long = [_used_part(*each) for each in job.long_answers]
        absent = status != Status.OPTIMAL.value if form.model.offset else None
        if absent is not None:
            absent[[index for index, (found, _) in job.limits.items() if found]] = False
        objectives = cache(partial(_objectives, form, objective, denominator, long, absent))
        return Sweep(
            form.model,
            block.columns,
            status,
            lambda: objectives()[0],
            lambda: objectives()[1],
            None if x is None else form.solutions(x, denominator, long, settings.threads),
            routes,
            {
                index: (found, None if bound is None else form.objective(*bound))
                for index, (found, bound) in job.limits.items()
            },
        )

    def _known_optima(
        self, block: Block, costs: Mapping[int, Rationals] | None
    ) -> list[list[Fraction] | None] | None:
        if known_optimum is None:
            return None
        model, optima = self.form.model, []
        for index in range(block.count):
            priced = with_costs(model, values_at(costs, index)) if costs else model
            x = known_optimum(priced, [column.item(index) for column in block.columns])
            optima.append(None if x is None else self.form.kernel_x(x))
        return optima

    def _right_hand_sides(self, block: Block) -> tuple[Integers | list[Scaled], Pinched]:
        """The tables of pure models need a matrix. Other models read the points where they lie."""
        if not self.form.pure:
            return self.form.sides(block.count, block.columns)
        if block.matrix is not None and self._unscaled:
            return np.require(block.matrix, requirements=["C", "A"]), None
        return self.form.right_hand_sides(block.count, block.columns)

    def _runner(
        self,
        count: int,
        costs: Mapping[int, Rationals] | None,
        deadline: Deadline,
        budget: Budget | None,
    ) -> Engine | CostEngine | None:
        if costs is not None:
            multiples = {j: column.scaled(1) for j, column in costs.items()}
            return CostEngine(self.form.program, multiples, count, mechanisms)
        return self.start(deadline, budget)

    def start(self, deadline: Deadline, budget: Budget | None = None) -> Engine | None:
        """Make the engine ready, unless the time runs out or no point is feasible."""
        if self.form.empty:
            return None
        if self.engine is None:
            try:
                self.engine = Engine(
                    self.form.program, self._memory, mechanisms, budget or Budget(deadline.left())
                )
            except OutOfTime:
                return None
        self.engine.refresh()
        return self.engine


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
