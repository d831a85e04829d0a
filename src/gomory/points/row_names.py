"""Matching the headings of a table to a model's rows, and to the other names that points have."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cached_property

from gomory.errors import InputError, closest, suggestion

_COUNTERS = (("", 0), ("column_", 0), ("V", 1))  # How pandas, Polars and R head a plain array.
_LABEL = re.compile(  # Headings of numbers that describe a point, and are no part of it.
    r"__index_level_[0-9]+__|unnamed: [0-9]+|id|index|scenario|p|prob|probability", re.IGNORECASE
)
_MOST_WARNINGS = 5
_ENDINGS = ("lower", "upper", "cost")
_SYNONYMS = {
    **{ending: ending for ending in _ENDINGS},
    **dict.fromkeys(("lb", "lo", "min"), "lower"),
    **dict.fromkeys(("ub", "up", "max"), "upper"),
    **dict.fromkeys(("obj", "price", "profit"), "cost"),
}


class RowNames:
    """Finds rows by name, ignoring case and outer spaces where that leaves only one.

    It finds `parameters` too, and the bounds and costs of `columns`. Messages call a row `noun`.
    """

    def __init__(
        self,
        rows: Sequence[str],
        columns: Sequence[str] = (),
        parameters: Sequence[str] = (),
        noun: str = "row",
    ) -> None:
        self.rows, self._columns, self._noun = rows, columns, noun
        self._named = [*rows, *parameters]
        self._exact, self._folded = set(self._named), _by_fold(self._named)

    @cached_property
    def _folded_columns(self) -> dict[str, list[str]]:
        return _by_fold(self._columns)

    def candidates(self, heading: str) -> list[str]:
        """Return the rows that a heading could name."""
        for spelling in (heading, heading.strip()):
            if spelling in self._exact:
                return [spelling]
        spellings = heading, heading.lstrip("#")  # NumPy writes its header line as a comment.
        for spelling in spellings:
            if rows := self._folded.get(_fold(spelling)):
                return rows
        for spelling in spellings:
            stem, _, ending = spelling.strip().rpartition(".")
            if ending.lower() in _ENDINGS and (columns := self._folded_columns.get(_fold(stem))):
                return [
                    f"{name}.{ending.lower()}" for name in ([stem] * (stem in columns) or columns)
                ]
        return []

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
            if hint := self._hint(heading, self._named) or _containing(heading, self._named):
                return self.refusal(heading[:80], hint)
        listed = f"; its {self._noun}s are {_listed(self.rows, ', ')}"
        return InputError(
            f"the model has no {self._noun} named {_listed(headings, ' or ')}{listed}"
        )

    def no_such(self, name: object) -> InputError:
        """Return the error for a name that had to be exact."""
        text = str(name)
        column = text if text in self._columns else text.rpartition(".")[0]
        hint = self._hint(text, self._named)
        if column in self._columns and (column == text or not hint):
            lower, upper, cost = (repr(f"{column}.{ending}") for ending in _ENDINGS)
            hint = f"; {column!r} is a column, so did you mean {upper}, {lower} or {cost}?"
        return self.refusal(name, hint or f"; its {self._noun}s are {_listed(self.rows, ', ')}")

    def refusal(self, name: object, hint: str) -> InputError:
        """Return the error for an unknown name."""
        return InputError(f"the model has no {self._noun} named {name!r}{hint}")

    def misspelt(self, heading: str, matched: Sequence[str | None]) -> str:
        """Return a suggestion if the heading resembles a row that the table leaves out."""
        given = set(matched)
        missing = [row for row in self._named if row not in given]
        return self._hint(heading, missing) if "." in heading else suggestion(heading[:80], missing)

    def unused(
        self, headings: Sequence[str], matched: Sequence[str | None], numeric: Sequence[bool]
    ) -> list[str]:
        """Return a warning for each column that may be meant for a row that is left out."""
        given = set(matched)
        missing = [row for row in self._named if row not in given]
        doubts: list[str] = []
        for heading, row, has_numbers in zip(headings, matched, numeric, strict=True):
            if row is not None or _LABEL.fullmatch(heading):
                continue
            if not (near := self._hint(heading, missing)) and not missing:
                continue
            if len(doubts) == _MOST_WARNINGS:
                return [*doubts, "further columns are not rows of the model either"]
            if has_numbers or near:
                hint = near or _containing(heading, missing)
                doubts.append(
                    f"the column {heading[:80]!r} is not a {self._noun} of the model, so it "
                    "changes nothing" + (hint or f"; no column gives {_listed(missing, ', ')}")
                )
        return doubts

    def _hint(self, heading: str, rows: Sequence[str]) -> str:
        """Suggest a bound or a cost if the heading is shaped like one, and otherwise a row."""
        parts = re.fullmatch(r"(.+)([._ ])([a-z]+)", _fold(heading[:200]))
        if parts and self._columns and _fold(heading) not in self._folded:
            stem, ending = parts[1], parts[3]
            if parts[2] == ".":
                ending = closest(ending, _SYNONYMS) or ending
                stem = (ending in _SYNONYMS and closest(stem, self._folded_columns)) or stem
            if ending in _SYNONYMS and stem in self._folded_columns:
                meant = f"{self._folded_columns[stem][0]}.{_SYNONYMS[ending]}"
                return suggestion(heading[:80], [meant, *rows]) or f"; did you mean {meant!r}?"
        return suggestion(heading[:80], rows)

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


def _by_fold(names: Sequence[str]) -> dict[str, list[str]]:
    folded: dict[str, list[str]] = {}
    for name in names:
        folded.setdefault(_fold(name), []).append(name)
    return folded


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
