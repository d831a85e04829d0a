"""What differs from a model at each of some points: its rows, bounds, costs and coefficients."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property, partial
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from gomory.errors import InputError
from gomory.model import Model, nonzeros, replaced
from gomory.numbers.exact import Number, ratio
from gomory.numbers.rationals import Integers, Rationals, repeated

ROW, LOWER, UPPER, COST = "row", "lower", "upper", "cost"
ENTRY = "entry"

Place: TypeAlias = tuple[str, Any]
"""One number of a model: one of the kinds above, and the position of its row or column.

An entry, which is a coefficient of a row, has a pair of both.
"""

_ATTRIBUTES = {ROW: "b", LOWER: "lower", UPPER: "upper", COST: "c"}
_K = TypeVar("_K")


@dataclass(frozen=True)
class Codes:
    """Numbers the places of a model, for compiled code.

    The rows come first, then each column's lower and upper bound, the costs, and the entries.
    """

    first_bound: int
    columns: int

    @classmethod
    def of(cls, model: Model) -> Codes:
        return cls(len(model.b), len(model.c))

    @property
    def first_cost(self) -> int:
        return self.first_bound + 2 * self.columns

    @property
    def first_entry(self) -> int:
        return self.first_bound + 3 * self.columns

    @cached_property
    def firsts(self) -> tuple[int, int, int]:
        return self.first_bound, self.first_cost, self.first_entry

    def code(self, place: Place) -> int:
        kind, at = place
        if kind == ENTRY:
            return int(self.first_entry + at[0] * self.columns + at[1])
        if kind in (LOWER, UPPER):
            return int(self.first_bound + 2 * at + (kind == UPPER))
        return int(at if kind == ROW else self.first_cost + at)

    def place(self, code: int) -> Place:
        if code >= self.first_entry:
            return ENTRY, divmod(code - self.first_entry, self.columns)
        if code >= self.first_cost:
            return COST, code - self.first_cost
        j, is_upper = divmod(code - self.first_bound, 2)
        return (ROW, code) if j < 0 else (UPPER if is_upper else LOWER, j)


class OpenBounds(Rationals):
    """Upper bounds if `side` is 1, and lower if -1. Some points have none: those `absent`.

    Whatever would take them for plain numbers gets an error.
    """

    def __init__(self, values: Rationals, absent: NDArray[np.bool_], side: int) -> None:
        self.values, self.absent, self.side = values, absent, side

    @property
    def numerators(self) -> Integers:
        raise InputError(
            "an infinite bound at a point serves only sweeps and single solves of a plain model, "
            "with no tolerance; here, give a finite one"
        )

    @property
    def denominator(self) -> int:
        return self.values.denominator

    @property
    def is_repeated(self) -> bool:
        return False

    def __len__(self) -> int:
        return len(self.absent)

    def __getitem__(self, index: slice | NDArray[Any]) -> Rationals:
        values, absent = self.values[index], self.absent[index]
        return OpenBounds(values, absent, self.side) if absent.any() else values

    def item(self, index: int) -> Any:
        return self.side * math.inf if self.absent[index] else self.values.item(index)

    def to_array(self) -> NDArray[Any]:
        return np.where(self.absent, self.side * math.inf, self.values.to_array().astype(object))


@dataclass(frozen=True)
class Variations:
    """Each right-hand side at `count` points, and the other numbers that are not the model's.

    `entries` are coefficients, by row and column. `shift` is added to the objective. `spreads` are
    for a model whose numbers carry theirs: by place, or by ENTRY and the row and column.
    """

    count: int
    rows: Sequence[Rationals]
    bounds: Mapping[Place, Rationals] = field(default_factory=dict)
    costs: Mapping[int, Rationals] = field(default_factory=dict)
    entries: Mapping[tuple[int, int], Rationals] = field(default_factory=dict)
    shift: Rationals | None = None
    spreads: Mapping[tuple[str, Any], Rationals] | None = None

    def __getitem__(self, part: slice | NDArray[Any]) -> Variations:
        return Variations(
            len(range(self.count)[part] if isinstance(part, slice) else part),
            [column[part] for column in self.rows],
            parts_of(self.bounds, part),
            parts_of(self.costs, part),
            parts_of(self.entries, part),
            None if self.shift is None else self.shift[part],
            None if self.spreads is None else parts_of(self.spreads, part),
        )

    def column(self, place: Place) -> Rationals | None:
        """Return one number at each point, or None if it is the model's."""
        kind, index = place
        if kind == ROW:
            return self.rows[index]
        if kind in (LOWER, UPPER):
            return self.bounds.get(place)
        return self.costs.get(index) if kind == COST else self.entries.get(index)

    def by_place(self) -> dict[Place, Rationals]:
        """Return all of its columns."""
        return {
            **{(ROW, i): column for i, column in enumerate(self.rows)},
            **self.bounds,
            **{(ENTRY, at): column for at, column in self.entries.items()},
            **{(COST, j): column for j, column in self.costs.items()},
        }

    @property
    def moves_objective(self) -> bool:
        """Whether the objective is not the model's."""
        return bool(self.costs) or self.shift is not None


