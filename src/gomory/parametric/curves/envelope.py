"""Stretches of a line, each with the least cost that is known on it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, TypeAlias

Exact: TypeAlias = Any
"""One of gmpy2's rationals, which are many times quicker than Fractions."""

Edge: TypeAlias = tuple[Exact, bool]
"""A place between numbers: just before this one, or with True just after it."""

Line: TypeAlias = tuple[Exact, Exact]
"""A cost at 0, and its slope."""


class Stretch(NamedTuple):
    """The numbers between two edges, where these `whole` columns cost `line`; or None is known."""

    start: Edge
    stop: Edge
    line: Line | None = None
    whole: tuple[int, ...] = ()


def cost_at(line: Line, place: Exact) -> Exact:
    """Return a line's value."""
    return line[0] + line[1] * place


def through(corners: Sequence[tuple[Exact, Exact]], whole: tuple[int, ...]) -> list[Stretch]:
    """Return the stretches that join some places and costs, with both ends."""
    stretches: list[Stretch] = []
    for (left, cost), (right, next_cost) in zip(corners, corners[1:] or corners, strict=False):
        slope = (next_cost - cost) / (right - left or 1)
        line = cost - slope * left, slope
        stretches.append(Stretch((left, bool(stretches)), (right, True), line, whole))
    return coalesced(stretches)


def lowered(known: Iterable[Stretch], offered: Sequence[Stretch]) -> list[Stretch]:
    """Return the known stretches, with the offered ones wherever those cost strictly less."""
    result: list[Stretch] = []
    for old in known:
        start = old.start
        for new in offered if offered[0].start < old.stop and start < offered[-1].stop else ():
            first, last = _where_less(new, old)
            if first < last:
                if start < first:
                    result.append(old._replace(start=start, stop=first))
                result.append(Stretch(first, start := last, new.line, new.whole))
        if start < old.stop:
            result.append(old if start is old.start else old._replace(start=start))
    return coalesced(result)


def coalesced(stretches: Iterable[Stretch]) -> list[Stretch]:
    """Join neighbours that differ in nothing."""
    result: list[Stretch] = []
    for stretch in stretches:
        if result and result[-1][2:] == stretch[2:]:
            stretch = stretch._replace(start=result.pop().start)
        result.append(stretch)
    return result


def _where_less(new: Stretch, old: Stretch) -> tuple[Edge, Edge]:
    first, last = max(new.start, old.start), min(new.stop, old.stop)
    if old.line is None or new.line is None or first >= last:
        return first, last
    excess, rise = new.line[0] - old.line[0], new.line[1] - old.line[1]
    if not rise:
        return first, last if excess < 0 else first
    crossing = -excess / rise
    return (
        (first, min(last, (crossing, False))) if rise > 0 else (max(first, (crossing, True)), last)
    )
