"""A sweep that is answered in parts, so that a time limit also stops the reading of its points."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import accumulate

import numpy as np

from gomory.numbers.rationals import Integers, Rationals, padded
from gomory.numbers.solutions import Solutions, joined_solutions
from gomory.numbers.uneven import joined, runs_of
from gomory.options import Deadline
from gomory.points.blocks import Block, Points
from gomory.results import Status, Sweep, limits_of, points_of, solutions_of


def blocks_in_time(
    points: Points, deadline: Deadline, size: int, cleared: Sequence[bool]
) -> Iterator[Block]:
    """Read the points at once or, under a limit, `size` at a time. The first part is always read.

    The `cleared` rows will be put over one denominator each, so a block ends before that is vast.
    """
    size = max(size if deadline.left() is not None else points.count, 1)
    for start in range(0, max(points.count, 1), size):
        block = points.block(start, min(start + size, points.count))
        chosen = [column for column, wanted in zip(block.columns, cleared, strict=True) if wanted]
        for run in runs_of(chosen, block.count):
            yield block if run == slice(0, block.count) else block[run]
            if deadline.has_passed:
                return


def all_columns(read: Sequence[Sequence[Rationals]], points: Points, done: int) -> list[Rationals]:
    """Join the columns of the first `done` points to those of the rest, which are read now."""
    rest = [points.block(done, points.count).columns] if done < points.count else []
    return [joined(parts) for parts in zip(*read, *rest, strict=True)]


def joined_sweep(parts: Sequence[Sweep], points: Points) -> Sweep:
    """Join the answers at the first points. Any others are left at the limit."""
    if len(parts) == 1 and len(parts[0]) == points.count:
        return parts[0]
    starts, count = [0, *accumulate(map(len, parts))], points.count
    routes: Counter[str] = Counter()
    for part in parts:
        routes.update(part.routes)
    return Sweep(
        parts[0].model,
        partial(all_columns, [points_of(part) for part in parts], points, starts[-1]),
        padded([part.status for part in parts], count, Status.LIMIT.value),
        lambda: padded([part.numerator for part in parts], count),
        partial(_denominators, parts, count),
        None if solutions_of(parts[0]) is None else partial(_solutions, parts, count),
        dict(routes),
        {
            start + index: known
            for part, start in zip(parts, starts, strict=False)
            for index, known in limits_of(part).items()
        },
    )


def _denominators(parts: Sequence[Sweep], count: int) -> Integers:
    first = parts[0].denominator
    if len(first) and all(parts[0].model.integer):  # One denominator serves all.
        return np.broadcast_to(first[:1], count)
    return padded([part.denominator for part in parts], count, 1)


def _solutions(parts: Sequence[Sweep], count: int) -> Solutions:
    return joined_solutions([each for each in map(solutions_of, parts) if each is not None], count)
