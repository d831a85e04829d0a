"""Scenario tables as text: CSV, TSV and their regional forms.

Arrow reads the regular stretches of a file. Python's `csv` reads those with odd quotes or lines
of uneven length, and finds the line of a fault.
"""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterator
from functools import partial, reduce
from itertools import islice
from typing import IO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from gomory.errors import InputError
from gomory.formats.tables.columns import TEXT, Array
from gomory.formats.tables.sheets import (
    HEAD_LINES,
    Batch,
    Header,
    Record,
    Sheet,
    find_header,
    no_header,
)
from gomory.formats.text import text_blocks
from gomory.points.row_names import RowNames

MAX_LINE_CHARACTERS = 2**24

_NO_SEPARATOR = "\x1f"
_SEPARATORS = (_NO_SEPARATOR, "\t", ";", "|", ",")
_EXCEL_HINT = re.compile(r'\A"?sep=.?"?[,;\t]*$', re.MULTILINE | re.IGNORECASE)


class _OpenQuoteError(InputError):
    """The text ends inside the quoted cell of the record that starts at `line`."""

    def __init__(self, line: int) -> None:
        super().__init__(f"line {line} opens a quote that is never closed")
        self.line = line


def read_delimited(file: IO[bytes], encoding: str, names: RowNames) -> Sheet:
    """Find the separator and the header, which are those that name the most rows."""
    blocks = partial(_whole_lines, file, encoding)
    head = _EXCEL_HINT.sub("", "".join(islice(blocks(), 2)))
    heads = {separator: _head(head, separator) for separator in _SEPARATORS}
    found = {
        separator: header
        for separator, records in heads.items()
        if (header := find_header(records, names))
    }
    if not found:
        widest = max(heads.values(), key=lambda records: sum(len(row) > 1 for _, row in records))
        if not widest:
            list(_records(head, ",", 1))
        raise no_header(widest, names)
    separator = max(found, key=lambda separator: found[separator].score)
    header = found[separator]
    doubts = list(header.doubts)
    if separator == _NO_SEPARATOR:
        doubts += [
            f"line {line}: the table has one column, so {cells[0][:40]!r} is read as one number"
            for line, cells in heads[separator]
            if line > header.line and "," in cells[0]
        ][:1]
    batches = partial(_batches, blocks, separator, header)
    return Sheet(header.headings, batches, separator in (",", _NO_SEPARATOR), doubts)


def _whole_lines(file: IO[bytes], encoding: str) -> Iterator[str]:
    """Yield the text in blocks that end at the end of a line."""
    rest = ""
    for block in text_blocks(file, encoding):
        lines, newline, rest = (rest + block).rpartition("\n")
        if len(rest) > MAX_LINE_CHARACTERS:
            raise InputError(
                f"a line is longer than the limit of {MAX_LINE_CHARACTERS:,} characters"
            )
        if newline:
            yield lines + newline
    if rest:
        yield rest + "\n"


def _head(text: str, separator: str) -> list[Record]:
    """Read the first lines leniently, since the separator is only a guess."""
    records: list[Record] = []
    try:
        records.extend(islice(_records(text, separator, 1, strict=False), HEAD_LINES))
    except InputError:
        return records
    return records


def _records(
    text: str, separator: str, first_line: int, *, strict: bool = True
) -> Iterator[Record]:
    """Yield the records that are not empty, each with the number of its last line."""
    if strict:
        text = re.sub(rf'(?<=[^\s"{separator}]") +(?=[{separator}\n])', "", text)
    lines = io.StringIO(text).readlines()
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    done = first_line - 1
    try:
        for cells in reader:
            done = first_line - 1 + reader.line_num
            # pandas writes a missing value in a table of one column as "".
            is_missing = separator == _NO_SEPARATOR and lines[reader.line_num - 1] == '""\n'
            if is_missing or "".join(cells).strip():
                yield done, cells
    except csv.Error as error:
        if "end of data" in str(error):
            raise _OpenQuoteError(done + 1) from None
        raise InputError(
            f"line {done + 1} has a stray quote or too long a cell ({error})"
        ) from None


def _batches(
    blocks: Callable[[], Iterator[str]], separator: str, header: Header
) -> Iterator[Batch]:
    line, unfinished = 1, ""
    for block in blocks():
        text, unfinished = unfinished + block, ""
        if line <= header.line:
            *skipped, text = text.split("\n", header.line - line + 1)
            line += len(skipped)
        if (columns := _regular_columns(text, separator, header)) is not None:
            yield Batch(columns, partial(_place, text, separator, line))
        else:
            records: list[Record] = []
            try:
                records.extend(_records(text, separator, line))
            except _OpenQuoteError as error:
                unfinished = text.split("\n", error.line - line)[-1]
                text = text.removesuffix(unfinished)
            yield _irregular_batch(records, header)
        line += text.count("\n")
    if unfinished:
        raise _OpenQuoteError(line)


def _regular_columns(text: str, separator: str, header: Header) -> list[Array] | None:
    """Read lines that have just the header's cells, and quotes only around whole cells."""
    if header.positions[-1] >= len(header.positions):
        return None
    if '"' in text:
        regular = f'^(?:(?:"[^"\n]*"|[^"\n{separator}]*)[{separator}\n])*$'
        if separator == _NO_SEPARATOR or not pc.match_substring_regex(text, regular).as_py():
            return None
    keys = [str(position) for position in header.positions]
    data = text.encode()
    try:
        table = pyarrow.csv.read_csv(
            pa.py_buffer(data),
            pyarrow.csv.ReadOptions(column_names=keys, use_threads=False, block_size=len(data) + 1),
            pyarrow.csv.ParseOptions(delimiter=separator),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(keys, TEXT), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    columns = [column.combine_chunks() for column in table.columns]
    if pc.any(_is_blank(columns[0])).as_py():
        filled = ~reduce(np.logical_and, (np.asarray(_is_blank(column)) for column in columns))
        columns = [column.filter(filled) for column in columns]
    return columns


def _is_blank(column: Array) -> Array:
    return pc.or_(pc.utf8_is_space(column), pc.equal(pc.binary_length(column), 0))


def _irregular_batch(records: list[Record], header: Header) -> Batch:
    lines = [header.select(cells, f"line {line}") for line, cells in records]
    columns = [pa.array([cells[i] for cells in lines], TEXT) for i in range(len(header.headings))]
    return Batch(columns, lambda index: f"line {records[index][0]}")


def _place(text: str, separator: str, first_line: int, index: int) -> str:
    line, _ = next(islice(_records(text, separator, first_line), index, None))
    return f"line {line}"
