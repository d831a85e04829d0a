"""What the readers of scenario tables give, and finding the header among lines of cells."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from gomory.errors import InputError
from gomory.formats.tables.number_styles import looks_like_number
from gomory.model import counted
from gomory.points.row_names import RowNames

Record: TypeAlias = tuple[int, list[str]]
"""The number of a line that is not empty, and its cells."""

HEAD_LINES = 200
"""The header must be among this many lines that are not empty."""

BATCH_CELLS = 2**20
"""About how many cells of a table are in memory at once."""


@dataclass(frozen=True)
class Batch:
    """Consecutive points: an Arrow array for each heading. `place(i)` is such as "line 7"."""

    columns: Sequence[Any]
    place: Callable[[int], str]


@dataclass(frozen=True)
class Sheet:
    """A table in any format. `batches` reads it from the start each time that it is called."""

    headings: Sequence[str]
    batches: Callable[[], Iterator[Batch]]
    points_are_usual: bool = True
    doubts: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Header:
    """Where a table starts: its data follow line `line`, in the cells at `positions`.

    Of two readings of the same lines, the one with the higher `score` is the likelier.
    """

    line: int
    headings: list[str]
    positions: list[int]
    score: tuple[int, ...]
    doubts: list[str] = field(default_factory=list)

    def select(self, cells: list[str], place: str) -> list[str]:
        """Return the cells of a line that are under a heading. There must be no others."""
        width = self.positions[-1] + 1
        if len(cells) == width == len(self.positions):
            return cells
        if len(cells) < width or any(cell.strip() for cell in cells[width:]):
            raise InputError(
                f"{place} has {counted(len(cells), 'cell')}, but the table has "
                f"{counted(width, 'column')}; a cell that holds the separator needs quotes"
            )
        selected = [cells[position] for position in self.positions]
        if sum(map(_is_filled, selected)) != sum(map(_is_filled, cells)):
            raise InputError(f"{place} has a value in a column without a heading")
        return selected


def find_header(records: Sequence[Record], names: RowNames) -> Header | None:
    """Find the line that names rows of the model, below any title."""
    best: tuple[tuple[int, ...], int] | None = None
    for index, (_, cells) in enumerate(records):
        named = [position for position, cell in enumerate(cells) if names.candidates(cell)]
        if not named or (_is_data(cells) and (index or len(named) < sum(map(_is_filled, cells)))):
            continue
        if index and all(looks_like_number(cells[position]) for position in named):
            continue
        below = records[index + 1][1] if index + 1 < len(records) else []
        fits = all(place < len(below) and looks_like_number(below[place]) for place in named)
        score: tuple[int, ...] = (1, len(named), fits, len(cells))
        if best is None or score[:3] > best[0][:3]:
            best = score, index
    if best is None:
        return _without_header(records, names)
    score, index = best
    line, cells = records[index]
    used = {
        position
        for _, later in records[index:]
        for position, cell in enumerate(later[: len(cells)])
        if _is_filled(cell)
    }
    positions = sorted(used)
    headings = [cells[position].strip() or f"column {position + 1}" for position in positions]
    doubts = [
        f"line {number} is above the header, so its numbers are skipped"
        for number, above in records[:index]
        if _is_data(above)
    ][:1]
    if _is_data(cells):
        doubts.append(f"line {line} is read as the header, since its numbers are names of rows")
    return Header(line, headings, positions, score, doubts)


def no_header(records: Sequence[Record], names: RowNames) -> InputError:
    """Say why `find_header` found nothing."""
    if not records:
        return InputError("the table is empty")
    line, cells = records[0]
    if _is_data(cells):
        return InputError(
            f"line {line} has {counted(sum(map(_is_filled, cells)), 'number')}, but a table with "
            f"no header needs one column for each of the model's {counted(len(names.rows), 'row')}"
        )
    first_data = next(
        (
            index
            for index, (_, row) in enumerate(records)
            if index and any(map(looks_like_number, row))
        ),
        1,
    )
    line, cells = records[first_data - 1]
    return InputError(f"line {line}: {names.unknown([cell for cell in cells if cell.strip()])}")


def _without_header(records: Sequence[Record], names: RowNames) -> Header | None:
    if not records or not _is_data(records[0][1]):
        return None
    line, cells = records[0]
    filled = [position for position, cell in enumerate(cells) if _is_filled(cell)]
    if len(filled) != len(names.rows) and len(cells) != len(names.rows):
        return None
    positions = filled if len(filled) == len(names.rows) else list(range(len(cells)))
    return Header(line - 1, list(names.rows), positions, (0, len(cells)))


def _is_filled(cell: str) -> bool:
    return bool(cell.strip())


def _is_data(cells: list[str]) -> bool:
    return all(looks_like_number(cell) for cell in cells if cell.strip())
