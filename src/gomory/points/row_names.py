"""Matching the headings of a table to the rows of a model."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence

from gomory.errors import InputError, suggestion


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
        """Whether the headings only count the rows, as pandas and Polars do for a plain array."""
        counts = [heading.removeprefix("column_") for heading in headings]
        is_count = counts == [str(index) for index in range(len(self.rows))]
        return is_count and not any(map(self.candidates, headings))

    def unknown(self, headings: Sequence[str]) -> InputError:
        """Return the error for headings of which none names a row."""
        for heading in headings[:50]:
            if hint := suggestion(heading[:80], self.rows):
                return InputError(f"the model has no row named {heading[:80]!r}{hint}")
        return InputError(
            f"the model has no row named {_listed(headings, ' or ')}; "
            f"its rows are {_listed(self.rows, ', ')}"
        )

    def misspelt(self, heading: str, matched: Sequence[str | None]) -> str:
        """Return a suggestion if the heading resembles a row that the table leaves out."""
        given = set(matched)
        return suggestion(heading[:80], [row for row in self.rows if row not in given])


def _fold(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).replace("\u200b", "").split()).casefold()


def _listed(names: Sequence[str], joint: str) -> str:
    return joint.join(repr(name[:40]) for name in names[:8]) + (", ..." if len(names) > 8 else "")
