"""From what a separator did in floats to a derivation, whose multipliers are exact."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from gomory._kernel.derivations.constraints import Vector, add_multiple
from gomory._kernel.derivations.formulation import Formulation
from gomory._kernel.derivations.rules import Path, Rounding

_LARGEST_DENOMINATOR = 2**22  # Of a tableau's multipliers. A float says too little of longer ones.
_NEAR = 1e-12


class Sketch(NamedTuple):
    """A cut as it was found. Its variables are those of a formulation.

    `rows` has (variable, weight, the column that it cancels or -1). `uppers` says which limit each
    of some variables was measured from, and `wholes` lists those that were rounded, or that are
    switches. `variable_bounds` has (column, the row's variable, whether its upper limit).
    A rounding has a `divisor`: a variable, and the top and bottom of a multiple of its weight.
    A path has none.
    """

    rows: Sequence[tuple[int, float, int]]
    uppers: dict[int, bool]
    wholes: Sequence[int]
    variable_bounds: Sequence[tuple[int, int, bool]]
    divisor: tuple[int, int, int] | None


def derivation_of(
    sketch: Sketch, formulation: Formulation, shifts: Sequence[int]
) -> Rounding | Path | None:
    """None if its multipliers are not small fractions. Floats had each row times 2^shift."""
    is_tableau_row = any(column < 0 for _, _, column in sketch.rows[1:])
    found = (
        _as_fractions(sketch, shifts) if is_tableau_row else _by_elimination(sketch, formulation)
    )
    if not found:
        return None
    known, limits = formulation.known, formulation.limits
    numbers = {v: k for v, up in sketch.uppers.items() if (k := limits[v][up]) is not None}
    moving = {j: k for j, v, up in sketch.variable_bounds if (k := limits[v][up]) is not None}
    for number in moving.values():  # Its other columns are at the bounds that leave most room.
        for j, a in known[number].entries.items():
            if j not in moving and (k := limits[j][a < 0]) is not None:
                numbers.setdefault(j, k)
    dropped = -1 if sketch.divisor is None else 1  # The sign of a slack that a cut leaves out.
    rows: Vector = {}
    for v, multiplier in found.items():
        number = numbers.get(v, _either(limits[v], multiplier * dropped > 0))
        rows[number] = multiplier if number == limits[v][1] else -multiplier
    wholes = frozenset(numbers[v] for v in sketch.wholes if v in numbers)
    if sketch.divisor is None:
        columns = [(j, a * m) for k, m in rows.items() for j, a in known[k].entries.items()]
        bounds = _bounds(formulation, numbers, reversed(columns), dropped)
        return Path(tuple(rows.items()), bounds, moving, wholes)
    total = known.combined(rows).entries
    scale = math.lcm(*(known[k].entries[j] for j, k in moving.items()))
    v, top, bottom = sketch.divisor
    scale *= bottom
    rows = {k: scale * m for k, m in rows.items()}
    for j, k in moving.items():
        rows[k] = rows.get(k, 0) - scale * total.get(j, 0) // known[k].entries[j]
    total = known.combined(rows).entries
    weight = total.get(v, 0) if v < formulation.columns else rows.get(numbers.get(v, -1), 0)
    if not (divisor := abs(weight) * top // bottom):
        return None
    common = math.gcd(divisor, *rows.values())
    rows = {k: m // common for k, m in rows.items() if m}
    bounds = _bounds(formulation, numbers, total.items(), dropped)
    return Rounding(rows, bounds, wholes, divisor // common)


def _either(pair: Sequence[int | None], upper: bool) -> int:
    number = pair[not upper] if pair[upper] is None else pair[upper]
    assert number is not None
    return number


def _bounds(
    formulation: Formulation, numbers: Vector, entries: Iterable[tuple[int, int]], dropped: int
) -> Vector:
    """The columns that the sketch does not name were left out of its cut."""
    bounds = {
        j: _either(pair, a * dropped < 0)
        for j, a in entries
        if (pair := formulation.limits[j]) != [None, None]
    }
    return bounds | {j: k for j, k in numbers.items() if j < formulation.columns}


def _by_elimination(sketch: Sketch, formulation: Formulation) -> Vector | None:
    (first, weight, _), *others = sketch.rows
    multipliers = {first: 1 if weight > 0 else -1}
    total = {j: multipliers[first] * a for j, a in formulation.entries(first).items()}
    for variable, _, column in others:
        entries = formulation.entries(variable)
        if not total.get(column):
            return None
        common = math.gcd(total[column], entries[column])
        weight = -total[column] // common * (1 if entries[column] > 0 else -1)
        if (scale := abs(entries[column]) // common) > 1:
            multipliers = {v: scale * m for v, m in multipliers.items()}
            total = {j: scale * a for j, a in total.items()}
        multipliers[variable] = weight
        add_multiple(total, weight, entries)
    return multipliers


def _as_fractions(sketch: Sketch, shifts: Sequence[int]) -> Vector | None:
    most = max(shifts[v] for v, _, _ in sketch.rows)
    weights = {v: math.ldexp(weight, shifts[v] - most) for v, weight, _ in sketch.rows}
    largest, common = max(map(abs, weights.values())), 1
    if not 0 < sum(map(abs, weights.values())) * _LARGEST_DENOMINATOR < math.inf:
        return None
    for weight in weights.values():
        value = common * weight / largest
        if abs(value - round(value)) > _NEAR * common:
            guess = Fraction(value).limit_denominator(_LARGEST_DENOMINATOR // common)
            if abs(guess - value) > _NEAR * common:
                return None
            common *= guess.denominator
    return {v: m for v, weight in weights.items() if (m := round(common * weight / largest))}
