"""The prices of a model's linear relaxation, at one right-hand side or many.

A price is the change in the objective for each unit of increase in a row's right-hand side. Where
several sets of prices are optimal, the first row's is the nearest to zero that it can be, then the
second's, and so on.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

import numpy as np

from gomory._kernel.base.budget import Budget, OutOfTime
from gomory._kernel.lp.duals import Duals
from gomory._kernel.sweep.sparse_duals import sparse_duals
from gomory.model import Model
from gomory.numbers.exact import Number
from gomory.numbers.quotients import Quotients
from gomory.numbers.rationals import Integers, Rationals, affine, narrowed
from gomory.options import Deadline
from gomory.parametric import solver
from gomory.points.blocks import Block, read_points
from gomory.transforms.derived import Row, rows_of, variant
from gomory.transforms.integer_form import IntegerForm

_MEMORY = 2**26


def lp_prices(model: Model, deadline: Deadline) -> tuple[Number, ...] | None:
    """Return the prices at the model's b, or None if the relaxation has no optimum in time."""
    block = read_points(model, np.array([model.b], dtype=object)).block(0, 1)
    prices = lp_price_arrays(model, block, deadline)[0].to_tuple()
    return None if None in prices else tuple(price or 0 for price in prices)


def lp_price_arrays(
    model: Model, block: Block, deadline: Deadline, memory: int = _MEMORY
) -> Quotients:
    """Return the prices, with a line for each point and a column for each row."""
    owners, rows, columns = _one_sided(model, block.columns)
    relaxation = variant(model, rows, integer=False)
    form = IntegerForm(relaxation, [column.denominator for column in columns])
    found = np.full(block.count, -1, np.int64)
    prices: list[list[int]] = []
    if not form.empty:
        with suppress(OutOfTime):
            budget = Budget(deadline.left())
            sparse = sparse_duals(form.program, block.count, solver.mechanisms)
            duals = sparse or Duals(form.program, min(memory, _MEMORY), budget)
            prices = duals.prices
            duals.locate(form.right_hand_sides(block.count, columns)[0], found, budget)
    numerators, denominators = _in_users_units(form, owners, len(model.b), prices)
    shape = (block.count, len(model.b))
    return Quotients(
        numerators.T.take(found, axis=1).T,
        np.broadcast_to(denominators.take(found)[:, None], shape),
        np.broadcast_to((found >= 0)[:, None], shape),
    )


def _one_sided(
    model: Model, columns: Sequence[Rationals]
) -> tuple[list[int], list[Row], list[Rationals]]:
    """Split each two-sided row. Returns each side's row number, constraint and values."""
    owners, rows, values = [], [], []
    for index, (row, column) in enumerate(zip(rows_of(model), columns, strict=True)):
        sense, opposite = (">=", "<=") if row.sense == ">=" else ("<=", ">=")
        sides = {sense: column}
        if row.sense == "=" or row.width is not None:
            sides[opposite] = shifted(column, (row.width or 0) * (1 if sense == ">=" else -1))
        for side, limits in sides.items():
            owners.append(index)
            rows.append(Row(row.terms, side, 0))
            values.append(limits)
    return owners, rows, values


def shifted(values: Rationals, shift: Number) -> Rationals:
    """Return `values + shift`."""
    common = math.lcm(values.denominator, shift.denominator)
    factor = common // values.denominator
    return Rationals(affine(values.numerators, factor, int(shift * common)), common)


def _in_users_units(
    form: IntegerForm, owners: list[int], width: int, prices: list[list[int]]
) -> tuple[Integers, Integers]:
    """Return each basis's prices over one denominator, then zeros for points without a basis."""
    table = np.array([*prices, [1] + [0] * len(owners)], dtype=object)
    scales = [Fraction(scale) / form.objective_scale for scale in form.row_scales]
    common = math.lcm(*(scale.denominator for scale in scales))
    numerators = np.zeros((len(table), width), dtype=object)
    for side, (owner, scale) in enumerate(zip(owners, scales, strict=True)):
        numerators[:, owner] += table[:, 1 + side] * int(scale * common)
    denominators = table[:, 0] * common
    factors = np.gcd.reduce(np.column_stack([denominators, numerators]), axis=1)
    return narrowed(numerators // factors[:, None]), narrowed(denominators // factors)
