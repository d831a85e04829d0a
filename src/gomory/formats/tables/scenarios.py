"""A file of right-hand sides, in any format, read a batch at a time."""

from __future__ import annotations

import os
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import IO, TypeAlias

import pyarrow.compute as pc

from gomory.errors import InputError, warn
from gomory.formats.editions import Edition
from gomory.formats.tables.binary import (
    ARROW_MARKS,
    read_arrow,
    read_npy,
    read_parquet,
    read_parquet_folder,
)
from gomory.formats.tables.bounds import read_bounds
from gomory.formats.tables.columns import TEXT, Array, as_text, plain, to_numbers
from gomory.formats.tables.delimited import read_delimited
from gomory.formats.tables.layouts import upright
from gomory.formats.tables.number_styles import Cells, NumberStyle, looks_like_number
from gomory.formats.tables.sheets import Batch, Sheet
from gomory.formats.tables.totals import statistic_at_end, total_among
from gomory.formats.tables.workbook import read_workbook
from gomory.formats.text import (
    display_name,
    extension,
    naming,
    open_bytes,
    peek,
    text_encoding,
    watching,
)
from gomory.numbers.floats import NumberReader
from gomory.numbers.rationals import Rationals
from gomory.points.row_names import RowNames
from gomory.variations import OpenBounds

MAX_TABLE_BYTES = 2**36
"""The largest table, before and after gzip."""

_SAMPLE = 200

Column: TypeAlias = "Rationals | Array"
"""The exact values of a row of the model, or cells that are only carried to the output."""


class ScenarioTable:
    """An open table. `rows` has the row or other name for each of the `headings`, or None.

    `check_unchanged` raises an InputError if its file is no longer what was opened.
    """

    def __init__(
        self,
        name: str,
        sheet: Sheet,
        names: RowNames,
        decimal: str | None,
        reader: NumberReader,
        check_unchanged: Callable[[], None],
        edition: Edition,
    ) -> None:
        names.check_width(sheet.headings)
        if (key := _key_column(sheet, names)) is not None:
            sheet = upright(sheet, key, names)
        self._name, self._sheet, self._names = name, sheet, names
        self._reader, self._edition = reader, edition
        self.check_unchanged = check_unchanged
        self._warned: set[str] = set()
        is_alone = len(sheet.headings) == 1
        self._style = NumberStyle(
            self._text_cells, decimal, sheet.points_are_usual, is_alone, reader, self._warn
        )
        self.rows = names.match(sheet.headings)
        pairs = list(zip(self.rows, sheet.headings, strict=True))
        if any(names.before_remark(h) and not names.spelt(h) for h in sheet.headings):
            edition.revises("only copied a column whose heading has a unit")
        self.headings = [row or heading for row, heading in pairs]
        numeric = list(map(_holds_numbers, self.headings, _samples(sheet)))
        for doubt in (
            *sheet.doubts,
            *names.remarked(sheet.headings, self.rows),
            *names.unused(self.headings, self.rows, numeric),
        ):
            self._warn(doubt)

    @property
    def revisions(self) -> list[str]:
        """How version 0.1.0 read the lines so far otherwise, and how to have them read so again."""
        tidied = ["did not tidy its floats: add --no-tidy"] * self._reader.changed
        return [*self._sheet.revisions, *tidied]

    def batches(self) -> Iterator[list[Column]]:
        """Read the table from its start."""
        last = None
        try:
            with naming(self._name):
                for batch in self._sheet.batches():
                    self.check_unchanged()
                    for kind in sorted(batch.doubts.keys() - self._warned):
                        self._warn(batch.doubts[kind], kind)
                    if len(batch.columns[0]):
                        columns = [self._column(batch, index) for index in range(len(self.rows))]
                        last = batch, self._labels(columns)
                        values = [c for c in columns if isinstance(c, Rationals)]
                        values = [c for c in values if not isinstance(c, OpenBounds)]
                        if "total" not in self._warned and (last[1] or values):
                            self._note_total(batch, total_among(last[1], values))
                        yield columns
        except (InputError, OSError, EOFError, zlib.error):
            self.check_unchanged()  # That would be the true cause.
            raise
        self.check_unchanged()
        if last is not None:
            self._note_total(last[0], statistic_at_end(last[1]))

    def _warn(self, doubt: str, kind: str | None = None) -> None:
        if (kind or doubt) not in self._warned:
            self._warned.add(kind or doubt)
            warn(f"{self._name}: {doubt}")

    def _labels(self, columns: list[Column]) -> list[Array]:
        return [column for column in columns if getattr(column, "type", None) == TEXT]

    def _note_total(self, batch: Batch, index: int | None) -> None:
        if index is not None:
            self._warn(
                f"{batch.place(index)} looks like a line of totals or averages, but it and any "
                "like it are solved as points",
                "total",
            )

    def _column(self, batch: Batch, index: int) -> Column:
        cells, describe = plain(batch.columns[index]), self._describer(batch, index)
        if (row := self.rows[index]) is None:
            return pc.utf8_trim_whitespace(cells) if cells.type == TEXT else cells
        read = partial(self._numbers, describe)
        if not (side := self._names.bound_side(row)):
            return read(cells)
        is_infinite = partial(self._is_infinite, describe)
        return read_bounds(cells, side, self._names.in_model(row), read, describe, is_infinite)

    def _numbers(self, describe: Callable[[int], str], cells: Array) -> Rationals:
        if cells.type == TEXT:
            return self._style.read(cells, describe)
        return to_numbers(cells, describe, self._reader)

    def _is_infinite(self, describe: Callable[[int], str], index: int) -> bool:
        if not self._edition.revises("took a bound of 1e20 or more for a finite one"):
            return False
        if "infinite" not in self._warned:
            self._warn(f"{describe(index)} is 1e20 or more in size, so it is no bound", "infinite")
        return True

    def _describer(self, batch: Batch, index: int) -> Callable[[int], str]:
        if batch.cell is not None:
            return partial(batch.cell, index)
        return partial(_describe, batch, self.headings[index])

    def _text_cells(self) -> Iterator[Cells]:
        for batch in self._sheet.batches():
            for index, row in enumerate(self.rows):
                if row is not None and (cells := plain(batch.columns[index])).type == TEXT:
                    yield cells, self._describer(batch, index)


