"""Arrays of exact numbers whose common denominator is long, so that each keeps its own."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gomory.numbers._decimals import scaled_words
from gomory.numbers.exact import Number, ratio
from gomory.numbers.rationals import (
    INT64_MAX,
    Integers,
    Rationals,
    Scaled,
    affine,
    narrowed,
    plus,
    repeated,
    short_floors,
    times,
    whole_terms,
)

COMMON_BITS = 1024  # A common denominator may be this much longer than twice the longest.
LONG_BITS = 30  # A longer denominator makes the kernel's numbers much slower.
_ODD_PART = 16


class Ratios(Rationals):
    """The numbers `tops / bottoms`. Use `ratios` to make them."""

    def __init__(self, tops: Integers, bottoms: Integers) -> None:
        self._parts = tops, bottoms

    @cached_property
    def denominator(self) -> int:
        """A multiple of all the bottoms."""
        return math.lcm(*set(self.parts()[1].tolist()))

    @cached_property
    def numerators(self) -> Integers:
        """Over `denominator`."""
        tops, bottoms = self.parts()
        return times(tops, self.denominator // bottoms.astype(object))

    @property
    def is_repeated(self) -> bool:
        return False

    def __len__(self) -> int:
        return len(self._parts[0])

    def __getitem__(self, index: slice | NDArray[Any]) -> Rationals:
        return ratios(self._parts[0][index], self._parts[1][index])

    def __reduce__(self) -> tuple[Any, ...]:
        return ratios, self._parts

    def item(self, index: int) -> Number:
        return ratio(int(self._parts[0][index]), int(self._parts[1][index]))

    def parts(self) -> tuple[Integers, Integers]:
        return self._parts

    def floors(self, factor: Fraction, shift: Fraction) -> Integers:
        (tops, bottoms), (multiple, move, divisor) = self.parts(), whole_terms(factor, shift)
        tops = affine(tops, multiple)
        return narrowed(
            (plus(tops, affine(bottoms, move)) if move else tops) // affine(bottoms, divisor)
        )


class Decimals(Ratios):
    """The numbers `digits / 10^places`, such as floats in full. Use `decimals` to make them."""

    def __init__(self, digits: NDArray[np.int64], places: NDArray[np.int16]) -> None:
        self.digits, self.places = digits, places
        self._common = int(places.max(initial=0))

    @cached_property
    def denominator(self) -> int:
        """The power of ten that serves them all."""
        return int(10**self._common)

    def __len__(self) -> int:
        return len(self.digits)

    def __getitem__(self, index: slice | NDArray[Any]) -> Rationals:
        return decimals(self.digits[index], self.places[index])

    def __reduce__(self) -> tuple[Any, ...]:
        return decimals, (self.digits, self.places)

    def item(self, index: int) -> Number:
        digits, places = int(self.digits[index]), int(self.places[index])
        return ratio(digits * 10 ** max(-places, 0), 10 ** max(places, 0))

    def parts(self) -> tuple[Integers, Integers]:
        bottoms = _powers_of_ten(np.maximum(self.places, 0))
        if self.places.min(initial=0) == 0:
            return self.digits, bottoms
        return times(self.digits, _powers_of_ten(np.maximum(-self.places, 0))), bottoms

    def scaled(self, multiple: int) -> Scaled:
        words = _in_two_words(self, repeated(multiple, len(self)).numerators)
        return (self.numerators, multiple) if words is None else (words, 1)

    def floors(self, factor: Fraction, shift: Fraction) -> Integers:
        floors: Integers
        floors, skipped = short_floors(self.digits, self.places, *whole_terms(factor, shift))
        if skipped.any():
            rest = Ratios(*Decimals(self.digits[skipped], self.places[skipped]).parts())
            others = rest.floors(factor, shift)
            floors = floors.astype(others.dtype, copy=False)
            floors[skipped] = others
        return floors


class Multiples(Ratios):
    """The numbers `base * factors / divisor`, which are multiplied out only on demand.

    The kernel gets them in two words each, if they fit. `base` has a modest common denominator.
    """

    def __init__(self, base: Rationals, factors: Integers, divisor: int = 1) -> None:
        self.base, self.factors, self._divisor = base, factors, divisor

    @cached_property
    def denominator(self) -> int:
        """One that serves them all."""
        return self.base.denominator * self._divisor

    @cached_property
    def numerators(self) -> Integers:
        """Over `denominator`."""
        return times(self.base.numerators, self.factors)

    @cached_property
    def _parts(self) -> tuple[Integers, Integers]:  # type: ignore[override]
        return self.numerators, repeated(self.denominator, len(self)).numerators

    def __len__(self) -> int:
        return len(self.factors)

    def __getitem__(self, index: slice | NDArray[Any]) -> Rationals:
        return Multiples(self.base[index], self.factors[index], self._divisor)

    def item(self, index: int) -> Number:
        top, bottom = self.base.item(index).as_integer_ratio()
        return ratio(top * int(self.factors[index]), bottom * self._divisor)

    def scaled(self, multiple: int) -> Scaled:
        words = _in_two_words(self.base, affine(self.factors, multiple))
        return (self.numerators, multiple) if words is None else (words, 1)


def _in_two_words(values: Rationals, factors: Integers) -> NDArray[np.int64] | None:
    """Return the numerators times some factors, or None if one of those is too long."""
    if isinstance(values, Decimals):
        digits, places, common = values.digits, values.places, int(values.places.max(initial=0))
    else:
        digits, places, common = values.numerators, np.broadcast_to(np.int16(0), len(values)), 0
    if object in (digits.dtype, factors.dtype):
        return None
    words = np.empty((len(values), 2), np.int64)
    return words if scaled_words(digits, places, common, factors, words) else None


def decimals(digits: NDArray[np.int64], places: NDArray[np.int16]) -> Rationals:
    """Return `digits / 10^places`, over one denominator if int64 can hold them so."""
    common, words = int(places.max(initial=0)), np.empty((len(digits), 1), np.int64)
    if scaled_words(digits, places, common, repeated(1, len(digits)).numerators, words):
        return Rationals(words[:, 0], 10**common)
    return Decimals(digits, places)


def ratios(tops: Integers, bottoms: Integers) -> Rationals:
    """Return `tops / bottoms`, over one denominator unless that is far longer than theirs."""
    common, distinct = 1, set(bottoms.tolist())
    most_bits = COMMON_BITS + 2 * max(distinct, default=0).bit_length()
    for bottom in distinct:
        if (common := math.lcm(common, bottom)).bit_length() > most_bits:
            return Ratios(tops, bottoms)
    if len(distinct) < 2:
        return Rationals(narrowed(tops), common)
    factors = common // (bottoms if common <= INT64_MAX else bottoms.astype(object))
    return Rationals(times(tops, factors), common)


def from_numbers(values: Sequence[Number]) -> Rationals:
    """Return exact numbers as an array."""
    tops = np.array([value.numerator for value in values], object)
    bottoms = np.array([value.denominator for value in values], object)
    return ratios(narrowed(tops), narrowed(bottoms))


def joined(columns: Sequence[Rationals]) -> Rationals:
    """Return one or more arrays end to end."""
    if len(columns) == 1:
        return columns[0]
    if all(column.is_repeated for column in columns) and len({c.item(0) for c in columns}) == 1:
        return repeated(columns[0].item(0), sum(map(len, columns)))
    tops, bottoms = zip(*(column.parts() for column in columns), strict=True)
    if all(isinstance(bottom, int) and bottom == bottoms[0] for bottom in bottoms):
        return Rationals(np.concatenate(tops), columns[0].denominator)
    spread = [
        repeated(bottom, len(top)).numerators if isinstance(bottom, int) else bottom
        for top, bottom in zip(tops, bottoms, strict=True)
    ]
    return ratios(np.concatenate(tops), np.concatenate(spread))


def runs_of(columns: Sequence[Rationals], count: int) -> Iterator[slice]:
    """Cut `count` points into runs, within which each column has a modest common denominator."""
    lists = [column.parts()[1].tolist() for column in columns if type(column) is Ratios]
    start, commons = 0, [1] * len(lists)
    for index, bottoms in enumerate(zip(*lists, strict=True)):
        commons = list(map(math.lcm, commons, bottoms))
        if index > start and max(commons).bit_length() > COMMON_BITS:
            yield slice(start, index)
            start, commons = index, list(bottoms)
    yield slice(start, count)


def odd_places(column: Rationals) -> NDArray[np.intp] | None:
    """Return where a few long numbers stand among many short ones, or None if that is not so."""
    if column.is_repeated or len(column) < _ODD_PART or type(column) not in (Rationals, Decimals):
        return None
    if column.denominator.bit_length() <= LONG_BITS:
        return None
    sample = map(column.item, range(0, len(column), len(column) // 4))
    if sum(value.denominator.bit_length() > LONG_BITS for value in sample) > 1:
        return None
    if isinstance(column, Decimals):
        is_long = column.places > int(LONG_BITS * math.log10(2))
    elif column.denominator <= INT64_MAX:
        short = math.gcd(column.denominator, 10 ** int(LONG_BITS * math.log10(2)))
        is_long = column.numerators % (column.denominator // short) != 0
    else:
        return None
    places = np.flatnonzero(is_long)
    return places if 0 < len(places) * _ODD_PART <= len(column) else None


def shortened(column: Rationals) -> Rationals:
    """Return the same numbers over their least denominator, if the present one is long."""
    if type(column) is not Rationals or column.denominator.bit_length() <= LONG_BITS:
        return column
    values = column.numerators[:1] if column.is_repeated else column.numerators
    if (common := math.gcd(int(np.gcd.reduce(values)), column.denominator)) > INT64_MAX:
        return column
    return Rationals(np.broadcast_to(values // common, len(column)), column.denominator // common)


def _powers_of_ten(exponents: NDArray[np.int16]) -> Integers:
    table = np.array([10**power for power in range(int(exponents.max(initial=0)) + 1)], object)
    powers: Integers = narrowed(table)[exponents]
    return powers
