"""One number that moves several of a model's."""

from __future__ import annotations

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NoReturn

from gomory.errors import InputError
from gomory.numbers.exact import Number, to_text
from gomory.numbers.floats import AS_PRINTED, NumberReader

PARTS = ("rows", "lower", "upper", "costs")


class Parameter:
    """A number that is `value` in the model as it stands, and that moves some of its entries.

    `rows` maps names of rows, and the others map names of columns, to coefficients. At the value v,
    each entry that is listed has moved by its coefficient times `v - value`. Moves add up.

    >>> Parameter(1, rows={"jan": 120, "feb": 90})
    Parameter(1, rows={'jan': 120, 'feb': 90})
    """

    value: Number
    rows: Mapping[str, Number]
    lower: Mapping[str, Number]
    upper: Mapping[str, Number]
    costs: Mapping[str, Number]
    _given: tuple[Any, list[dict[Any, Any]]]

    def __init__(
        self,
        value: Any,
        rows: Any = None,
        lower: Any = None,
        upper: Any = None,
        costs: Any = None,
    ) -> None:
        parts = list(map(_as_mapping, (rows, lower, upper, costs), PARTS))
        vars(self)["_given"] = value, parts
        vars(self)["value"], exact = read_parameter(self, AS_PRINTED, "a Parameter")
        vars(self).update((part, MappingProxyType(entries)) for part, entries in exact.items())

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a Parameter is immutable: build another to change {name!r}")

    def __reduce__(self) -> tuple[Any, ...]:
        return Parameter, (self._given[0], *self._given[1])

    def _content(self) -> tuple[Any, ...]:
        return self.value, *(frozenset(getattr(self, part).items()) for part in PARTS)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Parameter) and self._content() == other._content()

    def __hash__(self) -> int:
        return hash(self._content())

    def __repr__(self) -> str:
        texts = [_literal(self.value)]
        for part in PARTS:
            if entries := [f"{k!r}: {_literal(v)}" for k, v in getattr(self, part).items()]:
                texts.append(f"{part}={{{', '.join(entries[:8])}{', ...' * (len(entries) > 8)}}}")
        return f"Parameter({', '.join(texts)})"


def read_parameter(
    parameter: Parameter, reader: NumberReader, what: str
) -> tuple[Number, dict[str, dict[str, Number]]]:
    """Return its value, and the coefficients in each of `PARTS`, as a reader takes them."""
    value, parts = parameter._given
    return reader.number(value, f"the value of {what}"), {
        part: {
            name: reader.number(weight, f"{name!r} in the {part} of {what}")
            for name, weight in entries.items()
        }
        for part, entries in zip(PARTS, parts, strict=True)
    }


def _as_mapping(entries: Any, part: str) -> dict[Any, Any]:
    if entries is None:
        return {}
    if not hasattr(entries, "items") or hasattr(entries, "columns"):
        raise InputError(
            f"a Parameter's {part} must map names to numbers, not be a {type(entries).__name__}"
        )
    pairs = list(entries.items())
    if len(mapping := dict(pairs)) < len(pairs):
        names = [name for name, _ in pairs]
        raise InputError(f"{max(names, key=names.count)!r} is repeated in a Parameter's {part}")
    return mapping


def _literal(number: Number) -> str:
    text = to_text(number)
    return text if "/" not in text and len(text) < 16 else repr(text)
