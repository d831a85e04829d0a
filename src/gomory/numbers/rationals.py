"""Arrays of exact numbers, held as integers over one denominator."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from gomory._kernel.base import DefaultFloatMode
from gomory.numbers._arrays import nearest_floats
from gomory.numbers._decimals import scaled_floors
from gomory.numbers.exact import Number, ratio, to_float

Integers: TypeAlias = NDArray[Any]
"""An int64 array, or an object array of Python ints when a value does not fit."""

Scaled: TypeAlias = tuple[Integers, int]
"""Some values times a factor. Values beyond int64 may also be lines of two words each."""

INT64_MAX = 2**63 - 1
_EXACT_IN_FLOATS = 2**53
_TWO_WORDS = 2**126


@dataclass(frozen=True)
class Rationals:
    """The numbers `numerators / denominator`, with a positive denominator.

    The kinds in `uneven` work those two out only on demand, so prefer the methods.
    """

    numerators: Integers
    denominator: int = 1

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Dask unpickles an array where it lies in a message, and the kernel needs it aligned."""
        vars(self).update({name: _aligned(value) for name, value in state.items()})

    def __len__(self) -> int:
        return len(self.numerators)

    def __getitem__(self, index: slice | NDArray[Any]) -> Rationals:
        if isinstance(index, np.ndarray) and index.dtype != bool and self.is_repeated:
            return Rationals(np.broadcast_to(self.numerators[:1], len(index)), self.denominator)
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
        return quotients(*self.parts())

    def parts(self) -> tuple[Integers, Integers | int]:
        """Return numerators and denominators, in the form that is quickest to make."""
        return self.numerators, self.denominator

    def scaled(self, multiple: int) -> Scaled:
        """Return `numerators * multiple`, for the kernel."""
        values = self.numerators
        is_long = values.dtype == object and not self.is_repeated and len(values) > 1
        if is_long and magnitude(values) * multiple < _TWO_WORDS:
            values = values * multiple if multiple > 1 else values
            low = (values & (2**64 - 1)).astype(np.uint64).view(np.int64)
            return np.column_stack([low, (values >> 64).astype(np.int64)]), 1
        return self.numerators, multiple

    def floors(self, factor: Fraction, shift: Fraction) -> Integers:
        """Return the floor of each number times `factor`, plus `shift`."""
        terms = whole_terms(factor / self.denominator, shift)
        if terms[2] > 1 and self.numerators.dtype != object:
            places = np.broadcast_to(np.int16(0), len(self))
            floors, skipped = short_floors(self.numerators, places, *terms)
            if not skipped.any():
                return floors
        return floor_divide(affine(self.numerators, terms[0], terms[1]), terms[2])


def _aligned(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(map(_aligned, value))
    return np.require(value, requirements="A") if isinstance(value, np.ndarray) else value


def whole_terms(factor: Fraction, shift: Fraction) -> tuple[int, int, int]:
    """Return the numerators of two numbers over their least common denominator, and then that."""
    common = math.lcm(factor.denominator, shift.denominator)
    return int(factor * common), int(shift * common), common


def short_floors(
    digits: NDArray[np.int64], places: NDArray[np.int16], factor: int, shift: int, divisor: int
) -> tuple[NDArray[np.int64], NDArray[np.bool_]]:
    """Return the floors of `(digits / 10^places * factor + shift) / divisor`.

    The second array marks those that were skipped, as too long for machine integers.
    """
    floors, skipped = np.zeros(len(digits), np.int64), np.ones(len(digits), np.uint8)
    if max(abs(factor), abs(shift), divisor) <= INT64_MAX:
        scaled_floors(digits, places, factor, shift, divisor, floors, skipped)
    return floors, skipped.view(np.bool_)


def repeated(value: Number, count: int) -> Rationals:
    """Return one number `count` times, in the memory of one."""
    one = np.array([value.numerator], np.int64 if abs(value.numerator) <= INT64_MAX else object)
    return Rationals(np.broadcast_to(one, count), value.denominator)


def padded(arrays: Sequence[NDArray[Any]], count: int, fill: int = 0) -> NDArray[Any]:
    """Return arrays end to end, and then `fill` up to `count` lines."""
    whole = np.zeros((count, *arrays[0].shape[1:]), np.result_type(*{a.dtype for a in arrays}))
    length = sum(map(len, arrays))
    np.concatenate(arrays, out=whole[:length])
    if fill:
        whole[length:] = fill
    return whole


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


def divided(tops: Integers, bottoms: Integers) -> tuple[Integers, NDArray[np.bool_]]:
    """Return the quotients where they are whole, and a mask of those that are not."""
    if object in (tops.dtype, bottoms.dtype) or magnitude(tops) > 2**53:
        return tops // bottoms, tops % bottoms != 0
    # Floats divide several times as fast, and exactly if the quotient is whole.
    whole = (tops / bottoms).astype(np.int64)
    return whole, whole * bottoms != tops


def quotients(numerators: Integers, denominators: Integers | int) -> NDArray[Any]:
    """Divide exactly: int64 if every quotient is whole and fits, else ints and Fractions."""
    if isinstance(denominators, int):
        if denominators == 1:
            return narrowed(numerators)
        denominators = narrowed(np.array(denominators, dtype=object))
    numerators, denominators = np.broadcast_arrays(numerators, denominators)
    whole, fractional = divided(numerators, denominators)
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
    with DefaultFloatMode():
        return _quotients(numerators, divisors)


def _quotients(numerators: Integers, divisors: Integers) -> NDArray[np.float64]:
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
