"""Solving one model once."""

from __future__ import annotations

from gomory.errors import choice
from gomory.model import Model
from gomory.parametric.value_function import ValueFunction
from gomory.results import Solution


def solve(model: Model, *, method: str = "auto", time_limit: float | None = None) -> Solution:
    """Find the exact optimum, or prove that the model is infeasible or unbounded.

    After `time_limit` seconds the status is LIMIT, with the best point and the proven bound.

    >>> solve(Model([4, 5, 1], [[3, 2, 0], [1, 4, 0], [3, 3, 1]], [28, 27, 36], maximize=True))
    <Solution: optimal, objective=52, x=(6, 5, 3)>
    """
    choice(method, ["auto"], "method")
    return ValueFunction(model)(time_limit=time_limit)
