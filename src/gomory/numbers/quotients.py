"""Arrays of exact numbers with a denominator each, where a number may be missing."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gomory.numbers.exact import Number, ratio
from gomory.numbers.rationals import (
    INT64_MAX,
    Integers,
    affine,
    magnitude,
    narrowed,
    times,
    to_floats,
)

_WORTH_REDUCING = 2**32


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
        mine, theirs = _compact(self.denominators), _compact(other.denominators)
        first, second, denominators = self.numerators, other.numerators, mine
        if not (mine == theirs).all():
            if magnitude(mine) * magnitude(theirs) > _WORTH_REDUCING:
                common = np.gcd(mine, theirs)
                mine, theirs = mine // common, theirs // common
            first, second = times(first, theirs), times(second, mine)
            denominators = times(denominators, theirs)
        return Quotients(_minus(first, second), np.broadcast_to(denominators, known.shape), known)

    def scaled(self, factor: Number) -> Quotients:
        """Return the numbers times a factor."""
        tops = affine(self.numerators, factor.numerator)
        return Quotients(tops, affine(self.denominators, factor.denominator), self.known)

    def to_floats(self) -> NDArray[np.float64]:
        """Return approximate values, with NaN for the missing ones."""
        values = to_floats(self.numerators, self.denominators)
        values[~self.known] = np.nan
        return values

    def to_tuple(self) -> tuple[Number | None, ...]:
        """Return a one-dimensional array's exact values, with None for the missing ones."""
        cells = zip(self.numerators.tolist(), self.denominators.tolist(), self.known, strict=True)
        return tuple(ratio(top, bottom) if known else None for top, bottom, known in cells)


def stacked(parts: Sequence[Quotients], join: Callable[[list[Any]], NDArray[Any]]) -> Quotients:
    """Join some arrays with a function such as `np.concatenate`."""
    fields = zip(*((p.numerators, p.denominators, p.known) for p in parts), strict=True)
    return Quotients(*(join(list(arrays)) for arrays in fields))


def missing(*shape: int) -> Quotients:
    """Return an array of which no number is known."""
    return Quotients(np.zeros(shape, np.int64), np.ones(shape, np.int64), np.zeros(shape, bool))


def _compact(values: Integers) -> Integers:
    """Undo broadcasting."""
    return values[tuple(slice(None if stride else 1) for stride in values.strides)]


def _minus(first: Integers, second: Integers) -> Integers:
    if magnitude(first) + magnitude(second) > INT64_MAX:
        first = first.astype(object)
    return narrowed(first - second)
