"""Results that are shown as one table, in a terminal and in a notebook."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence

from gomory.numbers.exact import Number, to_float, to_text
from gomory.views.tables import html_table, text_table

_LONGEST_DECIMAL, _LONGEST_RATIO = 14, 8  # Characters that still read well in a table.
_SHOWN = 5  # Lines printed from each end of a long table.


class Report(ABC):
    """Gives a subclass its `repr` from `_title` and `_table`."""

    _labels = 1  # Columns of names, at the left.

    @abstractmethod
    def _title(self) -> str: ...

    @abstractmethod
    def _table(self) -> tuple[Sequence[str], Sequence[Sequence[str]]]: ...

    def __repr__(self) -> str:
        return f"{self._title()}\n{text_table(*self._table(), labels=self._labels)}"

    def _repr_html_(self) -> str:
        return html_table(*self._table(), caption=self._title())


def abridged(count: int, line: Callable[[int], list[str]]) -> list[list[str]]:
    """Return all the lines of a short table, or those at each end of a long one."""
    if count <= 2 * _SHOWN + 3:
        return [line(index) for index in range(count)]
    head, tail = [*map(line, range(_SHOWN))], map(line, range(count - _SHOWN, count))
    return [*head, ["..."] * len(head[0]), *tail]


def cell(value: Number | None, missing: str = "none") -> str:
    """Write a number exactly, or after `~` to six digits or more if it is a long fraction."""
    if value is None:
        return missing
    text = to_text(value)
    longest = _LONGEST_RATIO if "/" in text else _LONGEST_DECIMAL
    if len(text.lstrip("-")) <= longest or value.denominator == 1:
        return text
    rough = to_float(value)
    return f"~{rough:.2f}" if 10**4 <= abs(rough) < 10**13 else f"~{rough:.6g}"
