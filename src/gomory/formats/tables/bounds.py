"""A column of bounds, where an empty cell leaves the model's own and an infinity is none."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from gomory.errors import InputError
from gomory.formats.tables.columns import DOUBLE, TEXT, Array, DataType, number_array, text_buffers
from gomory.numbers.exact import Number
from gomory.numbers.rationals import Rationals, repeated
from gomory.numbers.uneven import joined
from gomory.variations import OpenBounds

_INFINITY = "(?i)^{}(?:inf|infinity|\u221e)$"


def open_bounds_array(bounds: OpenBounds, kind: DataType) -> Array:
    """Return doubles if that is the `kind`, and otherwise text, with infinities."""
    kind = DOUBLE if kind == DOUBLE else TEXT
    infinity = pa.scalar(bounds.side * np.inf).cast(kind)
    return pc.if_else(bounds.absent, infinity, number_array(*bounds.values.parts(), kind))


def read_bounds(
    cells: Array,
    side: int,
    own: Number | None,
    read: Callable[[Array], Rationals],
    describe: Callable[[int], str],
    is_infinite: Callable[[int], bool],
) -> Rationals:
    """`read` takes the finite cells. `is_infinite(i)` decides for the first of 1e20 or more."""
    blank, above, below = _without_numbers(cells)
    absent, impossible = (above, below) if side > 0 else (below, above)
    if impossible.any():
        raise InputError(
            f"{describe(int(impossible.argmax()))} is {-side * np.inf:+}, which no value meets; "
            f"for no bound, write {side * np.inf}"
        )
    if (blank | absent).any():
        cells = pa.nulls(len(cells), pa.int64()) if pa.types.is_null(cells.type) else cells
        cells = pc.if_else(blank | absent, pa.scalar(0).cast(cells.type), cells)
    values = read(cells)
    huge = np.asarray(values.floors(Fraction(side, 10**18), Fraction(0)) >= 100, bool)
    if huge.any() and is_infinite(int(huge.argmax())):
        absent = absent | huge
    if own is None:
        absent = absent | blank
    if (unset := blank | absent).any():
        places = np.where(unset, len(values), np.arange(len(values)))
        values = joined([values, repeated(own or 0, 1)])[places]
    return OpenBounds(values, absent, side) if absent.any() else values


def _without_numbers(cells: Array) -> list[NDArray[np.bool_]]:
    """Mark the cells that are empty, plus infinity, and minus infinity."""
    blank = np.asarray(cells.is_null(nan_is_null=pa.types.is_floating(cells.type)))
    if cells.type == TEXT and not _all_end_in_digits(cells):
        text = pc.utf8_trim_whitespace(cells).fill_null("")
        patterns = "^$", _INFINITY.format("[+]?"), _INFINITY.format("[-\u2212]")
        return [np.asarray(pc.match_substring_regex(text, pattern)) for pattern in patterns]
    if pa.types.is_floating(cells.type):
        floats = cells.to_numpy(zero_copy_only=False)
        return [blank, floats == np.inf, floats == -np.inf]
    return [blank, np.zeros_like(blank), np.zeros_like(blank)]


def _all_end_in_digits(cells: Array) -> bool:
    offsets, characters = text_buffers(cells)
    return bool(np.diff(offsets).all() and (characters[offsets[1:] - 1] - ord("0") < 10).all())
