"""Sweeps beside other solvers: `make bench`, or `python -m benchmarks.sweeps [PART ...]`.

One thread each. The peer keeps its model warm and solves the first points for a few seconds. We
are timed cold, from `ValueFunction(model)` to the last x, on all the workload's points. Every
answer that a peer reaches is compared with ours.
"""

import argparse
import math
import multiprocessing
import random
import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

import gomory
from benchmarks.parts import choose_parts
from benchmarks.peers import GAVE_UP, LOOPED, time_peer
from benchmarks.workloads import WORKLOADS, one_row

TARGETS = {"mix3x8": 2000, "mix4x12": 1500, "mix6x20": 500, "cutstock": 600, "knap01": 80}
SEEDS = range(1, 8)


def timed(function, seconds=3, most=7):
    """The median time of as many calls as fit in about `seconds`, and the last result."""
    times = []
    while sum(times) < seconds and len(times) < most:
        result = None  # Free the last one first.
        start = time.perf_counter()
        result = function()
        times.append(time.perf_counter() - start)
    return statistics.median(times), result


def time_sweep(workload, points, threads=1, **repeats):
    model = gomory.Model(**workload.model)

    def run():
        sweep = gomory.ValueFunction(model, threads=threads).sweep(points)
        assert len(sweep.numerator) == len(sweep.x)
        return sweep

    return timed(run, **repeats)


def compare(name, timing, sweep):
    """Stop if a peer's answer differs from ours. Returns how many points it gave up on."""
    for index, value in enumerate(timing.optima):
        ours = None if sweep.status[index] == gomory.Status.INFEASIBLE else sweep.numerator[index]
        if value != GAVE_UP and (None if value is None else round(value)) != ours:
            raise SystemExit(f"point {index}: {name} has {value}, gomory has {sweep[index]}")
    return timing.optima.count(GAVE_UP)


def microseconds(seconds):
    return f"{float(f'{seconds * 1e6:.3g}'):,g}"


def race(workload, points, peers, seconds, sweep_points=None):
    """Print one line of a table. Returns our time for a point, and the ratio."""
    ours, sweep = time_sweep(workload, points if sweep_points is None else sweep_points)
    ours /= len(points)
    cells, times = [], {}
    for name in peers:
        timing = time_peer(name, workload.model, points, seconds)
        if timing is not None:
            times[name] = timing.per_point
            cells.append(f"{name} {'>' * bool(compare(name, timing, sweep))}")
            cells[-1] += microseconds(timing.per_point)
    fastest = min(LOOPED.keys() & times.keys(), key=times.get)
    ratio = times[fastest] / ours
    mine = f"gomory {microseconds(ours):<7} {ratio:>7,.0f}x"
    print(f"{workload.name:<12} {mine}  {'; '.join(cells)}", flush=True)
    return ours, ratio


def usual_peer(workload):
    """The general solver that the `workloads` part finds fastest."""
    return "CP-SAT" if workload.name.startswith("eqknap") else "GLPK"


def workloads(chosen, seconds):
    print("Microseconds a point, and the ratio to the fastest general solver.")
    print("> marks a peer that gave up on some point. 4ti2's time leaves out its Groebner basis.")
    for workload in chosen:
        slow = 5 if workload.count < 1000 else 1  # A few points would be a poor sample.
        race(workload, workload.points(), [*LOOPED, "4ti2"], seconds * slow)


def families(chosen, seconds):
    print("Other models of each kind: microseconds a point.")
    for workload in chosen:
        peers, siblings = [usual_peer(workload)], map(workload.sibling, SEEDS)
        times, ratios = zip(*(race(s, s.points(), peers, seconds) for s in siblings), strict=True)
        target = f" (target {TARGETS[workload.name]:,})" if workload.name in TARGETS else ""
        print(
            f"  median {microseconds(statistics.median(times))}, {statistics.median(ratios):,.0f}x;"
            f" worst {min(ratios):,.0f}x{target}"
        )


def huge(chosen, seconds):
    times = []
    for seed in range(1000):
        model = one_row(random.Random(seed))
        elapsed, solution = timed(partial(gomory.solve, model, time_limit=10), most=1)
        assert solution.status != gomory.Status.LIMIT
        times.append(1e3 * elapsed)
    print(
        f"1,000 cold one-row models with b from 10^15 to 10^25: median "
        f"{statistics.median(times):.2f} ms, longest {max(times):.1f} ms."
    )


