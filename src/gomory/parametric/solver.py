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
from gomory.numbers.rationals import Integers, repeated
from gomory.numbers.solutions import Solutions, patched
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
        status = np.full(count, Status.INFEASIBLE if form.empty else Status.LIMIT, np.uint8)
        objective = np.zeros(count, np.int64)
        denominator = None if form.pure else np.ones(count, np.int64)
        x = np.zeros((count, form.program.columns), np.int64) if settings.solutions else None
        sides = self._right_hand_sides(block)
        job = Job(
            form.program, *sides, status, objective, denominator, x, settings.point_time_limit
        )
        routes = {}
        with reporting(job, settings.advance):
            if count and not form.empty and (engine := self._engine(settings.deadline)):
                counts = run_job(engine, job, settings.threads, settings.deadline)
                routes = dict(zip(ROUTE_NAMES, map(sum, zip(*counts, strict=True)), strict=True))
                if engine.unbounded:
                    status[status == Status.OPTIMAL] = Status.UNBOUNDED
                    job.long_answers.clear()
                    job.limits.clear()
                    x = None if x is None else np.zeros_like(x)
        long = [(indices[indices >= 0], words) for indices, words in job.long_answers]
        long = [(indices, words[: len(indices)]) for indices, words in long]
        solutions = None
        if x is not None:
            solutions = Solutions(
                x,
                None if denominator is None else denominator.copy(),
                () if form.pure else form.column_scales,
                [(indices, words[:, 1:]) for indices, words in long],
                settings.threads,
            )
        numerator, common = form.objectives(
            patched(objective, long, 0),
            None if denominator is None else patched(denominator, long, 1),
        )
        if isinstance(common, int):
            common = repeated(common, count).numerators
        limits: dict[int, tuple[bool, Number | None]] = {
            index: (found, None if bound is None else form.objective(*bound))
            for index, (found, bound) in job.limits.items()
        }
        sweep = Sweep(
            form.model, block.columns, status, numerator, common, solutions, routes, limits
        )
        if form.model.offset:
            sweep.numerator[~has_solution(sweep)] = 0
        return sweep

    def _right_hand_sides(
        self, block: Block
    ) -> tuple[Sequence[int | None], Integers, NDArray[np.bool_] | None]:
        """Return the points as a `Job` takes them. The tables of pure models need every row."""
        if not self.form.pure:
            fixed = self.form.fixed_sides(block.columns)
            return fixed, *self.form.right_hand_sides(block.count, block.columns, fixed)
        fixed = [None] * len(block.columns)
        if block.matrix is not None and self._unscaled:
            return fixed, np.ascontiguousarray(block.matrix), None
        return fixed, *self.form.right_hand_sides(block.count, block.columns)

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
