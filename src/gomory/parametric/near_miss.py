"""Telling a model that is infeasible only by a rounding error in its data."""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction

from gomory.model import Model, nonzeros, replaced
from gomory.numbers.approximate import plain, significant_digits, size
from gomory.numbers.exact import Number, to_float
from gomory.options import Deadline
from gomory.parametric.solver import solve_once
from gomory.transforms.big_m import reformulation_of
from gomory.transforms.derived import Row, rows_of, with_rows
from gomory.variations import LOWER, UPPER, Place, value_of, with_bound_rows

_LONG = 10**5  # A decimal of six digits may have been rounded.
_HAIR = 6  # Powers of ten below a row's own size. A solver in floats would let that pass.
_LEAST_SECONDS = 1.0
_MEMORY = 2**24


def near_miss(model: Model, spent: float, deadline: Deadline) -> str | None:
    """Say by how much, and in which row, an infeasible model is missed, if that is by a hair.

    The search may take a second, or as long as was `spent` on the proof.
    """
    entries = (value for row in nonzeros(model) for _, value in row)
    limits = *model.b, *model.ranges, *model.lower, *model.upper
    if not (any(map(_is_long, limits)) or any(map(_is_long, entries))):
        return None
    places = _doubtful_bounds(model)
    lifted = with_bound_rows(model, places, places)
    lifted = replaced(lifted, b=(*model.b, *(value_of(model, place) for place in places)))
    elastic, owners = _elastic(lifted)
    left = deadline.left()
    limit = Deadline(min(max(spent, _LEAST_SECONDS), math.inf if left is None else left))
    if (x := solve_once(elastic, limit, _MEMORY).x) is None:
        return None
    if not (missed := sorted((j for j in owners if x[j]), key=x.__getitem__, reverse=True)):
        return None
    i, hair = owners[missed[0]]
    others = len({owners[j][0] for j in missed}) - 1
    return (
        f"the model is infeasible by a hair: a solution misses {_named(model, lifted, i)} by "
        f"only {to_float(x[missed[0]] * hair):.2g}"
        + f", and {others:,} more by as little for their size" * (others > 0)
        + "; if a number was rounded, give it in full, or loosen that limit"
    )


def _named(model: Model, lifted: Model, i: int) -> str:
    added = reformulation_of(model)
    for (kind, j), row in added.thresholds.items() if added else ():
        if row == i:
            return f"the bound {f'{model.columns[j]}.{kind}'!r}"
    return f"the {'row' if i < len(model.b) else 'bound'} {lifted.rows[i]!r}"


def _elastic(model: Model) -> tuple[Model, dict[int, tuple[int, Number]]]:
    """Let each row that rounding can reach give way by up to a hair, at a cost.

    Also returns the row and the hair of each new column.
    """
    rows, costs, owners = rows_of(model), [0] * len(model.c), {}
    for i, row in enumerate(rows):
        is_long = any(map(_is_long, (row.side, row.width, *row.terms.values())))
        if is_long or not all(model.integer[j] for j in row.terms):
            is_one_sided, hair = row.sense != "=" and row.width is None, _hair(row)
            for sign in [1 if row.sense == ">=" else -1] if is_one_sided else [1, -1]:
                rows[i] = replace(rows[i], terms={**rows[i].terms, len(costs): sign * hair})
                owners[len(costs)] = i, hair
                costs.append(1)
    elastic = with_rows(
        costs,
        rows,
        lower=[*model.lower, *[0] * len(owners)],
        upper=[*model.upper, *[1] * len(owners)],
        integer=[*model.integer, *[False] * len(owners)],
    )
    return elastic, owners


def _is_long(value: Number | None) -> bool:
    return value is not None and significant_digits(value) >= _LONG


def _doubtful_bounds(model: Model) -> list[Place]:
    """Return the long bounds that can leave a column no value by themselves."""
    places = []
    for j, (low, high) in enumerate(zip(model.lower, model.upper, strict=True)):
        if model.integer[j] or (low is not None and high is not None and low > high):
            places += [(kind, j) for kind, end in ((LOWER, low), (UPPER, high)) if _is_long(end)]
    return places


def _hair(row: Row) -> Number:
    largest = max((size(plain(value)) for value in row.terms.values()), default=1)
    scale = max(size(plain(row.side)), min(largest, 1))
    power = (scale.numerator.bit_length() - scale.denominator.bit_length()) * 3 // 10
    return Fraction(10) ** (power - _HAIR)
