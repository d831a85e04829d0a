"""Other solvers, each timed in a process of its own because their bundled libraries can clash.

Each runs on one thread with a zero gap, and keeps its model warm from point to point. They take no
ranges. CP-SAT and 4ti2 also need integer data, and integer columns from 0.

For GLPK, HiGHS and SCIP, a model's "others" lists pairs such as ("upper", j), ("cost", j) and
("entry", (i, j)). Each has a further column in the points, after the rows. Only the numbers that
differ from the point before are set, by calls that are listed before the clock starts.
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
    start = time.perf_counter()
    setter, solve = prepare(model, points)
    setup, spent, optima = time.perf_counter() - start, 0, []
    for steps in _changes(model, points, setter):
        start = time.perf_counter()
        for calls in steps:
            for function, arguments in calls:
                function(*arguments)
            optima.append(solve())
            if (total := spent + time.perf_counter() - start) > seconds:
                return Timing(setup, total, optima)
        spent = total
    return Timing(setup, spent, optima)


def _changes(model, points, setter):
    """For some points at a time, the calls that lead to each from the one before."""
    places = [*(("row", i) for i in range(len(model["A"]))), *model.get("others", ())]
    differs = np.ones(points.shape, bool)
    differs[1:] = points[1:] != points[:-1]
    for start in range(0, len(points), 200):
        lines = zip(points[start : start + 200].tolist(), differs[start : start + 200], strict=True)
        yield [[setter(*places[k], line[k]) for k in np.flatnonzero(new)] for line, new in lines]


def _uppers(model):
    return model["upper"] or [None] * len(model["c"])


def _wholes(model):
    return model.get("integer") or [True] * len(model["c"])


def _bounds(model):
    """Lists that a peer may change."""
    lower = model.get("lower") or [0] * len(model["c"])
    upper = [np.inf if top is None else top for top in _uppers(model)]
    return {"lower": list(map(float, lower)), "upper": list(map(float, upper))}


def _limits(sense, side):
    return -np.inf if sense == "<=" else side, np.inf if sense == ">=" else side


def _terms(model):
    return [{j: float(value) for j, value in enumerate(row) if value} for row in model["A"]]


def _glpk():
    import swiglpk as glpk

    kinds = {"<=": glpk.GLP_UP, ">=": glpk.GLP_LO, "=": glpk.GLP_FX}

    def prepare(model, points):
        problem, bounds, rows = glpk.glp_create_prob(), _bounds(model), _terms(model)

        def setter(kind, k, value):
            if kind == "row":
                sense = kinds[model["senses"][k]]
                return glpk.glp_set_row_bnds, (problem, k + 1, sense, value, value)
            if kind == "cost":
                return glpk.glp_set_obj_coef, (problem, k + 1, value)
            if kind == "entry":
                rows[k[0]][k[1]] = value
                return row_setter(k[0])
            bounds[kind][k] = value
            low, top = bounds["lower"][k], bounds["upper"][k]
            shape = glpk.GLP_LO if top == np.inf else glpk.GLP_FX if top == low else glpk.GLP_DB
            return glpk.glp_set_col_bnds, (problem, k + 1, shape, low, top)

        def row_setter(i):
            columns, values = glpk.intArray(len(rows[i]) + 1), glpk.doubleArray(len(rows[i]) + 1)
            for place, (j, value) in enumerate(rows[i].items(), 1):
                columns[place], values[place] = j + 1, value
            return glpk.glp_set_mat_row, (problem, i + 1, len(rows[i]), columns, values)

        glpk.glp_set_obj_dir(problem, glpk.GLP_MAX if model["maximize"] else glpk.GLP_MIN)
        glpk.glp_add_rows(problem, len(rows))
        glpk.glp_add_cols(problem, len(model["c"]))
        calls = list(map(row_setter, range(len(rows))))
        for j, (cost, whole) in enumerate(zip(model["c"], _wholes(model), strict=True)):
            glpk.glp_set_col_kind(problem, j + 1, glpk.GLP_IV if whole else glpk.GLP_CV)
            calls += setter("cost", j, float(cost)), setter("lower", j, bounds["lower"][j])
        for function, arguments in calls:
            function(*arguments)
        simplex, search = glpk.glp_smcp(), glpk.glp_iocp()
        glpk.glp_init_smcp(simplex)
        glpk.glp_init_iocp(search)
        simplex.msg_lev = search.msg_lev = glpk.GLP_MSG_OFF
        simplex.meth, search.tm_lim = glpk.GLP_DUALP, 1000 * POINT_SECONDS
        is_linear, sides = not any(_wholes(model)), points[:, : len(rows)]
        if {kind for kind, _ in model.get("others", ())} == {"cost"} and (sides == sides[0]).all():
            simplex.meth = glpk.GLP_PRIMAL

        def solve():
            if glpk.glp_simplex(problem, simplex) in (glpk.GLP_ESING, glpk.GLP_ECOND):
                glpk.glp_std_basis(problem)
                glpk.glp_simplex(problem, simplex)
            if glpk.glp_get_status(problem) == glpk.GLP_NOFEAS:
                return None
            if is_linear:
                return glpk.glp_get_obj_val(problem)
            if glpk.glp_intopt(problem, search):
                return GAVE_UP
            feasible = glpk.glp_mip_status(problem) == glpk.GLP_OPT
            return glpk.glp_mip_obj_val(problem) if feasible else None

        return setter, solve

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

    def prepare(model, _):
        highs, bounds = quiet_highs(), _bounds(model)
        if any(_wholes(model)):  # For an LP, it counts the limit over all its runs.
            highs.setOptionValue("time_limit", float(POINT_SECONDS))
        for j, (cost, whole) in enumerate(zip(model["c"], _wholes(model), strict=True)):
            highs.addCol(cost, bounds["lower"][j], bounds["upper"][j], 0, [], [])
            if whole:
                highs.changeColIntegrality(j, highspy.HighsVarType.kInteger)
        for terms in _terms(model):
            highs.addRow(0, 0, len(terms), list(terms), list(terms.values()))
        if model["maximize"]:
            highs.changeObjectiveSense(highspy.ObjSense.kMaximize)

        def setter(kind, k, value):
            if kind == "row":
                return highs.changeRowBounds, (k, *_limits(model["senses"][k], value))
            if kind == "cost":
                return highs.changeColCost, (k, value)
            if kind == "entry":
                return highs.changeCoeff, (*k, value)
            bounds[kind][k] = value
            return highs.changeColBounds, (k, bounds["lower"][k], bounds["upper"][k])

        def solve():
            highs.run()
            status = highs.getModelStatus()
            if status == highspy.HighsModelStatus.kOptimal:
                return highs.getObjectiveValue()
            return None if status == highspy.HighsModelStatus.kInfeasible else GAVE_UP

        return setter, solve

    return prepare


def _scip():
    import pyscipopt

    def prepare(model, _):
        scip, bounds = pyscipopt.Model(), _bounds(model)
        scip.hideOutput()
        scip.setParam("limits/time", POINT_SECONDS)
        x = [
            scip.addVar(lb=low, ub=top, vtype="I" if whole else "C", obj=cost)
            for cost, whole, low, top in zip(
                model["c"], _wholes(model), *bounds.values(), strict=True
            )
        ]
        if model["maximize"]:
            scip.setMaximize()
        sums = (pyscipopt.quicksum(a * x[j] for j, a in terms.items()) for terms in _terms(model))
        rows, costs = [scip.addCons(total <= 0) for total in sums], {}

        def set_row(row, low, top):
            scip.chgLhs(row, None)
            scip.chgRhs(row, top if top < np.inf else None)
            scip.chgLhs(row, low if low > -np.inf else None)

        def setter(kind, k, value):
            if kind == "row":
                return set_row, (rows[k], *_limits(model["senses"][k], value))
            if kind == "cost":
                return costs.__setitem__, (k, value)
            if kind == "entry":
                return scip.chgCoefLinear, (rows[k[0]], x[k[1]], value)
            return scip.chgVarLb if kind == "lower" else scip.chgVarUb, (x[k], value)

        def solve():
            if costs:
                terms = (costs.get(j, cost) * x[j] for j, cost in enumerate(model["c"]))
                scip.setObjective(pyscipopt.quicksum(terms), scip.getObjectiveSense())
            scip.optimize()
            status = scip.getStatus()
            optimum = scip.getObjVal() if status == "optimal" else GAVE_UP
            scip.freeTransform()
            return None if status == "infeasible" else optimum

        return setter, solve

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

        def set_row(i, side):
            domains[i][0] = cp_model.INT_MIN if model["senses"][i] == "<=" else side
            domains[i][1] = cp_model.INT_MAX if model["senses"][i] == ">=" else side

        def solve():
            status = solver.solve(problem)
            if status == cp_model.OPTIMAL:
                return round(solver.objective_value)
            return None if status == cp_model.INFEASIBLE else GAVE_UP

        return lambda _, i, side: (set_row, (i, side)), solve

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


LOOPED = {"GLPK": _glpk, "HiGHS": _highs, "SCIP": _scip, "CP-SAT": _cp_sat}
