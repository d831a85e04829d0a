"""This build beside another: `python -m benchmarks.builds OTHER/.venv/bin/python [PART ...]`.

Each build runs this folder's workloads in a process of its own, cold and on one thread. They take
turns, and their processor times are compared. A figure is this build's time over the other's: the
median over seeds, with the worst beside it. The two builds' objectives must agree.
"""

import argparse
import json
import statistics
import subprocess
import sys
import warnings
from functools import lru_cache
from pathlib import Path

import numpy as np

from benchmarks.jobs import PARTS, UNSEEDED, time_job


def serve():
    """For each request on standard input, write the job's time and some of its objectives."""
    warnings.simplefilter("ignore", UserWarning)
    job_of = lru_cache(1)(lambda part, name, seed: PARTS[part][0](name, seed))
    for line in sys.stdin:
        print(json.dumps(time_job(job_of(*json.loads(line)))), flush=True)


def start(python):
    command = [python, "-c", "from benchmarks.builds import serve; serve()"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen(command, cwd=Path(__file__).parents[1], text=True, **pipes)


def in_turn(builds, request, rounds):
    """Each build's least time. They go first in turn."""
    times, samples = {build: [] for build in builds}, []
    for index in range(rounds):
        for build in builds[:: -1 if index % 2 else 1]:
            print(json.dumps(request), file=build.stdin, flush=True)
            if not (line := build.stdout.readline()):
                raise SystemExit(f"{build.args[0]} failed on {request}")
            seconds, sample = json.loads(line)
            times[build].append(seconds)
            samples.append(sample)
    if any(sample != samples[0] for sample in samples):
        raise SystemExit(f"the builds' objectives differ on {request}")
    return [min(times[build]) for build in builds]


def compare(builds, part, options):
    print(f"{part}: this build's seconds, and its time over the other's")
    medians = []
    for name in PARTS[part][1]:
        if options.only and name not in options.only:
            continue
        seeds = [0] if part in UNSEEDED else options.seeds
        ours, theirs = np.array([in_turn(builds, [part, name, s], options.rounds) for s in seeds]).T
        medians.append(np.median(ours / theirs))
        figures = f"{np.median(ours):9.4f}  {medians[-1]:.2f}, worst {max(ours / theirs):.2f}"
        print(f"    {name:<22}{figures}", flush=True)
    if medians:
        print(f"  geometric mean {statistics.geometric_mean(medians):.3f}, most {max(medians):.2f}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", help="the interpreter that has the other build")
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--only", nargs="+", help="names of workloads or files")
    parser.add_argument("--seeds", nargs="+", type=int, default=range(3))
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    with start(sys.executable) as ours, start(Path(options.python).absolute()) as theirs:
        for part in options.parts or PARTS:
            compare([ours, theirs], part, options)


if __name__ == "__main__":
    main()
