"""`sweep(method="frank")`: the recursion at each point's LP basis, its phi cache, and repair."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from contextlib import closing
from typing import Any

import numpy as np

from gomory._kernel.base import Budget, OutOfTime
from gomory._kernel.frank import Batch, FrankSolver
from gomory.cutting.layout import Layout
from gomory.cutting.tasks import run_in_order
from gomory.model import Model
from gomory.numbers.exact import Number
from gomory.numbers.rationals import Integers, narrowed
from gomory.numbers.solutions import Solutions
from gomory.options import Deadline
from gomory.points.blocks import Block
from gomory.results import Status, Sweep

_LARGEST_PIECE = 1 << 14


class FrankSweeper:
    """Keeps a solver, with its chains and phi values, for each thread. They share `memory`."""

    def __init__(self, model: Model, memory: int) -> None:
        self._layout = Layout(model, reduce=True)
        self._memory = memory
        self._idle: list[FrankSolver] = []

    def sweep(
        self,
        block: Block,
        solutions: bool,
        threads: int,
        deadline: Deadline,
        point_time_limit: float | None,
        advance: Callable[[int], object] | None,
    ) -> Sweep:
        """Answer a block, and pass the number of newly answered points to `advance`."""
        form, count = self._layout.form, block.count
        b, pinched = form.right_hand_sides(count, block.columns)
        status = np.full(count, Status.INFEASIBLE if form.empty else Status.LIMIT, np.uint8)
        objective = np.zeros(count, np.int64)
        x = np.zeros((count, self._layout.columns), np.int64) if solutions else None
        routes: Counter[str] = Counter()
        limits: dict[int, tuple[bool, Number | None]] = {}
        size = max(1, min(count // (128 * threads), _LARGEST_PIECE))
        pieces = [slice(start, start + size) for start in range(0, count * (not form.empty), size)]

        def answer(piece: slice, budget: Budget) -> Any:
            batch = Batch(form.program, b[piece], None if pinched is None else pinched[piece])
            try:
                solver = self._idle.pop()
            except IndexError:
                try:
                    solver = FrankSolver(form.program, self._memory // threads, budget)
                except OutOfTime:
                    return None
            result = solver.sweep(batch, solutions, budget, point_time_limit)
            if len(self._idle) < threads:
                self._idle.append(solver)
            return result

        working = max(1, min(threads, len(pieces)))
        with closing(run_in_order(answer, pieces, working, deadline)) as results:
            for piece, result in zip(pieces, results, strict=True):
                if result is not None:
                    status[piece], objectives, xs, counts, bounds = result
                    objective = _filled(objective, piece, objectives)
                    x = None if x is None else _filled(x, piece, xs)
                    routes.update(counts)
                    for index, bound in bounds.items():
                        limits[piece.start + index] = False, form.objective(bound)
                if advance is not None:
                    advance(len(status[piece]))
        if advance is not None and form.empty:
            advance(count)
        numerator, common = form.objectives(objective, None)
        numerator[status != Status.OPTIMAL] = 0
        denominator = np.broadcast_to(narrowed(np.array([common], dtype=object)), count)
        xs = None if x is None else Solutions(x, threads=threads)
        return Sweep(
            form.model, block.columns, status, numerator, denominator, xs, dict(routes), limits
        )


def _filled(array: Integers, piece: slice, values: Integers) -> Integers:
    if values.dtype == object:
        array = array.astype(object, copy=False)
    array[piece] = values
    return array
