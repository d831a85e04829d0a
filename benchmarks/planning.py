"""Planning models beside warm GLPK, HiGHS and SCIP: `python -m benchmarks.planning [PART ...]`.

One thread each. A peer solves the first points for a few seconds. We are timed cold, from
`ValueFunction(model)` to `x_float`, on all the workload's points. A figure is the median over seeds
of the model, with the worst beside it. Every answer that a peer reaches is compared with ours.
"""

import argparse
import math
import statistics
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import gomory
from benchmarks import mixed_models, planning_models
from benchmarks.parts import choose_parts
from benchmarks.peers import GAVE_UP, time_peer
from benchmarks.streaming import lp_text
from benchmarks.streaming import sweep as run_command
from benchmarks.sweeps import microseconds, timed

PEERS = ("GLPK", "HiGHS", "SCIP")
MAIN = {"dispatch": 300, "setups": 100, "depots": 150, "lot_sizing": 150, "commitment": 20}
TARGETS = {**MAIN, "storage": 10, "shifts": 20, "decimal_mix": 100}
TARGETS |= dict(zip(planning_models.LARGE, (60, 30, 150, 150, 20), strict=True))
TARGETS |= dict.fromkeys(mixed_models.LARGE, 30) | {"fleet": 50}
MAKERS = {
    **{kind.__name__: planning_models.planning_workload for kind in planning_models.KINDS},
    **{kind.__name__: mixed_models.mixed_workload for kind in mixed_models.KINDS},
}
SIZES = planning_models.LARGE | mixed_models.LARGE
LARGE = dict.fromkeys(SIZES, partial(planning_models.large_workload, table=SIZES))
PLANNING = [kind.__name__ for kind in planning_models.KINDS]


def sweep_cold(model, points, threads=1):
    sweep = gomory.ValueFunction(model, threads=threads).sweep(points)
    assert len(sweep.numerator) == len(points)
    assert (sweep.x if all(model.integer) else sweep.x_float) is not None
    return sweep


def disagreements(name, timing, sweep, model, points):
    """Count the peer's answers that differ from ours by more than its tolerances should allow.

    Such a point is solved again alone, which takes another route, and we must agree with ourselves.
    """
    count = 0
    for index, value in enumerate(timing.optima):
        if value == GAVE_UP:
            continue
        ours = sweep.objective[index]
        if (
            math.isnan(ours)
            if value is None
            else math.isclose(value, ours, rel_tol=1e-6, abs_tol=1e-6)
        ):
            continue
        if (
            count < 20
            and gomory.solve(model.with_rhs(points[index])).objective != sweep[index].objective
        ):
            raise SystemExit(f"point {index}: {name} has {value}, gomory has {sweep[index]}")
        count += 1
    return count


def race(workload, options):
    """Print one seed's line, and return its ratio."""
    model, points = gomory.Model(**workload.model), workload.points()
    seconds, sweep = timed(partial(sweep_cold, model, points))
    ours, cells, times = seconds / len(points), [], []
    for name in PEERS:
        timing = time_peer(name, workload.model, points, options.seconds)
        differing = disagreements(name, timing, sweep, model, points)
        times.append(timing.per_point)
        cells.append(f"{name} {'>' * (GAVE_UP in timing.optima)}{microseconds(timing.per_point)}")
        cells[-1] += f" ({differing} of {len(timing.optima):,} answers differ)" * bool(differing)
    print(f"    gomory {microseconds(ours)}; {'; '.join(cells)}", flush=True)
    return min(times) / ours


def summary(ratios, digits=0):
    return f"median {statistics.median(ratios):,.{digits}f}x, worst {min(ratios):,.{digits}f}x"


def seeds_of(name, options):
    return [(MAKERS | LARGE)[name](name, seed) for seed in options.seeds]


def ratios(names, options):
    print("Microseconds a point for each seed, and the ratio to the fastest peer.")
    for name in names:
        workloads = seeds_of(name, options)
        rows, columns = np.shape(workloads[0].model["A"])
        print(f"{name}: {rows} x {columns}, {workloads[0].count:,} points")
        found = [race(workload, options) for workload in workloads]
        target = f" (target {TARGETS[name]})" if name in TARGETS else ""
        print(f"  {summary(found, 1 if min(found) < 10 else 0)}{target}", flush=True)


def workloads(options):
    ratios(options.only or PLANNING, options)


def others(options):
    ratios(options.only or [name for name in MAKERS if name not in PLANNING], options)


def large(options):
    ratios(options.only or planning_models.LARGE, options)


def large_others(options):
    ratios(options.only or mixed_models.LARGE, options)


def short(options):
    print("Short sweeps, with both sides' set-up: the ratio to the fastest peer.")
    for name in options.only or MAIN:
        cells = []
        for count in (30, 100, 1000):
            found = []
            for workload in seeds_of(name, options):
                points = workload.points(count)
                ours = timed(lambda w=workload, p=points: sweep_cold(gomory.Model(**w.model), p))[0]
                timings = [
                    time_peer(peer, workload.model, points, options.seconds) for peer in PEERS
                ]
                found.append(min(t.setup + count * t.per_point for t in timings) / ours)
            cells.append(f"{count} points: {summary(found, 1)}")
        print(f"{name:<11}", "; ".join(cells), flush=True)


