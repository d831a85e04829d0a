"""The linear relaxation's price of any name that points can have.

A bound has the price of the row that stands for it, and a cost has its column's value. A parameter
has the sum of the prices of what it moves.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from gomory.model import Model, replaced
from gomory.numbers.quotients import Quotients, stacked
from gomory.options import Deadline
from gomory.parametric.lp_prices import lp_price_arrays
from gomory.parametric.solver import Settings
from gomory.parametric.solvers import Solvers
from gomory.points.blocks import Block
from gomory.points.inputs import Inputs
from gomory.results import Status, Sweep, kept_solutions
from gomory.variations import COST, ROW, Place, Variations, with_bound_rows


def relaxed_sweep(model: Model, points: Variations, deadline: Deadline, memory: int) -> Sweep:
    """Solve the relaxation at the points."""
    relaxation = replaced(model, integer=(False,) * len(model.c))
    return Solvers(relaxation, memory).sweep(
        points, "auto", Settings(True, 1, deadline, None, None)
    )


def relaxed_prices(
    inputs: Inputs, block: Block, names: Sequence[str], deadline: Deadline, memory: int
) -> Quotients:
    """Return a line for each point, and a column for each name."""
    model = inputs.model
    points = inputs.variations(block.count, block.columns, block.others)
    lines = {(ROW, i): i for i in range(len(model.b))}
    lines |= {place: i for i, place in enumerate(points.bounds, len(model.b))}
    lifted = with_bound_rows(model, points.bounds, points.bounds)
    sides = Block(points.count, [*points.rows, *points.bounds.values()])
    prices = lp_price_arrays(lifted, sides, deadline, memory, points.costs)
    if all(map(inputs.is_row, names)):
        chosen = [lines[place] for name in names for place in inputs.moves(name)]
        return prices if chosen == [*lines.values()] else prices[:, chosen]
    costly = [place for place in inputs.reach(names) if place[0] == COST]
    of: dict[Place, Quotients] = {place: prices[:, i] for place, i in lines.items()}
    sweep = relaxed_sweep(model, points, deadline, memory)
    optimal = sweep.status == Status.OPTIMAL.value
    for place in costly:
        tops, bottoms = kept_solutions(sweep).column(place[1])
        of[place] = Quotients(tops, np.broadcast_to(np.asarray(bottoms), block.count), optimal)
    totals = []
    for name in names:
        total = Quotients(np.zeros(block.count, np.int64), np.ones(block.count, np.int64), optimal)
        for place, weight in inputs.moves(name).items():
            total -= of[place].scaled(-weight)
        totals.append(total)
    return stacked(totals, partial(np.stack, axis=1))
