"""The forms that `points` may take, read as blocks of exact columns."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gomory.errors import InputError
from gomory.model import Model, counted, row_index
from gomory.numbers.exact import exact
from gomory.numbers.rationals import Rationals, repeated, to_rationals
from gomory.points.frames import exact_array, frame_columns, holds_numbers
from gomory.points.grid import Grid, grid_columns
from gomory.points.matrices import plain_columns
from gomory.points.row_names import RowNames


@dataclass(frozen=True)
class Block:
    """Consecutive points: one column of values for each row of the model.

    `matrix` is the same points as one int64 array, where the user gave them so.
    """

    count: int
    columns: Sequence[Rationals]
    matrix: NDArray[np.int64] | None = None


@dataclass(frozen=True)
class Points:
    """`count` points, of which `block(start, stop)` reads a part."""

    count: int
    block: Callable[[int, int], Block]

    def blocks(self, size: int) -> Iterator[Block]:
        """Read all the points, at most `size` at a time."""
        for start in range(0, self.count, size):
            yield self.block(start, min(start + size, self.count))


def read_points(model: Model, points: Any, threads: int = 1) -> Points:
    """Accept an array, a mapping or table from row name to values, or a Grid."""
    if isinstance(points, Points):
        return points
    if isinstance(points, Grid):
        return _by_name(model, points.rows, len(points), partial(grid_columns, points))
    if isinstance(points, Mapping):
        return _from_table(model, list(points.items()))
    if (table := frame_columns(points)) is not None:
        return _from_table(model, _rows_of_frame(model, table))
    return _from_matrix(model, points, threads)


def _rows_of_frame(model: Model, table: list[tuple[Any, Any]]) -> list[tuple[Any, Any]]:
    """Pick the columns that name rows. A frame may also have others, such as labels."""
    names = RowNames(model.rows)
    headings = [str(heading) for heading, _ in table]
    if not table:
        return table
    if names.are_positions(headings):
        return [(row, values) for row, (_, values) in zip(model.rows, table, strict=True)]
    rows = names.match(headings)
    for heading, row, (_, values) in zip(headings, rows, table, strict=True):
        if row is None and holds_numbers(values) and len(model.rows) > len(rows) - rows.count(None):
            if hint := names.misspelt(heading, rows):
                raise InputError(f"the model has no row named {heading!r}{hint}")
            warnings.warn(f"the column {heading!r} is not a row, so it is ignored", stacklevel=4)
    return [(row, values) for row, (_, values) in zip(rows, table, strict=True) if row]


def _from_table(model: Model, table: list[tuple[Any, Any]]) -> Points:
    if not table:
        raise InputError("points names no row")
    columns = {name: _column(name, values) for name, values in table}
    lengths = {name: len(values) for name, values in columns.items() if _varies(values)}
    if len(set(lengths.values())) > 1:
        sizes = ", ".join(f"{name!r} has {length:,}" for name, length in lengths.items())
        raise InputError(f"the rows in points need the same number of values, but {sizes}")

    def read(start: int, stop: int) -> dict[str, Rationals]:
        return {name: _part(values, name, start, stop) for name, values in columns.items()}

    return _by_name(model, [name for name, _ in table], max(lengths.values(), default=1), read)


def _varies(values: Any) -> bool:
    return isinstance(values, Rationals | np.ndarray)


def _column(name: Any, values: Any) -> Any:
    """Return one row's values as an array, or as an exact number if it is the same throughout."""
    if isinstance(values, Rationals):
        return values
    if isinstance(values, str) or not hasattr(values, "__iter__") or not getattr(values, "ndim", 1):
        return exact(values, f"row {name!r} of points")
    array = _array(values, lambda index: f"point {index}, row {name!r}")
    if array.ndim != 1:
        raise InputError(f"row {name!r} of points must be a flat sequence of numbers")
    return array


def _array(values: Any, describe: Callable[[int], str]) -> NDArray[Any]:
    """Make an array without the rounding that NumPy applies to a mixture of types."""
    if np.ma.is_masked(values):
        raise InputError("points has masked values")
    if hasattr(values, "toarray"):
        values = values.toarray()
    if hasattr(values, "__array__"):
        return exact_array(values, describe)
    items = values if isinstance(values, Sequence) else list(values)
    try:
        array = np.array(items)
    except ValueError:
        return np.fromiter(items, dtype=object, count=len(items))
    return array if array.dtype.kind in "biO" else np.array(items, dtype=object)


def _part(values: Any, name: str, start: int, stop: int) -> Rationals:
    if isinstance(values, Rationals):
        return values[start:stop]
    if isinstance(values, np.ndarray):
        return to_rationals(values[start:stop], lambda i: f"point {start + i}, row {name!r}")
    return repeated(values, stop - start)


def _by_name(
    model: Model, names: Sequence[Any], count: int, read: Callable[[int, int], dict[str, Rationals]]
) -> Points:
    seen = set()
    for name in names:
        if (index := row_index(model, name)) in seen:
            raise InputError(f"the row {name!r} is repeated in points")
        seen.add(index)

    def block(start: int, stop: int) -> Block:
        given = read(start, stop)
        columns = [
            given[name] if name in given else _part(value, name, start, stop)
            for name, value in zip(model.rows, model.b, strict=True)
        ]
        return Block(stop - start, columns)

    return Points(count, block)


def _from_matrix(model: Model, points: Any, threads: int) -> Points:
    if isinstance(points, str | bytes) or not hasattr(points, "__iter__"):
        raise InputError(
            f"points must be an array, a mapping, a table or a Grid, not {type(points).__name__}"
        )
    array, width = _array(points, lambda index: f"point {index}"), len(model.rows)
    if array.ndim == 1 and array.dtype == object:
        for index, point in enumerate(array):
            if isinstance(point, list | tuple | np.ndarray) and len(point) != width:
                raise InputError(
                    f"point {index} has {counted(len(point), 'value')}, "
                    f"but the model has {counted(width, 'row')}"
                )
    if array.ndim == 1 and (width == 1 or not array.size):
        array = array.reshape(len(array), width)
    if array.ndim != 2 or array.shape[1] != width:
        raise InputError(
            f"points has shape {array.shape}, but needs one line for each point and one column "
            f"for each of the model's {counted(width, 'row')}"
        )
    return Points(len(array), partial(_matrix_block, model, array, threads))


def _matrix_block(model: Model, array: NDArray[Any], threads: int, start: int, stop: int) -> Block:
    lines, whole = array[start:stop], array.dtype == np.int64
    ready = whole and all(model.integer)  # Its tables take the matrix as it is.
    plain = [None] * len(model.rows) if ready else plain_columns(lines, threads)
    columns = [
        _part(array[:, i], name, start, stop) if column is None else column
        for i, (name, column) in enumerate(zip(model.rows, plain, strict=True))
    ]
    return Block(len(lines), columns, lines if whole else None)
