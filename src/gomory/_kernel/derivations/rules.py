"""The ways to derive a constraint. Each raises KeyError if one that it needs is missing.

Cuts start from an identity among slacks. If some weights make the entries of their constraints add
up to zero, then `sum of w t = b` at every x, where b is the same sum of the limits.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from gomory._kernel.derivations.constraints import (
    PREVIOUS,
    Combination,
    Constraint,
    Disjunction,
    Known,
    Proof,
    Vector,
    add_multiple,
)


@dataclass(frozen=True)
class Division:
    """A row over its common factor: 2 x + 4 y <= 7 gives x + 2 y <= 3 in whole columns."""

    row: int

    def parents(self) -> Iterable[int]:
        return (self.row,)

    def derive(self, known: Known, proof: Proof | None = None) -> Constraint:
        return known.reduced(known[self.row], self.row, proof)


@dataclass(frozen=True)
class Bound:
    """What a row leaves for one column, with each of the others at one of `bounds`.

    It is rounded to an integer: inwards for a whole column, and otherwise outwards.
    """

    row: int
    column: int
    bounds: Mapping[int, int]

    def parents(self) -> Iterable[int]:
        return self.row, *(k for j, k in self.bounds.items() if j != self.column)

    def derive(self, known: Known, proof: Proof | None = None) -> Constraint:
        others, weights = dict(known[self.row].entries), {self.row: 1}
        own = others.pop(self.column)
        known.cancel(others, self.bounds, weights, 1)
        if min(weights.values()) < 0:
            raise KeyError("a bound is on the wrong side")
        room = sum(weight * known[number].limit for number, weight in weights.items())
        result = bound_from(known, self.column, own, room)
        if proof is not None:
            proof.append(Combination(result, weights, abs(own), known.integer[self.column]))
        return result


def bound_from(known: Known, column: int, coefficient: int, room: int) -> Constraint:
    """Return the bound for `coefficient * column <= room`."""
    size = abs(coefficient)
    limit = room // size if known.integer[column] else -(-room // size)
    return Constraint({column: coefficient // size}, limit)


@dataclass(frozen=True)
class Rounding:
    """A mixed-integer rounding cut. A big M is tightened by one, with M as its divisor.

    The identity has the `rows` with their multipliers, and `bounds` to cancel the columns. With
    `b = q d + r` for the divisor d, and `h = d - r`, every solution has `sum of g t <= h q`, where

        g = h (w // d) + max(0, w % d - r)    for the slacks in `wholes`, and
        g = min(0, w)                         for the others.

    The proof splits on `sum of p t <= q`, where p is w / d rounded down, or up if w % d > r.
    For example, x <= 10 y and x <= 3 give `t_row - t_x - 10 y = -3`. With d = 10, that is x <= 3 y.
    """

    rows: Vector
    bounds: Mapping[int, int]
    wholes: frozenset[int]
    divisor: int

    def parents(self) -> Iterable[int]:
        return *self.rows, *self.bounds.values()

    def derive(self, known: Known, proof: Proof | None = None) -> Constraint:
        weights, d = dict(self.rows), self.divisor
        known.cancel(known.combined(self.rows).entries, self.bounds, weights, 1)
        q, r = divmod(sum(w * known[k].limit for k, w in weights.items()), d)
        h = d - r
        g, p = {k: min(w, 0) for k, w in weights.items()}, dict.fromkeys(weights, 0)
        for k in self.wholes.intersection(weights):
            if known.is_whole(known[k].entries):
                whole, rest = divmod(weights[k], d)
                g[k], p[k] = h * whole + max(rest - r, 0), whole + (rest > r)
        cut = _in_columns(known, g, h * q)
        if proof is not None:
            below = {k: h * p[k] - g[k] for k in weights}
            above = {k: w - r * p[k] - g[k] for k, w in weights.items()}
            proof.append(Disjunction(cut, _in_columns(known, p, q), (h, below), (r, above)))
        return known.reduced(cut, PREVIOUS, proof)


@dataclass(frozen=True)
class Path:
    """A fixed-charge path inequality, which in lot sizing is an (l, S) inequality.

    Each of the `rows` in turn joins a sum, in which `variable_bounds` put flows behind their
    switches. That gives an identity `sum of w t = D`. Whenever its demand D is a step above the
    last, the inequality `sum of g t >= D` is brought up to it: each of its `switches` adds the step
    to its g, and each other slack has its g raised to w.

    The proof splits on the sum of those switches. If one is on, it pays for the step. If none is,
    the other slacks meet the demand alone.
    """

    rows: tuple[tuple[int, int], ...]
    bounds: Mapping[int, int]
    variable_bounds: Mapping[int, int]
    switches: frozenset[int]

    def parents(self) -> Iterable[int]:
        return *dict(self.rows), *self.bounds.values(), *self.variable_bounds.values()

    def derive(self, known: Known, proof: Proof | None = None) -> Constraint:
        scale = math.lcm(*(known[k].entries[j] for j, k in self.variable_bounds.items()))
        switches = {k for k in self.switches if known.is_whole(known[k].entries)}
        rows: Vector = {}
        total: Vector = {}
        g: Vector = {}
        demand = 0
        for row, multiplier in self.rows:
            rows[row] = rows.get(row, 0) + scale * multiplier
            add_multiple(total, scale * multiplier, known[row].entries)
            try:
                weights = self._identity(known, rows, total)
            except KeyError:
                continue
            step = sum(w * known[k].limit for k, w in weights.items()) - demand
            if step > 0:
                before = g if proof is None else dict(g)
                for k, w in weights.items():
                    if w > 0:
                        g[k] = g.get(k, 0) + step if k in switches else max(g.get(k, 0), w)
                demand += step
                if proof is not None:
                    on = [k for k in switches if weights.get(k, 0) > 0]
                    proof.append(_path_step(known, weights, on, before, g, demand, step))
        if not demand:
            raise KeyError("no sum has a demand")
        return known.reduced(_at_least(known, g, demand), PREVIOUS, proof)

    def _identity(self, known: Known, rows: Vector, total: Vector) -> Vector:
        weights, rest = dict(rows), dict(total)
        for j, k in self.variable_bounds.items():
            if (weight := -total.get(j, 0) // known[k].entries[j]) < 0:
                weights[k] = weights.get(k, 0) + weight
                add_multiple(rest, weight, known[k].entries)
        known.cancel(rest, self.bounds, weights, -1)
        return weights


def _path_step(
    known: Known, w: Vector, on: list[int], before: Vector, g: Vector, demand: int, step: int
) -> Combination | Disjunction:
    result = _at_least(known, g, demand)
    below = {k: g.get(k, 0) - w.get(k, 0) for k in w | g}
    if not on:
        return Combination(result, below)
    shortfall = max(0, *(-below[k] for k in on))
    below |= {k: below[k] + shortfall for k in on}
    above = {k: g[k] - before.get(k, 0) for k in g} | dict.fromkeys(on, 0)
    above[PREVIOUS] = int(demand > step)
    split = _in_columns(known, dict.fromkeys(on, 1), 0)
    return Disjunction(result, split, (shortfall, below), (step, above))


def _in_columns(known: Known, weights: Vector, most: int) -> Constraint:
    """Return `sum of weight * slack <= most`."""
    return _at_least(known, {k: -w for k, w in weights.items()}, -most)


def _at_least(known: Known, weights: Vector, least: int) -> Constraint:
    entries, limit = known.combined(weights)
    return Constraint(entries, limit - least)


@dataclass(frozen=True)
class Dominance:
    """A bound beyond which a column helps no row and no cost. It keeps some optimum, but not all.

    No sum or split shows that, so it has no proof, and is out of scope at every other point.
    """

    column: int

    def parents(self) -> Iterable[int]:
        return ()

    def derive(self, known: Known, proof: Proof | None = None) -> Constraint:
        raise KeyError("it removes solutions")


Derivation: TypeAlias = Division | Bound | Rounding | Path | Dominance


def evaluated(derivation: Derivation, known: Known) -> Constraint | None:
    """Return its constraint at a point, or None if that is out of its scope."""
    try:
        return derivation.derive(known)
    except KeyError:
        return None
