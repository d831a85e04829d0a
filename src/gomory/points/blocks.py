"""The forms that `points` may take, read as blocks of exact columns."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gomory.errors import InputError
from gomory.model import Model, counted, keys_of, named_values, reader_for, right_hand_side
from gomory.numbers.containers import exact_array, is_sequence, library_of, part_of
from gomory.numbers.floats import NumberReader
from gomory.numbers.rationals import Rationals, affine, repeated
from gomory.points.frames import named_columns
from gomory.points.grid import Grid, grid_columns, read_by
from gomory.points.inputs import Inputs
from gomory.points.matrices import plain_columns

# How many cells can be read in a tenth of a second or so.
_ARRAY_CELLS, _LIST_CELLS, _OBJECT_CELLS = 2**22, 2**19, 2**15
_SAMPLE = 8


@dataclass(frozen=True)
class Block:
    """Consecutive points: a column of values for each row of the model, and for each of `others`.

    `matrix` is the same points as one int64 array, where the user gave them so.
    """

    count: int
    columns: Sequence[Rationals]
    matrix: NDArray[np.int64] | None = None
    others: tuple[str, ...] = ()

    def by_name(self, model: Model) -> dict[str, Rationals]:
        """Return the columns under their names."""
        return dict(zip((*model.rows, *self.others), self.columns, strict=True))

    def __getitem__(self, part: slice | NDArray[np.intp]) -> Block:
        count = len(range(self.count)[part] if isinstance(part, slice) else part)
        return Block(count, [column[part] for column in self.columns], others=self.others)


@dataclass(frozen=True)
class Points:
    """`count` points, of which `block(start, stop)` reads a part. It soon reads `quick` of them."""

    count: int
    block: Callable[[int, int], Block]
    quick: int = _ARRAY_CELLS
    others: tuple[str, ...] = ()

    def blocks(self, size: int) -> Iterator[Block]:
        """Read all the points, at most `size` at a time."""
        for start in range(0, self.count, size):
            yield self.block(start, min(start + size, self.count))

    def part(self, start: int, stop: int) -> Points:
        """Return some of the points, still unread."""
        count = min(stop, self.count) - start
        return replace(self, count=count, block=lambda i, j: self.block(start + i, start + j))

    def including(self, inputs: Inputs, names: Sequence[str]) -> Points:
        """Return the points with a column for each of some names, by default as in the model."""
        added = tuple(name for name in inputs.others_among(names) if name not in self.others)
        values, others = list(map(inputs.value, added)), self.others + added

        def block(start: int, stop: int) -> Block:
            more = [repeated(value, stop - start) for value in values]
            return Block(stop - start, [*self.block(start, stop).columns, *more], others=others)

        return replace(self, block=block, others=others) if added else self


def as_points(block: Block) -> Points:
    """Return points that have been read already."""
    return Points(block.count, lambda start, stop: block[start:stop], others=block.others)


def read_point(inputs: Inputs, b: Any, reader: NumberReader, what: str = "b") -> Block:
    """Accept a value for each row, or a mapping by name."""
    others, values = inputs.others_among(keys_of(b) or ()), []
    if others:
        given = named_values(b, what)
        values = [reader.number(given.pop(name), f"{name!r} of {what}") for name in others]
        b = given
    once = cache(partial(repeated, count=1))
    point = (*right_hand_side(inputs.model, b, reader), *values)
    return Block(1, [once(value) for value in point], others=others)


def read_points(
    inputs: Model | Inputs, points: Any, reader: NumberReader | None = None, threads: int = 1
) -> Points:
    """Accept an array, a mapping or table from names to values, or a Grid.

    Its shape is checked at once, and each value when its block is read.
    """
    if isinstance(points, Points):
        return points
    inputs = Inputs(inputs) if isinstance(inputs, Model) else inputs
    model = inputs.model
    reader = reader or reader_for(model)
    if isinstance(points, Grid):
        read = partial(grid_columns, read_by(points, reader))
        return _by_name(inputs, points.rows, len(points), read, _ARRAY_CELLS)
    if isinstance(points, Mapping):
        return _from_table(inputs, list(points.items()), reader, threads)
    is_plain = type(points) is np.ndarray and not points.dtype.names
    if not is_plain and (table := named_columns(inputs.headings, points)) is not None:
        return _from_table(inputs, table, reader, threads)
    return _from_matrix(model, points, reader, threads)


def _from_table(
    inputs: Inputs, table: list[tuple[Any, Any]], reader: NumberReader, threads: int
) -> Points:
    if not table:
        raise InputError("points names no row")
    columns, constants = {}, {}
    for name, values in table:
        if isinstance(values, Rationals) or is_sequence(values):
            columns[name] = _sliceable(values, partial(_cell, name, 0))
        else:
            constants[name] = reader.number(values, f"row {name!r} of points")
    lengths = {name: len(values) for name, values in columns.items()}
    if len(set(lengths.values())) > 1:
        sizes = ", ".join(f"{name!r} has {length:,}" for name, length in lengths.items())
        raise InputError(f"the rows in points need the same number of values, but {sizes}")
    paces = [_pace(values, partial(_flat_part, name, values)) for name, values in columns.items()]

    def read(start: int, stop: int) -> dict[str, Rationals]:
        given = {name: repeated(value, stop - start) for name, value in constants.items()}
        for name, values in columns.items():
            part = _flat_part(name, values, start, stop)
            if isinstance(part, np.ndarray):
                part = reader.array(part, partial(_cell, name, start), threads)
            given[name] = part
        return given

    names, count = [name for name, _ in table], max(lengths.values(), default=1)
    return _by_name(inputs, names, count, read, min(paces, default=_ARRAY_CELLS))


def _cell(name: Any, start: int, index: int) -> str:
    return f"point {start + index}, row {name!r}"


def _sliceable(values: Any, describe: Callable[[int], str]) -> Any:
    """Return a container of which a part can be converted without the rest."""
    if isinstance(values, Rationals | range | list | tuple):
        return values
    if library_of(values) not in ("", "dask"):
        return values
    if hasattr(values, "__array__") or hasattr(values, "toarray") or hasattr(values, "itemsize"):
        return exact_array(values, describe)
    return list(values)


def _pace(values: Any, convert: Callable[[int, int], Any]) -> int:
    """Convert the first values, which checks their shape and shows how slow the rest will be."""
    first = convert(0, min(len(values), _SAMPLE))
    if isinstance(first, np.ndarray) and first.dtype.char not in "?bBhHiIlLqQfd":
        return _OBJECT_CELLS
    return _LIST_CELLS if isinstance(values, list | tuple) else _ARRAY_CELLS


def _flat_part(name: Any, values: Any, start: int, stop: int) -> Rationals | NDArray[Any]:
    part = part_of(values, start, stop)
    if isinstance(part, Rationals):
        return part
    if isinstance(part, range):
        return Rationals(affine(np.arange(len(part)), part.step, part.start))
    array = exact_array(part, partial(_cell, name, start))
    if array.ndim != 1:
        raise InputError(f"row {name!r} of points must be a flat sequence of numbers")
    return array


def _by_name(
    inputs: Inputs,
    names: Sequence[Any],
    count: int,
    read: Callable[[int, int], dict[str, Rationals]],
    cells: int,
) -> Points:
    model, others = inputs.model, inputs.others_among(names)
    if len(set(names)) < len(names):
        raise InputError(f"the row {max(names, key=names.count)!r} is repeated in points")

    def block(start: int, stop: int) -> Block:
        given = read(start, stop)
        columns = [
            given[name] if name in given else repeated(value, stop - start)
            for name, value in zip(model.rows, model.b, strict=True)
        ]
        return Block(stop - start, columns + [given[name] for name in others], others=others)

    quick = min(cells // len(names), _ARRAY_CELLS // (len(model.rows) + len(others)))
    return Points(count, block, max(quick, 1), others)


def _from_matrix(model: Model, points: Any, reader: NumberReader, threads: int) -> Points:
    if not is_sequence(points):
        raise InputError(
            f"points must be an array, a mapping, a table or a Grid, not {type(points).__name__}"
        )
    lines = _sliceable(points, lambda index: f"point {index}")
    convert = partial(_matrix_part, lines, len(model.rows))

    def block(start: int, stop: int) -> Block:
        return _matrix_block(model, convert(start, stop), start, reader, threads)

    return Points(len(lines), block, max(_pace(lines, convert) // max(len(model.rows), 1), 1))


def _matrix_part(lines: Any, width: int, start: int, stop: int) -> NDArray[Any]:
    array = exact_array(part_of(lines, start, stop), lambda index: f"point {start + index}")
    if array.ndim == 1 and array.dtype == object:
        for index, point in enumerate(array, start):
            if isinstance(point, list | tuple | np.ndarray) and len(point) != width:
                raise InputError(
                    f"point {index} has {counted(len(point), 'value')}, "
                    f"but the model has {counted(width, 'row')}"
                )
    if array.ndim == 1 and (width == 1 or not array.size):
        array = array.reshape(len(array), width)
    if array.ndim != 2 or array.shape[1] != width:
        raise InputError(
            f"points has shape {(len(lines), *array.shape[1:])}, but needs one line for each point "
            f"and one column for each of the model's {counted(width, 'row')}"
        )
    return array


def _matrix_block(
    model: Model, lines: NDArray[Any], start: int, reader: NumberReader, threads: int
) -> Block:
    whole = lines.dtype == np.int64
    plain: list[Rationals | None] = [None] * len(model.rows)
    if not (whole and all(model.integer)):  # Otherwise its tables take the matrix as it is.
        plain = plain_columns(
            lines,
            lambda i: reader.number(lines[0, i].item(), _cell(model.rows[i], start, 0)),
            threads,
        )
    columns = [
        reader.array(lines[:, i], partial(_cell, name, start), threads)
        if column is None
        else column
        for i, (name, column) in enumerate(zip(model.rows, plain, strict=True))
    ]
    return Block(len(lines), columns, lines if whole else None)
