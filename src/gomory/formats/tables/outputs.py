"""Writing tables of results as they come: as CSV, as Parquet, or for a terminal."""

from __future__ import annotations

import contextlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping
from itertools import takewhile
from typing import IO, Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from gomory.atomic import AtomicFile
from gomory.formats.formulas import FORMULA, SIGNED_NUMBER
from gomory.formats.tables._digits import csv_lines
from gomory.formats.tables.columns import (
    DOUBLE,
    INTEGER,
    TEXT,
    Array,
    Table,
    as_text,
    common_schema,
    conformed,
    contiguous,
    decimal_text,
    text_buffers,
)
from gomory.numbers.exact import MAX_DIGITS, Number, parse, to_text

_ROW_GROUP_CELLS = 2**19
_SHORT = 7  # Characters of a number that is never rounded.
_ALIGNED_LINES = 1000


class Output(ABC):
    """Takes tables in order. `finish` ends it, or `abandon` after any failure."""

    @abstractmethod
    def write(self, table: Table) -> None:
        """Add the rows of a table."""

    @abstractmethod
    def finish(self) -> None:
        """Complete the output."""

    def abandon(self) -> None:  # noqa: B027
        """Give up after a failure. This does not fail itself."""


class CsvStream(Output):
    """UTF-8 CSV. The columns at the positions `copied` hold the user's own text."""

    def __init__(self, file: IO[bytes], schema: Any, copied: Collection[int]) -> None:
        self._file = file
        self._copied = copied
        self._header = ",".join(_csv_cells(pa.array(schema.names, TEXT)).to_pylist()) + "\n"

    def write(self, table: Table) -> None:
        columns = [
            (None, *text_buffers(_csv_cells(as_text(column))))
            if position in self._copied
            else _csv_column(column)
            for position, column in enumerate(table.columns)
        ]
        self._send(csv_lines(columns, len(table)).data)

    def finish(self) -> None:
        self._send(memoryview(b""))

    def _send(self, lines: memoryview) -> None:
        header, self._header = self._header, ""
        for data in (memoryview(header.encode()), lines):
            while data:  # An unbuffered stream may take only a part.
                data = data[self._file.write(data) :]
        self._file.flush()


class CsvFile(CsvStream):
    """A CSV file that appears once it is complete."""

    def __init__(self, path: str, schema: Any, copied: Collection[int]) -> None:
        self._target = AtomicFile(path)
        super().__init__(self._target.file, schema, copied)

    def finish(self) -> None:
        super().finish()
        self._target.commit()

    def abandon(self) -> None:
        self._target.discard()


class ParquetFile(Output):
    """A Parquet file that appears once it is complete.

    If a number does not fit the type of its column, the file is rewritten with text there.
    """

    def __init__(self, path: str, schema: Any) -> None:
        self._path = path
        self._waiting: list[Table] = []
        self._waiting_cells = 0
        self._open(schema)

    def write(self, table: Table) -> None:
        if (schema := common_schema(self._schema, table.schema)) != self._schema:
            self._widen(schema)
        self._waiting.append(conformed(table, schema))
        self._waiting_cells += len(table) * len(schema)
        if self._waiting_cells >= _ROW_GROUP_CELLS:
            self._flush()

    def copy(self, path: str) -> None:
        """Add the rows of another file of results."""
        with pq.ParquetFile(path) as source:
            for group in range(source.num_row_groups):
                self.write(source.read_row_group(group, use_threads=False))

    def finish(self, metadata: Mapping[str, str] | None = None, path: str | None = None) -> None:
        """Complete the file, with `metadata` in its footer, and under another `path` if given."""
        self._flush()
        if metadata:
            self._writer.add_key_value_metadata(metadata)
        self._writer.close()
        self._target.commit(path)

    def abandon(self) -> None:
        with contextlib.suppress(OSError, ValueError, pa.ArrowException):
            self._writer.close()
        self._writer.is_open = False
        self._target.discard()

    def _open(self, schema: Any) -> None:
        self._schema = schema
        self._target = AtomicFile(self._path)
        # Delta encoding packs integers as tightly as a dictionary does, in half the time.
        # Statistics let readers skip row groups; they are dear, so only the inputs have them.
        self._writer = pq.ParquetWriter(
            self._target.file,
            schema,
            write_batch_size=2**15,
            write_statistics=list(takewhile("status".__ne__, schema.names)),
            use_dictionary=[field.name for field in schema if field.type not in (INTEGER, DOUBLE)],
            column_encoding={
                field.name: "DELTA_BINARY_PACKED" for field in schema if field.type == INTEGER
            },
        )

    def _flush(self) -> None:
        if self._waiting:
            self._writer.write_table(pa.concat_tables(self._waiting))
        self._waiting, self._waiting_cells = [], 0

    def _widen(self, schema: Any) -> None:
        self._flush()
        self._writer.close()
        narrow = self._target
        try:
            narrow.file.close()
            self._open(schema)
            self.copy(narrow.temporary)
        finally:
            narrow.discard()


