"""`gomory sweep` as a user runs it: memory, rows a second, Dask workers, and reading time.

Run `python -m benchmarks.streaming`, with any of `output`, `cluster` and `reading` to run only
those. The command is timed by the wall clock, from the start of Python; calls by CPU time.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
import time
from itertools import compress
from pathlib import Path

import numpy as np

import gomory
from benchmarks.parts import choose_parts
from benchmarks.workloads import WORKLOADS
from gomory.numbers.exact import to_text

LARGEST_CORPUS_FILE = 186_396  # Bytes of MIPLIB's air01.mps.


def lp_text(model):
    """Write a model that has no ranges, and whose columns start from 0."""

    def terms(values):
        pairs = zip(values, model.columns, strict=True)
        return " ".join(
            f"{'+' * (value > 0)}{to_text(value)} {name}" for value, name in pairs if value
        )

    lines = ["max" if model.maximize else "min", terms(model.c), "st"]
    rows = zip(model.rows, model.A, model.senses, model.b, strict=True)
    lines += [f" {name}: {terms(row)} {sense} {to_text(b)}" for name, row, sense, b in rows]
    limits = zip(model.columns, model.upper, strict=True)
    lines += ["bounds", *(f" {name} <= {to_text(top)}" for name, top in limits if top is not None)]
    return "\n".join([*lines, "general", *compress(model.columns, model.integer), "end\n"])


def mps_text(model):
    """Write a maximization over whole numbers with <= rows, in free MPS."""
    lines = ["OBJSENSE MAX", "NAME t", "ROWS", " N cost", *(f" L {row}" for row in model.rows)]
    lines += ["COLUMNS", " M 'MARKER' 'INTORG'"]
    for name, *values in zip(model.columns, model.c, *model.A, strict=True):
        pairs = zip(("cost", *model.rows), values, strict=True)
        lines += [f" {name} {row} {value}" for row, value in pairs if value]
    lines += [" M 'MARKER' 'INTEND'", "RHS"]
    lines += [f" rhs {row} {b}" for row, b in zip(model.rows, model.b, strict=True)]
    return "\n".join([*lines, "BOUNDS", *(f" PL b {name}" for name in model.columns), "ENDATA\n"])


# A child's peak memory starts from its parent's, so a small process starts and measures the sweep.
MEASURE = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
"""


def sweep(*arguments):
    """Run the command, and return its wall time, its CPU time and its peak memory in bytes."""
    command = [sys.executable, "-m", "gomory", "sweep", "--quiet", *map(str, arguments)]
    began = time.perf_counter()
    usage = subprocess.check_output([sys.executable, "-c", MEASURE, *command])
    return time.perf_counter() - began, *map(float, usage.split())


def output(folder, scale):
    """10^8 grid points of the frank workload, with their variables."""
    import pyarrow.csv
    import pyarrow.parquet as pq

    model = folder / "frank.lp"
    model.write_text(lp_text(gomory.Model(**WORKLOADS["frank"].model)))
    layers = max(round(100 * scale), 1)
    grid = [f"--vary=r1=10:{10 * layers}:10", "--vary=r2=1:1000", "--vary=r3=1:1000"]
    sweep(model, "--vary=r1=500:500", *grid[1:], "-o", folder / "sample.parquet")
    sample = pq.read_table(folder / "sample.parquet")
    print(f"frank, {layers * 10**6:,} grid points")
    for name, target, peer in [
        ("out.parquet", 5, pq.write_table),
        ("out/", 5, pq.write_table),
        ("out.csv", 2, pyarrow.csv.write_csv),
    ]:
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            wall, cpu, memory = sweep(model, *grid, "-o", os.path.join(scratch, name))
            alone = 1 / fastest(peer, sample, os.path.join(scratch, "peer"))
        print(
            f"  -o {name:12} {layers / wall:5.1f} million rows/s (target {target}; "
            f"{layers / cpu:.1f} per CPU second), peak memory {memory / 1e6:.0f} MB (target 500); "
            f"{layers / wall / alone:.1f}x Arrow's default writer with no solving"
        )


def cluster(folder, scale):
    """The mix6x20 workload on fresh clusters of one and of two single-threaded workers."""
    import pyarrow.parquet as pq
    from distributed import Client, LocalCluster

    workload = WORKLOADS["mix6x20"]
    model, points = folder / "mix.lp", folder / "points.npy"
    model.write_text(lp_text(gomory.Model(**workload.model)))
    count = round(5 * workload.count * scale)
    np.save(points, workload.points(count))
    print(f"mix6x20, {count:,} uniform points, on Dask workers")
    times, answers = [], []
    for workers in (1, 2):
        with LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
        ) as local:
            path = folder / f"{workers}.parquet"
            with Client(local) as client:
                before = time.process_time(), sum(client.run(time.process_time).values())
                address = local.scheduler_address
                wall, cpu, _ = sweep(model, "--points", points, "-o", path, "--scheduler", address)
                cpu += time.process_time() - before[0]
                solving = sum(client.run(time.process_time).values()) - before[1]
        times.append(wall)
        answers.append(pq.read_table(path, columns=["status", "objective"]))
        print(
            f"  {workers} of them: {wall:6.1f} s; CPU {solving:.1f} s in workers, "
            f"{cpu:.1f} s in the command and the scheduler"
        )
    if not answers[0].equals(answers[1]):
        sys.exit("the two runs disagree")
    print(f"  two workers are {times[0] / times[1]:.2f}x one (target 1.6)")


def reading(folder, scale):
    """Models of one and of ten times the size of the largest corpus file."""
    import highspy

    generator = random.Random(0)

    def model(width):
        A = [
            [generator.choice([0, generator.randint(1, 9999)]) for _ in range(width)]
            for _ in range(20)
        ]
        return gomory.Model(
            [generator.randint(1, 99) for _ in range(width)], A, [10**6] * 20, maximize=True
        )

    print("reading")
    highs = highspy.Highs()
    highs.silent()
    for suffix, write in [("mps", mps_text), ("lp", lp_text)]:
        width = 1000 * LARGEST_CORPUS_FILE // len(write(model(1000)))
        rates = []
        for factor in (1, 10):
            path = folder / f"model.{suffix}"
            size = path.write_text(write(model(factor * width)))
            ours, theirs = fastest(gomory.read, path), fastest(highs.readModel, str(path))
            rates.append(ours / size)
            print(f"  {suffix:3} {size:9,} bytes {ours:6.3f} s, {ours / theirs:.0f}x HiGHS's time")
        print(f"  {suffix:3} ten times the bytes take {10 * rates[1] / rates[0]:.1f}x the time")


def fastest(function, *arguments):
    times = []
    for _ in range(3):
        began = time.process_time()
        function(*arguments)
        times.append(time.process_time() - began)
    return min(times)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=1, help="the share of the points to run")
    parts, options = choose_parts(parser, output, cluster, reading)
    for part in parts:
        with tempfile.TemporaryDirectory() as folder:
            part(Path(folder), options.scale)


if __name__ == "__main__":
    main()
