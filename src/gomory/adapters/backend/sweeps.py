"""A sweep of a tool's model, without what was added to it."""

from __future__ import annotations

from dataclasses import replace

from gomory.model import Model, nonzeros, replaced
from gomory.numbers.approximate import plain
from gomory.numbers.rationals import repeated
from gomory.numbers.solutions import Solutions
from gomory.results import (
    Sweep,
    as_part_of,
    keeps_x,
    kept_solutions,
    limits_of,
    names_of,
    points_of,
    variations_of,
)
from gomory.transforms.big_m import own_part, reformulation_of
from gomory.variations import Variations


def as_the_tools(sweep: Sweep) -> Sweep:
    """Return the answers for the tool's own rows and columns, with a model of plain numbers."""
    model, added = _plain(own_part(sweep.model)), len(sweep.model.b)
    rows, columns, others = len(model.b), len(model.c), names_of(sweep)[added:]
    has_more = any(sweep.model.c[columns:])  # With products, the objective is not this model's.

    def solutions() -> Solutions:
        found = kept_solutions(sweep)
        return replace(
            found,
            numerators=found.numerators[:, :columns],
            scales=found.scales[:columns],
            long=[(points, words[:, : 1 + columns]) for points, words in found.long],
        )

    def variations() -> Variations:
        found = variations_of(sweep)
        return replace(
            found,
            rows=found.rows[:rows],
            costs={j: cost for j, cost in found.costs.items() if j < columns},
            entries={at: entry for at, entry in found.entries.items() if at[1] < columns},
            shift=repeated(0, len(sweep)) if found.shift is None and has_more else found.shift,
            spreads=None,
        )

    shown = Sweep(
        model,
        lambda: [*points_of(sweep)[:rows], *points_of(sweep)[added:]],
        sweep.status,
        lambda: sweep.numerator,
        lambda: sweep.denominator,
        solutions if keeps_x(sweep) else None,
        sweep.routes,
        limits_of(sweep),
        others,
        variations if others or has_more else None,
        sweep.statistics,
    )
    return shown if reformulation_of(sweep.model) is None else as_part_of(shown, sweep)


def _plain(model: Model) -> Model:
    limits = {
        name: tuple(None if value is None else plain(value) for value in getattr(model, name))
        for name in ("b", "ranges", "lower", "upper")
    }
    entries = tuple(tuple((j, plain(value)) for j, value in row) for row in nonzeros(model))
    return replaced(model, _entries=entries, **limits)
