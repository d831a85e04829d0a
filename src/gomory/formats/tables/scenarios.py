"""A file of right-hand sides, in any format, read a batch at a time."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import IO, TypeAlias

import pyarrow as pa
import pyarrow.compute as pc

from gomory.errors import InputError
from gomory.formats.tables.binary import read_npy, read_parquet
from gomory.formats.tables.columns import TEXT, Array, is_text, to_numbers
from gomory.formats.tables.delimited import read_delimited
from gomory.formats.tables.number_styles import Cells, NumberStyle
from gomory.formats.tables.sheets import Batch, Sheet
from gomory.formats.tables.workbook import read_workbook
from gomory.formats.text import display_name, extension, naming, open_bytes, peek, text_encoding
from gomory.model import Model
from gomory.numbers.rationals import Rationals
from gomory.points.row_names import RowNames

MAX_TABLE_BYTES = 2**36
"""The largest table, before and after gzip."""

_TOTAL = re.compile(r"(grand )?(totals?|sum|summe|gesamt|totale?|totaal):?", re.IGNORECASE)

Column: TypeAlias = "Rationals | Array"
"""The exact values of a row of the model, or cells that are only carried to the output."""


class ScenarioTable:
    """An open table. `rows` has the model's row for each of the `headings`, or None."""

    def __init__(self, name: str, sheet: Sheet, names: RowNames, decimal: str | None) -> None:
        self._name = name
        self._sheet = sheet
        self._style = NumberStyle(self._text_cells, decimal, sheet.points_are_usual)
        self.rows = names.match(sheet.headings)
        self.headings = [
            row or heading for row, heading in zip(self.rows, sheet.headings, strict=True)
        ]
        doubts = list(sheet.doubts)
        for row, heading in zip(self.rows, self.headings, strict=True):
            if row is None and (hint := names.misspelt(heading, self.rows)):
                doubts.append(
                    f"the column {heading!r} is not a row of the model, so it is only copied{hint}"
                )
        for doubt in doubts:
            warnings.warn(f"{name}: {doubt}", stacklevel=2)

    def batches(self) -> Iterator[list[Column]]:
        """Read the table from its start."""
        last = None
        with naming(self._name):
            for batch in self._sheet.batches():
                if len(batch.columns[0]):
                    last = batch
                    yield [self._column(batch, index) for index in range(len(self.rows))]
        if last is not None:
            self._check_for_total(last)

    def _check_for_total(self, batch: Batch) -> None:
        index = len(batch.columns[0]) - 1
        labels = [column[index].as_py() for column in batch.columns if is_text(column.type)]
        if any(label and _TOTAL.fullmatch(label.strip()) for label in labels):
            warnings.warn(
                f"{self._name}: {batch.place(index)} looks like a line of totals, "
                "but is solved like any other",
                stacklevel=1,
            )

    def _column(self, batch: Batch, index: int) -> Column:
        cells = _plain(batch.columns[index])
        if self.rows[index] is None:
            return pc.utf8_trim_whitespace(cells) if cells.type == TEXT else cells
        read = self._style.read if cells.type == TEXT else to_numbers
        return read(cells, self._describer(batch, index))

    def _describer(self, batch: Batch, index: int) -> Callable[[int], str]:
        return partial(_describe, batch, self.headings[index])

    def _text_cells(self) -> Iterator[Cells]:
        for batch in self._sheet.batches():
            for index, row in enumerate(self.rows):
                if row is not None and (cells := _plain(batch.columns[index])).type == TEXT:
                    yield cells, self._describer(batch, index)


@contextmanager
def open_scenarios(
    path: str, model: Model, *, decimal: str | None = None, sheet: str | None = None
) -> Iterator[ScenarioTable]:
    """Open a table, or standard input for "-". Its content, not its name, gives the format."""
    name, names = display_name(path), RowNames(model.rows)
    with open_bytes(path, MAX_TABLE_BYTES) as file:
        with naming(name):
            content = _read_sheet(file, path, names, sheet)
            table = ScenarioTable(name, content, names, decimal)
        yield table


def _read_sheet(file: IO[bytes], path: str, names: RowNames, sheet: str | None) -> Sheet:
    magic, suffix = peek(file, 6), extension(path)
    if magic.startswith(b"PK\x03\x04") and suffix not in (".zip", ".npz"):
        return read_workbook(file, names, sheet)
    if sheet is not None:
        raise InputError("--sheet is for xlsx workbooks")
    if magic.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("it is an old .xls or an encrypted workbook; save it as plain .xlsx")
    if magic.startswith(b"PAR1\x15") or suffix == ".parquet":
        return read_parquet(file, names)
    if magic == b"\x93NUMPY" or suffix == ".npy":
        return read_npy(file, names)
    return read_delimited(file, text_encoding(file, display_name(path)), names)


def _plain(cells: Array) -> Array:
    if pa.types.is_dictionary(cells.type):
        cells = cells.dictionary_decode()
    return cells.cast(TEXT) if is_text(cells.type) else cells


def _describe(batch: Batch, heading: str, index: int) -> str:
    return f"{batch.place(index)}, column {heading!r}"
