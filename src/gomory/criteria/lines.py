"""A study's lines as a CSV file."""

from __future__ import annotations

import csv
import io
import os
from collections.abc import Iterable, Sequence
from typing import Any

from gomory.atomic import write_whole
from gomory.formats.formulas import guarded
from gomory.numbers.exact import Number, to_text


def write_lines(
    path: str | os.PathLike[str], columns: Sequence[str], lines: Iterable[Sequence[Any]]
) -> None:
    """Exact numbers stay exact, and None is left empty."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(map(_cell, line) for line in lines)
    write_whole(path, text.getvalue().encode(errors="backslashreplace"))


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return guarded(value)
    return to_text(value) if isinstance(value, Number) and type(value) is not bool else value
