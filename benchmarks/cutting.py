"""Frank's method and Gomory's algorithm: the recursion, cuts alone, and the bench for criteria.

Run `python -m benchmarks.cutting`, with any of `evaluate`, `record`, `cuts` and `study` to run only
those. `cuts` reads MIPLIB's models from `--miplib`. Everything is timed by the wall clock.
"""

import argparse
from pathlib import Path

import gomory
from benchmarks.parts import choose_parts
from benchmarks.peers import time_peer
from benchmarks.sweeps import timed
from benchmarks.workloads import WORKLOADS
from gomory.cutting.solver import solve_by_cuts
from gomory.options import usable_cores

MIPLIB = Path(__file__).resolve().parents[2] / "shared" / "corpus" / "miplib"


def evaluate(arguments):
    workload = WORKLOADS["frank"]
    model, points = gomory.Model(**workload.model), workload.points()
    peer = time_peer("GLPK", workload.model, points, 3)
    optima = gomory.ValueFunction(model).sweep(points, solutions=False).numerator
    seconds, table = timed(lambda: gomory.Recursion(model).evaluate(points))
    assert (table.objective == optima)[table.valid].all()
    assert (table.objective >= optima).all()
    swept, sweep = timed(
        lambda: gomory.ValueFunction(model, threads=1).sweep(points, method="frank")
    )
    assert (sweep.numerator == optima).all()
    if peer is not None:
        assert peer.optima == optima[: len(peer.optima)].tolist()
        print(f"warm GLPK on frank: {peer.per_point * 1e6:.1f} us a point")
    for name, total, note in (
        (
            "Recursion.evaluate",
            seconds,
            f"target 500x; one basis, valid at {table.valid.mean():.1%}",
        ),
        ("sweep(method='frank')", swept, "every point optimal"),
    ):
        each = total / len(points)
        ratio = "" if peer is None else f", {peer.per_point / each:,.0f}x GLPK"
        print(f"{name}: {each * 1e9:.1f} ns a point{ratio} ({note})")


def record(arguments):
    model = gomory.Model(**WORKLOADS["mix10x30"].model)
    for criterion in ("frank", "smallest-pivot"):
        seconds, recursion = timed(lambda: gomory.Recursion(model, criterion))  # noqa: B023
        print(f"mix10x30: {recursion!r} in {seconds * 1e3:.2f} ms")


def cuts(arguments):
    for name in ("stein09", "stein15", "stein27", "bm23"):
        path = arguments.miplib / f"{name}.mps"
        if not path.is_file():
            print(f"{name}: skipped, since {path} is not there")
            continue
        model = gomory.read(path)
        seconds, (solution, count) = timed(lambda: solve_by_cuts(model, None, 120))  # noqa: B023
        status = solution.status.name.lower()
        print(f"{name}: {status}, bound {solution.bound}, {count:,} cuts in {seconds:.3f} s")


def study(arguments):
    seconds, found = timed(lambda: gomory.study(gomory.Family("group", 10_000)))
    limits = sum(summary.limits for summary in found.summary.values())
    print(
        f"10,000 group problems under {len(found.criteria)} criteria: {seconds:.1f} s on "
        f"{usable_cores()} cores (target 30 s); {limits} trials hit a limit"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--miplib", type=Path, default=MIPLIB, help="a folder of MPS files")
    parts, arguments = choose_parts(parser, evaluate, record, cuts, study)
    for part in parts:
        part(arguments)


if __name__ == "__main__":
    main()
