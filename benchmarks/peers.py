"""Other solvers, each timed in a process of its own because their bundled libraries can clash.

Each runs on one thread with a zero gap, and keeps its model warm from point to point. They take
columns from 0 and no ranges. CP-SAT and 4ti2 also need integer data and integer columns.

For GLPK and HiGHS, a model's "others" lists pairs such as ("upper", j) and ("cost", j). Each has a
further column in the points, after the rows.
"""

import multiprocessing
import shutil
import subprocess
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy as np

POINT_SECONDS = 10
GAVE_UP = "gave up"


@dataclass(frozen=True)
class Timing:
    """`optima` has a value, None (infeasible) or GAVE_UP for each point that was reached."""

    setup: float
    seconds: float
    optima: list

    @property
    def per_point(self):
        return self.seconds / len(self.optima)


def time_peer(name, model, points, seconds):
    """Solve the first points, for about `seconds`. None if the peer is missing or never ready."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_run, name, model, points[:200_000], seconds).result()


def _run(name, model, points, seconds):
    if name == "4ti2":
        return _test_sets(model, points[:30_000])
    try:
        prepare = LOOPED[name]()
    except ImportError:
        return None
    sides = points.tolist()
    start = time.perf_counter()
    solve = prepare(model, points)
    ready = now = time.perf_counter()
    optima = []
    for b in sides:
        optima.append(solve(b))
        if (now := time.perf_counter()) - ready > seconds:
            break
    return Timing(ready - start, now - ready, optima)


def _uppers(model):
    return model["upper"] or [None] * len(model["c"])


def _wholes(model):
    return model.get("integer") or [True] * len(model["c"])


def _varying(model, points):
    """The rows that have to be set at each point. The others are set once."""
    return np.flatnonzero((points != points[0]).any(axis=0)[: len(model["A"])]).tolist()


def _others(model, kind):
    """The place in a point, and the column, of each bound or cost that varies."""
    others = enumerate(model.get("others", ()), len(model["A"]))
    return [(place, j) for place, (each, j) in others if each == kind]


def _glpk():
    import swiglpk as glpk

    kinds = {"<=": glpk.GLP_UP, ">=": glpk.GLP_LO, "=": glpk.GLP_FX}

    def prepare(model, points):
        problem, width = glpk.glp_create_prob(), len(model["c"])
        glpk.glp_set_obj_dir(problem, glpk.GLP_MAX if model["maximize"] else glpk.GLP_MIN)
        glpk.glp_add_rows(problem, len(model["A"]))
        glpk.glp_add_cols(problem, width)
        described = zip(model["c"], _uppers(model), _wholes(model), strict=True)
        for j, (cost, upper, whole) in enumerate(described, 1):
            glpk.glp_set_obj_coef(problem, j, cost)
            glpk.glp_set_col_kind(problem, j, glpk.GLP_IV if whole else glpk.GLP_CV)
            glpk.glp_set_col_bnds(problem, j, glpk.GLP_DB if upper else glpk.GLP_LO, 0, upper or 0)
        columns, values = glpk.intArray(width + 1), glpk.doubleArray(width + 1)
        for i, row in enumerate(model["A"], 1):
            entries = [(j, value) for j, value in enumerate(row, 1) if value]
            for place, (j, value) in enumerate(entries, 1):
                columns[place], values[place] = j, value
            glpk.glp_set_mat_row(problem, i, len(entries), columns, values)
        simplex, search = glpk.glp_smcp(), glpk.glp_iocp()
        glpk.glp_init_smcp(simplex)
        glpk.glp_init_iocp(search)
        simplex.msg_lev = search.msg_lev = glpk.GLP_MSG_OFF
        simplex.meth, search.tm_lim = glpk.GLP_DUALP, 1000 * POINT_SECONDS
        for i, (sense, side) in enumerate(
            zip(model["senses"], points[0].tolist(), strict=False), 1
        ):
            glpk.glp_set_row_bnds(problem, i, kinds[sense], side, side)
        rows = [(i, kinds[model["senses"][i]]) for i in _varying(model, points)]
        is_linear = not any(_wholes(model))
        uppers, costs = _others(model, "upper"), _others(model, "cost")
        if costs and not (rows or uppers):
            simplex.meth = glpk.GLP_PRIMAL

        def solve(b):
            for i, kind in rows:
                glpk.glp_set_row_bnds(problem, i + 1, kind, b[i], b[i])
            for place, j in uppers:
                kind = glpk.GLP_DB if b[place] else glpk.GLP_FX
                glpk.glp_set_col_bnds(problem, j + 1, kind, 0, b[place])
            for place, j in costs:
                glpk.glp_set_obj_coef(problem, j + 1, b[place])
            glpk.glp_simplex(problem, simplex)
            if glpk.glp_get_status(problem) == glpk.GLP_NOFEAS:
                return None
            if is_linear:
                return glpk.glp_get_obj_val(problem)
            if glpk.glp_intopt(problem, search):
                return GAVE_UP
            feasible = glpk.glp_mip_status(problem) == glpk.GLP_OPT
            return glpk.glp_mip_obj_val(problem) if feasible else None

        return solve

    return prepare


def quiet_highs():
    """A HiGHS instance on one thread with a zero gap."""
    import highspy

    highs = highspy.Highs()
    for option, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}.items():
        highs.setOptionValue(option, value)
    return highs


def _highs():
    import highspy

    def prepare(model, points):
        highs = quiet_highs()
        highs.setOptionValue("time_limit", float(POINT_SECONDS))
        for j, (cost, upper) in enumerate(zip(model["c"], _uppers(model), strict=True)):
            highs.addCol(cost, 0, upper or np.inf, 0, [], [])
            if _wholes(model)[j]:
                highs.changeColIntegrality(j, highspy.HighsVarType.kInteger)

        def limits(i, side):
            sense = model["senses"][i]
            return -np.inf if sense == "<=" else side, np.inf if sense == ">=" else side

        for i, row in enumerate(map(np.array, model["A"])):
            used = np.flatnonzero(row)
            highs.addRow(*limits(i, points[0, i]), len(used), used, row[used])
        varying = _varying(model, points)
        uppers, costs = _others(model, "upper"), _others(model, "cost")
        if model["maximize"]:
            highs.changeObjectiveSense(highspy.ObjSense.kMaximize)

        def solve(b):
            for i in varying:
                highs.changeRowBounds(i, *limits(i, b[i]))
            for place, j in uppers:
                highs.changeColBounds(j, 0, b[place])
            for place, j in costs:
                highs.changeColCost(j, b[place])
            highs.run()
            status = highs.getModelStatus()
            if status == highspy.HighsModelStatus.kOptimal:
                return highs.getObjectiveValue()
            return None if status == highspy.HighsModelStatus.kInfeasible else GAVE_UP

        return solve

    return prepare


def _cp_sat():
    from ortools.sat.python import cp_model

    def prepare(model, points):
        problem, solver = cp_model.CpModel(), cp_model.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.max_time_in_seconds = POINT_SECONDS
        largest = int(np.abs(points).max())  # No workload needs a column beyond this.
        x = [problem.new_int_var(0, upper or largest, "") for upper in _uppers(model)]
        for row in model["A"]:
            problem.add_linear_constraint(cp_model.LinearExpr.weighted_sum(x, row), 0, 0)
        objective = cp_model.LinearExpr.weighted_sum(x, model["c"])
        (problem.maximize if model["maximize"] else problem.minimize)(objective)
        domains = [constraint.linear.domain for constraint in problem.proto.constraints]

        def solve(b):
            for domain, sense, side in zip(domains, model["senses"], b, strict=True):
                domain[0] = cp_model.INT_MIN if sense == "<=" else side
                domain[1] = cp_model.INT_MAX if sense == ">=" else side
            status = solver.solve(problem)
            if status == cp_model.OPTIMAL:
                return round(solver.objective_value)
            return None if status == cp_model.INFEASIBLE else GAVE_UP

        return solve

    return prepare


def _test_sets(model, points):
    """4ti2: a Groebner basis once, then the normal form of a feasible point for each b."""
    if not shutil.which("4ti2-groebner") or "=" in model["senses"] or model["upper"]:
        return None
    A, sign = np.array(model["A"]), -1 if model["maximize"] else 1
    slack_signs = np.where(np.array(model["senses"]) == "<=", 1, -1)
    costs = np.concatenate([sign * np.array(model["c"]), np.zeros(len(A), int)])
    # Packing rows are met by 0. Covering rows are met by enough of every column.
    start = np.zeros((len(points), A.shape[1]), int)
    start += np.abs(points).max(axis=1, keepdims=True) * (slack_signs < 0).any()
    feasible = np.hstack([start, (points - start @ A.T) * slack_signs])
    with tempfile.TemporaryDirectory() as folder:
        project = str(Path(folder) / "sweep")
        files = {"mat": np.hstack([A, np.diag(slack_signs)]), "cost": [costs], "feas": feasible}
        for suffix, matrix in files.items():
            header = " ".join(map(str, np.shape(matrix)))
            np.savetxt(f"{project}.{suffix}", matrix, "%d", header=header, comments="")
        times = [time.perf_counter()]
        for tool in ("4ti2-groebner", "4ti2-normalform"):
            command = ["timeout", str(POINT_SECONDS), tool, "-q", project]
            if subprocess.run(command, capture_output=True, check=False).returncode:
                return None
            times.append(time.perf_counter())
        optima = sign * np.loadtxt(f"{project}.nf", int, skiprows=1, ndmin=2) @ costs
    return Timing(times[1] - times[0], times[2] - times[1], optima.tolist())


LOOPED = {"GLPK": _glpk, "HiGHS": _highs, "CP-SAT": _cp_sat}
