"""The linear relaxation's price of any name that points can have.

A bound has the price of the row that stands for it, and a cost has its column's value. A
coefficient has the negative of that value times its row's price. A parameter has the sum of the
prices of what it moves.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from gomory.model import Model, replaced
from gomory.numbers.quotients import Quotients, stacked
from gomory.numbers.rationals import times
from gomory.options import Deadline
from gomory.parametric.lp_prices import lp_price_arrays
from gomory.parametric.rewritten.solvers import RewrittenSolvers, needs_rewriting
from gomory.parametric.threads import Settings
from gomory.points.blocks import Block
from gomory.points.inputs import Inputs
from gomory.results import Status, Sweep, kept_solutions
from gomory.transforms.widening import Tolerance
from gomory.variations import COST, ENTRY, ROW, Place, Variations, with_bound_rows


def relaxed_sweep(model: Model, points: Variations, deadline: Deadline, memory: int) -> Sweep:
    """Solve the relaxation at the points."""
    relaxation = Tolerance(replaced(model, integer=(False,) * len(model.c)), 0)
    settings = Settings(True, 1, deadline, None, None)
    return RewrittenSolvers(relaxation, memory).answers(points, "auto", settings).sweep


class Relaxation:
    """A model without its integrality, for one call."""

    def __init__(
        self, inputs: Inputs, tolerance: Tolerance, deadline: Deadline, memory: int
    ) -> None:
        self._inputs, self._deadline, self._memory = inputs, deadline, memory
        self._model = replaced(inputs.model, integer=(False,) * len(inputs.model.c))
        self._settings = Settings(True, 1, deadline, None, None)
        self._rewritten = None
        if needs_rewriting(tolerance):
            self._rewritten = RewrittenSolvers(Tolerance(self._model, tolerance.share), memory)

    def prices(self, block: Block, names: Sequence[str]) -> Quotients:
        """Return a line for each point, and a column for each name."""
        inputs, rows, sweep = self._inputs, len(self._model.b), None
        points = inputs.variations(block.count, block.columns, block.others)
        lines = {(ROW, i): i for i in range(rows)}
        lines |= {place: i for i, place in enumerate(points.bounds, rows)}
        rewritten = self._rewritten
        if rewritten is None and points.entries:
            rewritten = RewrittenSolvers(Tolerance(self._model, 0), self._memory)
        if rewritten is None:
            prices = self._of_limits(self._model, points)
        else:
            answers = rewritten.answers(points, "auto", self._settings)
            prices = answers.prices(
                rows, len(points.bounds), lambda one: self._of_limits(one.form.model, one.points)
            )
            sweep = answers.sweep
        if all(map(inputs.is_row, names)):
            chosen = [lines[place] for name in names for place in inputs.moves(name)]
            return prices if chosen == [*lines.values()] else prices[:, chosen]
        of: dict[Place, Quotients] = {place: prices[:, i] for place, i in lines.items()}
        if sweep is None:
            sweep = relaxed_sweep(self._model, points, self._deadline, self._memory)
        optimal, count = sweep.status == Status.OPTIMAL.value, block.count
        for kind, at in inputs.reach(names):
            if kind in (COST, ENTRY):
                tops, bottoms = kept_solutions(sweep).column(at if kind == COST else at[1])
                bottoms = np.broadcast_to(np.asarray(bottoms), count)
                if kind == ENTRY:
                    row = of[ROW, at[0]].scaled(-1)
                    tops, bottoms = times(tops, row.numerators), times(bottoms, row.denominators)
                of[kind, at] = Quotients(tops, bottoms, optimal)
        totals = []
        for name in names:
            total = Quotients(np.zeros(count, np.int64), np.ones(count, np.int64), optimal)
            for place, weight in inputs.moves(name).items():
                total -= of[place].scaled(-weight)
            totals.append(total)
        return stacked(totals, partial(np.stack, axis=1))

    def _of_limits(self, model: Model, points: Variations) -> Quotients:
        """Return the prices of the rows, and then of the bounds that vary."""
        lifted = with_bound_rows(model, points.bounds, points.bounds)
        sides = Block(points.count, [*points.rows, *points.bounds.values()])
        return lp_price_arrays(lifted, sides, self._deadline, self._memory, points.costs)
