"""Single solves of the corpus's public models: `python -m benchmarks.single`."""

import json
import multiprocessing
import statistics
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from functools import partial
from pathlib import Path

import gomory
from benchmarks.peers import quiet_highs
from benchmarks.sweeps import timed

CORPUS = Path(__file__).resolve().parents[2] / "shared" / "corpus"
HIGHS_SECONDS = 30.0


def time_highs(path):
    def solve():
        highs.clearSolver()
        highs.run()

    highs = quiet_highs()
    highs.setOptionValue("time_limit", HIGHS_SECONDS)
    highs.readModel(str(path))
    return timed(solve, seconds=1, most=3)[0]


def time_ours(name, model, case):
    seconds, solution = timed(partial(gomory.solve, model), seconds=1, most=3)
    expected = None if case["objective"] is None else Fraction(str(case["objective"]))
    if (solution.status.name.lower(), solution.objective) != (case["status"], expected):
        raise SystemExit(f"{name}: expected {case}, found {solution}")
    return seconds


def main():
    if not CORPUS.is_dir():
        raise SystemExit(f"this needs the corpus, at {CORPUS}")
    cases = json.loads((CORPUS / "models.json").read_text())
    times = {name: time_ours(name, gomory.Model(**c["model"]), c) for name, c in cases.items()}
    knapsacks = {name: time for name, time in times.items() if name.startswith(("cuww", "prob"))}
    for title, group in (("small models", times), ("Aardal-Lenstra knapsacks", knapsacks)):
        slowest = max(group, key=group.get)
        print(f"Slowest of {len(group)} {title}: {slowest}, {group[slowest] * 1e3:.1f} ms")

    print(f"MIPLIB, in milliseconds; HiGHS has one thread and stops at {HIGHS_SECONDS:.0f} s.")
    pairs = []
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        for name, case in json.loads((CORPUS / "files.json").read_text()).items():
            if name.startswith("miplib"):
                ours = time_ours(name, gomory.read(CORPUS / name), case)
                pairs.append((ours, pool.submit(time_highs, CORPUS / name).result()))
                print(
                    f"{Path(name).stem:<10} {ours * 1e3:>8.1f}   HiGHS {pairs[-1][1] * 1e3:>8.1f}"
                )
    ours, theirs = (statistics.geometric_mean(column) for column in zip(*pairs, strict=True))
    print(f"Geometric mean {ours * 1e3:.1f}, HiGHS {theirs * 1e3:.1f}: {theirs / ours:.1f}x")


if __name__ == "__main__":
    main()
