"""Arrays of exact numbers, held as integers over one denominator."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from gomory.numbers._arrays import nearest_floats, short_decimals
from gomory.numbers.exact import Number, exact, ratio, to_float

Integers: TypeAlias = NDArray[Any]
"""An int64 array, or an object array of Python ints when a value does not fit."""

INT64_MAX = 2**63 - 1
_EXACT_IN_FLOATS = 2**53


@dataclass(frozen=True)
class Rationals:
    """The numbers `numerators / denominator`, with a positive denominator."""

    numerators: Integers
    denominator: int = 1

    def __len__(self) -> int:
        return len(self.numerators)

    def __getitem__(self, index: slice | NDArray[Any]) -> Rationals:
        return Rationals(self.numerators[index], self.denominator)

    @property
    def is_repeated(self) -> bool:
        """Whether it is stored as one number, however many times that stands in it."""
        return len(self) > 0 and not self.numerators.strides[0]

    def item(self, index: int) -> Number:
        """Return one of the numbers."""
        return ratio(int(self.numerators[index]), self.denominator)

    def to_array(self) -> NDArray[Any]:
        """Return the numbers as int64, or as objects if one is fractional or too large."""
        return quotients(self.numerators, self.denominator)


def repeated(value: Number, count: int) -> Rationals:
    """Return one number `count` times, in the memory of one."""
    one = np.array([value.numerator], np.int64 if abs(value.numerator) <= INT64_MAX else object)
    return Rationals(np.broadcast_to(one, count), value.denominator)


def to_rationals(values: NDArray[Any], describe: Callable[[int], str]) -> Rationals:
    """Read a one-dimensional array exactly. `describe(i)` names entry i in an error."""
    if values.dtype.kind in "biu":
        if values.dtype == np.uint64 and magnitude(values) > INT64_MAX:
            return Rationals(values.astype(object))
        return Rationals(np.require(values, np.int64, "A"))
    if values.dtype == np.float64 and (short := short_decimals(values)) is not None:
        return Rationals(short[0], 10 ** short[1])
    try:
        items = [exact(value, "") for value in values]
    except ValueError:
        for index, value in enumerate(values):
            exact(value, describe(index))
        raise
    denominator = math.lcm(*{item.denominator for item in items})
    numerators = [item.numerator * (denominator // item.denominator) for item in items]
    return Rationals(narrowed(np.array(numerators, dtype=object)), denominator)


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


def plus(first: Integers, second: Integers) -> Integers:
    """Return `first + second`, in Python ints if int64 could overflow."""
    if magnitude(first) + magnitude(second) > INT64_MAX:
        first = first.astype(object)
    return narrowed(first + second)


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
    """Return the float nearest each quotient, which is an infinity beyond their range."""
    divisors = (
        narrowed(np.array(denominators, object)) if isinstance(denominators, int) else denominators
    )
    if object in (numerators.dtype, divisors.dtype):
        try:
            return np.asarray(numerators.astype(object) / divisors.astype(object), np.float64)
        except OverflowError:
            divide = np.frompyfunc(lambda top, bottom: to_float(ratio(int(top), int(bottom))), 2, 1)
            return np.asarray(divide(numerators, divisors), np.float64)
    if max(magnitude(numerators), magnitude(divisors)) <= _EXACT_IN_FLOATS:
        return np.asarray(numerators / divisors, np.float64)
    tops, bottoms = np.broadcast_arrays(numerators, divisors)
    out, everywhere = np.empty((tops.size, 1)), np.ones(tops.size, np.uint8)
    nearest_floats(tops.ravel()[:, None], bottoms.ravel(), np.ones(1, np.int64), everywhere, out)
    return out.reshape(tops.shape)
