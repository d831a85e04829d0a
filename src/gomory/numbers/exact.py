"""Single exact numbers: reading them from whatever users pass, and writing them as text."""

from __future__ import annotations

import math
import numbers
import re
import sys
from bisect import bisect_left
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from gomory._kernel.base import DefaultFloatMode
from gomory.errors import InputError

Number: TypeAlias = int | Fraction

MAX_DIGITS = 10_000
"""The most digits, and the largest exponent, of a number given as text or as a Decimal."""

_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]+))?")
_RATIO = re.compile(r"([+-]?[0-9]+)\s*/\s*([0-9]+)")
_INFINITY = re.compile(r"([+-]?)inf(?:inity)?", re.IGNORECASE)
_SHORT_DIGITS = 12  # One double in 10,000 prints in so few by chance.
_PLAIN_DIGITS = 600  # Python may be set to refuse longer conversions between int and str.


def ratio(numerator: int, denominator: int) -> Number:
    """Return the quotient, as an int when it is whole."""
    whole, remainder = divmod(numerator, denominator)
    return Fraction(numerator, denominator) if remainder else whole


def simplify(value: Number) -> Number:
    """Return a whole Fraction as an int."""
    return value.numerator if value.denominator == 1 else value


def exact(value: Any, what: str) -> Number:
    """Return `value` without rounding. A float means the shortest decimal that prints it.

    >>> exact(0.1, "the price"), exact("2/3", "the price"), exact(4.0, "the price")
    (Fraction(1, 10), Fraction(2, 3), 4)
    """
    if type(value) is int:
        return value
    if type(value) is Fraction and type(value.numerator) is type(value.denominator) is int:
        return simplify(value)
    if isinstance(value, float) and math.isfinite(value):
        return ratio(*Decimal(printed(value)).as_integer_ratio())
    if isinstance(value, np.timedelta64):
        raise InputError(f"{what} must be a number, not a date or a time")
    if isinstance(value, numbers.Integral | np.bool_):
        return int(value)
    if isinstance(value, numbers.Rational):
        return ratio(int(value.numerator), int(value.denominator))
    if isinstance(value, str | Decimal | numbers.Real):
        return parse(printed(value), what)
    if (inner := unboxed(value)) is not value:
        return exact(inner, what)
    if value is np.ma.masked:
        raise InputError(f"{what} is masked")
    raise InputError(f"{what} must be a number, not {_brief(value)}")


def printed(value: object) -> str:
    """Return a number's text. A float's is the shortest, whatever NumPy's print options are."""
    with DefaultFloatMode():  # Python prints a subnormal float as 0 where those are flushed.
        if isinstance(value, float):
            return float.__repr__(value)
        if isinstance(value, np.longdouble) and _is_short_double(value):
            return printed(float(value))
        if isinstance(value, np.floating):
            return np.format_float_scientific(value, unique=True)
        if isinstance(value, numbers.Real) and hasattr(value, "_mpf_"):
            return _shortest_text(value)
    return str(value)


def _is_short_double(value: Any) -> bool:
    """Whether a wider float was made from a decimal by way of a double, as `longdouble(0.1)` is."""
    double = float(value)
    return bool(double == value and float(f"{double:.{_SHORT_DIGITS}g}") == double)


def _shortest_text(value: Any) -> str:
    """Return the shortest decimal that rounds to a float of gmpy2 or mpmath, at its precision."""
    import gmpy2

    sign, significand, exponent, length = value._mpf_
    if not significand or not math.isfinite(value * 0):
        return str(value)
    bits = max(getattr(value, "precision", None) or value.context.prec, length)
    with gmpy2.context(precision=bits):  # The user's own may round in one direction.
        number = gmpy2.mpfr(-significand if sign else significand) * gmpy2.exp2(exponent)
        if bits >= sys.float_info.mant_dig and _is_short_double(number):
            return printed(float(number))
        places = range(math.ceil(bits * math.log10(2)) + 1)
        least = bisect_left(places, True, key=lambda n: gmpy2.mpfr(f"{number:.{n}e}") == number)
        return f"{number:.{least}e}"


