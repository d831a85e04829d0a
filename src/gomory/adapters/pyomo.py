"""A solver for Pyomo, and its models and sweeps. Importing this registers the name "gomory"."""

# ruff: noqa: E402
# Pyomo is looked for first, so that its absence gets a helpful message.

from __future__ import annotations

import datetime
import time
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from gomory.errors import require, warn

require("pyomo.environ", "pyomo")

from pyomo.common.collections import ComponentMap
from pyomo.common.config import Bool, ConfigValue
from pyomo.common.timing import HierarchicalTimer
from pyomo.contrib.solver.common import util
from pyomo.contrib.solver.common.base import Availability, LegacySolverWrapper, SolverBase
from pyomo.contrib.solver.common.config import BranchAndBoundConfig
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.solution_loader import SolutionLoader
from pyomo.core.staleflag import StaleFlagManager

import gomory
from gomory.adapters.backend.outcome import Outcome, session_of, warn_of_ignored
from gomory.adapters.backend.reading import ToolReader
from gomory.adapters.backend.sweeps import as_the_tools
from gomory.adapters.pyomo_models import Translation, translate
from gomory.adapters.pyomo_params import read_params
from gomory.model import Model, nonzeros
from gomory.numbers.exact import to_text
from gomory.options import Deadline, seconds
from gomory.parametric.value_function import with_inputs
from gomory.results import Solution, Status, Sweep

__all__ = ["Gomory", "sweep", "to_model"]

_CONDITIONS = {
    Status.OPTIMAL: TerminationCondition.convergenceCriteriaSatisfied,
    Status.LIMIT: TerminationCondition.maxTimeLimit,
    Status.INFEASIBLE: TerminationCondition.provenInfeasible,
    Status.UNBOUNDED: TerminationCondition.unbounded,
}


def to_model(model: Any, *, tidy: bool = True) -> Model:
    """Return a linear Pyomo model as a `gomory.Model`, with its names.

    Fixed variables become constants, and unused ones are left out. A row's right-hand side is all
    of its constant terms. A two-sided constraint is a `<=` row with a range. Ordered sets and
    products with a 0-1 variable become further rows and columns. Floats are tidied as in `Model`
    unless `tidy` is False.
    """
    translation = translate(model, ToolReader(tidy, 0))
    if turned := translation.turned:
        result, first = translation.model, turned[0]
        others = ", ".join(repr(result.rows[i]) for i in turned[1:6]) + ", ..." * (len(turned) > 6)
        warn(
            f"the sign of the row {result.rows[first]!r} is turned: it is stored as "
            f"{_row_text(result, first)}, so a sweep or a price of it is in the negative of its "
            "constant; to avoid that, write the constant alone on one side"
            + (f" (likewise {others})" if others else "")
        )
    return translation.model


def sweep(
    model: Any,
    points: Any,
    *,
    solutions: bool = True,
    method: str = "auto",
    time_limit: float | None = None,
    point_time_limit: float | None = None,
    progress: bool = False,
    threads: int | None = None,
    memory: int = 2**30,
    tidy: bool = True,
    tolerance: Any = None,
) -> Sweep:
    """Solve a linear Pyomo model at many values of its mutable Params, and leave it as it was.

    `points` is a mapping, a table or a `Grid`, with names such as "demand" and "cap[north]". The
    other arguments are those of `ValueFunction` and its `sweep`, but `tolerance` is by default
    1e-12, or 0 without `tidy`. The columns are the model's variables, as in `to_model`.
    """
    deadline = Deadline(seconds(time_limit, "time_limit"))
    reader = ToolReader(tidy, tolerance)
    inputs, source = read_params(model, points, reader)
    z = with_inputs(inputs, reader.tolerance, is_carried=True, threads=threads, memory=memory)
    answers = z.sweep(
        source,
        solutions=solutions,
        method=method,
        time_limit=deadline.left(),
        point_time_limit=point_time_limit,
        progress=progress,
    )
    return as_the_tools(answers)


def _row_text(model: Model, index: int) -> str:
    entries = nonzeros(model)[index]
    terms = [
        f"{'-' if v < 0 else '+'} {to_text(max(v, -v))} {model.columns[j]}" for j, v in entries[:4]
    ]
    left = " ".join(terms).removeprefix("+ ") + " + ..." * (len(entries) > 4)
    return f"{left or 0} {model.senses[index]} {to_text(model.b[index])}"


