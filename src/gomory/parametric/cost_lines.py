"""Points that differ only along a line of costs, most of which need no solve.

With everything else fixed, the optimum is convex or concave along the line, and a solution's
objective is linear. So if the solutions at two points have the same slope, the first is optimal
everywhere between them. Each line is halved until that holds, which takes a few solves for each
solution that is ever the best, however many points there are.

A point that shares its rows with no other is put between two knots on such a line. Each knot has
so many points that caches answer them, and only where its two knots differ is a point searched.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from gomory.numbers.arithmetic import classes, combination, signs
from gomory.numbers.exact import Number
from gomory.numbers.rationals import Integers, Rationals, affine, plus, times
from gomory.parametric.parts import concatenated, gathered
from gomory.parametric.threads import Settings
from gomory.points.blocks import Block
from gomory.results import Status, Sweep, kept_solutions
from gomory.variations import parts_of

Costs: TypeAlias = Mapping[int, Rationals]
Answer: TypeAlias = Callable[[Block, Costs, Settings], Sweep]
Indices: TypeAlias = NDArray[np.intp]

_SHORTEST = 8  # Lines with fewer points, on average, would have nearly all of them solved.
_SAMPLE = 500  # Points from which to choose the cost that leads.
_TRIAL = 1000  # Points at one set of costs, to see whether caches answer them.
_TRIALS_WORTH = 8  # Without so many times the points, a failed trial would cost too much.
_POINTS_A_KNOT = 10  # Times the root of all. Fewer knots leave more open; more each take a tree.


@dataclass(frozen=True)
class _Stops:
    """The places to solve at, line by line and in order along each.

    A stop has the rows of one point and the costs of one. `of` has each point's own stop, and
    `firsts` the first of each line.
    """

    rows: Indices
    costs: Indices
    of: Indices
    firsts: Indices


def sweep_along_lines(answer: Answer, block: Block, costs: Costs, settings: Settings) -> Sweep:
    """Do as `answer` does, passing it only what has to be solved."""
    count = block.count
    if count < _SHORTEST:
        return answer(block, costs, settings)
    sample = np.arange(0, count, max(count // _SAMPLE, 1))
    lead = max(costs.values(), key=lambda column: classes([column[sample]], len(sample))[1])
    if (prices := classes([lead], count)[1]) < _SHORTEST:
        return answer(block, costs, settings)
    slopes = {j: s for j, column in costs.items() if (s := _slope(column, lead)) is not None}
    lines, used = classes([*block.columns, *(costs[j] for j in costs if j not in slopes)], count)
    if used * _SHORTEST <= count:
        stops = _on_lines(lines, lead)
    else:
        knots = math.isqrt(count) // _POINTS_A_KNOT
        is_fine = len(slopes) == len(costs) and prices > 4 * knots
        if not (is_fine and count >= _TRIALS_WORTH * _TRIAL):
            return answer(block, costs, settings)
        stops = _between_knots(lead, knots)
        if not _do_caches_answer(answer, block, costs, stops, settings):
            return answer(block, costs, settings)
    return _bisected(answer, block, costs, settings, stops, lead, slopes)


def _on_lines(lines: Indices, lead: Rationals) -> _Stops:
    places = np.unique(lead.numerators, return_inverse=True)[1]
    _, points, of = np.unique(lines * len(lead) + places, return_index=True, return_inverse=True)
    return _Stops(points, points, of, np.flatnonzero(np.diff(lines[points], prepend=-1)))


def _between_knots(lead: Rationals, count: int) -> _Stops:
    """Make each point a line, whose ends have costs that very many others share."""
    order, points = np.argsort(lead.numerators, kind="stable"), np.arange(len(lead))
    knots = order[np.linspace(0, len(lead) - 1, count + 1).astype(np.intp)]
    above = np.searchsorted(lead.numerators[knots], lead.numerators).clip(1)
    costs = np.column_stack([knots[above - 1], points, knots[above]]).ravel()
    return _Stops(points.repeat(3), costs, 3 * points + 1, 3 * points)


def _do_caches_answer(
    answer: Answer, block: Block, costs: Costs, stops: _Stops, settings: Settings
) -> bool:
    """Two solves at knots beat one search only if they are no searches themselves."""
    knot = parts_of(costs, np.full(_TRIAL, stops.costs[0]))
    routes = answer(block[:_TRIAL], knot, replace(settings, solutions=False, advance=None)).routes
    return routes.get("branch and bound", _TRIAL) < _TRIAL // 5


def _bisected(
    answer: Answer,
    block: Block,
    costs: Costs,
    settings: Settings,
    stops: _Stops,
    lead: Rationals,
    slopes: Mapping[int, Number],
) -> Sweep:
    report, solves, reported = settings.advance, 0, 0

    def advance(more: int) -> None:
        nonlocal solves, reported
        solves += more
        if report is not None:
            report(step := solves * block.count // len(stops.rows) - reported)
            reported += step

    def solve(chosen: Indices) -> Sweep:
        inner = replace(settings, solutions=True, advance=report and advance)
        return answer(block[stops.rows[chosen]], parts_of(costs, stops.costs[chosen]), inner)

    search = _Bisection(solve, slopes, len(stops.rows))
    search.run(stops.firsts)
    advance(len(stops.rows) - solves)
    source = search.sources()[stops.of]
    solved = concatenated(search.parts, len(search.solved))
    sweep = gathered(solved, source, settings.solutions)
    own = lead.numerators[stops.costs[search.solved]]
    objectives = cache(lambda: search.objectives(solved, source, lead, own))
    sweep.numerator, sweep.denominator = lambda: objectives()[0], lambda: objectives()[1]
    sweep.routes = _routes(search, stops, block.count)
    return sweep


def _routes(search: _Bisection, stops: _Stops, count: int) -> dict[str, int]:
    """Solves at knots answer no point of their own."""
    parts = search.parts[len(stops.rows) > count :]
    routes = sum((Counter(part.routes) for part in parts), Counter(reuse=count))
    routes["reuse"] -= sum(map(len, parts))
    return dict(routes)


def _slope(column: Rationals, lead: Rationals) -> Number | None:
    """Return how a column moves with the lead, which varies, if it is an affine function of it."""
    if column is lead:
        return 1
    other = int(np.argmax(lead.numerators != lead.numerators[0]))
    slope = Fraction(column.item(other) - column.item(0)) / (lead.item(other) - lead.item(0))
    start = slope * lead.item(0) - column.item(0)
    for some in slice(_SHORTEST), slice(None):
        if signs(
            combination(start, [(1, column[some]), (-slope, lead[some])], len(lead[some]))
        ).any():
            return None
    return slope


class _Bisection:
    """`parts` has the answers at the stops in `solved`, end to end."""

    def __init__(
        self, solve: Callable[[Indices], Sweep], slopes: Mapping[int, Number], count: int
    ) -> None:
        self._solve, self._slopes = solve, slopes
        self._position = np.full(count, -1)
        self._status = np.empty(0, np.uint8)
        self._tops: Integers = np.empty(0, np.int64)  # Of each solution's slope.
        self._bottoms: Integers = np.empty(0, np.int64)
        self.solved = np.empty(0, np.intp)
        self.parts: list[Sweep] = []

    def run(self, firsts: Indices) -> None:
        """Settle all the lines, which start at these stops, side by side."""
        low, high = firsts, np.append(firsts[1:], len(self._position)) - 1
        self._add(np.append(low, high[high > low]))
        while (is_open := (high - low > 1) & ~self._agree(low, high)).any():
            low, high = low[is_open], high[is_open]
            self._add(middle := (low + high) // 2)
            low, high = np.append(low, middle), np.append(middle, high)

    def sources(self) -> Indices:
        """Return the position of each stop's answer: its own, or the last before it."""
        stops = np.arange(len(self._position))
        return self._position[np.maximum.accumulate(np.where(self._position >= 0, stops, 0))]

    def objectives(
        self, solved: Sweep, source: Indices, lead: Rationals, own: Integers
    ) -> tuple[Integers, Integers]:
        """Move each source's objective along its slope, from its `own` numerator of the lead."""
        bottoms = affine(self._bottoms, lead.denominator)
        common = np.gcd(solved.denominator, bottoms)
        start = times(solved.numerator, bottoms // common)
        rate = times(self._tops, solved.denominator // common)
        distance = plus(lead.numerators, affine(own, -1)[source])
        numerator = plus(start[source], times(rate[source], distance))
        return numerator, times(solved.denominator, bottoms // common)[source]

    def _add(self, stops: Indices) -> None:
        self.parts.append(part := self._solve(stops))
        self._position[stops] = len(self.solved) + np.arange(len(stops))
        tops, bottoms = kept_solutions(part).weighted(self._slopes)
        self._tops, self._bottoms = np.append(self._tops, tops), np.append(self._bottoms, bottoms)
        self._status, self.solved = (
            np.append(self._status, part.status),
            np.append(self.solved, stops),
        )

    def _agree(self, low: Indices, high: Indices) -> NDArray[np.bool_]:
        """Whether the answer at `low` serves all the stops up to `high`."""
        first, last = self._position[low], self._position[high]
        optimal = (self._status[first] == Status.OPTIMAL) & (self._status[last] == Status.OPTIMAL)
        same = times(self._tops[first], self._bottoms[last]) == times(
            self._tops[last], self._bottoms[first]
        )
        agree: NDArray[np.bool_] = optimal & same | (self._status[first] == Status.INFEASIBLE)
        return agree
