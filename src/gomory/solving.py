"""Solving one model once."""

from __future__ import annotations

from typing import TYPE_CHECKING

from gomory.errors import InputError, choice
from gomory.model import Model
from gomory.parametric.value_function import ValueFunction
from gomory.results import Solution

if TYPE_CHECKING:
    from gomory.cutting.criterion import Criterion


def solve(
    model: Model,
    *,
    method: str = "auto",
    time_limit: float | None = None,
    criterion: Criterion | None = None,
) -> Solution:
    """Find the exact optimum, or prove that the model is infeasible or unbounded.

    After `time_limit` seconds the status is LIMIT, with the best point and the proven bound.
    `method="cuts"` uses Gomory's cuts alone, on a pure-integer model; `criterion` chooses them.

    >>> solve(Model([4, 5, 1], [[3, 2, 0], [1, 4, 0], [3, 3, 1]], [28, 27, 36], maximize=True))
    <Solution: optimal, objective=52, x=(6, 5, 3)>
    """
    if choice(method, ["auto", "cuts"], "method") == "cuts":
        from gomory.cutting.solver import solve_by_cuts

        return solve_by_cuts(model, criterion, time_limit)[0]
    if criterion is not None:
        raise InputError("a criterion chooses cuts, so it needs method='cuts'")
    return ValueFunction(model)(time_limit=time_limit)
