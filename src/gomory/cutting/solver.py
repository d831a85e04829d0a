"""`solve(method="cuts")`: Gomory's cutting-plane algorithm."""

from __future__ import annotations

from gomory._kernel.base import Budget, OutOfTime
from gomory._kernel.frank import CuttingPlanes
from gomory.cutting.criterion import Criterion, make_rule
from gomory.cutting.layout import Layout
from gomory.model import Model
from gomory.options import seconds
from gomory.results import Solution, Status


def solve_by_cuts(
    model: Model, criterion: Criterion | None, time_limit: float | None
) -> tuple[Solution, int]:
    """Return the solution, and how many cuts it took. No criterion means Gomory's own rule."""
    budget = Budget(seconds(time_limit, "time_limit"))
    layout = Layout(model, reduce=not callable(criterion))
    rule = None if criterion is None else make_rule(criterion, layout)
    if layout.form.empty:
        return Solution(Status.INFEASIBLE), 0
    solver = None
    try:
        solver = CuttingPlanes(layout.program, budget)
        status, x = solver.solve_first(layout.point(model.b), rule, budget)
    except OutOfTime:
        if solver is None or solver.proven_bound is None:
            return Solution(Status.LIMIT), solver.cuts if solver else 0
        return Solution(Status.LIMIT, bound=layout.form.objective(solver.proven_bound)), solver.cuts
    if status != Status.OPTIMAL:
        return Solution(Status(status)), solver.cuts
    assert solver.proven_bound is not None
    objective = layout.form.objective(solver.proven_bound)
    return Solution(Status.OPTIMAL, objective, tuple(x), objective), solver.cuts
