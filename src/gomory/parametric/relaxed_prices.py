"""The linear relaxation's price of any name that points can have.

A bound has the price of the row that stands for it, and a cost has its column's value. A parameter
has the sum of the prices of what it moves.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from gomory.model import Model, replaced
from gomory.numbers.arithmetic import classes, members
from gomory.numbers.quotients import Quotients, missing, stacked
from gomory.options import Deadline
from gomory.parametric.lp_prices import lp_price_arrays
from gomory.parametric.solver import Settings
from gomory.parametric.solvers import Solvers
from gomory.points.blocks import Block
from gomory.points.inputs import Inputs
from gomory.results import Status, Sweep, kept_solutions
from gomory.variations import COST, ROW, Place, Variations, values_at, with_bound_rows, with_costs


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
    prices = _row_prices(model, points, deadline, memory)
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


def _row_prices(model: Model, points: Variations, deadline: Deadline, memory: int) -> Quotients:
    """Price the rows and then the bounds that vary, for each set of costs in turn."""
    model = with_bound_rows(model, points.bounds, points.bounds)
    block = Block(points.count, [*points.rows, *points.bounds.values()])
    if not (points.costs and points.count):
        return lp_price_arrays(model, block, deadline, memory)
    order, starts = members(*classes(points.costs.values(), points.count))
    parts = []
    for group in np.split(order, starts[1:-1]):
        priced = with_costs(model, values_at(points.costs, group[0]))
        parts.append(lp_price_arrays(priced, block[group], deadline, memory))
        if deadline.has_passed:
            break
    parts.append(missing(points.count - starts[len(parts)], len(model.b)))
    return stacked(parts, np.concatenate)[np.argsort(order)]
