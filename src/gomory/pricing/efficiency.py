"""Efficient points (section V): right-hand sides of which nothing can be given up for free."""

from __future__ import annotations

from typing import Any

from gomory.errors import InputError
from gomory.model import Model
from gomory.numbers.exact import Number, simplify
from gomory.pricing.solved_model import SolvedModel, is_one_sided


def efficient_point(
    model: Model, *, rows: Any = None, time_limit: float | None = None
) -> tuple[Number, ...]:
    """Return a b that has the same optimum, is nowhere looser, and wastes nothing.

    It gives up the most in total. Equalities, rows with a range, and any that `rows` leaves out
    keep their values. `rows` has names or shell patterns.

    >>> efficient_point(Model([4, 5], [[3, 2], [1, 4]], [28, 27], maximize=True))
    (28, 26)
    """
    return tightened(SolvedModel(model, time_limit, "efficient point", rows))


def is_efficient(model: Model, *, rows: Any = None, time_limit: float | None = None) -> bool:
    """Whether tightening the `<=` and `>=` rows, or those of `rows`, in any way costs something."""
    solved = SolvedModel(model, time_limit, "efficient point", rows)
    wasteful = any(solved.excess(i, solved.x) for i in _disposable(solved))
    return not wasteful and _least_use(solved, _disposable(solved)) == model.b


def tightened(solved: SolvedModel) -> tuple[Number, ...]:
    """Return the efficient point, or say which row stands in its way."""
    rows = _disposable(solved)
    point = _least_use(solved, rows)
    if point is None:
        endless = next(i for i in rows if _least_use(solved, [i]) is None)
        raise InputError(
            f"no point is efficient: row {solved.model.rows[endless]!r} can be tightened "
            "without end at the same optimum"
        )
    return point


def _disposable(solved: SolvedModel) -> list[int]:
    return [i for i in solved.chosen if is_one_sided(solved.rows[i])]


def _least_use(solved: SolvedModel, resources: list[int]) -> tuple[Number, ...] | None:
    b = list(solved.model.b)
    if resources:
        x = solved.solve(solved.frugal(resources, [*solved.rows, solved.earning()])).x
        if x is None:
            return None
        for i in resources:
            b[i] = simplify(solved.rows[i].activity(x))
    return tuple(b)
