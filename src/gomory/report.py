"""Results that are shown as one table, in a terminal and in a notebook."""

from __future__ import annotations

from collections.abc import Sequence

from gomory.display import html_table, text_table
from gomory.exact import Number, to_float, to_text

_LONGEST = 14  # Characters of an exact number that still read well in a table.


class Report:
    """Gives a subclass its `repr` from `_title` and `_table`."""

    _labels = 1  # Columns of names, at the left.

    def _title(self) -> str:
        raise NotImplementedError

    def _table(self) -> tuple[Sequence[str], Sequence[Sequence[str]]]:
        raise NotImplementedError

    def __repr__(self) -> str:
        return f"{self._title()}\n{text_table(*self._table(), labels=self._labels)}"

    def _repr_html_(self) -> str:
        return html_table(*self._table(), caption=self._title())


def cell(value: Number | None, missing: str = "none") -> str:
    """Write a number exactly, or after `~` to six digits if it is a long fraction."""
    if value is None:
        return missing
    text = to_text(value)
    return text if len(text) <= _LONGEST or value.denominator == 1 else f"~{to_float(value):.6g}"
