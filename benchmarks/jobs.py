"""Our side of every benchmark, as jobs that run cold and on one thread, with no peer.

`PARTS` gives each kind of job its maker, which takes a name and a seed, and the names.
"""

import random
import time
from functools import partial
from types import SimpleNamespace

import numpy as np

import gomory
from benchmarks.float_models import FAMILIES
from benchmarks.floats import LARGER, by_milp
from benchmarks.medium import MODELS, banded, exact_lp, float_lp
from benchmarks.planning import MAKERS, sweep_cold
from benchmarks.pure_models import KINDS
from benchmarks.scenarios import sweep_named
from benchmarks.single import CORPUS
from benchmarks.workloads import WORKLOADS, one_row

LEAST_SECONDS = 0.05  # A quicker job is repeated for this long.
UNSEEDED = ("prices",)


def sweep_of(workload, count=None):
    return partial(sweep_cold, gomory.Model(**workload.model), workload.points(count))


def any_workload(name, seed):
    return WORKLOADS[name].sibling(seed + 1) if name in WORKLOADS else MAKERS[name](name, seed)


def sweeps(name, seed):
    return sweep_of(any_workload(name, seed))


def short(name, seed):
    workload = any_workload(name, seed)
    points = workload.points(30)
    return lambda: sweep_cold(gomory.Model(**workload.model), points)


def calls(name, seed):
    workload = any_workload(name, seed)
    model, points = gomory.Model(**workload.model), workload.points(3000).tolist()
    return lambda: list(map(gomory.ValueFunction(model, threads=1), points))


def floats(name, seed):
    workload = any_workload(name, seed)
    shape = workload.count // 5, len(workload.low)
    points = np.random.default_rng(seed).uniform(workload.low, workload.high, shape)
    return partial(sweep_cold, gomory.Model(**workload.model, tidy=False), points)


def scenarios(name, seed):
    """Demand and reserve of dispatch, with some units' limits or prices."""
    workload, rng = any_workload("dispatch", seed), np.random.default_rng(seed)
    model, count = gomory.Model(**workload.model), 200_000 if name == "limits" else 10_000
    table = dict(zip(model.rows[-2:], workload.points(count).T[-2:], strict=True))
    kind, units, most = {"limits": ("upper", 2, 80), "price": ("cost", 1, 40)}.get(
        name, ("cost", 10, 40)
    )
    for column in model.columns[1 : 2 * units : 2]:
        table[f"{column}.{kind}"] = rng.uniform(10, most, count).round(2)
    return partial(sweep_named, model, table)


def milp(name, seed):
    """One point, in floats that are all short decimals."""
    workload = any_workload(name, seed)
    model, b = gomory.Model(**workload.model), workload.points(1)[0]
    A, c = np.array(model.A, float), np.array(model.c, float) * (-1 if model.maximize else 1)
    senses = np.array(model.senses)
    rows = A, np.where(senses == "<=", -np.inf, b), np.where(senses == ">=", np.inf, b)
    given = {"integrality": model.integer, "bounds": (model.lower, model.upper)}
    return lambda: [gomory.milp(c, constraints=rows, **given).exact]


def shuffled(path, seed):
    """Any seed but 0 shuffles the columns, since the time of one search owes much to luck."""
    model = gomory.read(path)
    if not seed:
        return model
    order = np.random.default_rng(seed).permutation(len(model.c)).tolist()
    c, lower, upper, integer = (
        [values[j] for j in order] for values in (model.c, model.lower, model.upper, model.integer)
    )
    A = np.array(model.A, object)[:, order]
    given = {"maximize": model.maximize, "ranges": model.ranges, "rows": model.rows}
    given |= {"lower": lower, "upper": upper, "integer": integer}
    return gomory.Model(c, A, model.b, model.senses, **given)


def solves(name, seed):
    model = shuffled(FILES[name], seed)
    return lambda: gomory.ValueFunction(model, threads=1).sweep([model.b])


def kinds(name, seed):
    model = KINDS[name](np.random.default_rng(seed))
    return partial(sweep_cold, model, [model.b])


