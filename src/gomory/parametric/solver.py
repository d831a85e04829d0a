"""One integer form with its engine: blocks of points in, sweeps out."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gomory._core import MECHANISMS, ROUTE_NAMES, Engine
from gomory._kernel.base.budget import Budget, OutOfTime
from gomory._kernel.sweep.job import Job
from gomory.model import Model, right_hand_side
from gomory.numbers.exact import Number
from gomory.numbers.rationals import Integers, narrowed
from gomory.options import Deadline
from gomory.parametric.threads import reporting, run_job
from gomory.points.blocks import Block
from gomory.results import Solution, Status, Sweep, has_solution
from gomory.transforms.integer_form import IntegerForm

mechanisms = sum(MECHANISMS.values()) - MECHANISMS["eager"]
"""The accelerations that new engines use. Only tests change it."""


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

    def quick_answer(self, b: Any) -> Solution | None:
        """Answer one point without arrays, if the engine is ready and can take it so."""
        if self.engine is None:
            return None
        if type(b) is np.ndarray and b.dtype.kind == "i":
            b = b.tolist()
        answer = self.engine.answer(b) if self._unscaled else NotImplemented
        if answer is NotImplemented:
            point = right_hand_side(self.form.model, b)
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

    def sweep(self, block: Block, settings: Settings) -> Sweep:
        """Answer a block."""
        form, count = self.form, block.count
        b, pinched = (
            (np.ascontiguousarray(block.matrix), None)
            if block.matrix is not None and self._unscaled
            else form.right_hand_sides(count, block.columns)
        )
        status = np.full(count, Status.INFEASIBLE if form.empty else Status.LIMIT, np.uint8)
        objective = np.zeros(count, np.int64)
        denominator = None if form.pure else np.ones(count, np.int64)
        x = np.zeros((count, form.program.columns), np.int64) if settings.solutions else None
        job = Job(
            form.program, b, pinched, status, objective, denominator, x, settings.point_time_limit
        )
        routes = {}
        with reporting(job, settings.advance):
            if count and not form.empty and (engine := self._engine(settings.deadline)):
                counts = run_job(engine, job, settings.threads, settings.deadline)
                routes = dict(zip(ROUTE_NAMES, map(sum, zip(*counts, strict=True)), strict=True))
                if engine.unbounded:
                    status[status == Status.OPTIMAL] = Status.UNBOUNDED
                    job.large.clear()
                    job.limits.clear()
                    x = None if x is None else np.zeros_like(x)
        return self._results(block, job, status, objective, denominator, x, routes)

    def _engine(self, deadline: Deadline) -> Engine | None:
        if self.engine is None:
            try:
                self.engine = Engine(
                    self.form.program, self._memory, mechanisms, Budget(deadline.left())
                )
            except OutOfTime:
                return None
        self.engine.refresh()
        return self.engine

    def _results(
        self,
        block: Block,
        job: Job,
        status: NDArray[np.uint8],
        objective: Integers,
        denominator: Integers | None,
        x: Integers | None,
        routes: dict[str, int],
    ) -> Sweep:
        form = self.form
        if job.large:
            objectives, denominators, xs = zip(*job.large.values(), strict=True)
            indices = list(job.large)
            objective = _patched(objective, indices, objectives)
            if denominator is not None:
                denominator = _patched(denominator, indices, denominators)
            if x is not None:
                x = _patched(x, indices, xs)
        limits: dict[int, tuple[bool, Number | None]] = {
            index: (found, None if bound is None else form.objective(*bound))
            for index, (found, bound) in job.limits.items()
        }
        numerator, common = form.objectives(objective, denominator)
        if isinstance(common, int):
            common = np.broadcast_to(narrowed(np.array([common], dtype=object)), block.count)
        sweep = Sweep(
            form.model,
            block.columns,
            status,
            numerator,
            common,
            None if x is None else form.xs(x, denominator),
            routes,
            limits,
        )
        if form.model.offset:
            sweep.numerator[~has_solution(sweep)] = 0
        return sweep


def _patched(values: Integers, indices: list[int], replacements: Sequence[Any]) -> Integers:
    values = values.astype(object)
    values[indices] = np.array(replacements, dtype=object)
    return narrowed(values)
