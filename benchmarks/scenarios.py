"""Sweeps of bounds, costs and Pyomo's Params: `python -m benchmarks.scenarios [PART ...]`.

The method is that of `benchmarks.planning`.
"""

import argparse
import math
import time
from functools import partial

import numpy as np

import gomory
from benchmarks.medium import elsewhere
from benchmarks.parts import choose_parts
from benchmarks.peers import GAVE_UP, time_peer
from benchmarks.planning import PEERS, summary
from benchmarks.planning_models import planning_workload
from benchmarks.sweeps import microseconds, timed

PRICED = 20_000
SCENARIOS = 10_000


def check(peer, optima, sweep):
    for index, value in enumerate(optima):
        ours = sweep.objective[index]
        if value != GAVE_UP and not (
            math.isnan(ours) if value is None else math.isclose(value, ours, rel_tol=1e-6)
        ):
            raise SystemExit(f"point {index}: {peer} has {value}, gomory has {sweep[index]}")


def race(workload, rows, others, seconds):
    """`others` maps pairs such as ("cost", j) to values. Returns our time and the ratio."""
    model = gomory.Model(**workload.model)
    table = {
        name: np.ascontiguousarray(values) if np.ptp(values) else values[0]
        for name, values in zip(model.rows, rows.T, strict=True)
    }
    table |= {f"{model.columns[j]}.{kind}": values for (kind, j), values in others.items()}
    ours, sweep = timed(partial(sweep_named, model, table))
    points, times = np.column_stack([rows, *others.values()]), []
    for peer in PEERS:
        timing = time_peer(peer, workload.model | {"others": list(others)}, points, seconds)
        check(peer, timing.optima, sweep)
        times.append(timing.per_point)
    return ours / len(rows), min(times) * len(rows) / ours


def sweep_named(model, table):
    sweep = gomory.ValueFunction(model, threads=1).sweep(table)
    assert len(sweep.numerator) == len(sweep.x_float)
    return sweep


def report(title, results):
    times, ratios = zip(*results, strict=True)
    print(f"    {title:<52}{microseconds(np.median(times)):>8}   {summary(ratios, 1)}", flush=True)


def bounds(options):
    print("dispatch, with the output limits of two units, to 0.01 MW: microseconds a point.")
    plain, limited = [], []
    for seed in options.seeds:
        workload, rng = planning_workload("dispatch", seed), np.random.default_rng(seed)
        rows, A = workload.points(), workload.model["A"]
        units = rng.choice(10, 2, replace=False).tolist()
        limits = {
            ("upper", 2 * k + 1): rng.uniform(0, -A[2 * k][2 * k], len(rows)).round(2)
            for k in units
        }
        plain.append(race(workload, rows, {}, options.seconds))
        limited.append(race(workload, rows, limits, options.seconds))
    report("demand and reserve", plain)
    report("and two limits", limited)
    shares = [mine / whole for (_, mine), (_, whole) in zip(limited, plain, strict=True)]
    print(f"    share of the ratio kept: median {np.median(shares):.2f}, worst {min(shares):.2f}")


def costs(options):
    print(f"dispatch, with fuel prices from 10 to 40: microseconds a point, of {PRICED:,}.")
    cases = {
        "one price, to six decimals": (1, 6, False),
        "one price, to six decimals; demand and reserve": (1, 6, True),
        "one price, in whole numbers; demand and reserve": (1, 0, True),
        "all ten prices, to cents; demand and reserve": (10, 2, True),
    }
    for title, (count, decimals, rows_vary) in cases.items():
        results = []
        for seed in options.seeds:
            workload, rng = planning_workload("dispatch", seed), np.random.default_rng(seed)
            rows = workload.points(PRICED) if rows_vary else workload.points(1).repeat(PRICED, 0)
            prices = {
                ("cost", 2 * k + 1): rng.uniform(10, 40, PRICED).round(decimals)
                for k in rng.choice(10, count, replace=False).tolist()
            }
            results.append(race(workload, rows, prices, options.seconds))
        report(title, results)


def lot_sizing(seed, items=2, periods=8):
    """The planning workload of that name as a Pyomo model, and scenarios of its demands."""
    import pyomo.environ as pyo

    rng, m, capacity = np.random.default_rng(seed), pyo.ConcreteModel(), 110 * items
    m.I, m.T = pyo.RangeSet(0, items - 1), pyo.RangeSet(0, periods - 1)
    setup, hold = (
        rng.integers(150, 500, items).tolist(),
        rng.uniform(0.5, 2, items).round(2).tolist(),
    )
    mean = rng.integers(30, 90, (items, periods)).tolist()
    m.demand = pyo.Param(m.I, m.T, initialize=lambda m, i, t: mean[i][t], mutable=True)
    m.make, m.stock = (pyo.Var(m.I, m.T, domain=pyo.NonNegativeReals) for _ in range(2))
    m.on = pyo.Var(m.I, m.T, domain=pyo.Binary)

    def balance(m, i, t):
        return (m.stock[i, t - 1] if t else 0) + m.make[i, t] == m.demand[i, t] + m.stock[i, t]

    m.balance = pyo.Constraint(m.I, m.T, rule=balance)
    m.link = pyo.Constraint(m.I, m.T, rule=lambda m, i, t: m.make[i, t] <= capacity * m.on[i, t])
    m.room = pyo.Constraint(m.T, rule=lambda m, t: sum(m.make[:, t]) <= capacity)
    m.cost = pyo.Objective(
        expr=sum(setup[i] * m.on[i, t] + hold[i] * m.stock[i, t] for i, t in m.on)
    )
    table = {
        p.name: (p.value * rng.uniform(0.8, 1.2, SCENARIOS)).round() for p in m.demand.values()
    }
    return m, table


def persistent_highs(seed, seconds):
    """Return the time for each scenario after the first, and the optima."""
    from pyomo.contrib.solver.solvers.highs import Highs

    (m, table), solver, optima = lot_sizing(seed), Highs(), []
    updates = solver.config.auto_updates
    for name in updates:
        updates[name] = name == "update_parameters"
    options = {"raise_exception_on_nonoptimal_result": False, "load_solutions": False}
    params = list(map(m.find_component, table))
    solver.solve(m, threads=1, rel_gap=0, **options)
    began = time.perf_counter()
    for line in zip(*table.values(), strict=True):
        for param, value in zip(params, line, strict=True):
            param.value = value
        optima.append(solver.solve(m, threads=1, rel_gap=0, **options).incumbent_objective)
        if time.perf_counter() - began > seconds:
            break
    return (time.perf_counter() - began) / len(optima), optima


def params(options):
    from gomory.adapters.pyomo import sweep

    def ours(m, table):
        found = sweep(m, table, threads=1)
        assert len(found.numerator) == len(found.x_float)
        return found

    print(f"{SCENARIOS:,} scenarios in Pyomo, with reading the model: microseconds a point.")
    results = []
    for seed in options.seeds:
        seconds, found = timed(partial(ours, *lot_sizing(seed)))
        theirs, optima = elsewhere(persistent_highs, seed, options.seconds)
        check("HiGHS", optima, found)
        results.append((seconds / SCENARIOS, theirs * SCENARIOS / seconds))
    report("lot sizing, 16 demands, against persistent HiGHS", results)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", nargs="+", type=int, default=range(5))
    parser.add_argument("--seconds", type=float, default=2, help="for each peer")
    parts, options = choose_parts(parser, bounds, costs, params)
    for part in parts:
        part(options)
        print()


if __name__ == "__main__":
    main()
