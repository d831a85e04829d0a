from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, TypeAlias

_Number: TypeAlias = int | Fraction
_Pairs: TypeAlias = tuple[tuple[int, _Number], ...]
_Bounds: TypeAlias = tuple[_Number | None, ...]

def are_plain(values: list[Any], or_none: bool) -> bool: ...
def sorted_entries(rows: Iterable[Mapping[int, _Number]]) -> tuple[_Pairs, ...]: ...
def whole_rows(entries: Iterable[_Pairs], integer: tuple[bool, ...]) -> list[bool]: ...
def cleared(
    entries: _Pairs, divisors: list[int], multiple: int, reduce: bool
) -> tuple[int, int, list[tuple[int, int]]]: ...
def whole_bounds(
    lower: _Bounds, upper: _Bounds, integer: tuple[bool, ...]
) -> tuple[list[int], list[int | None], list[int | None]]: ...
