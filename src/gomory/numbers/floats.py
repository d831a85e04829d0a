"""Reading users' numbers, singly or in arrays, with or without the noise that floats gather."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gomory._kernel.base import DefaultFloatMode
from gomory.errors import InputError, warn
from gomory.numbers._arrays import short_decimals
from gomory.numbers._decimals import shortest_decimals
from gomory.numbers._noise import meaning, tidy_decimals
from gomory.numbers.approximate import significant_digits
from gomory.numbers.exact import Number, exact, parse, printed, ratio, to_float, to_text, unboxed
from gomory.numbers.rationals import INT64_MAX, Rationals, magnitude, times
from gomory.numbers.slices import in_slices
from gomory.numbers.uneven import Ratios, decimals, from_numbers, ratios

_LONG = 10**15  # The least number with 16 digits.
_PRINTED_DIGITS = range(16, 20)  # Of a float that a program has written out in full.
_FALSE_ALARMS = 1e-4  # The k-th long float draws a warning with a k-th of this chance.
_WATCHED = (
    1000  # After so many long floats and no noise, only the first few of an array are tested.
)


class NumberReader:
    """Makes numbers exact. With `tidy` a float that is noise is read as the number that it means.

    Where that is None it is read as it prints, and the first draws a warning that names `option`.
    `changed` says whether a number was tidied, and `doubted` whether one was warned of.
    """

    def __init__(
        self, tidy: bool | None = False, option: str = "", report: Callable[[str], None] = warn
    ) -> None:
        if not (tidy is None or isinstance(tidy, bool | np.bool_)):
            raise InputError(f"tidy must be True or False, not {tidy!r}")
        self.tidy = None if tidy is None else bool(tidy)
        self.changed = self.doubted = False
        self._option, self._report = option, report
        self._long_floats = 0

    def number(self, value: Any, what: str) -> Number:
        """Read one number of any type."""
        if type(value) is int:
            return value
        number = exact(value, what)
        if type(number) is int or not self.is_looking:
            return number
        value = unboxed(value)
        return self._meant(value, number, what) if _may_be_long(value) else number

    def text(self, text: str, what: str) -> Number:
        """Read a number in a file, which counts as a float if it has the digits of one."""
        number = parse(text, what)
        if len(text) < _PRINTED_DIGITS.start or not self.is_looking:
            return number
        if not _is_printed_float(text, number):
            return number
        return self._meant(to_float(number), number, what)

    def array(
        self, values: NDArray[Any], describe: Callable[[int], str], threads: int = 1
    ) -> Rationals:
        """Read a one-dimensional array. `describe(i)` names entry i."""
        if values.dtype.kind in "biu":
            if values.dtype == np.uint64 and magnitude(values) > INT64_MAX:
                return Rationals(values.astype(object))
            return Rationals(values.astype(np.int64, copy=not values.flags.aligned))
        if values.dtype.char in "fd":
            native = np.require(values, values.dtype.newbyteorder("="), "A")
            with DefaultFloatMode():
                return self._floats(native, describe, threads)
        quiet = self if self.tidy else AS_PRINTED
        try:
            numbers = [quiet.number(value, "") for value in values]
        except ValueError:
            for index, value in enumerate(values):
                exact(value, describe(index))
            raise
        if self.tidy is None and values.dtype == object:
            long = [i for i, v in enumerate(values) if _may_be_long(v)]
            for index in long[: self._watched]:
                self.number(values[index], describe(index))
        return from_numbers(numbers)

    def printed_decimals(
        self,
        digits: NDArray[np.int64],
        places: NDArray[np.int16],
        as_floats: Callable[[], NDArray[np.float64]],
        describe: Callable[[int], str],
    ) -> Rationals:
        """Do as `text` does, for decimals without trailing zeros. They are changed in place."""
        long = np.flatnonzero((np.abs(digits) >= _LONG) & (places > 0) & (places < 300))
        if not (long.size and self.is_looking):
            return decimals(digits, places)
        if not self.tidy:
            self.watch(long, lambda index: f"{digits[index]}e{-places[index]}", describe)
            return decimals(digits, places)
        floats = as_floats()[long]
        new_digits, new_places = _shortest(floats, describe, 1)
        old_digits, bottoms = new_digits.copy(), np.ones(len(digits), np.int64)
        new_bottoms = bottoms[long]
        tidy_decimals(floats, new_digits, new_places, new_bottoms)
        moved = (new_digits != old_digits) | (np.abs(old_digits) < _LONG)
        self.changed |= bool(moved.any())
        for target, source in (digits, new_digits), (places, new_places), (bottoms, new_bottoms):
            target[long[moved]] = source[moved]
        return _divided(decimals(digits, places), bottoms)

    def watch(
        self, indices: NDArray[np.int64], text: Callable[[int], str], describe: Callable[[int], str]
    ) -> None:
        """Warn of the first of these cells that is noise. Only that one is described."""
        for index in indices[: self._watched].tolist():
            with suppress(InputError):
                number = parse(cell := text(index), "")
                if self.is_looking and _is_printed_float(cell, number):
                    self._check(to_float(number), number, partial(describe, index))

    def watch_for(self) -> tuple[bool, int, int, float]:
        """For a compiled loop over floats, at its first long one.

        Returns whether to tidy; how many to test for noise; how many have been; and the chance.
        """
        watched = self._watched if self.tidy is None and not self.doubted else 0
        return bool(self.tidy), watched, self._long_floats, _FALSE_ALARMS

    def note_watch(self, tested: int, has_tidied: bool) -> None:
        """At the end of such a loop."""
        self._long_floats = tested
        self.changed |= has_tidied

    @property
    def is_looking(self) -> bool:
        """Whether a long float may still be changed or warned of."""
        return self.tidy or (self.tidy is None and not self.doubted)

    @property
    def _watched(self) -> int:
        return max(_WATCHED - self._long_floats, _WATCHED // 20)

    def _floats(
        self, values: NDArray[Any], describe: Callable[[int], str], threads: int
    ) -> Rationals:
        is_double = values.dtype == np.float64
        if is_double and (short := short_decimals(values)) is not None:
            return Rationals(short[0], 10 ** short[1])
        digits, places = _shortest(values, describe, threads)
        if not (is_double and self.is_looking):
            return decimals(digits, places)
        if not self.tidy:
            for index in np.flatnonzero(np.abs(digits) >= _LONG)[: self._watched].tolist():
                if self._is_suspect(values[index], int(digits[index]), int(places[index])):
                    self._doubt(values[index], describe(index))
                    break
            return decimals(digits, places)
        bottoms = np.ones(len(values), np.int64)

        def tidy(part: slice) -> None:
            if tidy_decimals(values[part], digits[part], places[part], bottoms[part]):
                self.changed = True

        in_slices(tidy, len(values), 1, threads)
        return _divided(decimals(digits, places), bottoms)

    def _meant(self, value: float, number: Number, what: str) -> Number:
        """`number` is the float as it was written."""
        if not self.tidy:
            self._check(value, number, lambda: what)
            return number
        digits, places = digits_of(value)
        if abs(digits) >= _LONG and meaning(value, digits, places) is None:
            return number
        if (meant := tidied(value)) != number:
            self.changed = True
        return meant

    def _check(self, value: float, number: Number, describe: Callable[[], str]) -> None:
        digits, places = digits_of(value)
        if abs(digits) >= _LONG:
            if self._is_suspect(value, digits, places):
                self._doubt(value, describe())
        elif number != exact(value, "") and abs(digits) < _LONG // 10**4:
            self._doubt(value, describe(), to_text(number))

    def _is_suspect(self, value: float, digits: int, places: int) -> bool:
        """Among many floats of full precision, some are near a short number by chance."""
        self._long_floats += 1
        return meaning(value, digits, places, _FALSE_ALARMS / self._long_floats) is not None

    def _doubt(self, value: float, what: str, written: str | None = None) -> None:
        self.doubted = True
        self._report(
            f"{what} is {written or printed(value)}, which looks like a rounding error of "
            f"{to_text(tidied(value))} but is used as it stands; "
            f"{self._option} corrects such numbers"
        )


AS_PRINTED = NumberReader()
"""Reads each float as the shortest decimal that prints it, and never warns."""


def tidied(value: float) -> Number:
    """Return the number that a finite float means.

    >>> tidied(19.9 - 4.9), tidied(1 / 3), tidied(0.1)
    (15, Fraction(1, 3), Fraction(1, 10))
    """
    if (found := meaning(value, *digits_of(value))) is None:
        return exact(value, "a float")
    return ratio(found[0], found[1] * 10 ** found[2])


def nearly_tidied(value: Any, number: Number) -> Number | None:
    """Return what a float would mean, if it prints as `number` in too few digits to be tidied."""
    if not (isinstance(value, float) and _LONG // 1000 <= significant_digits(number) < _LONG):
        return None
    digits, places = digits_of(value)
    if abs(digits) >= _LONG:
        return None
    found = meaning(value, 1000 * digits, places + 3, _FALSE_ALARMS**2)
    return None if found is None or found[1] > 1 else ratio(found[0], 10 ** found[2])


def _may_be_long(value: object) -> bool:
    return isinstance(value, float) and len(printed(value)) > _PRINTED_DIGITS.start


def _is_printed_float(text: str, number: Number) -> bool:
    digits = text.lower().partition("e")[0].replace(".", "").strip("+-0 ")
    is_plain = (
        digits.isdigit() and type(number) is not int and 1e-300 < abs(to_float(number)) < 1e16
    )
    return is_plain and len(digits) in _PRINTED_DIGITS


def digits_of(value: Any) -> tuple[int, int]:
    """Return the digits and the places of a finite float's shortest decimal."""
    sign, digits, exponent = Decimal(printed(value)).as_tuple()
    text = "".join(map(str, digits))
    kept = text.rstrip("0") or "0"
    return (-1 if sign else 1) * int(kept), len(kept) - len(text) - int(exponent)


def _shortest(
    values: NDArray[Any], describe: Callable[[int], str], threads: int
) -> tuple[NDArray[np.int64], NDArray[np.int16]]:
    count = len(values)
    digits, places = np.empty(count, np.int64), np.empty(count, np.int16)
    skipped = np.empty(count, np.uint8)

    def convert(part: slice) -> None:
        shortest_decimals(values[part], digits[part], places[part], skipped[part])

    in_slices(convert, count, 1, threads)
    if (others := np.flatnonzero(skipped)).size:
        for index in others[~np.isfinite(values[others])][:1].tolist():
            exact(values[index], describe(index))
        distinct, positions = np.unique(values[others], return_inverse=True)
        digits[others], places[others] = np.array(list(map(digits_of, distinct)))[positions].T
    return digits, places


def _divided(values: Rationals, bottoms: NDArray[np.int64]) -> Rationals:
    if bottoms.max(initial=1) == 1:
        return values
    if isinstance(values, Ratios):
        tops, own = values.parts()
        return ratios(tops, times(own, bottoms))
    return ratios(values.numerators, times(bottoms, np.array([values.denominator], object)))
