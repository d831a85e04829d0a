"""The picture of a curve."""

from __future__ import annotations

import os
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from gomory.numbers.exact import Number, to_float
from gomory.parametric.plots import LINE, SHADES, check_plot, check_range, new_figure, tidy_panel
from gomory.results import STATUS_WORDS, Status
from gomory.views.figures import save_figure

_MOST_DOTS = 150


def draw_curve(
    name: str, maximize: bool, pieces: Sequence[Any], path: str | os.PathLike[str] | None
) -> Any:
    """Draw each piece as a line. At a jump, the end that counts is filled and the other hollow."""
    check_plot(path, 1)
    figure = new_figure(path)
    top, bottom = figure.subplots(2, 1, sharex=True, height_ratios=(2, 1))
    solved = [piece for piece in pieces if piece.status == Status.OPTIMAL]
    across = _broken([(piece.low, piece.high) for piece in solved], name)
    values = _broken([(piece.at_low, piece.at_high) for piece in solved], "the objective")
    top.plot(across, values, color=LINE, label="optimum")
    wide = [piece for piece in solved if piece.low < piece.high]
    slopes = _broken([(piece.slope, piece.slope) for piece in wide], "the slope")
    bottom.plot(_broken([(piece.low, piece.high) for piece in wide], name), slopes, color=LINE)
    ends = _ends_at_jumps(pieces)
    if len(ends) > _MOST_DOTS:  # A piece that is one point has nothing else to show it.
        ends = [(piece.low, piece.at_low, True) for piece in solved if piece.low == piece.high]
    for included, face in ((False, "white"), (True, LINE)):
        if dots := [(to_float(x), to_float(y)) for x, y, kind in ends if kind == included]:
            top.plot(*zip(*dots, strict=True), "o", ms=3.5, color=LINE, mfc=face, mew=0.9)
    for status, colour in SHADES.items():
        if spans := [
            (to_float(p.low), to_float(p.high - p.low)) for p in pieces if p.status == status
        ]:
            shade = {"color": colour, "lw": 0, "zorder": 0, "label": STATUS_WORDS[status]}
            top.broken_barh(spans, (0, 1), transform=top.get_xaxis_transform(), **shade)
    top.set_ylabel(f"{'maximum' if maximize else 'minimum'} objective")
    bottom.set_ylabel("slope")
    bottom.set_xlabel(name, parse_math=False)
    tidy_panel(top)
    tidy_panel(bottom, legend=False)
    if path is not None:
        save_figure(figure, path, 150)
    return figure


def _broken(pairs: Sequence[tuple[Number, Number]], what: str) -> Any:
    """Return the pairs as floats, with a gap after each."""
    values = np.array([[*map(to_float, pair), np.nan] for pair in pairs]).ravel()
    check_range(values, what)
    return values


def _ends_at_jumps(pieces: Sequence[Any]) -> list[tuple[Number, Number, bool]]:
    ends = []
    for left, right in pairwise(pieces):
        if left.at_high != right.at_low:
            ends.append((left.high, left.at_high, left.includes_high))
            ends.append((right.low, right.at_low, right.includes_low))
    ends += [(p.low, p.at_low, True) for p in pieces if len(pieces) == 1 and p.low == p.high]
    return [end for end in ends if end[1] is not None]
