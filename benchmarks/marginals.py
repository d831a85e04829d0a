"""Marginal values over a sweep, as a ratio to plain sweeps of as many points.

Run `python -m benchmarks.marginals [WORKLOAD ...]`. With m rows, each point takes 2 m + 1 solves.
Both sides start cold on one thread. Ours includes the LP prices and the arrays up, down and psi.
"""

import argparse
import time

import gomory
from benchmarks.workloads import WORKLOADS


def cpu_seconds(work, repeats=3):
    times = []
    while len(times) < repeats and sum(times) < 2:
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def measure(workload):
    """Return the points, and the seconds for their marginal values and for the plain sweep."""
    model = gomory.Model(**workload.model)
    solves = 2 * len(model.rows) + 1
    count = max(1, workload.count // solves)
    points, many = workload.points(count), workload.points(count * solves)

    def marginals():
        m = gomory.ValueFunction(model, threads=1).marginal_sweep(points)
        return m.up, m.down, m.psi

    def sweep():
        return gomory.ValueFunction(model, threads=1).sweep(many, solutions=False).objective

    return count, cpu_seconds(marginals), cpu_seconds(sweep)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workloads", nargs="*", default=list(WORKLOADS))
    print(f"{'workload':10} {'points':>9} {'µs a point':>11} {'time / sweep':>13}")
    for name in parser.parse_args().workloads:
        count, ours, plain = measure(WORKLOADS[name])
        print(f"{name:10} {count:9,} {1e6 * ours / count:11.2f} {ours / plain:13.2f}", flush=True)


if __name__ == "__main__":
    main()
