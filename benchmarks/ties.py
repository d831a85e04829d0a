"""Models with ties or a huge M, beside HiGHS: `python -m benchmarks.ties`."""

import argparse
import math
import multiprocessing
import statistics
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

import gomory
from benchmarks import tie_models
from benchmarks.peers import GAVE_UP, time_peer
from benchmarks.single import CORPUS, time_highs
from benchmarks.sweeps import timed

SECONDS = 10


def time_ours(model):
    seconds, solution = timed(partial(gomory.solve, model, time_limit=SECONDS), seconds=1, most=3)
    return seconds if solution.status == gomory.Status.OPTIMAL else math.inf, solution.objective


def beside_highs(model):
    """Both times, and whether HiGHS's answer differs."""
    ours, optimum = time_ours(model)
    fields = ("c", "A", "b", "senses", "maximize", "lower", "upper", "integer")
    plain = {field: getattr(model, field) for field in fields}
    timing = time_peer("HiGHS", plain, np.array([model.b], float), SECONDS)
    (found,) = timing.optima
    differs = found in (None, GAVE_UP) or not math.isclose(found, optimum, rel_tol=1e-6)
    return ours, timing.seconds, differs


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", nargs="+", type=int, default=range(7))
    seeds = parser.parse_args().seeds
    print("Milliseconds: the median and the worst seed, HiGHS's median, and its wrong answers.")
    for kind in tie_models.KINDS:
        ours, theirs, differs = zip(*(beside_highs(kind(seed)) for seed in seeds), strict=True)
        times = statistics.median(ours), max(ours), statistics.median(theirs)
        print(f"{kind.__name__:<20}", *(f"{1e3 * t:>8.1f}" for t in times), sum(differs))
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        for path in sorted((CORPUS.parent / "faults" / "slow").glob("ties_*")):
            ours, optimum = time_ours(gomory.read(path))
            theirs = pool.submit(time_highs, path).result()
            name = path.name.partition(".")[0]
            print(f"{name:<20} {1e3 * ours:>8.1f} {'':>8} {1e3 * theirs:>8.1f}", float(optimum))


if __name__ == "__main__":
    main()
