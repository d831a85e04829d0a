"""A file of right-hand sides, in any format, read a batch at a time."""

from __future__ import annotations

import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import IO, TypeAlias

import pyarrow as pa
import pyarrow.compute as pc

from gomory.errors import InputError, warn
from gomory.formats.tables.binary import read_npy, read_parquet
from gomory.formats.tables.columns import TEXT, Array, as_text, is_text, to_numbers
from gomory.formats.tables.delimited import read_delimited
from gomory.formats.tables.number_styles import Cells, NumberStyle, looks_like_number
from gomory.formats.tables.sheets import Batch, Sheet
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

MAX_TABLE_BYTES = 2**36
"""The largest table, before and after gzip."""

_SAMPLE = 200
_TOTAL = re.compile(r"(grand )?(totals?|sum|summe|gesamt|totale?|totaal):?", re.IGNORECASE)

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
    ) -> None:
        self._name, self._sheet, self._reader = name, sheet, reader
        self.check_unchanged = check_unchanged
        self._warned: set[str] = set()
        is_alone = len(sheet.headings) == 1
        self._style = NumberStyle(
            self._text_cells, decimal, sheet.points_are_usual, is_alone, reader, self._warn
        )
        samples = self._samples()
        if not any(map(names.candidates, sheet.headings)):
            for heading, cells in zip(sheet.headings, samples, strict=True):
                names.check_upright(cells, f"the column {heading!r}")
        self.rows = names.match(sheet.headings)
        self.headings = [
            row or heading for row, heading in zip(self.rows, sheet.headings, strict=True)
        ]
        numeric = list(map(_holds_numbers, self.headings, samples))
        for doubt in (*sheet.doubts, *names.unused(self.headings, self.rows, numeric)):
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
                        last = batch
                        yield [self._column(batch, index) for index in range(len(self.rows))]
        except (InputError, OSError, EOFError, zlib.error):
            self.check_unchanged()  # That would be the true cause.
            raise
        self.check_unchanged()
        if last is not None:
            self._check_for_total(last)

    def _warn(self, doubt: str, kind: str | None = None) -> None:
        if (kind or doubt) not in self._warned:
            self._warned.add(kind or doubt)
            warn(f"{self._name}: {doubt}")

    def _samples(self) -> list[list[str]]:
        """The first cells of each column, as text."""
        for batch in self._sheet.batches():
            if batch.columns and len(batch.columns[0]):
                heads = [as_text(_plain(column[:_SAMPLE])).drop_null() for column in batch.columns]
                return [head.to_pylist() for head in heads]
        return [[] for _ in self._sheet.headings]

    def _check_for_total(self, batch: Batch) -> None:
        index = len(batch.columns[0]) - 1
        labels = [column[index].as_py() for column in batch.columns if is_text(column.type)]
        if any(label and _TOTAL.fullmatch(label.strip()) for label in labels):
            self._warn(
                f"{batch.place(index)} looks like a line of totals, but is solved like any other"
            )

    def _column(self, batch: Batch, index: int) -> Column:
        cells = _plain(batch.columns[index])
        if self.rows[index] is None:
            return pc.utf8_trim_whitespace(cells) if cells.type == TEXT else cells
        if cells.type == TEXT:
            return self._style.read(cells, self._describer(batch, index))
        return to_numbers(cells, self._describer(batch, index), self._reader)

    def _describer(self, batch: Batch, index: int) -> Callable[[int], str]:
        return partial(_describe, batch, self.headings[index])

    def _text_cells(self) -> Iterator[Cells]:
        for batch in self._sheet.batches():
            for index, row in enumerate(self.rows):
                if row is not None and (cells := _plain(batch.columns[index])).type == TEXT:
                    yield cells, self._describer(batch, index)


@contextmanager
def open_scenarios(
    path: str,
    names: RowNames,
    *,
    decimal: str | None = None,
    sheet: str | None = None,
    tidy: bool | None = None,
) -> Iterator[ScenarioTable]:
    """Open a table, or standard input for "-". Its content, not its name, gives the format."""
    name = display_name(path)
    check_unchanged = watching(path)
    with open_bytes(path, MAX_TABLE_BYTES) as file:
        with naming(name):
            is_workbook = peek(file, 4) == b"PK\x03\x04" and extension(path) not in (".zip", ".npz")
            tidy = True if tidy is None and is_workbook else tidy
            reader = NumberReader(tidy, "--tidy", lambda doubt: warn(f"{name}: {doubt}"))
            if is_workbook:
                content = read_workbook(file, names, sheet, reader)
            else:
                content = _read_sheet(file, path, names, sheet)
            table = ScenarioTable(name, content, names, decimal, reader, check_unchanged)
        yield table


def _read_sheet(file: IO[bytes], path: str, names: RowNames, sheet: str | None) -> Sheet:
    magic, suffix = peek(file, 6), extension(path)
    if sheet is not None:
        raise InputError("--sheet is for xlsx workbooks")
    if magic.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("it is an old .xls or an encrypted workbook; save it as plain .xlsx")
    if magic.startswith(b"PAR1\x15") or suffix == ".parquet":
        return read_parquet(file, names)
    if magic == b"\x93NUMPY" or suffix == ".npy":
        return read_npy(file, names)
    return read_delimited(file, text_encoding(file, display_name(path)), names)


def _holds_numbers(heading: str, cells: list[str]) -> bool:
    """The numbers of the lines, which pandas and R write under no heading, do not count."""
    counts = ([str(k) for k, _ in enumerate(cells, first)] for first in (0, 1))
    return any(map(looks_like_number, cells)) and not (heading == "column 1" and cells in counts)


def _plain(cells: Array) -> Array:
    if pa.types.is_dictionary(cells.type):
        cells = cells.dictionary_decode()
    return cells.cast(TEXT) if is_text(cells.type) else cells


def _describe(batch: Batch, heading: str, index: int) -> str:
    return f"{batch.place(index)}, column {heading!r}"
