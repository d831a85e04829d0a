"""Long numbers and time limits: `python -m benchmarks.inputs [PART ...]`."""

import argparse
import statistics
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np

import gomory
from benchmarks.parts import choose_parts
from benchmarks.planning import MAKERS, sweep_cold
from benchmarks.streaming import lp_text
from benchmarks.streaming import sweep as run_command
from benchmarks.sweeps import microseconds, timed
from benchmarks.workloads import WORKLOADS

PAPER = gomory.Model(**WORKLOADS["frank"].model)


def in_full(points, seed=0):
    """Uniform floats over the same ranges, with all their digits."""
    low, high = points.min(axis=0), points.max(axis=0)
    return np.random.default_rng(seed).uniform(low, high, points.shape)


def floats():
    print("A million points from rng.uniform on the paper's example, cold, on one thread.")
    for low, high in (0, 100), (20, 40), (0, 10**6):
        points = np.random.default_rng(0).uniform(low, high, (10**6, 3))
        print(f"    from {low} to {high:,}: {timed(partial(sweep_cold, PAPER, points))[0]:.2f} s")
    print("Microseconds a point with a workload's own points, and with floats in full (3 seeds).")
    for name in ("dispatch", "setups", "depots", "lot_sizing"):
        times = []
        for workload in (MAKERS[name](name, seed) for seed in range(3)):
            model, points = gomory.Model(**workload.model), workload.points()
            runs = (partial(sweep_cold, model, each) for each in (points, in_full(points)))
            times.append([timed(run)[0] / len(points) for run in runs])
        print(f"    {name:<11}", " and ".join(map(microseconds, np.median(times, axis=0))))


def fractions():
    print("`gomory sweep` of lines of p/q with unrelated denominators, in seconds.")
    mixed = gomory.Model(PAPER.c, PAPER.A, PAPER.b, maximize=True, integer=[1, 0, 0])
    with tempfile.TemporaryDirectory() as name:
        model_file, table, out = (Path(name, file) for file in ("a.lp", "a.csv", "out.csv"))
        for kind, model in ("pure", PAPER), ("mixed", mixed):
            model_file.write_text(lp_text(model))
            cells = []
            for count in (1000, 8000, 64_000):
                bottoms = np.random.default_rng(0).integers(10**5, 10**6, count).tolist()
                table.write_text("r1\n" + "".join(f"{25 * q + 7919}/{q}\n" for q in bottoms))
                wall = run_command(model_file, "--points", table, "-o", out)[0]
                cells.append(f"{count:,}: {wall:.2f}")
            print(f"    {kind:<6}", "; ".join(cells))


def limits():
    print("Seconds past the time limit: the median and the most, over limits of 0.1 to 2 s.")
    dispatch = MAKERS["dispatch"]("dispatch", 0)
    mixed, generator = gomory.Model(**dispatch.model), np.random.default_rng(0)
    hours = partial(dispatch.points, 10**7)
    cases = {
        "pure, 50M integers": (PAPER, lambda: generator.integers(0, 10**6, (5 * 10**7, 3))),
        "pure, 30M floats": (PAPER, lambda: generator.uniform(0, 100, (3 * 10**7, 3))),
        "pure, 5M lists": (PAPER, lambda: generator.uniform(0, 100, (5 * 10**6, 3)).tolist()),
        "pure, 5M as text": (PAPER, lambda: {"r1": ["100/3"] * 5 * 10**6}),
        "mixed, 10M decimals": (mixed, hours),
        "mixed, 10M floats": (mixed, lambda: in_full(hours())),
    }
    for name, (model, make) in cases.items():
        points, past = make(), []
        for limit in (0.1, 0.3, 0.5, 1, 2):
            began = time.perf_counter()
            sweep = gomory.ValueFunction(model, threads=1).sweep(points, time_limit=limit)
            if sweep.status[-1] == gomory.Status.LIMIT:
                past.append(time.perf_counter() - began - limit)
            del sweep
        print(f"    {name:<20} {statistics.median(past):.2f} and {max(past):.2f}", flush=True)


def memory():
    print("Resident MB after each 250 sweeps on two threads, with numbers beyond 62 bits.")
    points, sizes = [[10**30 + k, 10**30, 10**30] for k in range(50)], []
    for _ in range(5):
        for _ in range(250):
            gomory.ValueFunction(PAPER, threads=2).sweep(points)
        sizes.append(int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 1e6)
    print("   ", ", ".join(f"{size:.1f}" for size in sizes))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parts, _ = choose_parts(parser, memory, floats, fractions, limits)
    for part in parts:
        part()
        print()


if __name__ == "__main__":
    main()
