"""A modelling tool's numbers, and the model that is made of them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, TypeVar

import numpy as np

from gomory._kernel.base import DefaultFloatMode
from gomory.errors import warn
from gomory.model import Model, replaced
from gomory.numbers.approximate import Approximate, carried, plain, spread_of, with_spread
from gomory.numbers.exact import Number, infinity_sign, printed, to_text, unboxed
from gomory.numbers.floats import NumberReader, nearly_tidied
from gomory.numbers.widened import before_widening, has_few_bits
from gomory.options import share
from gomory.transforms.derived import Row, with_rows
from gomory.transforms.features import Features, reformulated

_T = TypeVar("_T")
_USUAL_TOLERANCE = Fraction(1, 10**12)


class ToolReader(NumberReader):
    """Reads the numbers of one model. It is tidy, and has a tolerance, unless told otherwise.

    With a tolerance, each approximate float carries its spread.
    """

    def __init__(self, tidy: bool | None, tolerance: Any = None) -> None:
        super().__init__(True if tidy is None else tidy)
        usual = _USUAL_TOLERANCE if self.tidy else 0
        self.tolerance = share(usual if tolerance is None else tolerance, "tolerance")
        self._few_bits: dict[float, None] = {}  # In the order in which they were met.
        self._widened: dict[float, Number] = {}

    def read(self, translate: Callable[[ToolReader], _T]) -> _T:
        """Read a model; and once more if it turns out that the tool has widened narrower floats."""
        with DefaultFloatMode():
            result = translate(self)
            self._widened = before_widening(self._few_bits)
            return translate(self) if self._widened else result

    def number(self, value: Any, what: str) -> Number:
        number = super().number(value, what)
        if type(number) is int or not is_float(value):
            return number
        if self.tidy and isinstance(value, float):
            if value in self._widened:
                return self._widened[value]
            if has_few_bits(value):
                self._few_bits[float(value)] = None
        if not (spread := spread_of(number)):
            return number
        if self.tidy and not self.doubted and (meant := nearly_tidied(value, number)) is not None:
            self.doubted = True
            warn(
                f"{what} is {printed(value)}, which may be a rounding error of {to_text(meant)}, "
                "but has too few digits to tell and is not tidied"
            )
        return Approximate(number, spread) if self.tolerance else number

    def bound(self, value: Any, outwards: int, name: str) -> Number | None:
        """Read a column's bound, which may be None or the infinity on its own side."""
        if value is None or infinity_sign(value) == outwards:
            return None
        return self.number(value, f"a bound of {name!r}")


def is_float(value: Any) -> bool:
    """Whether it is a binary float, of any width."""
    return isinstance(value, float | np.floating) or (
        isinstance(inner := unboxed(value), float | np.floating) or hasattr(inner, "_mpf_")
    )


def assembled(
    c: Sequence[Number],
    rows: Sequence[Row],
    features: Features | None = None,
    /,
    *,
    lower: Sequence[Number | None],
    upper: Sequence[Number | None],
    **options: Any,
) -> Model:
    """Return a linear model whose numbers keep their spreads. `options` are those of `Model`.

    A row's width must be the difference of its two limits.
    """
    model = with_rows(c, rows, lower=lower, upper=upper, **options)
    limits = {"b": [row.side for row in rows], "lower": lower, "upper": upper}
    kept = {name: tuple(each) for name, each in limits.items() if Approximate in map(type, each)}
    if any(type(row.width) is Approximate for row in rows):
        kept["ranges"] = tuple(map(_with_far_spread, rows))
    if kept:
        model = replaced(model, **{name: tuple(map(_simplest, kept[name])) for name in kept})
    if features is None:
        return model
    model = reformulated(model, features)
    return replaced(model, c=tuple(map(plain, model.c))) if features.products else model


def _with_far_spread(row: Row) -> Number | None:
    if row.width is None:
        return None
    return with_spread(row.width, max(carried(row.width) - carried(row.side), 0))


def _simplest(value: Number | None) -> Number | None:
    is_whole = type(value) is Fraction and value.denominator == 1
    return value.numerator if value is not None and is_whole else value
