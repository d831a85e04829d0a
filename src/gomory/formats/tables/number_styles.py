"""Numbers as spreadsheets write them: decimal commas and thousands separators.

One decimal mark holds for a whole table. The first cell that can be read in only one way, such
as `2,5` or `1,234.5`, settles it; until one does, `1,234` is refused rather than guessed.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from typing import TypeAlias

import pyarrow.compute as pc

from gomory.errors import InputError
from gomory.formats.tables.columns import Array, short_numbers, to_numbers
from gomory.numbers.rationals import Rationals

Cells: TypeAlias = tuple[Array, Callable[[int], str]]
"""A column of text, and a function that says where its entry i is."""

_SPACERS = " '_\u00a0\u2009\u202f\u2019"
_MARK_NAMES = {".": "point", ",": "comma"}


def _grammar(mark: str, separator: str) -> str:
    gap = f"[{separator}{_SPACERS}]"
    thousands = f"[1-9][0-9]{{0,2}}(?:{gap}[0-9]{{3}})+"
    lakhs = f"[1-9][0-9]?(?:{gap}[0-9]{{2}})+{gap}[0-9]{{3}}"
    digits = f"(?:[0-9]+|{thousands}|{lakhs})(?:[{mark}][0-9]*)?|[{mark}][0-9]+"
    return f"^[-+\u2212]?(?:(?:{digits})(?:[eE][-+]?[0-9]+)?|[0-9]+ */ *[0-9]+)$"


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_ANY_STYLE = re.compile("|".join(_GRAMMARS.values()))


def looks_like_number(text: str) -> bool:
    """Whether a cell is a number in some style."""
    return bool(_ANY_STYLE.match(text.strip()))


class NumberStyle:
    """Reads the numbers of one table.

    `survey` gives all of its cells, and is called only if one of them is not an integer. `mark`
    is the decimal mark if the user gave it. With `points_are_usual`, `1.234` needs no evidence.
    """

    def __init__(
        self, survey: Callable[[], Iterable[Cells]], mark: str | None, points_are_usual: bool
    ) -> None:
        self._survey = survey
        self._points_are_usual = points_are_usual
        self._mark = mark
        self._surveyed = mark is not None
        self._evidence = "--decimal says"

    def read(self, column: Array, describe: Callable[[int], str]) -> Rationals:
        """Read a column of text exactly."""
        if not self._surveyed:
            if (values := short_numbers(column, None)) is not None:
                return values
            self._find_mark()
        plain_mark = self._mark or ("." if self._points_are_usual else None)
        if (values := short_numbers(column, plain_mark)) is not None:
            return values
        column = pc.utf8_trim_whitespace(column).fill_null("")
        mark = self._mark or "."
        refused = pc.invert(pc.match_substring_regex(column, _GRAMMARS[mark]))
        if self._mark is None:
            either = "," if self._points_are_usual else "[.,]"
            refused = pc.or_(refused, pc.match_substring_regex(column, either))
        if (index := pc.index(refused, True).as_py()) >= 0:
            raise InputError(f"{describe(index)} {self._fault(column[index].as_py())}")
        separator = "," if mark == "." else "."
        column = pc.replace_substring_regex(column, f"^[+]|[{separator}{_SPACERS}]", "")
        column = pc.replace_substring(pc.replace_substring(column, "\u2212", "-"), ",", ".")
        return to_numbers(column, describe)

    def _find_mark(self) -> None:
        self._surveyed = True
        for column, describe in self._survey():
            if short_numbers(column, None) is not None:
                continue
            column = pc.utf8_trim_whitespace(column)
            point, comma = (pc.match_substring_regex(column, _GRAMMARS[mark]) for mark in ".,")
            if (index := pc.index(pc.xor(point, comma), True).as_py()) >= 0:
                self._mark = "." if point[index].as_py() else ","
                self._evidence = f"{column[index].as_py()[:40]!r} shows ({describe(index)})"
                return

    def _fault(self, text: str) -> str:
        shown = repr(text[:40])
        if not text:
            return "is empty"
        if not looks_like_number(text):
            return f"must be a number, not {shown}"
        if self._mark is None:
            return (
                f"is {shown}, which is ambiguous: it could have a decimal mark or a thousands "
                "separator; say which mark is decimal with --decimal point or --decimal comma"
            )
        return (
            f"is {shown}, but the table's decimal mark is a {_MARK_NAMES[self._mark]}, "
            f"as {self._evidence}"
        )
