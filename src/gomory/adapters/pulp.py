"""A solver for PuLP 3 and 4, and PuLP problems as models. Nothing passes through a file.

Importing this registers the name "GOMORY".
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

from gomory.adapters.backend.outcome import Outcome, session_of, warn_of_ignored
from gomory.adapters.backend.reading import ToolReader, assembled
from gomory.errors import InputError, require, warn
from gomory.model import Model, distinct_names
from gomory.numbers.exact import Number
from gomory.numbers.floats import AS_PRINTED
from gomory.options import Deadline, seconds
from gomory.results import Solution, Status
from gomory.transforms.big_m import own_part
from gomory.transforms.derived import Row
from gomory.transforms.features import Features, OrderedSet, ordered_set

if TYPE_CHECKING:
    import pulp
else:
    pulp = require("pulp", "pulp")

__all__ = ["Gomory", "to_model"]

_DUMMY = "__dummy"  # A continuous column, fixed at 0, that PuLP adds to a constant objective.
_SENSES = {pulp.LpConstraintLE: "<=", pulp.LpConstraintGE: ">=", pulp.LpConstraintEQ: "="}
_HARMLESS = {"gapAbs", "gapRel", "keepFiles", "presolve", "threads", "warmStart"}


def to_model(problem: Any, *, tidy: bool = True) -> Model:
    """Return a `pulp.LpProblem` as a model, with its names and its objective's constant.

    Special ordered sets become further rows and columns. PuLP works in floats, so they are tidied
    as in `Model` unless `tidy` is False.
    """
    model = ToolReader(tidy, 0).read(partial(_translate, problem, True))
    given = [*(name for name, _ in _constraints(problem)), *(v.name for v in _variables(problem))]
    own = own_part(model)
    for old, new in zip(given, (*own.rows, *own.columns), strict=True):
        if old != new:
            warn(f"the name {old!r} is repeated, so a later one is called {new!r}, and so on")
            break
    return model


def _translate(problem: Any, is_whole: bool, reader: ToolReader) -> Model:
    """Unless it `is_whole`, return the relaxation."""
    if not isinstance(problem, pulp.LpProblem):
        raise InputError(f"expected a pulp.LpProblem, not {type(problem).__name__}")
    variables, constraints = _variables(problem), _constraints(problem)
    places = {_key(variable): j for j, variable in enumerate(variables)}
    read = reader.number

    def terms(expression: Any, what: str) -> dict[int, Number]:
        return {
            places[_key(variable)]: read(value, f"the coefficient of {variable.name!r} in {what}")
            for variable, value in expression.items()
            if variable.name != _DUMMY
        }

    rows = [
        Row(terms(row, repr(name)), _SENSES[row.sense], read(-row.constant, f"b of row {name!r}"))
        for name, row in constraints
    ]
    objective = problem.objective
    costs = {} if objective is None else terms(objective, "the objective")
    return assembled(
        [costs.get(j, 0) for j in range(len(variables))],
        rows,
        Features([_ordered(*each, places) for each in _sets(problem)] if is_whole else []),
        maximize=problem.sense == pulp.LpMaximize,
        lower=[reader.bound(variable.lowBound, -1, variable.name) for variable in variables],
        upper=[reader.bound(variable.upBound, 1, variable.name) for variable in variables],
        integer=[is_whole and variable.cat == pulp.LpInteger for variable in variables],
        offset=0 if objective is None else read(objective.constant, "the objective's constant"),
        rows=distinct_names([name for name, _ in constraints], "r"),
        columns=distinct_names([variable.name for variable in variables], "x"),
    )


def _key(variable: Any) -> int:
    """Names may be repeated. PuLP 4 numbers its variables, and makes a new object for each use."""
    return int(variable.id) if hasattr(variable, "id") else id(variable)


def _variables(problem: Any) -> list[Any]:
    """PuLP 3 does not list those that are only in a set."""
    members = (variable for _, _, weights in _sets(problem) for variable, _ in weights)
    found = {_key(variable): variable for variable in (*problem.variables(), *members)}
    return [variable for variable in found.values() if variable.name != _DUMMY]


def _sets(problem: Any) -> list[tuple[str, int, list[tuple[Any, Any]]]]:
    """Return each special ordered set's name and kind, and its variables with their weights."""
    if hasattr(problem, "has_sos"):  # PuLP 4 has no public way to read them.
        stored = problem._model.sos_export()
        known = {_key(variable): variable for variable in (problem.variables() if stored else ())}
        return [
            (name or f"sos{kind}_{place}", kind, [(known[key], weight) for key, weight in weights])
            for place, (kind, name, weights) in enumerate(stored)
        ]
    if not (problem.sos1 or problem.sos2):
        return []
    # `fromDict` makes new variables, but leaves the old ones in the sets. Their names still match.
    listed = problem.variables()
    known, named = {_key(v): v for v in listed}, {v.name: v for v in listed}
    sets = []
    for kind, stored in (1, problem.sos1), (2, problem.sos2):
        for key, weights in stored.items():
            name = key if isinstance(key, str) else f"sos{kind}_{key}"
            if not (
                isinstance(weights, Mapping)
                and all(isinstance(v, pulp.LpVariable) for v in weights)
            ):
                raise InputError(f"the set {name!r} must be a dict from variables to their weights")
            members = (known.get(_key(v), named.get(v.name, v)) for v in weights)
            sets.append((name, kind, list(zip(members, weights.values(), strict=True))))
    return sets


