"""What `ValueFunction.curve` returns."""

from __future__ import annotations

import os
from bisect import bisect_left
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from gomory.errors import InputError, require
from gomory.model import Model, counted
from gomory.numbers.exact import Number, exact, simplify, to_float, to_text
from gomory.results import STATUS_WORDS, Status
from gomory.views.report import Report, abridged, cell

FIELDS = ("low", "high", "includes_low", "includes_high", "status", "at_low", "at_high", "slope")
_NAMED = 12  # Whole columns in one line of a table.


@dataclass(frozen=True)
class Piece:
    """From `low` to `high`, with the ends that it includes, the optimum is a line.

    That goes from `at_low` to `at_high` with this `slope`. `whole` has the values of the whole
    columns, by name, in a solution that is optimal all along it. With no optimum, those are None.
    """

    low: Number
    high: Number
    includes_low: bool
    includes_high: bool
    status: Status
    at_low: Number | None = None
    at_high: Number | None = None
    slope: Number | None = None
    whole: Mapping[str, int] | None = None


class Curve(Report):
    """The optimum of `model` along `name`. From `low` to `high`, each number is in one piece."""

    def __init__(self, model: Model, name: str, pieces: Sequence[Piece]) -> None:
        self.model, self.name, self.pieces = model, name, tuple(pieces)
        self.low, self.high = pieces[0].low, pieces[-1].high

    def __call__(self, value: Any) -> Number | None:
        """Return the exact optimum at a value, or None if there is none."""
        value = exact(value, self.name)
        if not self.low <= value <= self.high:
            raise InputError(
                f"the curve goes from {to_text(self.low)} to {to_text(self.high)}, so it does not "
                f"reach {to_text(value)}"
            )
        index = bisect_left(self.pieces, (value, True), key=lambda p: (p.high, p.includes_high))
        piece = self.pieces[index]
        if piece.at_low is None or piece.slope is None:
            return None
        return simplify(piece.at_low + piece.slope * (value - piece.low))

    def plot(self, path: str | os.PathLike[str] | None = None) -> Any:
        """Draw it above its slope, and return the figure. `path` is as in `plot_sweep`."""
        from gomory.parametric.curves.drawing import draw_curve

        return draw_curve(self.name, self.model.maximize, self.pieces, path)

    def to_frame(self, *, exact: bool = True) -> Any:
        """Return a pandas frame with a line for each piece, ending with the whole columns.

        Without `exact`, its numbers are floats.
        """
        pandas = require("pandas", "pandas")
        header, lines = records(self, (lambda value: value) if exact else to_float)
        frame = pandas.DataFrame(lines, columns=header, dtype=object)
        kinds = dict.fromkeys(header, object if exact else float)
        return frame.astype(kinds | {"includes_low": bool, "includes_high": bool, "status": str})

    def _title(self) -> str:
        return f"Optimum along {self.name}, in {counted(len(self.pieces), 'piece')}"

    def _table(self) -> tuple[list[str], list[list[str]]]:
        return table_header(self), abridged(
            len(self.pieces), lambda k: table_line(self.pieces[k], cell)
        )


def records(curve: Curve, convert: Callable[[Number], Any]) -> tuple[list[str], list[list[Any]]]:
    """Return a header of `FIELDS` and the whole columns, and a line for each piece."""
    model, header = curve.model, list(FIELDS)
    names = [name for name, whole in zip(model.columns, model.integer, strict=True) if whole]
    for name in names:
        while name in header:
            name += "_"
        header.append(name)

    def line(piece: Piece) -> list[Any]:
        values = (piece.at_low, piece.at_high, piece.slope, *map((piece.whole or {}).get, names))
        ends = convert(piece.low), convert(piece.high), piece.includes_low, piece.includes_high
        return [
            *ends,
            STATUS_WORDS[piece.status],
            *(v if v is None else convert(v) for v in values),
        ]

    return header, list(map(line, curve.pieces))


def table_header(curve: Curve) -> list[str]:
    """Return the header for `table_line`."""
    return [curve.name, "from", "to", "slope", "whole columns"]


def table_line(piece: Piece, write: Callable[[Number], str]) -> list[str]:
    """Describe a piece for a reader. Whole columns at 0 are left out."""
    span = write(piece.low)
    if piece.low < piece.high:
        span = f"{'(['[piece.includes_low]}{span}, {write(piece.high)}{')]'[piece.includes_high]}"
    if piece.at_low is None or piece.at_high is None or piece.slope is None:
        return [span, STATUS_WORDS[piece.status], "", "", ""]
    used = [f"{name}={value}" for name, value in (piece.whole or {}).items() if value]
    names = " ".join(used[:_NAMED]) + f" and {len(used) - _NAMED} more" * (len(used) > _NAMED)
    return [span, *map(write, (piece.at_low, piece.at_high, piece.slope)), names]
