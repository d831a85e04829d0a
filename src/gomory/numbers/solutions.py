"""The solutions of many points, as integers that become exact numbers or floats on demand."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from gomory.numbers._arrays import integers, nearest_floats, nearest_long_floats
from gomory.numbers.arithmetic import members
from gomory.numbers.exact import Number, ratio
from gomory.numbers.rationals import (
    INT64_MAX,
    Integers,
    affine,
    magnitude,
    narrowed,
    padded,
    plus,
    quotients,
    to_floats,
)
from gomory.numbers.slices import in_slices

LongBlock: TypeAlias = tuple[NDArray[np.int64], NDArray[np.uint64]]
"""Some points' indices, and their numbers in 64-bit words: an array by point, entry and word."""


@dataclass(frozen=True, eq=False)
class Solutions:
    """Column j at point i is `numerators[i, j] / (denominators[i] * scales[j])`.

    The points in `long` have their denominator and numerators there instead. With no
    `denominators`, `numerators` are the values themselves, and may be exact numbers of any kind.
    A point with no solution may have the denominator 0. `threads` is how many may convert them.
    """

    numerators: NDArray[Any]
    denominators: NDArray[np.int64] | None = None
    scales: Sequence[int] = ()
    long: Sequence[LongBlock] = ()
    threads: int = 1

    def exact(self) -> NDArray[Any]:
        """Return int64 if every value is whole and fits, and otherwise ints and Fractions."""
        if self.denominators is None and not self.long:
            return self.numerators
        columns = [quotients(*self.column(j)) for j in range(self.numerators.shape[1])]
        return np.stack(columns, axis=1) if columns else self.numerators

    def line(self, index: int) -> tuple[Number, ...]:
        """Return one point's values."""
        if self.long and (place := self._long_places[index])[0] >= 0:
            denominator, *numerators = integers(self.long[place[0]][1][place[1]]).tolist()
        elif self.denominators is not None:
            denominator, numerators = (
                max(int(self.denominators[index]), 1),
                self.numerators[index].tolist(),
            )
        else:
            return tuple(self.numerators[index].tolist())
        return tuple(
            ratio(n, denominator * s) for n, s in zip(numerators, self._scales, strict=True)
        )

    def column(self, j: int) -> tuple[Integers, Integers | int]:
        """Return one column's numerators and denominators."""
        tops = self.numerators[:, j]
        if tops.dtype == object:
            return tuple(np.frompyfunc(lambda value: value.as_integer_ratio(), 1, 2)(tops))
        tops = patched(tops, self.long, 1 + j)
        return tops, 1 if self.denominators is None else affine(self._bottoms, self.scales[j])

    def weighted(self, weights: Mapping[int, Number]) -> tuple[Integers, Integers]:
        """Return the numerators and denominators of a weighted sum of some columns."""
        units = {j: Fraction(weight, self._scales[j]) for j, weight in weights.items()}
        common = math.lcm(*(unit.denominator for unit in units.values()))
        tops: Integers = np.zeros(len(self.numerators), np.int64)
        for j, unit in units.items():
            column = patched(self.numerators[:, j], self.long, 1 + j)
            tops = plus(tops, affine(column, int(unit * common)))
        ones = np.ones(len(tops), np.int64)
        return tops, affine(ones if self.denominators is None else self._bottoms, common)

    def taken(self, index: NDArray[np.intp]) -> Solutions:
        """Return the solutions of these points, of which any may be repeated."""
        long = []
        if self.long:
            points = np.flatnonzero(self._long_places[index, 0] >= 0)
            blocks, places = self._long_places[index[points]].T
            order, starts = members(blocks, len(self.long))
            for (_, words), chosen in zip(self.long, np.split(order, starts[1:-1]), strict=True):
                long.append((points[chosen], words[places[chosen]]))
        bottoms = None if self.denominators is None else self.denominators[index]
        tops = self.numerators.take(index, axis=0)
        return Solutions(tops, bottoms, self.scales, [b for b in long if len(b[0])], self.threads)

    def floats(self, present: NDArray[np.bool_]) -> NDArray[np.float64]:
        """Return the nearest floats, and NaN at the points that are not `present`."""
        count, width = self.numerators.shape
        out = np.empty((count, width))
        if self.numerators.dtype == object or max(self._scales, default=1) > INT64_MAX:
            for j in range(width):
                out[:, j] = np.where(present, to_floats(*self.column(j)), np.nan)
            return out
        scales, shown = np.array(self._scales, np.int64), present.view(np.uint8)
        bottoms = np.broadcast_to(1, count) if self.denominators is None else self.denominators

        def convert(part: slice) -> None:
            tops = np.ascontiguousarray(self.numerators[part])
            nearest_floats(tops, bottoms[part], scales, shown[part], out[part])

        in_slices(convert, count, width, self.threads)
        for indices, words in self.long:
            nearest_long_floats(indices, words, scales, out)
        return out

    @property
    def _scales(self) -> Sequence[int]:
        return self.scales or [1] * self.numerators.shape[1]

    @cached_property
    def _bottoms(self) -> Integers:
        assert self.denominators is not None
        return patched(np.maximum(self.denominators, 1), self.long, 0)

    @cached_property
    def _long_places(self) -> NDArray[np.int64]:
        """For each point, its block in `long` and its place there, or -1."""
        places = np.full((len(self.numerators), 2), -1)
        for number, (indices, _) in enumerate(self.long):
            places[indices, 0], places[indices, 1] = number, np.arange(len(indices))
        return places


def joined_solutions(parts: Sequence[Solutions], count: int) -> Solutions:
    """Return one model's solutions end to end, and then zeros up to `count` points."""
    if any(part.scales != parts[0].scales for part in parts):
        scales = list(map(math.lcm, *(part.scales for part in parts)))
        parts = [_rescaled(part, scales) for part in parts]
    starts = [0, *accumulate(len(part.numerators) for part in parts)]
    bottoms = [part.denominators for part in parts if part.denominators is not None]
    return Solutions(
        padded([part.numerators for part in parts], count),
        padded(bottoms, count) if bottoms else None,
        parts[0].scales,
        [
            (at + start, words)
            for part, start in zip(parts, starts, strict=False)
            for at, words in part.long
        ],
        parts[0].threads,
    )


def _rescaled(solutions: Solutions, scales: list[int]) -> Solutions:
    """Return the same values over multiples of their scales. They must have denominators."""
    if solutions.scales == scales:
        return solutions
    assert solutions.denominators is not None
    columns = [patched(solutions.denominators, solutions.long, 0)]
    for j, (new, old) in enumerate(zip(scales, solutions.scales, strict=True)):
        columns.append(
            affine(patched(solutions.numerators[:, j], solutions.long, 1 + j), new // old)
        )
    lines, long = np.column_stack(columns), []
    if lines.dtype == object:
        indices = np.flatnonzero((np.abs(lines) > INT64_MAX).any(axis=1))
        size = 8 * (magnitude(lines).bit_length() // 64 + 1)
        data = b"".join(int(v).to_bytes(size, "little", signed=True) for v in lines[indices].flat)
        long.append((indices, np.frombuffer(data, np.uint64).reshape(len(indices), -1, size // 8)))
        lines[indices] = 0
    lines = lines.astype(np.int64)
    return Solutions(lines[:, 1:], lines[:, 0], scales, long, solutions.threads)


def patched(values: Integers, long: Sequence[LongBlock], entry: int) -> Integers:
    """Return the values, with one entry of the long blocks at those blocks' points."""
    if not long:
        return values
    values = values.astype(object)
    for indices, words in long:
        values[indices] = integers(words[:, entry])
    return narrowed(values)
