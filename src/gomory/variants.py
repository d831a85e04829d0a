"""Models derived from another, for questions about it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from gomory.exact import Number
from gomory.model import Model, SparseRows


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


def rows_of(model: Model) -> list[Row]:
    """Return the model's constraints."""
    return list(map(Row, map(dict, model._entries), model.senses, model.b, model.ranges))


def with_rows(c: Sequence[Number], rows: Sequence[Row], **options: Any) -> Model:
    """Build a model from constraints. `options` are those of `Model`."""
    return Model(
        c,
        SparseRows([row.terms for row in rows]),
        [row.side for row in rows],
        [row.sense for row in rows],
        ranges=[row.width for row in rows],
        **options,
    )


def variant(model: Model, rows: Sequence[Row] | None = None, **changes: Any) -> Model:
    """Return the model with other rows, or other arguments of `Model`. Names are dropped."""
    kept = ("c", "maximize", "lower", "upper", "integer", "offset")
    options = {name: getattr(model, name) for name in kept} | changes
    return with_rows(rows=rows_of(model) if rows is None else rows, **options)
