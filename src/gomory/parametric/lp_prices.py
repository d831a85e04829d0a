"""The prices of a model's linear relaxation, at one right-hand side or many.

A price is the change in the objective for each unit of increase in a row's right-hand side. Where
several sets of prices are optimal, the first row's is the nearest to zero that it can be, then the
second's, and so on.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache, partial

import numpy as np

from gomory._kernel.base import Budget, DefaultFloatMode, OutOfTime
from gomory._kernel.sweep import locate_prices, locate_prices_at_costs
from gomory.model import Model, nonzeros, replaced
from gomory.numbers.arithmetic import classes, combination, members
from gomory.numbers.exact import Number
from gomory.numbers.quotients import Quotients
from gomory.numbers.rationals import Integers, Rationals, narrowed, repeated
from gomory.options import Deadline
from gomory.parametric import solver
from gomory.points.blocks import Block
from gomory.transforms.integer_form import IntegerForm
from gomory.variations import unit_costs, with_costs

_MEMORY = 2**26


def lp_prices(model: Model, deadline: Deadline) -> tuple[Number, ...] | None:
    """Return the prices at the model's b, or None if the relaxation has no optimum in time."""
    once = cache(partial(repeated, count=1))
    block = Block(1, [once(value) for value in model.b])
    prices = lp_price_arrays(model, block, deadline)[0].to_tuple()
    return None if None in prices else tuple(price or 0 for price in prices)


def lp_price_arrays(
    model: Model,
    block: Block,
    deadline: Deadline,
    memory: int = _MEMORY,
    costs: Mapping[int, Rationals] | None = None,
) -> Quotients:
    """Return the prices, with a line for each point and a column for each row.

    `costs` has those of some columns at each point.
    """
    order = members(*classes(costs.values(), block.count))[0] if costs else None
    if costs and order is not None:
        block, model = block[order], with_costs(model, unit_costs(costs))
    owners, senses, columns = _one_sided(model, block.columns)
    relaxation = replaced(
        model,
        _entries=tuple(nonzeros(model)[i] for i in owners),
        senses=tuple(senses),
        b=(0,) * len(owners),
        ranges=(None,) * len(owners),
        integer=(False,) * len(model.c),
    )
    form = IntegerForm(relaxation, [column.denominator for column in columns])
    found = np.full(block.count, -1, np.int64)
    prices: list[list[int]] = []
    if not form.empty:
        with suppress(OutOfTime), DefaultFloatMode():
            budget = Budget(deadline.left())
            b, rest = form.right_hand_sides(block.count, columns)[0], (solver.mechanisms, budget)
            if costs:
                multiples = {j: column.numerators[order].tolist() for j, column in costs.items()}
                locate_prices_at_costs(form.program, multiples, b, found, prices, *rest)
            else:
                locate_prices(form.program, b, found, prices, min(memory, _MEMORY), *rest)
    if order is not None:
        found[order] = found.copy()
    numerators, denominators = _in_users_units(form, owners, len(model.b), prices)
    shape = (block.count, len(model.b))
    return Quotients(
        numerators.T.take(found, axis=1).T,
        np.broadcast_to(denominators.take(found)[:, None], shape),
        np.broadcast_to((found >= 0)[:, None], shape),
    )


def _one_sided(
    model: Model, columns: Sequence[Rationals]
) -> tuple[list[int], list[str], list[Rationals]]:
    """Split each two-sided row. Returns each side's row number, sense and values."""
    owners: list[int] = []
    senses: list[str] = []
    values: list[Rationals] = []
    for i, (column, width) in enumerate(zip(columns, model.ranges, strict=True)):
        sense, opposite = (">=", "<=") if model.senses[i] == ">=" else ("<=", ">=")
        sides = {sense: column}
        if model.senses[i] == "=" or width is not None:
            shift = (width or 0) * (1 if sense == ">=" else -1)
            sides[opposite] = combination(shift, [(1, column)], len(column)) if shift else column
        owners += [i] * len(sides)
        senses += sides
        values += sides.values()
    return owners, senses, values


def _in_users_units(
    form: IntegerForm, owners: list[int], width: int, prices: list[list[int]]
) -> tuple[Integers, Integers]:
    """Return each basis's prices over one denominator, then zeros for points without a basis."""
    table = np.array([*prices, [1] + [0] * len(owners)], dtype=object)
    unit = 1 / Fraction(form.objective_scale)
    common = math.lcm(*(scale.denominator for scale in form.row_scales))
    scales = [int(scale * common) * unit.numerator for scale in form.row_scales]
    numerators = np.zeros((width, len(table)), dtype=object)
    np.add.at(numerators, owners, (table[:, 1:] * np.array(scales, object)).T)
    whole = narrowed(np.vstack([table[:, 0] * (common * unit.denominator), numerators])).T
    whole = narrowed(whole // np.gcd.reduce(whole, axis=1)[:, None])
    return whole[:, 1:], whole[:, 0]
