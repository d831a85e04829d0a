"""Linear expressions and the paper's fractions, as text."""

from __future__ import annotations

from collections.abc import Iterable

from gomory.numbers.exact import Number, to_text


def fraction_text(value: Number) -> str:
    """Write a number as `p/q`, or as an integer."""
    top = to_text(value.numerator)
    return top if value.denominator == 1 else f"{top}/{to_text(value.denominator)}"


def mixed_text(numerator: int, denominator: int, *, mixed: bool) -> str:
    """Write a tableau's entry over its common denominator.

    >>> mixed_text(524, 10, mixed=True), mixed_text(-15, 10, mixed=False)
    ('52 4/10', '-15/10')
    """
    whole, rest = divmod(abs(numerator), denominator)
    sign, below = "-" if numerator < 0 else "", to_text(denominator)
    if not rest:
        return sign + to_text(whole)
    if mixed and whole:
        return f"{sign}{to_text(whole)} {to_text(rest)}/{below}"
    return f"{to_text(numerator)}/{below}"


def sum_text(terms: Iterable[tuple[Number, str]], times: str = " ") -> str:
    """Write coefficients and names as a sum. A constant has the name "".

    >>> sum_text([(-4, ""), (1, "x"), (0, "y"), (-2, "z")])
    '-4 + x - 2 z'
    """
    return signed_sum(
        (value < 0, _product(fraction_text(max(value, -value)), name, times))
        for value, name in terms
        if value
    )


def signed_sum(terms: Iterable[tuple[bool, str]]) -> str:
    """Join terms, each with whether it is subtracted."""
    text = "".join((" - " if negative else " + ") + term for negative, term in terms)
    return "0" if not text else text[3:] if text[1] == "+" else "-" + text[3:]


def _product(size: str, name: str, times: str) -> str:
    return size if not name else name if size == "1" else size + times + name
