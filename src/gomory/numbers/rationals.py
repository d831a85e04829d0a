"""Arrays of exact numbers, held as integers over one denominator."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from gomory.numbers.exact import Number, exact, ratio, to_float

Integers: TypeAlias = NDArray[Any]
"""An int64 array, or an object array of Python ints when a value does not fit."""

INT64_MAX = 2**63 - 1
_FLOAT_DIGITS = 15  # Two decimals of at most this many digits are never the same float.


@dataclass(frozen=True)
class Rationals:
    """The numbers `numerators / denominator`, with a positive denominator."""

    numerators: Integers
    denominator: int = 1

    def __len__(self) -> int:
        return len(self.numerators)

    def __getitem__(self, index: slice | NDArray[Any]) -> Rationals:
        return Rationals(self.numerators[index], self.denominator)

    def item(self, index: int) -> Number:
        """Return one of the numbers."""
        return ratio(int(self.numerators[index]), self.denominator)

    def to_array(self) -> NDArray[Any]:
        """Return the numbers as int64, or as objects if one is fractional or too large."""
        return quotients(self.numerators, self.denominator)


def to_rationals(values: NDArray[Any], describe: Callable[[int], str]) -> Rationals:
    """Read a one-dimensional array exactly. `describe(i)` names entry i in an error."""
    if values.dtype.kind in "biu":
        if values.dtype == np.uint64 and magnitude(values) > INT64_MAX:
            return Rationals(values.astype(object))
        return Rationals(values.astype(np.int64, copy=False))
    if values.dtype == np.float64 and (short := _short_decimals(values)) is not None:
        return short
    try:
        items = [exact(value, "") for value in values]
    except ValueError:
        for index, value in enumerate(values):
            exact(value, describe(index))
        raise
    denominator = math.lcm(*{item.denominator for item in items})
    numerators = [item.numerator * (denominator // item.denominator) for item in items]
    return Rationals(narrowed(np.array(numerators, dtype=object)), denominator)


def _short_decimals(values: NDArray[np.float64]) -> Rationals | None:
    """Find the shortest decimals of floats that have few digits, without a loop over them."""
    largest = float(np.abs(values).max(initial=0.0))
    for places in range(_FLOAT_DIGITS + 1):
        scale = 10**places
        if not largest * scale < 10**_FLOAT_DIGITS:
            break
        digits = np.rint(values * scale)
        if np.array_equal(digits / scale, values):
            return Rationals(digits.astype(np.int64), scale)
    return None


def magnitude(values: Integers) -> int:
    """Return the largest absolute value, or 0 for an empty array."""
    return max(int(values.max()), -int(values.min())) if values.size else 0


def narrowed(values: Integers) -> Integers:
    """Return integers as int64 if they all fit."""
    if values.dtype == object and magnitude(values) <= INT64_MAX:
        return values.astype(np.int64)
    return values


def affine(values: Integers, factor: int, shift: int = 0) -> Integers:
    """Return `values * factor + shift`, in Python ints if int64 could overflow."""
    if factor == 1 and shift == 0:
        return values
    if values.dtype != object and max(magnitude(values), 1) * abs(factor) + abs(shift) > INT64_MAX:
        values = values.astype(object)
    result = values * factor
    if shift:
        result += shift
    return narrowed(result)


def times(first: Integers, second: Integers) -> Integers:
    """Return `first * second`, in Python ints if int64 could overflow."""
    first, second = narrowed(first), narrowed(second)
    if magnitude(first) * magnitude(second) > INT64_MAX:
        first = first.astype(object)
    return narrowed(first * second)


def floor_divide(values: Integers, divisor: int) -> Integers:
    """Return `values // divisor` for a positive divisor of any size."""
    if divisor == 1:
        return values
    return narrowed((values.astype(object) if divisor > INT64_MAX else values) // divisor)


def quotients(numerators: Integers, denominators: Integers | int) -> NDArray[Any]:
    """Divide exactly: int64 if every quotient is whole and fits, else ints and Fractions."""
    if isinstance(denominators, int):
        if denominators == 1:
            return narrowed(numerators)
        denominators = narrowed(np.array(denominators, dtype=object))
    numerators, denominators = np.broadcast_arrays(numerators, denominators)
    whole = numerators // denominators
    fractional = numerators % denominators != 0
    if not fractional.any():
        return narrowed(whole)
    result: NDArray[Any] = whole.astype(object)
    result[fractional] = np.frompyfunc(ratio, 2, 1)(
        numerators[fractional].astype(object), denominators[fractional].astype(object)
    )
    return result


def to_floats(numerators: Integers, denominators: Integers | int = 1) -> NDArray[np.float64]:
    """Divide approximately, for plots and averages."""
    divisors = np.asarray(denominators)
    if numerators.dtype != object and divisors.dtype != object:
        return np.asarray(numerators / divisors, dtype=np.float64)
    divide = np.frompyfunc(lambda top, bottom: to_float(ratio(int(top), int(bottom))), 2, 1)
    return np.asarray(divide(numerators, divisors), dtype=np.float64)
