"""Scenario tables in Parquet and NumPy files."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator
from functools import partial
from tokenize import TokenError
from typing import IO, Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

from gomory.errors import InputError
from gomory.formats.tables.columns import TEXT, Array
from gomory.formats.tables.sheets import BATCH_CELLS, Batch, Sheet
from gomory.model import counted
from gomory.points.frames import stored_ranges
from gomory.points.row_names import RowNames


def read_parquet(file: IO[bytes], names: RowNames) -> Sheet:
    """Columns called 0, 1, 2, ..., as pandas saves a plain array, are the rows in order."""
    try:
        source = pq.ParquetFile(file)
        headings, ranges = source.schema_arrow.names, stored_ranges(source.schema_arrow)
    except (pa.ArrowException, OSError, ValueError) as error:
        raise _damaged("Parquet", error) from None
    if names.are_positions(headings):
        headings = names.rows
    given = [row for heading in headings for row in names.candidates(heading)]
    index, doubts, revisions = {}, [], []
    for name, values in ranges.items():
        if not set(names.candidates(name)) - set(given):
            doubts += names.unused([name, *given], [None, *given], [True] * (1 + len(given)))
        elif values[source.metadata.num_rows :] or len(values) < source.metadata.num_rows:
            raise InputError(f"its pandas index {name!r} does not have a value for each line")
        else:
            index[name] = values
            revisions.append(f"left out the index {name!r}: save the table with index=False")
    batches = partial(_parquet_batches, file, len(headings), list(index.values()))
    return Sheet([*index, *headings], batches, True, doubts, revisions)


def _parquet_batches(file: IO[bytes], width: int, index: list[range]) -> Iterator[Batch]:
    start = 0
    try:
        reader = pq.ParquetFile(file, buffer_size=2**16, pre_buffer=False)
        for batch in reader.iter_batches(max(BATCH_CELLS // max(width, 1), 1), use_threads=False):
            batch.validate(full=True)
            first = [pa.array(values[start : start + len(batch)], pa.int64()) for values in index]
            yield Batch([*first, *batch.columns], partial(_place, start))
            start += len(batch)
    except (pa.ArrowException, OSError, ValueError, OverflowError) as error:
        raise _damaged("Parquet", error) from None


def read_npy(file: IO[bytes], names: RowNames) -> Sheet:
    """Read an array with one column for each row, or a record array with named fields."""
    npy = np.lib.format
    try:
        old = npy.read_magic(file) == (1, 0)
        shape, by_column, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(
            file
        )
    except (ValueError, SyntaxError, TokenError) as error:
        raise _damaged(".npy", error) from None
    if dtype.hasobject:
        raise InputError("it holds pickled Python objects, which are never loaded; save numbers")
    fields = [dtype[name] for name in dtype.names] if dtype.names else [dtype]
    if any(field.kind not in "biufUSM" or not field.itemsize for field in fields):
        raise InputError(f"it holds values of type {dtype}, not numbers")
    is_flat = len(shape) == 1 and (dtype.names or len(names.rows) == 1)
    if not is_flat and (dtype.names or shape[1:] != (len(names.rows),) or not names.rows):
        raise InputError(
            f"the array has shape {shape}, but needs one line for each point and one column for "
            f"each of the model's {counted(len(names.rows), 'row')}"
        )
    offset = file.tell()
    if not 0 <= math.prod(shape) * dtype.itemsize <= file.seek(0, os.SEEK_END) - offset:
        raise InputError(f"it is too short for an array of shape {shape}")
    count, width = shape[0], math.prod(shape[1:])
    headings = list(dtype.names or names.rows)

    def items(first: int, length: int) -> NDArray[Any]:
        file.seek(offset + first * dtype.itemsize)
        return np.frombuffer(file.read(length * dtype.itemsize), dtype)

    def batches() -> Iterator[Batch]:
        size = max(BATCH_CELLS // len(headings), 1)
        for start in range(0, count, size):
            length = min(size, count - start)
            if dtype.names:
                records = items(start, length)
                columns = [records[name] for name in dtype.names]
            elif by_column:
                columns = [items(index * count + start, length) for index in range(width)]
            else:
                columns = list(items(start * width, length * width).reshape(length, width).T)
            yield Batch([_arrow(column) for column in columns], partial(_place, start))

    return Sheet(headings, batches)


def _arrow(values: NDArray[Any]) -> Array:
    if values.dtype.kind in "biu" or values.dtype.char in "fd":
        return pa.array(np.ascontiguousarray(values, values.dtype.newbyteorder("=")))
    if values.dtype.kind == "S":
        values = np.char.decode(values, errors="replace")
    return pa.array(values.astype(str).tolist(), TEXT)


def _place(start: int, index: int) -> str:
    return f"point {start + index}"


def _damaged(kind: str, error: Exception) -> InputError:
    return InputError(f"it is not a readable {kind} file ({str(error).strip()})")
