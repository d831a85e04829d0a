"""A sweep that is answered in parts, so that a time limit also stops the reading of its points.

Points that need different solvers are answered in groups, and put back in order.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from gomory.numbers.rationals import INT64_MAX, Integers, Rationals, padded
from gomory.numbers.solutions import joined_solutions
from gomory.numbers.uneven import joined, runs_of
from gomory.options import Deadline
from gomory.parametric.statistics import summed
from gomory.points.blocks import Block, Points
from gomory.points.inputs import Inputs
from gomory.results import Status, Sweep, keeps_x, kept_solutions, limits_of, points_of


def blocks_in_time(
    points: Points, deadline: Deadline, size: int, cleared: Sequence[bool], most: int = INT64_MAX
) -> Iterator[Block]:
    """Read the points at once or, under a limit, `size` at a time. The first part is always read.

    The `cleared` rows will be put over one denominator each, so a block ends before that is vast.
    No block has more than `most` points.
    """
    size = max(min(size if deadline.left() is not None else points.count, most), 1)
    for start in range(0, max(points.count, 1), size):
        block = points.block(start, min(start + size, points.count))
        chosen = [column for column, wanted in zip(block.columns, cleared, strict=False) if wanted]
        for run in runs_of(chosen, block.count):
            yield block if run == slice(0, block.count) else block[run]
            if deadline.has_passed:
                return


def all_columns(read: Sequence[Sequence[Rationals]], points: Points, done: int) -> list[Rationals]:
    """Join the columns of the first `done` points to those of the rest, which are read now."""
    rest = [points.block(done, points.count).columns] if done < points.count else []
    return [joined(parts) for parts in zip(*read, *rest, strict=True)]


def joined_sweep(parts: Sequence[Sweep], points: Points, inputs: Inputs) -> Sweep:
    """Join the answers at the first points. Any others are left at the limit."""
    whole = concatenated(parts, points.count)
    if whole is parts[0]:
        return whole
    read = partial(all_columns, list(map(points_of, parts)), points, sum(map(len, parts)))
    return with_points(whole, inputs, read, points.others)


def with_points(
    sweep: Sweep,
    inputs: Inputs,
    columns: Callable[[], Sequence[Rationals]],
    others: tuple[str, ...],
    with_x: bool = True,
) -> Sweep:
    """Return some answers as those of the user's model and points."""
    columns = cache(columns)
    variations = (lambda: inputs.variations(len(sweep), columns(), others)) if others else None
    solutions = partial(kept_solutions, sweep) if with_x and keeps_x(sweep) else None
    return Sweep(
        inputs.model,
        columns,
        sweep.status,
        lambda: sweep.numerator,
        lambda: sweep.denominator,
        solutions,
        lambda: sweep.routes,
        limits_of(sweep),
        others,
        variations,
        lambda: sweep.statistics,
    )


def labelled(
    sweep: Sweep,
    inputs: Inputs,
    columns: Callable[[], Sequence[Rationals]],
    others: tuple[str, ...],
) -> Sweep:
    """The same in place, for a sweep of the user's model that nobody else has."""
    state, count = vars(sweep), len(sweep.status)
    state.update(_points=columns, _others=others)
    if others:
        state["_variations"] = lambda: inputs.variations(count, columns(), others)
    return sweep


def concatenated(parts: Sequence[Sweep], count: int) -> Sweep:
    """Return the answers end to end, and then unproven ones up to `count`. Points are dropped."""
    if len(parts) == 1 and len(parts[0]) == count:
        return parts[0]
    routes: Counter[str] = Counter()
    for part in parts:
        routes.update(part.routes)
    return Sweep(
        parts[0].model,
        (),
        padded([part.status for part in parts], count, Status.LIMIT.value),
        lambda: padded([part.numerator for part in parts], count),
        partial(_denominators, parts, count),
        (lambda: joined_solutions(list(map(kept_solutions, parts)), count))
        if keeps_x(parts[0])
        else None,
        dict(routes),
        {
            start + index: known
            for part, start in zip(parts, accumulate(map(len, parts), initial=0), strict=False)
            for index, known in limits_of(part).items()
        },
        statistics=summed(part.statistics.items() for part in parts),
    )


def gathered(sweep: Sweep, index: NDArray[np.intp], solutions: bool = True) -> Sweep:
    """Return the answers at `index`. Points are dropped."""
    limits = limits_of(sweep)
    stopped = np.flatnonzero(np.isin(index, list(limits))).tolist() if limits else []
    return Sweep(
        sweep.model,
        (),
        sweep.status[index],
        lambda: sweep.numerator[index],
        lambda: Rationals(sweep.denominator)[index].numerators,
        (lambda: kept_solutions(sweep).taken(index)) if solutions and keeps_x(sweep) else None,
        sweep.routes,
        {point: limits[int(index[point])] for point in stopped},
        statistics=sweep.statistics,
    )


def in_groups(
    groups: Iterable[tuple[NDArray[np.intp], Callable[[], Sweep]]], count: int, deadline: Deadline
) -> Sweep:
    """Answer `count` points in groups, each of which has its points and a way to answer them."""
    parts, index, done = [], np.full(count, count - 1), 0
    for points, answer in groups:
        parts.append(answer())
        index[points] = np.arange(done, done := done + len(points))
        if deadline.has_passed:
            break
    return gathered(concatenated(parts, count), index)


def _denominators(parts: Sequence[Sweep], count: int) -> Integers:
    arrays = [part.denominator for part in parts]
    if all(len(a) and a.strides == (0,) and a[0] == arrays[0][0] for a in arrays):
        return np.broadcast_to(arrays[0][:1], count)
    return padded(arrays, count, 1)
