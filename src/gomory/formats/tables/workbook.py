"""Scenario tables in Excel workbooks."""

from __future__ import annotations

import datetime
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from itertools import islice
from typing import IO, Any

import pyarrow as pa

from gomory.errors import InputError, require, suggestion
from gomory.formats.tables.columns import TEXT
from gomory.formats.tables.headers import (
    FURTHER_LINES,
    HEAD_LINES,
    Header,
    Record,
    check_upright,
    find_header,
    no_header,
)
from gomory.formats.tables.notes import Body
from gomory.formats.tables.sheets import BATCH_CELLS, Batch, Sheet
from gomory.numbers.exact import exact, to_text
from gomory.numbers.floats import NumberReader
from gomory.points.row_names import RowNames

MAX_WORKBOOK_BYTES = 2**30
"""The largest workbook once unpacked. Its cells are kept in memory."""

_MAX_ROWS = 2**20  # Excel's own limit.


class _Number(str):
    """The text of a numeric cell, and its value."""

    value: float


def read_workbook(
    file: IO[bytes], names: RowNames, wanted: str | None, reader: NumberReader
) -> Sheet:
    """Read the sheet called `wanted`, or else the visible one that names the most rows."""
    openpyxl = require("openpyxl", "excel")
    load = partial(openpyxl.load_workbook, file, read_only=True, keep_links=False)
    try:
        with zipfile.ZipFile(file) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_WORKBOOK_BYTES:
                raise InputError(
                    f"once unpacked, it is larger than the limit of {MAX_WORKBOOK_BYTES:,} bytes"
                )
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            with closing(load(data_only=True)) as book:
                title, header, doubts = _choose_sheet(book, names, wanted)
                empty_rows: set[int] = set()
                batches = list(_batches(_records(book[title], empty_rows), header, reader))
            if empty_rows := {row for row in empty_rows if row > header.line}:
                with closing(load(data_only=False)) as book:
                    doubts += _unsaved_formulas(book[title], empty_rows)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # A damaged workbook can fail in any layer: zip, XML or openpyxl.
        raise InputError(f"it is not a readable xlsx workbook ({error})") from None
    return Sheet(header.headings, partial(iter, batches), False, doubts, header.revisions)


def _choose_sheet(book: Any, names: RowNames, wanted: str | None) -> tuple[str, Header, list[str]]:
    if wanted is not None and wanted not in book.sheetnames:
        hint = suggestion(wanted, book.sheetnames) or f"; it has {', '.join(book.sheetnames)}"
        raise InputError(f"it has no sheet named {wanted!r}{hint}")
    heads = {
        sheet.title: list(islice(_records(sheet, set()), HEAD_LINES))
        for sheet in book.worksheets
        if sheet.title == wanted or (wanted is None and sheet.sheet_state == "visible")
    }
    found = {title: header for title, head in heads.items() if (header := find_header(head, names))}
    if not found:
        title = next((title for title, head in heads.items() if head), None)
        records = () if title is None else _records(book[title], set())
        raise no_header(list(islice(records, FURTHER_LINES)), names)
    title = max(found, key=lambda title: found[title].score[:3])
    check_upright(heads[title], found[title], names)
    doubts = list(found[title].doubts)
    if other := next((other for other in found if other != title), None):
        doubts.append(f"the sheet {title!r} is read, not {other!r}; --sheet chooses another")
    return title, found[title], doubts


def _records(sheet: Any, empty_rows: set[int]) -> Iterator[Record]:
    """Yield the rows that hold something, and note those that have cells but no values."""
    sheet.reset_dimensions()  # Some writers state them wrongly.
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if number > _MAX_ROWS:
            raise InputError(f"a sheet has more than the limit of {_MAX_ROWS:,} rows")
        cells = [_text(value) for value in values]
        if "".join(cells).strip():
            yield number, cells
        elif cells:
            empty_rows.add(number)


def _text(value: Any) -> str:
    if type(value) is float and abs(value) < float("inf"):
        text = _Number(to_text(exact(value, "a cell")))
        text.value = value
        return text
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()
    return "" if value is None else str(value)


def _batches(records: Iterator[Record], header: Header, reader: NumberReader) -> Iterator[Batch]:
    width, body = header.positions[-1] + 1, Body(header)
    below = (
        (number, [*cells, *[""] * (width - len(cells))])
        for number, cells in records
        if number > header.line
    )
    is_last = False
    while not is_last:
        points = body.points(part := list(islice(below, max(BATCH_CELLS // 16 // width, 1))))
        if is_last := not part:
            body.finish()
        columns = [
            [
                _ratio(cells[k], reader) if position in header.numeric else cells[k]
                for _, cells in points
            ]
            for k, position in enumerate(header.positions)
        ]
        place = partial(_place, [number for number, _ in points])
        yield Batch([pa.array(cells, TEXT) for cells in columns], place, body.doubts)


def _ratio(cell: str, reader: NumberReader) -> str:
    """Write a numeric cell in the form that is the same in every number style."""
    if not isinstance(cell, _Number):
        return cell
    number = reader.number(cell.value, "a cell")
    return f"{number.numerator}/{number.denominator}"


def _place(numbers: list[int], index: int) -> str:
    return f"line {numbers[index]}"


def _unsaved_formulas(sheet: Any, empty_rows: set[int]) -> list[str]:
    return [
        f"line {number} has formulas but no saved values, so it and any like it are skipped; "
        "if they should have values, save the workbook from a spreadsheet program"
        for number, _ in islice((row for row in _records(sheet, set()) if row[0] in empty_rows), 1)
    ]