@contextmanager
def open_scenarios(
    path: str,
    names: RowNames,
    *,
    decimal: str | None = None,
    sheet: str | None = None,
    tidy: bool | None = None,
    code_page: str | None = None,
    edition: Edition | None = None,
) -> Iterator[ScenarioTable]:
    """Open a table, or standard input for "-". Its content, not its name, gives the format."""
    name, edition = display_name(path), edition or Edition()
    names = names.without_remarks() if edition.is_earlier else names
    is_folder = path != "-" and os.path.isdir(path)
    check_unchanged = (lambda: None) if is_folder else watching(path)  # Each part is watched.
    with ExitStack() as stack:
        file = None if is_folder else stack.enter_context(open_bytes(path, MAX_TABLE_BYTES))
        with naming(name):
            is_workbook = file is not None and _is_workbook(file, path)
            tidy = True if tidy is None and is_workbook else tidy
            reader = NumberReader(tidy, "--tidy", lambda doubt: warn(f"{name}: {doubt}"))
            if sheet is not None and not is_workbook:
                raise InputError("--sheet is for xlsx workbooks")
            if file is None:
                content = read_parquet_folder(path, names, edition)
            elif is_workbook:
                content = read_workbook(file, names, sheet, reader, edition)
            else:
                content = _read_sheet(file, path, names, code_page, edition)
            table = ScenarioTable(name, content, names, decimal, reader, check_unchanged, edition)
        yield table


def _is_workbook(file: IO[bytes], path: str) -> bool:
    return peek(file, 4) == b"PK\x03\x04" and extension(path) not in (".zip", ".npz")


def _read_sheet(
    file: IO[bytes], path: str, names: RowNames, code_page: str | None, edition: Edition
) -> Sheet:
    magic, suffix = peek(file, 6), extension(path)
    if magic.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("it is an old .xls or an encrypted workbook; save it as plain .xlsx")
    if magic.startswith(ARROW_MARKS[:2]) or (magic.startswith(ARROW_MARKS[2]) and b"\0" in magic):
        return read_arrow(file, names, edition)
    if magic.startswith(b"PAR1\x15") or suffix == ".parquet":
        return read_parquet(file, names, edition)
    if suffix in (".feather", ".arrow"):
        return read_arrow(file, names, edition)
    if magic == b"\x93NUMPY" or suffix == ".npy":
        return read_npy(file, names)
    return read_delimited(file, text_encoding(file, display_name(path), code_page), names, edition)


def _key_column(sheet: Sheet, names: RowNames) -> int | None:
    """The column that has the names, if the table is transposed or in long form."""
    if sheet.key is not None or any(map(names.candidates, sheet.headings)):
        return sheet.key
    counts = [
        sum(bool(names.candidates(cell)) for cell in cells if not looks_like_number(cell))
        for cells in _samples(sheet)
    ]
    return counts.index(max(counts)) if any(counts) else None


def _samples(sheet: Sheet) -> list[list[str]]:
    """The first cells of each column, as text."""
    for batch in sheet.batches():
        if batch.columns and len(batch.columns[0]):
            heads = [as_text(plain(column[:_SAMPLE])).drop_null() for column in batch.columns]
            return [head.to_pylist() for head in heads]
    return [[] for _ in sheet.headings]


def _holds_numbers(heading: str, cells: list[str]) -> bool:
    """Neither do TRUE and FALSE count, nor the numbers of the lines, as pandas and R write them."""
    counts = ([str(k) for k, _ in enumerate(cells, first)] for first in (0, 1))
    has_numbers = any(looks_like_number(cell) for cell in cells if not cell.strip().isalpha())
    return has_numbers and not (heading == "column 1" and cells in counts)


def _describe(batch: Batch, heading: str, index: int) -> str:
    return f"{batch.place(index)}, column {heading!r}"
