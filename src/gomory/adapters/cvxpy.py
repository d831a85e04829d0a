"""A solver for CVXPY, and its linear problems as models."""

# ruff: noqa: E402
# CVXPY is looked for first, so that its absence gets a helpful message.

from __future__ import annotations

import time
from collections.abc import Iterator, Mapping
from functools import partial, wraps
from typing import Any

import numpy as np

from gomory.errors import InputError, require, warn

require("cvxpy", "cvxpy")

import cvxpy
from cvxpy import settings
from cvxpy.reductions import solution as outcomes
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver

from gomory.adapters.backend.outcome import Outcome, session_of, warn_of_ignored
from gomory.adapters.backend.reading import ToolReader, assembled
from gomory.model import Model, distinct_names, read_matrix
from gomory.numbers.exact import Number, infinity_sign
from gomory.options import Deadline, seconds
from gomory.results import Solution, Status
from gomory.transforms.derived import Row, rows_of, variant

__all__ = ["Gomory", "to_model"]

_STATUSES = {
    Status.OPTIMAL: settings.OPTIMAL,
    Status.LIMIT: settings.USER_LIMIT,
    Status.INFEASIBLE: settings.INFEASIBLE,
    Status.UNBOUNDED: settings.UNBOUNDED,
}
_CVXPYS_OWN = {"use_quad_obj"}
_DECLARED_ONLY = "declared only"


def _refuse_derived_bounds() -> None:
    """Keep CVXPY from bounding the columns that it adds for `abs`, `max` and the like.

    It works those bounds out in floats, so they may cut the optimum off, and they would not follow
    a swept bound. One flag of a solver asks both for them and for the bounds that the user
    declared. Here that flag gets a third value, which no other solver has.
    """
    from cvxpy.utilities.solver_context import SolverInfo

    plain = SolverInfo.__init__

    @wraps(plain)
    def initialise(info: Any, *args: Any, **options: Any) -> None:
        plain(info, *args, **options)
        if getattr(info, "solver_supports_bounds", None) == _DECLARED_ONLY:
            info.solver_supports_bounds = False

    SolverInfo.__init__ = initialise


if hasattr(cvxpy.Expression, "get_bounds"):  # Earlier versions derive none.
    _refuse_derived_bounds()


def to_model(problem: Any, *, tidy: bool = True) -> Model:
    """Return a `cvxpy.Problem` as a model, in the linear form to which CVXPY reduces it.

    Columns have their variables' names, as in "x[0,1]". A row has its constraint's label, or else
    "c" and its position from 1. Floats are tidied as in `Model` unless `tidy` is False.
    """
    if not isinstance(problem, cvxpy.Problem):
        raise InputError(f"expected a cvxpy.Problem, not {type(problem).__name__}")
    for parameter in problem.parameters():
        if parameter.value is None:
            raise InputError(f"the parameter {parameter.name()!r} has no value")
    try:
        data = problem.get_problem_data(Gomory())[0]
    except (cvxpy.SolverError, cvxpy.DCPError) as error:
        raise InputError(f"gomory takes problems that reduce to linear ones: {error}") from None
    model = ToolReader(tidy, 0).read(partial(_minimisation, data))
    written = {c.id: (position, c) for position, c in enumerate(problem.constraints, 1)}
    rows, places = rows_of(model), []
    names: list[str | None] = []
    for constraint in data[settings.PARAM_PROB].constraints:
        position, own = written.get(constraint.id, (len(written) + 1, None))
        label = getattr(own, "label", None) or f"c{position}"
        for name in _entry_names(label, own.shape) if own is not None else [None] * constraint.size:
            rows[len(names)] = _as_written(rows[len(names)], own, name)
            names.append(name)
            places.append(position)
    order = sorted(range(len(names)), key=places.__getitem__)
    sign = -1 if isinstance(problem.objective, cvxpy.Maximize) else 1
    return variant(
        model,
        [rows[i] for i in order] + rows[len(names) :],
        c=[sign * cost for cost in model.c],
        offset=sign * model.offset,
        maximize=sign < 0,
        rows=distinct_names([names[i] for i in order] + [None] * (len(rows) - len(names)), "r"),
        columns=model.columns,
    )


def _as_written(row: Row, constraint: Any, name: str | None) -> Row:
    """CVXPY keeps `a >= b` as `b - a <= 0`. Turn that back, where b is a constant."""
    sides: list[Any] = [] if constraint is None else constraint.args
    if len(sides) == 2 and not any(side.is_constant() for side in sides) and row.side < 0:
        warn(
            f"the row {name!r} has variables on both sides, so its right-hand side may be the "
            "negative of a constant that you wrote; to avoid that, write the constant alone"
        )
    if not (isinstance(constraint, cvxpy.NonNeg) or (len(sides) == 2 and sides[0].is_constant())):
        return row
    terms = {j: -value for j, value in row.terms.items()}
    return Row(terms, row.sense.replace("<", ">"), -row.side)


def _entry_names(name: str, shape: tuple[int, ...]) -> Iterator[str]:
    """In CVXPY's order, which has the first index fastest."""
    for index in np.ndindex(*shape[::-1]):
        yield f"{name}[{','.join(map(str, index[::-1]))}]" if index else name