def variations_from(count: int, columns: Mapping[Place, Rationals]) -> Variations:
    """The inverse of `Variations.by_place`."""
    kinds: dict[str, dict[Any, Rationals]] = {ROW: {}, COST: {}, ENTRY: {}}
    bounds = {}
    for place in sorted(columns):
        if place[0] in kinds:
            kinds[place[0]][place[1]] = columns[place]
        else:
            bounds[place] = columns[place]
    return Variations(count, list(kinds[ROW].values()), bounds, kinds[COST], kinds[ENTRY])


def own_point(model: Model) -> Variations:
    """Return the model's own numbers as one point."""
    once = cache(partial(repeated, count=1))
    return Variations(1, [once(value) for value in model.b])


def parts_of(columns: Mapping[_K, Rationals], part: slice | NDArray[Any]) -> dict[_K, Rationals]:
    """Return some of the values in each column."""
    return {key: column[part] for key, column in columns.items()}


def values_at(columns: Mapping[_K, Rationals], index: int) -> dict[_K, Number]:
    """Return one value of each column."""
    return {key: column.item(index) for key, column in columns.items()}


def value_of(model: Model, place: Place) -> Number | None:
    """Return a number of the model, or None for a bound that it lacks."""
    kind, index = place
    if kind == ENTRY:
        return next((value for j, value in nonzeros(model)[index[0]] if j == index[1]), 0)
    value: Number | None = getattr(model, _ATTRIBUTES[kind])[index]
    return value


def with_numbers(model: Model, numbers: Mapping[Place, Any]) -> Model:
    """Return the model with some other numbers. A float infinity is a missing bound."""
    changed: dict[str, list[Any]] = {}
    entries = {}
    for (kind, at), value in numbers.items():
        if kind == ENTRY:
            entries[at] = value
            continue
        if (name := _ATTRIBUTES[kind]) not in changed:
            changed[name] = list(getattr(model, name))
        changed[name][at] = None if isinstance(value, float) else value
    model = replaced(model, **{name: tuple(values) for name, values in changed.items()})
    return with_entries(model, entries) if entries else model


def with_costs(model: Model, costs: Mapping[int, Number]) -> Model:
    """Return the model with other costs for some columns."""
    return replaced(model, c=tuple(costs.get(j, c) for j, c in enumerate(model.c)))


def with_bounds(model: Model, bounds: Mapping[Place, Number | None]) -> Model:
    """Return the model with some other bounds."""
    return with_numbers(model, bounds)


def unit_costs(costs: Mapping[int, Rationals]) -> dict[int, Number]:
    """Return for each column the cost of which its numerators are multiples."""
    return {j: ratio(1, column.denominator) for j, column in costs.items()}


def with_entries(model: Model, entries: Mapping[tuple[int, int], Number]) -> Model:
    """Return the model with some other coefficients, by row and column."""
    changed = {i: dict(nonzeros(model)[i]) for i in {i for i, _ in entries}}
    for (i, j), value in entries.items():
        changed[i][j] = value
    rows = list(nonzeros(model))
    for i, row in changed.items():
        rows[i] = tuple(sorted(pair for pair in row.items() if pair[1]))
    return replaced(model, _entries=tuple(rows), _reformulation=model._reformulation)


def with_bound_rows(model: Model, bounds: Collection[Place], dropped: Collection[Place]) -> Model:
    """Return the model with a further row for each of some bounds, and without those `dropped`.

    As a row, a bound is one more right-hand side, so all that is kept between points serves it.
    """
    limits: dict[str, list[Number | None]] = {LOWER: [*model.lower], UPPER: [*model.upper]}
    for kind, j in dropped:
        limits[kind][j] = None
    return replaced(
        model,
        _entries=(*nonzeros(model), *(((j, 1),) for _, j in bounds)),
        b=(*model.b, *(0 for _ in bounds)),
        senses=(*model.senses, *(">=" if kind == LOWER else "<=" for kind, _ in bounds)),
        ranges=(*model.ranges, *(None for _ in bounds)),
        rows=(*model.rows, *(f"{model.columns[j]}.{kind}" for kind, j in bounds)),
        lower=tuple(limits[LOWER]),
        upper=tuple(limits[UPPER]),
        _reformulation=model._reformulation,
    )