def _ordered(
    name: str, kind: int, weights: list[tuple[Any, Any]], places: dict[int, int]
) -> OrderedSet:
    what = f"a weight in the set {name!r}"
    columns = [(places[_key(v)], AS_PRINTED.number(weight, what)) for v, weight in weights]
    return ordered_set(name, columns, kind)


def _constraints(problem: Any) -> list[tuple[str, Any]]:
    """Return the constraints, under the names that PuLP would write for them."""
    if hasattr(problem.constraints, "items"):  # PuLP 3 has them by name, and warns of that form.
        stored = vars(problem).get("_constraints", problem.constraints)
        return [(str(name), row) for name, row in stored.items()]
    constraints = problem.constraints()
    taken = {row.name for row in constraints}
    unused = (name for k in itertools.count(1) if (name := f"_C{k}") not in taken)
    return [(row.name or next(unused), row) for row in constraints]


class Gomory(pulp.LpSolver):  # type: ignore[misc]
    """An exact solver for `problem.solve(Gomory())`.

    `mip=False` solves the relaxation, which has no sets either. `msg` prints the outcome, and
    `timeLimit` is in seconds. `tidy` is as in `to_model`, and `tolerance` as in `gomory.solve`:
    1e-12, or 0 without `tidy`. PuLP gets floats. `solution` is the last exact `Solution`, for the
    problem's variables in `to_model`'s order.
    """

    name = "GOMORY"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = False,
        timeLimit: float | None = None,
        *,
        tidy: bool = True,
        tolerance: Any = None,
        **options: Any,
    ) -> None:
        super().__init__(mip=mip, msg=msg, timeLimit=seconds(timeLimit, "timeLimit"), **options)
        self.tidy, self.tolerance = bool(ToolReader(tidy, tolerance).tidy), tolerance
        if not self.tidy:
            self.optionsDict["tidy"] = False  # So that PuLP can save and restore the solver.
        if tolerance is not None:
            self.optionsDict["tolerance"] = (
                tolerance if type(tolerance) is float else str(tolerance)
            )
        warn_of_ignored("Gomory", sorted(n for n in options.keys() - _HARMLESS if options[n]))
        self.solution: Solution | None = None

    def available(self) -> bool:
        return True

    def copy(self) -> Gomory:
        options = {"tidy": self.tidy, "tolerance": self.tolerance}
        return type(self)(self.mip, self.msg, self.timeLimit, **options)

    def actualSolve(self, lp: Any, **_: Any) -> Any:
        """Return what this version of PuLP expects: a status code, or from 4 on its statistics."""
        start = pulp.apis.core.clocks() if hasattr(self, "buildStats") else None
        deadline = Deadline(seconds(self.timeLimit, "timeLimit"))
        reader = ToolReader(self.tidy, self.tolerance)
        model = reader.read(partial(_translate, lp, bool(self.mip)))
        outcome = Outcome(model, reader.tolerance, deadline, session_of(self))
        self.solution = solution = outcome.solution
        if self.msg:
            print(outcome.log)
        _load(lp, outcome, deadline)
        outcome.warn_of_near_miss()
        word = solution.status.name.title()
        if start is not None:
            status = pulp.LpSolveStatus[word.replace("Limit", "TimeLimit")]
            return self.buildStats(
                lp, status, solution.x is not None, start=start, best_bound=outcome.bound
            )
        unproven = solution.status == Status.LIMIT and solution.x is not None
        lp.assignStatus(
            getattr(pulp, f"LpStatus{word.replace('Limit', 'NotSolved')}"),
            pulp.LpSolutionIntegerFeasible if unproven else None,
        )
        return lp.status

    def actualResolve(self, lp: Any, **options: Any) -> Any:
        return self.actualSolve(lp, **options)


# For `getSolver` and `listSolvers`. Only PuLP 4 has a public way in.
(getattr(pulp.apis, "addSolver", None) or pulp.apis._all_solvers.append)(Gomory)


def _load(problem: Any, outcome: Outcome, deadline: Deadline) -> None:
    """Set values, slacks and duals, or clear those of an earlier solve."""
    x, slacks, duals = outcome.x, outcome.slacks(), outcome.duals(deadline)
    for variable in problem.variables():
        variable.varValue = 0.0 if variable.name == _DUMMY else None
    for j, variable in enumerate(_variables(problem)):
        variable.varValue = None if x is None else x[j]
        _assign(variable, "dj", None if duals is None else duals[1][j])
    for i, (_, constraint) in enumerate(_constraints(problem)):
        _assign(constraint, "slack", None if slacks is None else slacks[i])
        _assign(constraint, "pi", None if duals is None else duals[0][i])


def _assign(owner: Any, name: str, value: float | None) -> None:
    """PuLP 4 cannot set a value back to None, and ignores the attempt. It then gets NaN."""
    setattr(owner, name, value)
    if value is None and getattr(owner, name) is not None:
        setattr(owner, name, math.nan)