def unboxed(value: Any) -> Any:
    """Return the number in an array with no dimensions or an Arrow scalar, in its own type."""
    if isinstance(value, np.generic) or value is np.ma.masked:
        return value
    if hasattr(value, "_mpf_") and getattr(value, "precision", 0) == sys.float_info.mant_dig:
        with DefaultFloatMode():
            return float(value) if float(value) == value else value  # gmpy2's own double.
    if getattr(value, "ndim", None) == 0 and hasattr(value, "__array__"):
        return np.asanyarray(value)[()]
    if hasattr(value, "as_py") and value.is_valid:
        narrow = {"float": np.float32, "halffloat": np.float16}.get(str(value.type))
        return value.as_py() if narrow is None else narrow(value.as_py())
    return value


def parse(text: str, what: str) -> Number:
    """Read a decimal such as `-1.5e3` or a ratio such as `2/3`."""
    text = text.strip()
    if len(text) > MAX_DIGITS:
        raise InputError(f"{what} has more than {MAX_DIGITS:,} digits")
    if match := _DECIMAL.fullmatch(text):
        sign, whole, decimals, exponent = match.groups("")
        power = _integer(exponent or "0")
        if abs(power) > MAX_DIGITS:
            raise InputError(f"{what} is {_brief(text)}, with an exponent beyond {MAX_DIGITS:,}")
        digits, power = _integer(sign + whole + decimals), power - len(decimals)
        return digits * int(10**power) if power >= 0 else ratio(digits, 10**-power)
    if match := _RATIO.fullmatch(text):
        if not (denominator := _integer(match[2])):
            raise InputError(f"{what} is {_brief(text)}, which divides by zero")
        return ratio(_integer(match[1]), denominator)
    if text.lower().lstrip("+-") in ("nan", "snan"):
        raise InputError(f"{what} is NaN")
    if _INFINITY.fullmatch(text):
        raise InputError(f"{what} is infinite")
    raise InputError(f"{what} must be a number, not {_brief(text)}")


def infinity_sign(value: Any) -> int:
    """Return 1 or -1 for an infinity of any type, and 0 for anything else."""
    if type(value) in (int, Fraction):
        return 0
    value = unboxed(value)
    if isinstance(value, numbers.Rational) or not isinstance(value, str | Decimal | numbers.Real):
        return 0
    match = _INFINITY.fullmatch(str(value).strip())
    return 0 if not match else -1 if match[1] == "-" else 1


def to_text(value: Number) -> str:
    """Write a number exactly: as a decimal where that ends, and as `p/q` otherwise.

    >>> to_text(Fraction(-21, 8)), to_text(Fraction(2, 3)), to_text(7)
    ('-2.625', '2/3', '7')
    """
    numerator, denominator = value.numerator, value.denominator
    if denominator == 1:
        return _digits(numerator)
    places = decimal_places(denominator)
    if places is None:
        return f"{_digits(numerator)}/{_digits(denominator)}"
    digits = _digits(abs(numerator) * 10**places // denominator).rjust(places + 1, "0")
    return f"{'-' if numerator < 0 else ''}{digits[:-places]}.{digits[-places:]}"


def decimal_places(denominator: int) -> int | None:
    """Return how many decimals `1 / denominator` has, or None if they never end."""
    twos = (denominator & -denominator).bit_length() - 1
    rest, fives = denominator >> twos, 0
    while rest % 5 == 0:
        rest, fives = rest // 5, fives + 1
    return max(twos, fives) if rest == 1 else None


def to_float(value: Number | float) -> float:
    """Return the nearest float, which is an infinity for a number beyond their range."""
    try:
        with DefaultFloatMode():
            return float(value)
    except OverflowError:
        return float("inf") if value > 0 else float("-inf")


def _integer(digits: str) -> int:
    if len(digits) <= _PLAIN_DIGITS:
        return int(digits)
    import gmpy2

    return int(gmpy2.mpz(digits.lstrip("+"), 10))


def _digits(value: int) -> str:
    if value.bit_length() <= 3 * _PLAIN_DIGITS:
        return str(value)
    import gmpy2

    return str(gmpy2.mpz(value))


def _brief(value: object) -> str:
    text = repr(value)
    return text if len(text) <= 40 else text[:37] + "..."
