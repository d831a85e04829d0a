"""Matching the headings of a table to the rows of a model."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence

from gomory.errors import InputError, suggestion

_COUNTERS = (("", 0), ("column_", 0), ("V", 1))  # How pandas, Polars and R head a plain array.
_LABEL = re.compile(  # Headings of numbers that describe a point, and are no part of it.
    r"__index_level_[0-9]+__|unnamed: [0-9]+|id|index|scenario|p|prob|probability", re.IGNORECASE
)
_MOST_WARNINGS = 5


class RowNames:
    """Finds rows by name, ignoring case and outer spaces where that leaves only one."""

    def __init__(self, rows: Sequence[str]) -> None:
        self.rows = rows
        self._exact = set(rows)
        self._folded: dict[str, list[str]] = {}
        for row in rows:
            self._folded.setdefault(_fold(row), []).append(row)

    def candidates(self, heading: str) -> list[str]:
        """Return the rows that a heading could name."""
        for spelling in (heading, heading.strip()):
            if spelling in self._exact:
                return [spelling]
        # NumPy writes its header line as a comment.
        return self._folded.get(_fold(heading)) or self._folded.get(_fold(heading.lstrip("#")), [])

    def match(self, headings: Sequence[str]) -> list[str | None]:
        """Return the row that each heading names, or None. At least one must name a row."""
        matched: list[str | None] = []
        seen = set()
        for heading in headings:
            rows = self.candidates(heading)
            if len(rows) > 1:
                raise InputError(f"the column {heading!r} could be row {rows[0]!r} or {rows[1]!r}")
            if rows and rows[0] in seen:
                raise InputError(f"the row {rows[0]!r} is repeated")
            seen.update(rows)
            matched.append(rows[0] if rows else None)
        if not seen:
            raise self.unknown(headings)
        return matched

    def are_positions(self, headings: Sequence[str]) -> bool:
        """Whether the headings only count the rows, as is usual for a plain array."""
        is_count = len(headings) == len(self.rows) and any(
            all(heading == f"{word}{index}" for index, heading in enumerate(headings, first))
            for word, first in _COUNTERS
        )
        return is_count and not any(map(self.candidates, headings))

    def unknown(self, headings: Sequence[str]) -> InputError:
        """Return the error for headings of which none names a row."""
        for heading in headings[:50]:
            if hint := suggestion(heading[:80], self.rows) or _containing(heading, self.rows):
                return InputError(f"the model has no row named {heading[:80]!r}{hint}")
        return InputError(
            f"the model has no row named {_listed(headings, ' or ')}; "
            f"its rows are {_listed(self.rows, ', ')}"
        )

    def misspelt(self, heading: str, matched: Sequence[str | None]) -> str:
        """Return a suggestion if the heading resembles a row that the table leaves out."""
        given = set(matched)
        return suggestion(heading[:80], [row for row in self.rows if row not in given])

    def unused(
        self, headings: Sequence[str], matched: Sequence[str | None], numeric: Sequence[bool]
    ) -> list[str]:
        """Return a warning for each column that may be meant for a row that is left out."""
        given = set(matched)
        missing = [row for row in self.rows if row not in given]
        doubts: list[str] = []
        for heading, row, has_numbers in zip(headings, matched, numeric, strict=True):
            if row is not None or not missing or _LABEL.fullmatch(heading):
                continue
            if len(doubts) == _MOST_WARNINGS:
                return [*doubts, "further columns are not rows of the model either"]
            hint = suggestion(heading[:80], missing) or _containing(heading, missing)
            if has_numbers or suggestion(heading[:80], missing):
                doubts.append(
                    f"the column {heading[:80]!r} is not a row of the model, so it changes nothing"
                    + (hint or f"; no column gives {_listed(missing, ', ')}")
                )
        return doubts

    def check_upright(self, labels: Iterable[str], where: str) -> None:
        """Refuse a table that has the names of rows down a column, whose cells are `labels`."""
        named = [rows[0] for label in labels if (rows := self.candidates(label))]
        if len(named) > len(set(named)):
            raise InputError(
                f"{where} names rows such as {named[0]!r} again and again, so the table is in long "
                "form; pivot it, so that each row of the model is a column and each point a line"
            )
        if named:
            raise InputError(
                f"{where} names rows such as {named[0]!r}, so the table is transposed; each row of "
                "the model must be a column, and each point a line"
            )


def _containing(heading: str, rows: Sequence[str]) -> str:
    """Suggest the longest row whose name is some of the words of a heading."""
    words = _words(heading[:200])
    inside = [row for row in rows if _words(row).strip() and _words(row) in words]
    return f"; did you mean {max(inside, key=len)!r}?" if inside else ""


def _words(name: str) -> str:
    return " " + " ".join(re.findall(r"[^\W_]+", _fold(name))) + " "


def _fold(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).replace("\u200b", "").split()).casefold()


def _listed(names: Sequence[str], joint: str) -> str:
    return joint.join(repr(name[:40]) for name in names[:8]) + (", ..." if len(names) > 8 else "")
