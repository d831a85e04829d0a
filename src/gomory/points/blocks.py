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
from gomory.numbers.exact import infinity_sign
from gomory.numbers.floats import NumberReader
from gomory.numbers.rationals import Rationals, affine, repeated
from gomory.points.batch import Batch, arrays_of, check_widths
from gomory.points.frames import named_columns
from gomory.points.grid import Grid, grid_columns, read_by
from gomory.points.inputs import Inputs
from gomory.points.matrices import plain_columns
from gomory.variations import COST, LOWER, UPPER, OpenBounds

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
    batch: Batch | None = None  # The same points, if they were given so.

    def blocks(self, size: int) -> Iterator[Block]:
        """Read all the points, at most `size` at a time."""
        for start in range(0, self.count, size):
            yield self.block(start, min(start + size, self.count))

    def part(self, start: int, stop: int) -> Points:
        """Return some of the points, still unread."""
        count = min(stop, self.count) - start
        part = replace(self, batch=None if self.batch is None else self.batch[start:stop])
        return replace(part, count=count, block=lambda i, j: self.block(start + i, start + j))

    def including(self, inputs: Inputs, names: Sequence[str]) -> Points:
        """Return the points with a column for each of some names, by default as in the model."""
        added = tuple(name for name in inputs.others_among(names) if name not in self.others)
        values, others = list(map(inputs.value, added)), self.others + added

        def block(start: int, stop: int) -> Block:
            more = [repeated(value, stop - start) for value in values]
            return Block(stop - start, [*self.block(start, stop).columns, *more], others=others)

        return replace(self, block=block, others=others, batch=None) if added else self


def as_points(block: Block) -> Points:
    """Return points that have been read already."""
    return Points(block.count, lambda start, stop: block[start:stop], others=block.others)


def read_point(inputs: Inputs, b: Any, reader: NumberReader, what: str = "b") -> Block:
    """Accept a value for each row, a mapping by name, or a Batch of one."""
    if isinstance(b, Batch):
        if len(b) != 1:
            raise InputError(f"{what} must be one point, but the Batch has {len(b):,}")
        return read_points(inputs, b, reader).block(0, 1)
    others, values = inputs.others_among(keys_of(b) or ()), []
    if others:
        given = named_values(b, what)
        for name in others:
            values.append(_constant(inputs, name, given.pop(name), reader, f"{name!r} of {what}"))
        b = given
    once = cache(partial(repeated, count=1))
    return Block(1, [*map(once, right_hand_side(inputs.model, b, reader)), *values], others=others)


def _constant(inputs: Inputs, name: Any, value: Any, reader: NumberReader, what: str) -> Rationals:
    if (side := infinity_sign(value)) and side == inputs.bound_side(name):
        return OpenBounds(repeated(0, 1), np.ones(1, bool), side)
    return repeated(reader.number(value, what), 1)


def _column(
    values: NDArray[Any], side: int, read: Callable[[NDArray[Any]], Rationals]
) -> Rationals:
    """Bounds of one `side` may be infinite."""
    if not side or values.dtype.kind in "biu":
        return read(values)
    if values.dtype.kind == "f":
        absent = values == side * np.inf
    else:
        absent = np.array([infinity_sign(value) == side for value in values], bool)
    if not absent.any():
        return read(values)
    finite = values.copy()
    finite[absent] = 0
    return OpenBounds(read(finite), absent, side)


def read_points(
    inputs: Model | Inputs, points: Any, reader: NumberReader | None = None, threads: int = 1
) -> Points:
    """Accept an array, a mapping or table from names to values, a Grid or a Batch.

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
    if isinstance(points, Batch):
        return _from_batch(inputs, points, reader, threads)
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
            constants[name] = _constant(inputs, name, values, reader, f"row {name!r} of points")
    lengths = {name: len(values) for name, values in columns.items()}
    if len(set(lengths.values())) > 1:
        sizes = ", ".join(f"{name!r} has {length:,}" for name, length in lengths.items())
        raise InputError(f"the rows in points need the same number of values, but {sizes}")
    paces = [_pace(values, partial(_flat_part, name, values)) for name, values in columns.items()]

    def read(start: int, stop: int) -> dict[str, Rationals]:
        first = np.broadcast_to(np.intp(0), stop - start)
        given = {name: value[first] for name, value in constants.items()}
        for name, values in columns.items():
            part = _flat_part(name, values, start, stop)
            if isinstance(part, np.ndarray):
                array = partial(reader.array, describe=partial(_cell, name, start), threads=threads)
                part = _column(part, inputs.bound_side(name), array)
            given[name] = part
        return given

    names, count = [name for name, _ in table], max(lengths.values(), default=1)
    return _by_name(inputs, names, count, read, min(paces, default=_ARRAY_CELLS))


def _from_batch(inputs: Inputs, batch: Batch, reader: NumberReader, threads: int) -> Points:
    model, arrays = inputs.model, arrays_of(batch)
    check_widths(batch, model)
    others = batch_names(inputs, batch)
    if not others and batch.b is not None:
        return _from_matrix(model, batch.b, reader, threads)
    for name in others:
        if inputs.is_row(name):
            raise InputError(f"a row is called {name!r}, so a Batch cannot set that column's")

    def column(part: str, name: str, values: NDArray[Any], start: int) -> Rationals:
        noun, side = "row" if part == "b" else "column", (part == UPPER) - (part == LOWER)

        def describe(line: int) -> str:
            return f"line {start + line} of {part}, {noun} {name!r}"

        read = partial(reader.array, describe=describe, threads=threads)
        if len(values) > 1 and values.dtype != object and (values == values[0]).all():
            return _column(values[:1], side, read)[np.broadcast_to(np.intp(0), len(values))]
        return _column(values, side, read)

    def block(start: int, stop: int) -> Block:
        columns = [] if "b" in arrays else [repeated(value, stop - start) for value in model.b]
        for part, array in arrays.items():
            lines = zip(
                model.rows if part == "b" else model.columns, array[start:stop].T, strict=True
            )
            columns += [column(part, name, values, start) for name, values in lines]
        return Block(stop - start, columns, others=others)

    quick = max(_LIST_CELLS // (len(model.rows) + len(others)), 1)
    return Points(len(batch), block, quick, others, batch)


def batch_names(inputs: Inputs, batch: Batch) -> tuple[str, ...]:
    """Return the names of all that it sets besides the rows."""
    kinds = [COST if part == "costs" else part for part in arrays_of(batch) if part != "b"]
    return sum(map(inputs.column_names, kinds), ())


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
            "points must be an array, a mapping, a table, a Grid or a Batch, "
            f"not {type(points).__name__}"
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
