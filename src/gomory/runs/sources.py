"""The points of a streamed sweep, from a grid or a table, in pieces that can be sent away."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import pyarrow as pa

from gomory.errors import InputError
from gomory.formats.tables.bounds import open_bounds_array
from gomory.formats.tables.columns import (
    INTEGER,
    TEXT,
    Array,
    DataType,
    as_text,
    number_array,
    number_type,
    reduced_denominator,
    text_buffers,
)
from gomory.formats.tables.scenarios import Column, ScenarioTable
from gomory.numbers.exact import Number
from gomory.numbers.rationals import Rationals
from gomory.numbers.uneven import Ratios
from gomory.points.grid import Grid, axes_of, grid_columns
from gomory.runs.fingerprints import grid_fingerprint
from gomory.variations import OpenBounds

_KEPT_BYTES = 2**25


@dataclass(frozen=True)
class Piece:
    """The points from `start` up to `stop`: a range of a grid, or their own columns."""

    start: int
    stop: int
    content: Grid | Sequence[Column]

    def columns(self) -> Sequence[Column]:
        """Return one column for each heading of the source."""
        if isinstance(self.content, Grid):
            return list(grid_columns(self.content, self.start, self.stop).values())
        return self.content


class Source(Protocol):
    """`count` points. For each heading there is a type, and a row of the model or None.

    `varied_rows` is how many rows take more than one value. `revisions` are those of a table.
    `open_bounds` names the bounds that some point lacks.
    """

    count: int
    varied_rows: int
    headings: Sequence[str]
    rows: Sequence[str | None]
    types: Sequence[DataType]
    fingerprint: str
    revisions: Sequence[str]
    open_bounds: Set[str]

    def pieces(self, wanted: Iterable[range], size: Callable[[], int]) -> Iterator[Piece]:
        """Cut rising ranges of the points into pieces, asking `size` afresh for each."""


class GridSource:
    """Every point of a grid."""

    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        self.count = len(grid)
        self.varied_rows = sum(length > 1 for length in grid.shape)
        self.headings: Sequence[str] = grid.rows
        self.rows: Sequence[str | None] = grid.rows
        self.types: Sequence[DataType] = [
            number_type(a.denominator) for a in axes_of(grid).values()
        ]
        self.fingerprint = grid_fingerprint(grid)
        self.revisions: Sequence[str] = ()
        self.open_bounds: Set[str] = set()

    def pieces(self, wanted: Iterable[range], size: Callable[[], int]) -> Iterator[Piece]:
        for points in wanted:
            for start, stop in _cut(points.start, points.stop, size):
                yield Piece(start, stop, self._grid)


class TableSource:
    """Every line of a table.

    The table is read through once here, so that a bad cell is found before any point is solved.
    A long one is read again for its pieces.
    The fingerprint is of its values, whatever its format. It is empty unless the run `is_stored`.
    """

    def __init__(self, table: ScenarioTable, is_stored: bool) -> None:
        self._table = table
        self.count = 0
        self.headings: Sequence[str] = table.headings
        self.rows: Sequence[str | None] = table.rows
        types = [INTEGER if row else TEXT for row in table.rows]
        denominators = [1] * len(types)
        extremes: list[set[Number]] = [set() for _ in types]
        digests = [(hashlib.sha256(), hashlib.sha256()) for _ in types]
        self._kept: list[list[Column]] = []
        self.open_bounds: Set[str] = set()
        size = 0.0
        for batch in table.batches():
            self.count += len(batch[0])
            size += sum(map(_bytes_of, batch))
            self._kept = [*self._kept, batch] if size <= _KEPT_BYTES else []
            for index, column in enumerate(batch):
                if isinstance(column, OpenBounds):
                    types[index] = TEXT
                    self.open_bounds |= {table.headings[index]}
                elif isinstance(column, Rationals):
                    if types[index] != TEXT:
                        least = math.lcm(denominators[index], reduced_denominator(column))
                        denominators[index], types[index] = least, number_type(least)
                    if len(extremes[index]) < 2:
                        extremes[index].update(_two_values(column))
                else:
                    types[index] = column.type
                if is_stored:
                    _digest(column, *digests[index])
        self.types: Sequence[DataType] = types
        self.varied_rows = sum(len(values) > 1 for values in extremes)
        whole = hashlib.sha256()
        for heading, (lengths, cells) in zip(self.headings, digests, strict=True):
            whole.update(
                hashlib.sha256(heading.encode()).digest() + lengths.digest() + cells.digest()
            )
        self.fingerprint = whole.hexdigest() if is_stored else ""
        self.revisions: Sequence[str] = table.revisions

    def pieces(self, wanted: Iterable[range], size: Callable[[], int]) -> Iterator[Piece]:
        batches = iter(self._kept) if self._kept else self._table.batches()
        batch: list[Column] = []
        first = last = 0  # The batch holds the points from `first` up to `last`.
        for points in wanted:
            while points:
                while last <= points.start:
                    if not (batch := next(batches, [])):
                        raise InputError("the table of points changed while it was being read")
                    first, last = last, last + len(batch[0])
                for start, stop in _cut(points.start, min(points.stop, last), size):
                    self._table.check_unchanged()
                    yield Piece(start, stop, [_part(c, start - first, stop - first) for c in batch])
                points = range(last, points.stop)
        self._table.check_unchanged()


def to_array(column: Column, kind: DataType) -> Array:
    """Return a column of points for the output: numbers as the `kind`, and labels as they are."""
    if isinstance(column, OpenBounds):
        return open_bounds_array(column, kind)
    return number_array(*column.parts(), kind) if isinstance(column, Rationals) else column


def _bytes_of(column: Column) -> float:
    """Infinite for numbers that are or may become Python objects."""
    column = column.values if isinstance(column, OpenBounds) else column
    if not isinstance(column, Rationals):
        return int(column.get_total_buffer_size())
    is_plain = not isinstance(column, Ratios) and column.numerators.dtype != object
    return column.numerators.nbytes if is_plain else math.inf


def _digest(column: Column, lengths: hashlib._Hash, cells: hashlib._Hash) -> None:
    offsets, characters = text_buffers(as_text(to_array(column, TEXT)))
    lengths.update(np.diff(offsets).astype("<u4").data)
    cells.update(characters[offsets[0] : offsets[-1]].data)


def _two_values(column: Rationals) -> set[Number]:
    """Return two different values of a column, or else its only one."""
    if isinstance(column, Ratios):
        first = column.item(0)
        return {
            first,
            next(filter(lambda v: v != first, map(column.item, range(len(column)))), first),
        }
    return {
        column.item(int(end)) for end in (column.numerators.argmin(), column.numerators.argmax())
    }


def _cut(start: int, stop: int, size: Callable[[], int]) -> Iterator[tuple[int, int]]:
    while start < stop:
        end = min(start + size(), stop)
        yield start, end
        start = end


def _part(column: Column, start: int, stop: int) -> Column:
    if isinstance(column, Rationals):
        return column[start:stop]
    return pa.concat_arrays([column[start:stop]])  # A copy: a slice would pickle all of the batch.