def knockouts(name, seed):
    """At each point, one whole column is shut."""
    workload = any_workload(name, seed)
    model, points = gomory.Model(**workload.model), workload.points(2000)
    table, whole = dict(zip(model.rows, points.T, strict=True)), np.flatnonzero(model.integer)[:8]
    shut = np.random.default_rng(seed).choice(whole, len(points))
    table |= {f"{model.columns[j]}.upper": (shut != j).astype(int) for j in whole}
    return partial(sweep_named, model, table)


def grid(name, seed):
    workload = any_workload(name, seed)
    axes = gomory.Grid({"r2": range(800, 1000), "r5": range(800, 1050)})
    return partial(sweep_cold, gomory.Model(**workload.model), axes)


def huge(name, seed):
    """Right-hand sides from 10^15 up: cold models of one row, or a sweep."""
    if name == "one_row":
        models = [one_row(random.Random(100 * seed + k)) for k in range(100)]
        return lambda: [gomory.solve(model) for model in models]
    workload = any_workload(name, seed)
    points = workload.points(2000).astype(object) * 10**17 + workload.points(2000)[::-1]
    return partial(sweep_cold, gomory.Model(**workload.model), points)


def sslp(name, seed):
    model, path = shuffled(SSLP[name], seed), SSLP[name].with_suffix(".csv")
    table = np.genfromtxt(path, delimiter=",", names=True, dtype=int, deletechars="")
    return partial(sweep_cold, model, np.column_stack([table[row] for row in model.rows]))


def exact(name, seed):
    if name == "sweep":
        return partial(sweep_cold, *exact_lp(seed, 10))
    model = float_lp(seed) if name == "dense" else gomory.Model(**banded(20_000))
    return lambda: [gomory.solve(model)]


def prices(name, _):
    model = gomory.read(FILES[name])
    return lambda: [
        SimpleNamespace(objective=np.dot(model.c, gomory.fixed_integer_prices(model).x))
    ]


def tolerance(name, seed):
    parts = {**FAMILIES, **LARGER}[name](np.random.default_rng(seed))
    return lambda: [SimpleNamespace(objective=f"{by_milp(parts):.9g}")]


def frank(name, seed):
    workload = any_workload(name, seed)
    model, points = gomory.Model(**workload.model), workload.points(2000)
    return lambda: gomory.ValueFunction(model, threads=1).sweep(points, method="frank")


SSLP = {path.stem: path for path in sorted(CORPUS.glob("sslp/*.mps"))}
_PATHS = *MODELS.glob("*.lp"), *CORPUS.glob("miplib/*.mps*"), *CORPUS.glob("medium/*.gz")
FILES = {path.name.split(".")[0]: path for path in sorted(_PATHS)}
PARTS = {
    "sweeps": (sweeps, [*WORKLOADS, *MAKERS]),
    "short": (short, ["frank", "mix4x12", "knap01", "dispatch", "lot_sizing", "commitment"]),
    "calls": (calls, ["frank", "mix4x12", "dispatch"]),
    "floats": (floats, ["frank", "dispatch", "setups"]),
    "scenarios": (scenarios, ["limits", "price", "prices"]),
    "milp": (milp, ["frank", "knap01", "dispatch", "setups", "depots", "lot_sizing"]),
    "solves": (solves, list(FILES)),
    "kinds": (kinds, list(KINDS)),
    "knockouts": (knockouts, ["knap01", "dispatch", "setups", "depots"]),
    "grid": (grid, ["mix6x20"]),
    "huge": (huge, ["one_row", "frank", "mix3x8"]),
    "sslp": (sslp, list(SSLP)),
    "exact": (exact, ["dense", "sweep", "banded"]),
    "prices": (prices, ["battery_48_slots", "lot_sizing_52_weeks", "gesa2"]),
    "tolerance": (tolerance, ["markov", "planted", *LARGER]),
    "frank": (frank, ["frank"]),
}


def time_job(job):
    """Return the processor time of one run, and some of its objectives."""
    start, count = time.process_time(), 0
    while not count or time.process_time() - start < LEAST_SECONDS:
        answers = None  # Free the last ones first.
        answers, count = job(), count + 1
    seconds = (time.process_time() - start) / count
    places = range(0, len(answers), 1 + len(answers) // 99)
    return seconds, [str(answers[place].objective) for place in places]