def grid(chosen, seconds):
    print("A 400 x 500 grid of two resources; the peer solves it in the same order.")
    workload = replace(WORKLOADS["mix6x20"], name="mix6x20 grid")
    axes = {"r2": range(800, 1200), "r5": range(800, 1300)}
    points = np.tile(workload.model["b"], (200_000, 1))
    points[:, [1, 4]] = np.stack(np.meshgrid(*axes.values(), indexing="ij"), -1).reshape(-1, 2)
    race(workload, points, ["GLPK"], seconds, gomory.Grid(axes))


def from_scratch(workload, points):
    return gomory.ValueFunction(gomory.Model(**workload.model), threads=1).sweep(points)


def short(chosen, seconds):
    print("Short sweeps, with both sides' set-up: our milliseconds and the ratio to the peer.")
    for workload in chosen:
        cells, name = [], usual_peer(workload)
        for count in (1, 30, 1000):
            points = workload.points(count)
            ours, sweep = timed(partial(from_scratch, workload, points))
            timing = time_peer(name, workload.model, points, seconds)
            compare(name, timing, sweep)
            ratio = (timing.setup + count * timing.per_point) / ours
            estimated = "~" if len(timing.optima) < count else ""
            cells.append(f"{count:>5}: {ours * 1e3:>8.2f} {f'{estimated}{ratio:,.1f}x':>8}")
        print(f"{workload.name:<10}", *cells, flush=True)
    print("~ marks a peer's time that is scaled up from the points that it reached.")


def scaling(chosen, seconds):
    workload = WORKLOADS["mix4x12"]
    points = workload.points()
    one, two = (time_sweep(workload, points, threads, seconds=8)[0] for threads in (1, 2))
    print(f"Two threads on mix4x12: {one / two:.2f}x one.")

    A = np.random.default_rng(1).integers(1, 1000, (10, 70))
    c = A.sum(axis=0) // 10 + np.random.default_rng(2).integers(0, 500, 70)
    hard = {"c": c, "A": A, "b": A.sum(axis=1) // 2, "maximize": True, "upper": 1}
    one, two = (time_sweep(replace(workload, model=hard), [hard["b"]], n)[0] for n in (1, 2))
    print(f"Two threads on one point of a 10 x 70 knapsack ({one:.1f} s): {one / two:.2f}x one.")

    for name, count in (("frank", 500_000), ("frank", 5_000_000), ("mix4x12", 1_000_000)):
        few, many = (
            time_sweep(WORKLOADS[name], WORKLOADS[name].points(n))[0] for n in (count, 10 * count)
        )
        print(f"Ten times {count:,} points of {name}: {many / few:.1f}x the time.")

    workload = WORKLOADS["frank"]
    points = workload.points(100_000)
    z, sides = gomory.ValueFunction(gomory.Model(**workload.model)), points.tolist()
    ours = timed(lambda: sum(z(b).status for b in sides))[0] / len(sides)
    peer = time_peer("GLPK", workload.model, points, seconds).per_point
    print(f"One warm z(b) on frank: {microseconds(ours)} microseconds, {peer / ours:.1f}x GLPK.")


def stream_a_billion():
    model = gomory.Model(**WORKLOADS["frank"].model)
    chunks = gomory.ValueFunction(model).chunks(gomory.Grid(dict.fromkeys(model.rows, range(1000))))
    seconds, optimal = timed(
        lambda: sum(len(c) - np.count_nonzero(c.status) for c in chunks), most=1
    )
    status = dict(line.split(":") for line in Path("/proc/self/status").read_text().splitlines())
    return (
        f"{optimal:,} optimal in {seconds:.0f} s; peak {int(status['VmHWM'].split()[0]) >> 10} MB"
    )


def stream(chosen, seconds):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        print("A grid of frank through chunks:", pool.submit(stream_a_billion).result())


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=WORKLOADS, default=WORKLOADS)
    parser.add_argument("--seconds", type=float, default=3, help="for each peer")
    parser.add_argument("--share", type=float, default=1, help="of each workload's points")
    parts, options = choose_parts(parser, workloads, families, huge, grid, short, scaling, stream)
    chosen = [WORKLOADS[name] for name in options.only]
    chosen = [replace(each, count=math.ceil(each.count * options.share)) for each in chosen]
    for part in parts:
        part(chosen, options.seconds)
        print()


if __name__ == "__main__":
    main()
