"""Models derived from another, for questions about it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from gomory.model import Model, SparseRows, nonzeros
from gomory.numbers.exact import Number


@dataclass(frozen=True)
class Row:
    """One constraint: `terms` maps a column to its coefficient."""

    terms: Mapping[int, Number]
    sense: str
    side: Number
    width: Number | None = None

    def activity(self, x: Sequence[Number]) -> Number:
        """Return the row's left-hand side at `x`."""
        return sum(value * x[j] for j, value in self.terms.items())


def between(terms: Mapping[int, Number], low: Number | None, high: Number | None) -> list[Row]:
    """Return `low <= terms <= high` as constraints: none if it is free, two if the limits cross."""
    if low is None:
        return [] if high is None else [Row(terms, "<=", high)]
    if high is None:
        return [Row(terms, ">=", low)]
    if low > high:
        return [Row(terms, "<=", high), Row(terms, ">=", low)]
    return [Row(terms, "=", low) if low == high else Row(terms, "<=", high, high - low)]


def rows_of(model: Model) -> list[Row]:
    """Return the model's constraints."""
    return list(map(Row, map(dict, nonzeros(model)), model.senses, model.b, model.ranges))


def with_rows(c: Sequence[Number], constraints: Sequence[Row], **options: Any) -> Model:
    """Build a model from constraints. `options` are those of `Model`."""
    return Model(
        c,
        SparseRows([row.terms for row in constraints]),
        [row.side for row in constraints],
        [row.sense for row in constraints],
        ranges=[row.width for row in constraints],
        **options,
    )


def variant(model: Model, rows: Sequence[Row] | None = None, /, **changes: Any) -> Model:
    """Return the model with other rows, or other arguments of `Model`. Names are dropped."""
    kept = ("c", "maximize", "lower", "upper", "integer", "offset")
    options = {name: getattr(model, name) for name in kept} | changes
    return with_rows(constraints=rows_of(model) if rows is None else rows, **options)


def held(model: Model, x: Sequence[Number]) -> Model:
    """Return the linear program that is left when the integer columns are fixed at `x`."""
    lower, upper = (
        [
            value if whole else bound
            for value, whole, bound in zip(x, model.integer, bounds, strict=True)
        ]
        for bounds in (model.lower, model.upper)
    )
    return variant(model, lower=lower, upper=upper, integer=False)