def in_turn(functions, rounds=3):
    """The median time of each. They take turns, since a machine's speed drifts.

    Each is timed straight after a run of itself. A virtual machine can take several times as long
    to provide memory that nobody has just freed, and that would fall on the first long run alone.
    """
    times = [[second_time(function) for function in functions] for _ in range(rounds)]
    return np.median(times, axis=0)


def second_time(function):
    function()
    return timed(function, seconds=1, most=5)[0]


def scaling(options):
    print(
        "For each seed: two threads against one; ten times the points; and the size of the caches"
    )
    print("after 1, 10 and 30 sweeps of different points.")
    for name in options.only or MAIN:
        print(name)
        for workload in seeds_of(name, options):
            model, points = gomory.Model(**workload.model), workload.points()
            more = workload.points(10 * workload.count)
            runs = [
                partial(sweep_cold, model, *each)
                for each in ([points], [points, 2], [more], [more, 2])
            ]
            one, two, long_one, long_two = in_turn(runs)
            z, sizes = gomory.ValueFunction(model, threads=1), []
            for part in range(30):
                z.sweep(workload.points(seed=part), solutions=False)
                sizes.append(z._solvers.plain.sweeper.cache_size / 1e6)
            print(
                f"    two threads {one / two:.2f}x; ten times the points {long_one / one:.1f}x "
                f"(two threads {long_one / long_two:.2f}x); "
                f"{sizes[0]:.1f}, {sizes[9]:.1f} and {sizes[29]:.1f} MB",
                flush=True,
            )


def large_scaling(options):
    print("For each seed: two threads against one; ten sweeps of different points against one; and")
    print("the size of the caches after 1, 5 and 10 of them.")
    for name in options.only or planning_models.LARGE:
        print(name)
        for workload in seeds_of(name, options):
            model, points = gomory.Model(**workload.model), workload.points()
            runs = [partial(sweep_cold, model, points, threads) for threads in (1, 2)]
            one, two = np.min([[timed(run, most=1)[0] for run in runs] for _ in range(2)], axis=0)
            z, total, sizes = gomory.ValueFunction(model, threads=1), 0, []
            for part in range(10):
                total += timed(partial(z.sweep, workload.points(seed=part)), most=1)[0]
                sizes.append(z._solvers.plain.sweeper.cache_size / 1e6)
            print(
                f"    two threads {one / two:.2f}x; ten times the points {total / one:.1f}x; "
                f"{sizes[0]:.1f}, {sizes[4]:.1f} and {sizes[9]:.1f} MB",
                flush=True,
            )


def odd(options):
    print("50,000 points of dispatch with one odd point, over their time without it.")
    for name, row, value in ("reserve -1e15", -1, -1e15), ("tiny demand", -2, 0.1 + 0.2 - 0.3):
        found = []
        for workload in seeds_of("dispatch", options):
            model, points = gomory.Model(**workload.model), workload.points(50_000)
            mixed = points.copy()
            mixed[len(points) // 2, row] = value
            runs = [(points[:1], points), (points[:1], mixed), (mixed[[len(points) // 2]], points)]
            plain, *times = in_turn([partial(sweep_each, model, parts) for parts in runs])
            found.append(np.array(times) / plain)
        among, before = (f"{np.median(r):.2f}, worst {max(r):.2f}" for r in np.transpose(found))
        print(f"    {name}: among them {among}; before them {before}", flush=True)


def sweep_each(model, parts):
    z = gomory.ValueFunction(model, threads=1, tidy=False)
    return [z.sweep(points).x_float for points in parts]


def files(options):
    import pyarrow as pa
    import pyarrow.csv

    print("`gomory sweep` of a million dispatch points from a CSV file, on every core.")
    workload = MAKERS["dispatch"]("dispatch", options.seeds[0])
    model, points = gomory.Model(**workload.model), workload.points(10**6)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "dispatch.lp").write_text(lp_text(model))
        table = pa.table(dict(zip(model.rows[-2:], points[:, -2:].T, strict=True)))
        pyarrow.csv.write_csv(table, folder / "points.csv")
        for output in ("out.parquet", "out.csv"):
            for flags in (["--floats"], []):
                arguments = folder / "dispatch.lp", "--points", folder / "points.csv"
                wall, _, memory = run_command(*arguments, "-o", folder / output, *flags)
                print(f"    {' '.join([output, *flags]):<21} {wall:.2f} s, {memory / 1e6:.0f} MB")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=MAKERS | LARGE)
    parser.add_argument("--seeds", nargs="+", type=int, default=range(5))
    parser.add_argument("--seconds", type=float, default=2, help="for each peer")
    sizes = workloads, others, large, large_others
    parts, options = choose_parts(parser, *sizes, short, scaling, large_scaling, odd, files)
    for part in parts:
        part(options)
        print()


if __name__ == "__main__":
    main()