class TerminalTable(Output):
    """Aligned columns. The first lines are held back, so that the header is as wide as they are.

    Fractions in the columns at the positions `numbers` are shown as `write` has them.
    """

    def __init__(
        self,
        show: Callable[[str], None],
        schema: Any,
        numbers: Collection[int] = (),
        write: Callable[[Number], str] = to_text,
    ) -> None:
        self._show, self._numbers, self._write = show, numbers, write
        self._widths = [0] * len(schema)
        self._held: list[Table] = [
            pa.table([pa.array([name], TEXT) for name in schema.names], names=schema.names)
        ]
        self._lines = 0

    def write(self, table: Table) -> None:
        columns = list(map(_cells, table.columns))
        for position in self._numbers:
            if table.column(position).type == TEXT:
                texts = columns[position].to_pylist()
                columns[position] = pa.array(list(map(self._readable, texts)), TEXT)
        self._held.append(pa.table(columns, names=table.column_names))
        self._lines += len(table)
        if self._lines >= _ALIGNED_LINES:
            self.finish()

    def _readable(self, text: str | None) -> str | None:
        is_short = text is None or not _SHORT < len(text) <= MAX_DIGITS
        return text if is_short else self._write(parse(str(text), ""))

    def finish(self) -> None:
        if not self._held:
            return
        table, self._held = pa.concat_tables(self._held), []
        columns = []
        for index, column in enumerate(table.columns):
            cells = pc.replace_substring_regex(column.fill_null(""), r"\p{Cc}", " ")
            self._widths[index] = max(self._widths[index], pc.max(pc.utf8_length(cells)).as_py())
            columns.append(pc.utf8_lpad(cells, self._widths[index]))
        lines = pc.binary_join_element_wise(*columns, pa.scalar("  ", TEXT))
        self._show("\n".join(pc.utf8_rtrim_whitespace(lines).to_pylist()))

    def abandon(self) -> None:
        with contextlib.suppress(OSError):
            self.finish()


def _cells(column: Array) -> Array:
    return decimal_text(column) if column.type == DOUBLE else as_text(column)


def _csv_column(column: Array) -> tuple[Any, ...]:
    """Lay out numbers or statuses for `csv_lines`."""
    column = contiguous(column)
    if pa.types.is_dictionary(column.type):
        return column.indices.to_numpy().view(np.uint8), *text_buffers(column.dictionary)
    if column.type != INTEGER:
        return None, *text_buffers(_cells(column))
    values = np.frombuffer(column.buffers()[1], np.int64, len(column), 8 * column.offset)
    return values, np.asarray(column.is_valid()).view(np.uint8) if column.null_count else None


def _csv_cells(cells: Array) -> Array:
    """Put an apostrophe before text that a spreadsheet would run, and quote where needed."""
    cells = cells.fill_null("")
    is_formula = pc.and_not(
        pc.match_substring_regex(cells, FORMULA), pc.match_substring_regex(cells, SIGNED_NUMBER)
    )
    if pc.any(is_formula).as_py():
        cells = pc.if_else(is_formula, _between("'", cells, ""), cells)
    needs_quotes = pc.match_substring_regex(cells, r'[",;\t\r\n]')
    if pc.any(needs_quotes).as_py():
        quoted = _between('"', pc.replace_substring(cells, '"', '""'), '"')
        cells = pc.if_else(needs_quotes, quoted, cells)
    return cells


def _between(before: str, cells: Array, after: str) -> Array:
    return pc.binary_join_element_wise(pa.scalar(before, TEXT), pa.scalar(after, TEXT), cells)
