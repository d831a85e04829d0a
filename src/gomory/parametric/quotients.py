"""Arrays of exact numbers with a denominator each, where a number may be missing."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gomory.exact import Number, ratio
from gomory.rationals import INT64_MAX, Integers, magnitude, narrowed, times, to_floats


@dataclass(frozen=True)
class Quotients:
    """`numerators / denominators` where `known`. Every denominator is positive."""

    numerators: Integers
    denominators: Integers
    known: NDArray[np.bool_]

    def __getitem__(self, index: Any) -> Quotients:
        return Quotients(self.numerators[index], self.denominators[index], self.known[index])

    def __sub__(self, other: Quotients) -> Quotients:
        known = self.known & other.known
        if (self.denominators == other.denominators).all():
            denominators = np.broadcast_to(self.denominators, known.shape)
            return Quotients(_minus(self.numerators, other.numerators), denominators, known)
        mine, theirs = self.denominators, other.denominators
        if magnitude(mine) * magnitude(theirs) > 2**32:
            common = np.gcd(mine, theirs)
            mine, theirs = mine // common, theirs // common
        numerators = _minus(times(self.numerators, theirs), times(other.numerators, mine))
        return Quotients(numerators, times(self.denominators, theirs), known)

    def to_floats(self) -> NDArray[np.float64]:
        """Return approximate values, with NaN for the missing ones."""
        return np.where(self.known, to_floats(self.numerators, self.denominators), np.nan)

    def to_tuple(self) -> tuple[Number | None, ...]:
        """Return a one-dimensional array's exact values, with None for the missing ones."""
        cells = zip(self.numerators.tolist(), self.denominators.tolist(), self.known, strict=True)
        return tuple(ratio(top, bottom) if known else None for top, bottom, known in cells)


def _minus(first: Integers, second: Integers) -> Integers:
    if magnitude(first) + magnitude(second) > INT64_MAX:
        first = first.astype(object)
    return narrowed(first - second)
