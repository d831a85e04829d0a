"""The dual values that modelling tools expect beside a solution."""

from __future__ import annotations

from gomory.model import Model
from gomory.numbers.exact import to_float
from gomory.options import Deadline
from gomory.parametric.lp_prices import lp_prices
from gomory.pricing.fixed import reduced_costs
from gomory.results import Solution, Status
from gomory.transforms.derived import held


def duals_at(
    model: Model, solution: Solution, deadline: Deadline
) -> tuple[list[float], list[float]] | None:
    """Return the fixed-integer prices of the rows and columns at an optimum, if time allows."""
    if solution.x is None or solution.status != Status.OPTIMAL:
        return None
    prices = lp_prices(held(model, solution.x), deadline)
    if prices is None:
        return None
    return list(map(to_float, prices)), list(map(to_float, reduced_costs(model, prices)))