class Gomory(SolverBase):  # type: ignore[misc]
    """An exact solver, for `pyomo.environ.SolverFactory` and that of `pyomo.contrib.solver`.

    Pyomo gets floats. `solution` is the last exact `Solution`, for the variables in `to_model`.
    """

    CONFIG = BranchAndBoundConfig()
    CONFIG.declare("tidy", ConfigValue(True, Bool, "Read 14.999999999999998 as 15, and the like."))
    CONFIG.declare("tolerance", ConfigValue(None, None, "How far approximate floats give way."))
    solution: Solution | None = None

    def available(self) -> Any:
        return Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        return tuple(int(part) for part in gomory.__version__.split(".") if part.isdigit())

    def solve(self, model: Any, **options: Any) -> Any:
        """Solve `model`. The options are `tidy`, `tolerance` and `BranchAndBoundConfig`'s."""
        started, clock = datetime.datetime.now(datetime.UTC), time.perf_counter()
        config = self.config(value=options, preserve_implicit=True)
        given = config.solver_options.value()
        deadline = Deadline(seconds(given.pop("time_limit", config.time_limit), "time_limit"))
        reader = ToolReader(
            given.pop("tidy", config.tidy), given.pop("tolerance", config.tolerance)
        )
        warn_of_ignored("gomory", given)
        StaleFlagManager.mark_all_as_stale()
        translation = translate(model, reader)
        outcome = Outcome(translation.model, reader.tolerance, deadline, session_of(self))
        self.solution = solution = outcome.solution
        outcome.warn_of_near_miss()

        results = _results(outcome, translation.has_objective)
        results.solver_log = f"{outcome.log}\n"
        for stream in config.tee:
            stream.write(results.solver_log)
        results.solution_loader = _Loader(
            model, translation, outcome, isinstance(self, LegacySolverWrapper)
        )
        results.solver_name, results.solver_version = self.name, self.version()
        results.solver_config = config
        results.timing_info.start_timestamp = started
        results.timing_info.wall_time = time.perf_counter() - clock
        results.timing_info.timer = config.timer or HierarchicalTimer()
        if config.raise_exception_on_nonoptimal_result and solution.status != Status.OPTIMAL:
            raise util.NoOptimalSolutionError()
        if config.load_solutions:
            if solution.x is None:
                results.solution_loader.load_import_suffixes()  # Clears an earlier solve's.
                raise util.NoFeasibleSolutionError()
            results.solution_loader.load_solution()
        return results


def _results(outcome: Outcome, has_objective: bool) -> Any:
    results = Results()
    results.termination_condition = _CONDITIONS[outcome.status]
    if outcome.x is not None:
        optimal = outcome.status == Status.OPTIMAL
        results.solution_status = SolutionStatus.optimal if optimal else SolutionStatus.feasible
    if has_objective:
        results.incumbent_objective, results.objective_bound = outcome.objective, outcome.bound
    return results


class _Loader(SolutionLoader):  # type: ignore[misc]
    """Gives Pyomo the values, and on request the fixed-integer prices as duals.

    Only an optimum has duals. The legacy interface asks for them beside any point, and gets none.
    """

    def __init__(
        self, model: Any, translation: Translation, outcome: Outcome, is_legacy: bool
    ) -> None:
        self._pyomo_model, self._translation, self._outcome = model, translation, outcome
        self._is_legacy = is_legacy

    def load_import_suffixes(self) -> None:
        if self._outcome.status == Status.OPTIMAL:
            super().load_import_suffixes()
        else:
            self._collect_and_clear_import_suffixes()

    def get_number_of_solutions(self) -> int:
        return int(self._outcome.x is not None)

    def get_vars(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        if self._outcome.x is None:
            raise util.NoSolutionError()
        return self._of_variables(self._outcome.x, vars_to_load)

    def get_duals(self, cons_to_load: Sequence[Any] | None = None) -> dict[Any, float]:
        if self._duals is None:
            if self._is_legacy:
                return {}
            raise util.NoDualsError()
        rows, free = self._translation.constraints, self._translation.free
        return dict(_chosen(rows + free, self._duals[0] + [0.0] * len(free), cons_to_load).items())

    def get_reduced_costs(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        if self._duals is None:
            if self._is_legacy:
                return ComponentMap()
            raise util.NoReducedCostsError()
        return self._of_variables(self._duals[1], vars_to_load)

    def _of_variables(self, values: list[float], wanted: Sequence[Any] | None) -> Any:
        found = _chosen(self._translation.variables, values, wanted)
        for variable in self._translation.fixed:
            found.pop(variable, None)
        return found

    @cached_property
    def _duals(self) -> tuple[list[float], list[float]] | None:
        return self._outcome.duals(Deadline(None))


def _chosen(keys: list[Any], values: list[float], wanted: Sequence[Any] | None) -> Any:
    """Map components to values: all of them, or those of `wanted` that the model used."""
    found = ComponentMap(zip(keys, values, strict=True))
    return found if wanted is None else ComponentMap((k, found[k]) for k in wanted if k in found)


SolverFactory.register("gomory", doc="Exact integer programming")(Gomory)
