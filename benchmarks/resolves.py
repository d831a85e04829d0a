"""Re-solving beside warm GLPK, HiGHS and SCIP: `python -m benchmarks.resolves [PART ...]`.

The method is that of `benchmarks.planning`. Points are given by name, as many in each call as the
job has. A job of one point at a time calls `z(point)`, and is timed up to the exact solution.
"""

import argparse
import math
from functools import partial

import numpy as np

import gomory
from benchmarks.parts import choose_parts
from benchmarks.peers import GAVE_UP, time_peer
from benchmarks.planning import PEERS, summary
from benchmarks.resolve_models import MAIN, OTHERS
from benchmarks.sweeps import microseconds, timed

JOBS = {job.__name__: job for job in (*MAIN, *OTHERS)}


def in_batches(job):
    table, size = job.by_name(), job.batch or job.count
    return [
        {name: values[start : start + size] for name, values in table.items()}
        for start in range(0, job.count, size)
    ]


def by_sweeps(model, batches):
    z, objectives = gomory.ValueFunction(model, threads=1), []
    for points in batches:
        sweep = z.sweep(points)
        assert sweep.x_float is not None
        objectives.append(sweep.objective)
    return np.concatenate(objectives)


def by_calls(model, points):
    return [answer.objective for answer in map(gomory.ValueFunction(model, threads=1), points)]


def by_name(job):
    """Return what is to be timed."""
    model, batches = gomory.Model(**job.model), in_batches(job)
    if job.batch != 1:
        return partial(by_sweeps, model, batches)
    return partial(by_calls, model, [{k: v.item() for k, v in each.items()} for each in batches])


def as_sweeps(job):
    return partial(by_sweeps, gomory.Model(**job.model), in_batches(job))


def as_arrays(job):
    model, size = gomory.Model(**job.model), job.batch or job.count
    own = {"row": model.b, "cost": model.c, "lower": model.lower, "upper": model.upper}
    arrays = {}
    for (kind, k), values in job.points.items():
        if kind not in arrays:
            line = np.array([math.inf if v is None else float(v) for v in own[kind]], values.dtype)
            arrays[kind] = np.tile(line, (job.count, 1))
        arrays[kind][:, k] = values
    parts = [arrays.get(kind) for kind in own]
    batches = [
        gomory.Batch(*(None if part is None else part[start : start + size] for part in parts))
        for start in range(0, job.count, size)
    ]
    return partial(by_sweeps, model, batches)


def for_peers(job):
    others = [place for place in job.points if place[0] != "row"]
    rows = [job.points.get(("row", i), [b] * job.count) for i, b in enumerate(job.model["b"])]
    columns = [np.asarray(values, float) for values in (*rows, *map(job.points.get, others))]
    return job.model | {"others": others}, np.column_stack(columns)


def check(peer, optima, objectives):
    for index, (theirs, ours) in enumerate(zip(optima, objectives, strict=False)):
        ours = math.nan if ours is None else ours
        if theirs == GAVE_UP or (theirs is None and math.isnan(ours)):
            continue
        if theirs is None or not math.isclose(theirs, ours, rel_tol=1e-6, abs_tol=1e-6):
            print(f"    point {index}: {peer} has {theirs}, and gomory has {float(ours)}")


def race(job, manner, seconds):
    """Print one seed's line, and return its ratio."""
    ours, objectives = timed(manner(job))
    cells, times = [f"gomory {microseconds(ours / job.count)}"], []
    for peer in PEERS:
        timing = time_peer(peer, *for_peers(job), seconds)
        check(peer, timing.optima, objectives)
        times.append(timing.per_point)
        cells.append(f"{peer} {microseconds(timing.per_point)} ({len(timing.optima):,} points)")
    print(f"    {'; '.join(cells)}", flush=True)
    return min(times) * job.count / ours


def report(makers, manner, options):
    for make in makers:
        if make.__name__ in (options.only or JOBS):
            print(make.__name__)
            jobs = map(make, options.seeds)
            print(f"  {summary([race(job, manner, options.seconds) for job in jobs], 1)}")


def jobs(options):
    print("Microseconds a point for each seed, and the ratio to the fastest peer.")
    report(MAIN, by_name, options)


def others(options):
    report(OTHERS, by_name, options)


def arrays(options):
    print("The same points as a Batch of arrays.")
    report([JOBS[name] for name in ("knockouts", "paths", "baskets")], as_arrays, options)


def sweeps_of_one(options):
    print("A sweep for each single point.")
    report([JOBS[name] for name in ("rolling", "one_by_one")], as_sweeps, options)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=JOBS)
    parser.add_argument("--seeds", nargs="+", type=int, default=range(3))
    parser.add_argument("--seconds", type=float, default=2, help="for each peer")
    parts, options = choose_parts(parser, jobs, others, arrays, sweeps_of_one)
    for part in parts:
        part(options)
        print()


if __name__ == "__main__":
    main()
