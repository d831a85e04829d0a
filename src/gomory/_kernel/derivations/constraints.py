"""Constraints in integers, sums of them, and the two kinds of step that a proof is made of."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

Vector: TypeAlias = dict[int, int]
"""Coefficients by column, or weights by constraint."""

PREVIOUS = -1  # Among weights: the result of the step before.


class Constraint(NamedTuple):
    """`entries . x <= limit`. No entry is zero."""

    entries: Vector
    limit: int


@dataclass(frozen=True)
class Combination:
    """A sum of constraints with positive weights, over a divisor. It `rounds` if it is whole."""

    result: Constraint
    weights: Vector
    divisor: int = 1
    rounds: bool = False


@dataclass(frozen=True)
class Disjunction:
    """A constraint that holds on each side of a whole `split`.

    Each side has the weight of its assumption, and those of the other constraints that it needs.
    """

    result: Constraint
    split: Constraint
    below: tuple[int, Vector]
    above: tuple[int, Vector]


Proof: TypeAlias = list[Combination | Disjunction]


class Known(dict[int, Constraint]):
    """The constraints that hold at one point, by number.

    A variable's own lower limit is at twice its number, and its upper comes next. The variables are
    the columns and then the rows. A missing limit, or a derivation that failed, has no constraint.
    """

    def __init__(self, integer: Sequence[bool]) -> None:
        self.integer = integer

    def is_whole(self, entries: Vector) -> bool:
        """Whether the activity is an integer at every solution, and so is the slack."""
        return all(map(self.integer.__getitem__, entries))

    def combined(self, weights: Mapping[int, int]) -> Constraint:
        """Return a sum. With weights of both signs it is only a pair of numbers."""
        entries: Vector = {}
        limit = 0
        for number, weight in weights.items():
            if weight:
                add_multiple(entries, weight, self[number].entries)
                limit += weight * self[number].limit
        return Constraint({j: a for j, a in entries.items() if a}, limit)

    def cancel(
        self, entries: Vector, bounds: Mapping[int, int], weights: Vector, sign: int
    ) -> None:
        """Add to `weights` those of the bounds that cancel some entries.

        A column that is not in `bounds` takes an own bound: if it can, one whose weight has `sign`.
        """
        for j, a in entries.items():
            if a:
                number = bounds.get(j)
                if number is None:
                    number = 2 * j + (a * sign < 0)
                    number ^= number not in self
                weights[number] = weights.get(number, 0) - a * self[number].entries[j]

    def reduced(self, constraint: Constraint, source: int, proof: Proof | None) -> Constraint:
        """Return a constraint without its common factor. A whole one is rounded."""
        (entries, limit), rounds = constraint, self.is_whole(constraint.entries)
        divisor = math.gcd(*entries.values(), 0 if rounds else limit) or 1
        if divisor > 1:
            constraint = Constraint({j: a // divisor for j, a in entries.items()}, limit // divisor)
        if proof is not None and (divisor > 1 or source != PREVIOUS):
            proof.append(Combination(constraint, {source: 1}, divisor, rounds))
        return constraint


def add_multiple(total: Vector, weight: int, entries: Vector) -> None:
    """Zeros may be left in the total."""
    for j, a in entries.items():
        total[j] = total.get(j, 0) + weight * a


def opposite(constraint: Constraint) -> Constraint:
    """Return the other side of a whole split."""
    return Constraint({j: -a for j, a in constraint.entries.items()}, -constraint.limit - 1)
