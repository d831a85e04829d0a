"""Which numbers a solver's points set, and how its integer form must be scaled to hold them.

A shape only grows. So a solver is built again a few times at most, however its calls differ.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from gomory.model import Model, nonzeros
from gomory.numbers.exact import Number, decimal_places, ratio
from gomory.numbers.uneven import COMMON_BITS
from gomory.points._cells import Cells
from gomory.variations import (
    COST,
    ENTRY,
    LOWER,
    ROW,
    UPPER,
    Codes,
    Place,
    value_of,
    with_bounds,
    with_entries,
)

_Need: TypeAlias = tuple[int, "Number | float", "Number | float"]  # A denominator, least and most.

_FEW_BUILDS = 3  # From then on, what one number has needed is given to all of its kind.
_MOST_ENTRIES = 5000  # For that.
_SHORT = 10**6  # A denominator that costs next to nothing.
_ROOM = 100  # For a long one. Smaller floats have more decimal places.


@dataclass(frozen=True)
class Shape:
    """`denominators` serve the rows, bounds and entries at every point; 1 is left out.

    `bounds` has the loosest that each may be. If one is None, or costs or entries vary, then each
    point has a program of its own, and its bounds may be anything.
    """

    denominators: Mapping[Place, int] = field(default_factory=dict)
    bounds: Mapping[Place, Number | None] = field(default_factory=dict)
    entries: tuple[tuple[int, int], ...] = ()
    costs: tuple[int, ...] = ()
    builds: int = 0  # The shapes that have led to it.

    @property
    def places(self) -> list[Place]:
        """What a point sets besides the rows, in the kernel's order."""
        entries = ((ENTRY, at) for at in self.entries)
        return [*self.bounds, *entries, *((COST, j) for j in self.costs)]

    def outline(self, model: Model) -> Model:
        """Return the model with its loosest bounds, and the least step of each varying entry."""
        model = with_bounds(model, self.bounds) if self.bounds else model
        least = {at: ratio(1, self.denominators.get((ENTRY, at), 1)) for at in self.entries}
        return with_entries(model, least) if least else model


def own_shape(model: Model) -> Shape:
    """Return that of the model's own point."""
    return Shape({(ROW, i): b.denominator for i, b in enumerate(model.b) if b.denominator > 1})


def shape_for(model: Model, cells: Cells, earlier: Shape | None) -> Shape:
    """Return one that holds some points, and whatever an earlier one did."""
    codes, shape = Codes.of(model), earlier or Shape()
    given = dict(zip(map(codes.place, cells.column_codes()), cells.surveys(), strict=True))
    places = {*shape.places, *(place for place in given if place[0] != ROW)}
    is_restless = shape.builds >= _FEW_BUILDS
    for kind in {kind for kind, _ in places.difference(shape.places)} if is_restless else ():
        places.update(_all_of(model, kind))
    needs = {
        place: given[place] if place in given else _own_need(model, place)
        for place in places
        if place[0] != COST
    }
    denominators = {place: need[0] for place, need in needs.items()}
    rows = [(ROW, i) for i in range(len(model.b))]
    for row, own in zip(rows, model.b, strict=True):
        denominators[row] = given[row][0] if row in given else own.denominator
    bounds = {
        place: _cover(model, place, needs[place], shape.bounds)
        for place in sorted(place for place in needs if place[0] != ENTRY)
    }
    denominators = widened(denominators, shape.denominators if earlier else None)
    return Shape(
        _levelled(denominators, shape, [*needs, *rows]) if is_restless else denominators,
        _uncrossed(model, bounds),
        tuple(sorted(at for kind, at in places if kind == ENTRY)),
        tuple(sorted(j for kind, j in places if kind == COST)),
        shape.builds + 1,
    )


def widened(needed: Mapping[Place, int], earlier: Mapping[Place, int] | None) -> dict[Place, int]:
    """Keep serving the earlier denominators too, unless that makes the numbers much longer.

    When one has been outgrown, the others that are not whole are likely to follow it.
    """
    if earlier is None:
        return {place: denominator for place, denominator in needed.items() if denominator > 1}
    grown = [new for place, new in needed.items() if earlier.get(place, 1) % new]
    decimal = max((new for new in grown if _SHORT % new == 0), default=1)
    decimal = 10 ** (decimal_places(decimal) or 0)
    has_long = any(new > _SHORT**2 for new in grown)
    result = {}
    for place, new in needed.items():
        both = math.lcm(new, old := earlier.get(place, 1))
        if both > max(_SHORT, 10**4 * max(new, old)) or both.bit_length() > COMMON_BITS:
            both = new
        if both > _SHORT**2 and has_long:
            result[place] = math.lcm(both, _ROOM * new)
        elif both > 1:
            result[place] = math.lcm(both, decimal) if _SHORT % both == 0 else both
    return result


def _all_of(model: Model, kind: str) -> list[Place]:
    if kind != ENTRY:
        return [(kind, j) for j in range(len(model.c))]
    if sum(map(len, nonzeros(model))) > _MOST_ENTRIES:
        return []
    return [(kind, (i, j)) for i, row in enumerate(nonzeros(model)) for j, _ in row]


def _levelled(
    denominators: Mapping[Place, int], earlier: Shape, places: Sequence[Place]
) -> dict[Place, int]:
    """Give each number the decimal places that one of its kind has newly needed."""
    tens: dict[str, int] = {}
    for (kind, at), denominator in denominators.items():
        if denominator != earlier.denominators.get((kind, at), 1):
            tens[kind] = max(tens.get(kind, 1), 10 ** (decimal_places(denominator) or 0))
    levelled = {
        place: math.lcm(denominators.get(place, 1), tens.get(place[0], 1)) for place in places
    }
    return {place: denominator for place, denominator in levelled.items() if denominator > 1}


def _own_need(model: Model, place: Place) -> _Need:
    if (own := value_of(model, place)) is None:
        return 1, -math.inf, math.inf
    return own.denominator, own, own


def _cover(
    model: Model, place: Place, need: _Need, earlier: Mapping[Place, Number | None]
) -> Number | None:
    """Return a bound that no point is looser than. A new one leaves room for later points."""
    sign = 1 if place[0] == UPPER else -1
    most = sign * need[2 if sign > 0 else 1]
    held = earlier[place] if place in earlier else value_of(model, place)
    if most == math.inf or (held is None and place in earlier):
        return None
    if held is not None and most <= sign * held:
        return held
    return sign * (math.ceil(most) + abs(math.ceil(most)))


def _uncrossed(model: Model, bounds: dict[Place, Number | None]) -> dict[Place, Number | None]:
    """Leave each such column a value, since only a point can say that it has none."""
    for kind, j in bounds:
        low, high = bounds.get((LOWER, j), model.lower[j]), bounds.get((UPPER, j), model.upper[j])
        if low is None or high is None:
            continue
        if math.ceil(low) > math.floor(high) if model.integer[j] else low > high:
            bounds[kind, j] = math.floor(high) if kind == LOWER else math.ceil(low)
    return bounds