def _minimisation(data: Mapping[str, Any], reader: ToolReader) -> Model:
    """Read `b - A x` in CVXPY's cones: zero for the first rows, and non-negative for the rest."""
    program, count = data[settings.PARAM_PROB], len(data[settings.C])
    given: list[str | None] = [None] * count
    for variable in program.variables:
        first = program.var_id_to_col[variable.id]
        given[first : first + variable.size] = _entry_names(variable.name(), variable.shape)
    columns = tuple(distinct_names(given, "x"))
    names = tuple(f"r{i}" for i in range(1, len(data[settings.B]) + 1))
    rows = []
    entries = read_matrix(data[settings.A], names, columns, reader.number) if names else ()
    for i, (terms, side) in enumerate(zip(entries, data[settings.B].tolist(), strict=True)):
        sense = "=" if i < data[ConicSolver.DIMS].zero else "<="
        if sign := infinity_sign(side):
            rows.append(Row({}, "<=", 0 if sign > 0 and sense != "=" else -1))
        else:
            rows.append(Row(dict(terms), sense, reader.number(side, "a constraint's constant")))
    lower = _bounds(data.get(settings.LOWER_BOUNDS), -1, columns, reader)
    upper = _bounds(data.get(settings.UPPER_BOUNDS), 1, columns, reader)
    switches = {int(index[0]) for index in program.x.boolean_idx}
    whole = switches | {int(index[0]) for index in program.x.integer_idx}
    for j in switches:
        low, high = lower[j], upper[j]
        lower[j], upper[j] = max(low or 0, 0), 1 if high is None else min(high, 1)
    costs = zip(data[settings.C].tolist(), columns, strict=True)
    return assembled(
        [reader.number(cost, f"the cost of {name!r}") for cost, name in costs],
        rows,
        lower=lower,
        upper=upper,
        integer=[j in whole for j in range(count)],
        offset=reader.number(float(data[settings.OFFSET]), "the objective's constant"),
        columns=columns,
    )


def _bounds(
    bounds: Any, outwards: int, columns: tuple[str, ...], reader: ToolReader
) -> list[Number | None]:
    if bounds is None:
        return [None] * len(columns)
    pairs = zip(bounds.tolist(), columns, strict=True)
    return [reader.bound(value, outwards, name) for value, name in pairs]


def _prices(outcome: Outcome, rows: int, deadline: Deadline) -> list[float] | None:
    """Beside a point, CVXPY would keep an earlier solve's dual values unless it got new ones."""
    if outcome.x is None:
        return outcome.farkas_proof(deadline)
    duals = outcome.duals(deadline)
    return [np.nan] * rows if duals is None else duals[0]


class Gomory(ConicSolver):  # type: ignore[misc]
    """An exact solver for `problem.solve(solver=Gomory())`.

    `time_limit`, in seconds, `tidy` and `tolerance` may also be given to `solve`. The last is as in
    `gomory.solve`, but by default 1e-12, or 0 without `tidy`. CVXPY gets floats. `solution` is the
    last exact `Solution`, with `to_model`'s columns. CVXPY always asks for a minimum, so under
    `Maximize` its objective has the other sign.
    """

    MIP_CAPABLE = True
    BOUNDED_VARIABLES = _DECLARED_ONLY
    MI_SUPPORTED_CONSTRAINTS = ConicSolver.SUPPORTED_CONSTRAINTS

    def __init__(
        self, *, time_limit: float | None = None, tidy: bool = True, tolerance: Any = None
    ) -> None:
        super().__init__()
        self.time_limit = seconds(time_limit, "time_limit")
        self.tidy, self.tolerance = ToolReader(tidy, tolerance).tidy, tolerance
        self.solution: Solution | None = None

    def name(self) -> str:
        return "GOMORY"

    def import_solver(self) -> None:
        pass

    def cite(self, data: Any) -> str:
        return ""

    def apply(self, problem: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        data, inverse = super().apply(problem)
        return {**data, settings.OFFSET: inverse[settings.OFFSET]}, inverse

    def solve_via_data(
        self, data: Any, warm_start: bool, verbose: bool, solver_opts: Any, solver_cache: Any = None
    ) -> dict[str, Any]:
        began, options = time.perf_counter(), dict(solver_opts or {})
        deadline = Deadline(seconds(options.pop("time_limit", self.time_limit), "time_limit"))
        reader = ToolReader(
            options.pop("tidy", self.tidy), options.pop("tolerance", self.tolerance)
        )
        warn_of_ignored("Gomory", sorted(options.keys() - _CVXPYS_OWN))
        model = reader.read(partial(_minimisation, data))
        session = session_of(self) if warm_start else None
        outcome = Outcome(model, reader.tolerance, deadline, session)
        self.solution = outcome.solution
        if verbose:
            print(outcome.log)
        if outcome.status == Status.LIMIT and outcome.x is None:
            raise cvxpy.SolverError("the time limit came before gomory found a feasible point")
        outcome.warn_of_near_miss()
        prices = _prices(outcome, len(model.b), deadline)
        return {"outcome": outcome, "prices": prices, "seconds": time.perf_counter() - began}

    def invert(self, result: dict[str, Any], inverse: Any) -> Any:
        outcome: Outcome = result["outcome"]
        details = {settings.SOLVE_TIME: result["seconds"], settings.EXTRA_STATS: outcome.solution}
        duals, first = {}, 0
        if result["prices"] is not None:
            prices = 0.0 - np.array(result["prices"])
            for constraint in (*inverse[self.EQ_CONSTR], *inverse[self.NEQ_CONSTR]):
                values = prices[first : (first := first + constraint.size)]
                duals[constraint.id] = values if constraint.size > 1 else float(values[0])
        if outcome.x is None:
            failure = outcomes.failure_solution(_STATUSES[outcome.status], details)
            failure.dual_vars = duals
            return failure
        primal = {inverse[self.VAR_ID]: np.array(outcome.x)}
        status = _STATUSES[outcome.status]
        return outcomes.Solution(status, outcome.objective, primal, duals, details)
