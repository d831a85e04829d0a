"""What each engine of the kernel did in a sweep, and the routes that this comes to."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from struct import iter_unpack
from typing import TypeAlias

Statistics: TypeAlias = dict[str, dict[str, int]]
Tally: TypeAlias = tuple[tuple[str, ...], bytes, int]
"""One thread's: the engines' names, the tries, wins and work of each as int64, and all its work."""

ROUTE_NAMES = ("chamber", "phi table", "reuse", "residue search", "shared tree", "branch and bound")
_KEYS = "tries", "wins", "work"
_ROUTE_OF = {
    "crossed bounds": "chamber",
    "critical region": "chamber",
    "cone search": "residue search",
    "shift": "residue search",
    "home": "reuse",
    "decision diagram": "reuse",
}


def summed(parts: Iterable[Iterable[tuple[str, Mapping[str, int]]]]) -> Statistics:
    """Add up the tries, wins and work of several threads or sweeps, by engine."""
    total: Statistics = {}
    for part in parts:
        for engine, counts in part:
            if earlier := total.get(engine):
                total[engine] = {key: count + earlier[key] for key, count in counts.items()}
            else:
                total[engine] = dict(counts)
    return total


def statistics_of(tallies: Iterable[Tally]) -> Statistics:
    """Add up what some threads have done."""
    return summed(
        zip(
            names,
            (dict(zip(_KEYS, line, strict=True)) for line in iter_unpack("3q", counts)),
            strict=True,
        )
        for names, counts, _ in tallies
    )


def routes_of(statistics: Statistics) -> dict[str, int]:
    """Count the points that each route answered. Any other search is branch and bound."""
    routes = dict.fromkeys(ROUTE_NAMES if statistics else (), 0)
    for engine, counts in statistics.items():
        route = engine if engine in routes else _ROUTE_OF.get(engine, "branch and bound")
        routes[route] += counts["wins"]
    return routes
