"""Matching the headings of a table to a model's rows, and to the other names that points have."""

from __future__ import annotations

import copy
import re
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import filterfalse, islice

from gomory.errors import InputError, closest, suggestion
from gomory.numbers.exact import Number
from gomory.points.wording import SYNONYMS, fold, is_plain_unit, split_remark, unglued, words_of

MAX_OTHER_COLUMNS = 2**14
"""The most columns of a table that name nothing. A spreadsheet has no more."""

LABEL = re.compile(
    r"__index_level_[0-9]+__|__null_dask_index__|unnamed: [0-9]+|id|index|scenario|p|prob"
    r"|probability",
    re.IGNORECASE,
)
"""Headings of numbers that describe a point, and are no part of it."""

_COUNTERS = (("", 0), ("column_", 0), ("V", 1))  # How pandas, Polars and R head a plain array.
_ENDINGS = ("lower", "upper", "cost")
_IN = re.compile(r"(?=\.in\.)", re.IGNORECASE)
_MOST_WARNINGS = 5
_MOST_WORDS = 12


class RowNames:
    """Finds rows by name, ignoring case, outer spaces and a unit where that leaves only one.

    It finds `parameters` too, and the bounds, costs and coefficients of `columns`. Messages call a
    row `noun`. `in_model(name)` is its value in the model, or None for a bound that it lacks.
    """

    def __init__(
        self,
        rows: Sequence[str],
        columns: Sequence[str] = (),
        parameters: Sequence[str] = (),
        noun: str = "row",
        in_model: Callable[[str], Number | None] | None = None,
    ) -> None:
        self.rows, self.parameters, self._columns, self._noun = rows, parameters, columns, noun
        self.in_model = in_model or dict[str, Number]().get
        self._named = [*rows, *parameters]
        self._exact = set(self._named)
        self._takes_remarks = self._takes_entries = True

    @cached_property
    def _folded(self) -> dict[str, list[str]]:
        return _by_fold(self._named)

    @cached_property
    def _folded_columns(self) -> dict[str, list[str]]:
        return _by_fold(self._columns)

    @cached_property
    def _worded_columns(self) -> dict[tuple[str, ...], str]:
        return {words_of(name): name for name in self._columns}

    @cached_property
    def _indexed(self) -> set[str]:
        """The stems of names such as `demand(north)`, after which brackets hold no unit."""
        return {fold(parts[0]) for name in self._named if (parts := split_remark(name))}

    def without_remarks(self) -> RowNames:
        """Return the same names, of which `labour (h)` is none."""
        twin = copy.copy(self)
        twin._takes_remarks = False
        return twin

    def without_entries(self) -> RowNames:
        """Return the same names, of which `chairs.in.labour` is none."""
        twin = copy.copy(self)
        twin._takes_entries = False
        return twin

    def candidates(self, heading: str) -> list[str]:
        """Return the rows that a heading could name."""
        return self.spelt(heading) or (self.before_remark(heading) if self._takes_remarks else [])

    def before_remark(self, heading: str) -> list[str]:
        """Return the rows that a heading such as `labour (h)` could name without its brackets."""
        parts = split_remark(heading)
        return self.spelt(parts[0]) if parts and fold(parts[0]) not in self._indexed else []

    def spelt(self, heading: str) -> list[str]:
        """Return the rows that all of a heading could name."""
        for spelling in (heading, heading.strip()):
            if spelling in self._exact:
                return [spelling]
        spellings = heading, heading.lstrip("#")  # NumPy writes its header line as a comment.
        for spelling in spellings:
            if rows := self._folded.get(fold(spelling)):
                return rows
        for spelling in spellings:
            stem, _, ending = spelling.strip().rpartition(".")
            if ending.lower() in _ENDINGS and (columns := self._folded_columns.get(fold(stem))):
                return [
                    f"{name}.{ending.lower()}" for name in ([stem] * (stem in columns) or columns)
                ]
            for stem, row in entry_parts(spelling.strip()) if self._takes_entries else ():
                columns, rows = self._folded_columns.get(fold(stem), []), self._rows_spelt(row)
                if names := [
                    f"{c}.in.{r}" for c in [stem] * (stem in columns) or columns for r in rows
                ]:
                    return names
        return []

    def _rows_spelt(self, text: str) -> list[str]:
        rows = [text] if text in self._exact else self._folded.get(fold(text), [])
        return [row for row in rows if row not in self.parameters]

    def bound_side(self, name: str) -> int:
        """Return 1 for the name of an upper bound, -1 for that of a lower, and otherwise 0."""
        column, _, ending = name.rpartition(".")
        is_bound = name not in self._exact and column in self._folded_columns.get(fold(column), ())
        return is_bound * ((ending == "upper") - (ending == "lower"))

    def match(self, headings: Sequence[str]) -> list[str | None]:
        """Return the row that each heading names, or None. At least one must name a row.

        Beside `labour`, a column such as `labour (last year)` is only a label.
        """
        self.check_width(headings)
        matched: list[str | None] = []
        spelt, seen = list(map(self.spelt, headings)), set()
        taken = {row for rows in spelt for row in rows}
        for heading, rows in zip(headings, spelt, strict=True):
            rows = rows or [row for row in self.candidates(heading) if row not in taken]
            if len(rows) > 1:
                raise InputError(f"the column {heading!r} could be row {rows[0]!r} or {rows[1]!r}")
            if rows and rows[0] in seen:
                raise InputError(f"the row {rows[0]!r} is repeated")
            seen.update(rows)
            matched.append(rows[0] if rows else None)
        if not seen:
            raise self.unknown(headings)
        return matched

    def check_width(self, cells: Sequence[str]) -> None:
        """Refuse a first line that has far more cells than could be of use."""
        if len(cells) > max(MAX_OTHER_COLUMNS, len(self.rows) + 1):
            excess = islice(filterfalse(self.candidates, cells), MAX_OTHER_COLUMNS, None)
            if next(excess, None) is not None:
                raise InputError(
                    f"the table has {len(cells):,} columns, but at most {MAX_OTHER_COLUMNS:,} may "
                    f"be other than {self._noun}s of the model; give each point a line of its own"
                )

    def remarked(self, headings: Sequence[str], matched: Sequence[str | None]) -> list[str]:
        """Return a warning for each matched heading that may say more than its unit."""
        return [
            f"the column {heading[:80]!r} is read as {row!r}, with its numbers as they stand"
            for heading, row in zip(headings, matched, strict=True)
            if row and not self.spelt(heading) and (parts := split_remark(heading))
            if not is_plain_unit(parts[1])
        ][:_MOST_WARNINGS]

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
            hint = self._hint(heading, self._named) or _containing(heading, self._named)
            if hint := hint or self._about_a_column(heading):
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
            hint = _endings(column)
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
        """Return a warning for each column that may be meant to set something, but does not."""
        given = set(matched)
        missing = [row for row in self._named if row not in given]
        are_results = {"status", "objective"}.issubset(headings)
        doubts: list[str] = []
        for heading, row, has_numbers in zip(headings, matched, numeric, strict=True):
            if row is not None or LABEL.fullmatch(heading):
                continue
            near = self._hint(heading, missing)
            if has_numbers and not (near or are_results):
                near = _containing(heading, missing) or self._about_a_column(heading)
            if not (near or (has_numbers and missing)):
                continue
            if len(doubts) == _MOST_WARNINGS:
                return [*doubts, "further columns are not rows of the model either"]
            doubts.append(
                f"the column {heading[:80]!r} is not a {self._noun} of the model, so it "
                "changes nothing" + (near or f"; no column gives {_listed(missing, ', ')}")
            )
        return doubts

    def _about_a_column(self, heading: str) -> str:
        """Suggest a bound or a cost if some of the heading's words name a column."""
        words = words_of(heading)[:_MOST_WORDS]
        if len(words) == 1 and words not in self._worded_columns:
            parts = unglued(words[0])
            words = parts if any((part,) in self._worded_columns for part in parts) else words
        spans = [(i, i + n) for n in range(len(words), 0, -1) for i in range(len(words) - n + 1)]
        for start, stop in spans:
            if column := self._worded_columns.get(words[start:stop]):
                kinds = [SYNONYMS[w] for w in (*words[:start], *words[stop:]) if w in SYNONYMS]
                return f"; did you mean {f'{column}.{kinds[0]}'!r}?" if kinds else _endings(column)
        kinds = [SYNONYMS[word] for word in words if word in SYNONYMS]
        rest = " ".join(word for word in words if word not in SYNONYMS)
        if kinds and rest and (close := closest(rest, self._columns)):
            return f"; did you mean {f'{close}.{kinds[0]}'!r}?"
        return ""

    def _hint(self, heading: str, rows: Sequence[str]) -> str:
        """Suggest a bound or a cost if the heading is shaped like one, and otherwise a row."""
        for stem, row in (
            entry_parts(heading[:200]) if self._columns and self._takes_entries else ()
        ):
            column, near = closest(stem, self._columns), closest(row, self.rows)
            if column and near and (meant := f"{column}.in.{near}") != heading:
                return f"; did you mean {meant!r}?"
            if (stem in self._columns) != (row in self.rows):
                lacking = f"row {row!r}" if stem in self._columns else f"column {stem!r}"
                return f"; it is shaped like a coefficient, but there is no {lacking}"
        parts = re.fullmatch(r"(.+)([._ ])([a-z]+)", fold(heading[:200]))
        if parts and self._columns and fold(heading) not in self._folded:
            stem, ending = parts[1], parts[3]
            if parts[2] == ".":
                ending = closest(ending, SYNONYMS) or ending
                stem = (ending in SYNONYMS and closest(stem, self._folded_columns)) or stem
            if ending in SYNONYMS and stem in self._folded_columns:
                meant = f"{self._folded_columns[stem][0]}.{SYNONYMS[ending]}"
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


def entry_parts(name: str) -> list[tuple[str, str]]:
    """Return each way to read a name as `COLUMN.in.ROW`."""
    return [(name[: at.start()], name[at.start() + 4 :]) for at in _IN.finditer(name)]


def _by_fold(names: Sequence[str]) -> dict[str, list[str]]:
    folded: dict[str, list[str]] = {}
    for name in names:
        folded.setdefault(fold(name), []).append(name)
    return folded


def _containing(heading: str, rows: Sequence[str]) -> str:
    """Suggest the longest row whose name is some of the words of a heading."""
    words = f" {' '.join(words_of(heading))} "
    inside = [row for row in rows if (own := " ".join(words_of(row))) and f" {own} " in words]
    return f"; did you mean {max(inside, key=len)!r}?" if inside else ""


def _endings(column: str) -> str:
    lower, upper, cost = (repr(f"{column}.{ending}") for ending in _ENDINGS)
    return f"; {column!r} is a column, so did you mean {upper}, {lower} or {cost}?"


def _listed(names: Sequence[str], joint: str) -> str:
    return joint.join(repr(name[:40]) for name in names[:8]) + (", ..." if len(names) > 8 else "")
