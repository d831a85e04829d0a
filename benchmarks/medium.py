"""Medium and sparse models beside HiGHS and GLPK: `python -m benchmarks.medium [PART ...]`.

One thread each, with a zero gap. We are timed cold, from a `Model` to the answer. Every answer is
compared with the peer's. All parts but `planning`, `threads` and `sizes` need the corpus.
"""

import argparse
import csv
import gzip
import math
import multiprocessing
import resource
import statistics
import sys
import tempfile
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

import gomory
from benchmarks.parts import choose_parts
from benchmarks.peers import quiet_highs, time_peer
from benchmarks.planning import PEERS, disagreements, sweep_cold
from benchmarks.single import CORPUS
from benchmarks.streaming import lp_text
from benchmarks.sweeps import microseconds, timed
from gomory.model import nonzeros

MODELS = Path(__file__).parent / "models"
SECONDS = 30.0


def elsewhere(function, *arguments):
    """Call it in a fresh process."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def time_highs(model):
    """Its median time from a loaded model, and its optimum."""
    import highspy

    highs = quiet_highs()
    highs.setOptionValue("time_limit", SECONDS)
    for j, column in enumerate(zip(model.c, model.lower, model.upper, strict=True)):
        cost, low, high = (
            far if value is None else float(value)
            for value, far in zip(column, (0, -np.inf, np.inf), strict=True)
        )
        highs.addCol(cost, low, high, 0, [], [])
        if model.integer[j]:
            highs.changeColIntegrality(j, highspy.HighsVarType.kInteger)
    for entries, sense, b, width in zip(
        nonzeros(model), model.senses, model.b, model.ranges, strict=True
    ):
        reach = 0 if sense == "=" else np.inf if width is None else float(width)
        low, high = (float(b) - reach, b) if sense == "<=" else (b, float(b) + reach)
        columns, values = [j for j, _ in entries], [float(value) for _, value in entries]
        highs.addRow(float(low), float(high), len(entries), columns, values)
    if model.maximize:
        highs.changeObjectiveSense(highspy.ObjSense.kMaximize)

    def solve():
        highs.clearSolver()
        highs.run()

    return timed(solve, seconds=2, most=3)[0], highs.getObjectiveValue() + float(model.offset)


def race(name, model):
    """Print one line. Returns both times, and whether ours ended in a proof."""
    ours, solution = timed(partial(gomory.solve, model, time_limit=SECONDS), seconds=2, most=3)
    theirs, value = elsewhere(time_highs, model)
    proven = solution.status == gomory.Status.OPTIMAL
    if proven and theirs < SECONDS and not math.isclose(solution.objective, value, rel_tol=1e-6):
        raise SystemExit(f"{name}: HiGHS has {value}, gomory has {solution}")
    stopped = "" if proven else f"   not proven: {solution.objective}, bound {solution.bound}"
    shape = f"{len(model.b):,} x {len(model.c):,}"
    print(f"    {name:<22}{shape:>14} {ours:8.3f}   HiGHS {theirs:7.3f}{stopped}", flush=True)
    return ours, theirs, proven


def miplib():
    print(f"MIPLIB 3, in seconds, stopped at {SECONDS:.0f}.")
    paths = sorted((CORPUS / "medium").glob("*.gz"))
    races = [race(path.name.split(".")[0], gomory.read(path)) for path in paths]
    ours, theirs, proven = zip(*races, strict=True)
    ours, theirs = statistics.geometric_mean(ours), statistics.geometric_mean(theirs)
    print(f"{sum(proven)} of {len(paths)} proven; geometric mean {ours:.3f}, HiGHS {theirs:.3f}")


def float_lp(seed, rows=100, columns=150):
    """Equations in full-precision floats, half of them non-zero, and a box around a solution."""
    rng = np.random.default_rng(seed)
    A, x = (
        rng.random((rows, columns)) * (rng.random((rows, columns)) < 0.5),
        rng.normal(size=columns),
    )
    lower, upper = x - rng.random(columns), x + rng.random(columns)
    costs = rng.normal(size=columns)
    return gomory.Model(costs, A, A @ x, "=", lower=lower, upper=upper, integer=False, tidy=False)


def exact_lp(seed, count, rows=60, columns=90):
    """A dense LP in full floats, and points far apart. Nearly all its time is in exact solves."""
    model = float_lp(seed, rows, columns)
    inside = np.random.default_rng(seed).uniform(model.lower, model.upper, (count, columns))
    return model, inside.astype(float) @ np.array(model.A, float).T


def half_a_sweep(seed, count, first):
    model, points = exact_lp(seed, count)
    sweep_cold(model, points[first::2])


def threads(count=400):
    print(f"{count} points of a dense LP of 60 x 90 in full floats: two threads against one.")
    print("Two processes that share nothing show what the machine allows.")
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        for seed in range(3):
            model, points = exact_lp(seed, count)
            runs = [partial(sweep_cold, model, points, each) for each in (1, 2)]
            runs.append(lambda s=seed: list(pool.map(partial(half_a_sweep, s, count), (0, 1))))
            times = [[timed(run, most=1)[0] for run in runs] for _ in range(5)]
            one, two, apart = np.median(times, axis=0)
            print(f"    {one:.1f} s: {one / two:.2f}x; processes {one / apart:.2f}x", flush=True)


def prices():
    print("Fixed-integer prices, with the solve that they start from, in seconds.")
    paths = [MODELS / "battery_48_slots.lp", MODELS / "lot_sizing_52_weeks.lp"]
    for path in (*paths, CORPUS / "medium" / "gesa2.mps.gz"):
        seconds = timed(partial(gomory.fixed_integer_prices, gomory.read(path)), most=3)[0]
        print(f"    {path.name.split('.')[0]:<22}{seconds:8.3f}", flush=True)


def one_row(columns=10_000):
    costs = np.random.default_rng(0).integers(1, 1000, columns)
    return gomory.Model(costs, np.ones((1, columns), int), [5], maximize=True)


def peak_of_a_sweep():
    gomory.ValueFunction(one_row(), threads=1).sweep({"r1": range(100)})
    peak = (
        Path("/proc/self/status").read_text().split("VmHWM:")[1] if sys.platform == "linux" else 0
    )
    return int(peak.split()[0]) * 1024 if peak else resource.getrusage(0).ru_maxrss


def planning():
    print("Models with a big M, chains of losses, long numbers and many columns, in seconds.")
    for name in ("lot_sizing_24_weeks", "lot_sizing_52_weeks", "battery_48_slots"):
        race(name, gomory.read(MODELS / f"{name}.lp"))
    for seed in range(3):
        race(f"float LP, seed {seed}", float_lp(seed))
    race("one row", one_row())
    print(f"    100 points of that: the process peaks at {elsewhere(peak_of_a_sweep) / 1e6:.0f} MB")
    heating = gomory.read(MODELS / "heating_48_steps.lp")
    points = [heating.with_rhs({"cool0": value}).b for value in range(23, 43)]
    seconds = timed(partial(sweep_cold, heating, points))[0]
    print(f"    heating_48_steps, swept over 20 points: {seconds:.3f}")


def scenarios():
    print("SSLP's scenarios, in microseconds each, and the ratio to the faster peer.")
    for path in sorted((CORPUS / "sslp").glob("*.mps")):
        model = gomory.read(path)
        with path.with_suffix(".csv").open() as file:
            lines = [
                {name: int(text) for name, text in line.items()} for line in csv.DictReader(file)
            ]
        points = np.array([[line[row] for row in model.rows] for line in lines])
        seconds, sweep = timed(partial(sweep_cold, model, points))
        if [solution.objective for solution in sweep] != [line["optimum"] for line in lines]:
            raise SystemExit(f"{path.stem}: an optimum differs from the corpus's")
        names = ("c", "A", "senses", "maximize", "upper", "integer")
        described = {name: getattr(model, name) for name in names}
        timings = {peer: time_peer(peer, described, points, SECONDS) for peer in PEERS}
        cells = [
            f"{peer} {microseconds(timing.per_point)}"
            + " (answers differ)" * bool(disagreements(peer, timing, sweep, model, points))
            for peer, timing in timings.items()
        ]
        ours = seconds / len(points)
        ratio = min(timing.per_point for timing in timings.values()) / ours
        print(f"    {path.stem:<11} gomory {microseconds(ours)}; {'; '.join(cells)}: {ratio:.1f}x")


def banded(rows):
    """Arguments for a mixed model with five entries a row, whose optimum is x = 0."""
    import scipy.sparse

    rng = np.random.default_rng(0)
    places = (2 * np.arange(rows)[:, None] + np.arange(5)).ravel() % (2 * rows)
    values = rng.integers(1, 1000, 5 * rows) / 100
    A = scipy.sparse.csr_array((values, places, 5 * np.arange(rows + 1)), (rows, 2 * rows))
    costs, sides = rng.integers(1, 1000, 2 * rows) / 100, rng.integers(1, 100, rows)
    return {"c": costs, "A": A, "b": sides, "integer": np.arange(2 * rows) % 2}


def sizes():
    print("Set-up alone, from arrays to the answer of a model that needs no pivot, in seconds.")
    for rows in (200, 2000, 20_000, 200_000):
        arguments = banded(rows)
        seconds = timed(lambda given=arguments: gomory.solve(gomory.Model(**given)))[0]
        print(f"    {5 * rows:>9,} non-zeros {seconds:8.4f}", flush=True)


def reading_ratios(paths):
    """The two take turns, since a machine's speed drifts."""
    warnings.simplefilter("ignore", UserWarning)
    readers = gomory.read, quiet_highs().readModel
    times = [
        [[timed(partial(read, str(path)), most=1)[0] for read in readers] for _ in range(21)]
        for path in paths
    ]
    return np.divide(*np.median(times, axis=1).T)


def reading():
    print("Reading a file: our time over HiGHS's.")
    with tempfile.TemporaryDirectory() as name:
        for path in sorted((CORPUS / "medium").glob("*.gz")):
            (Path(name) / path.stem).write_bytes(gzip.decompress(path.read_bytes()))
        for path in list(Path(name).iterdir()):
            elsewhere(rewrite, path, path.with_suffix(".lp"))
        (Path(name) / "large.lp").write_text(lp_text(gomory.Model(**banded(2000))))
        elsewhere(rewrite, Path(name) / "large.lp", Path(name) / "large.mps")
        for suffix in ("mps", "lp"):
            paths = sorted(Path(name).glob(f"*.{suffix}"))
            ratios = elsewhere(reading_ratios, paths)
            print(
                f"    {len(paths)} {suffix.upper()} files: median {np.median(ratios):.1f}, "
                f"worst {ratios.max():.1f} ({paths[ratios.argmax()].stem})"
            )


def rewrite(source, target):
    highs = quiet_highs()
    highs.readModel(str(source))
    highs.writeModel(str(target))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parts, _ = choose_parts(parser, miplib, planning, threads, scenarios, prices, sizes, reading)
    if not CORPUS.is_dir() and not set(parts) <= {planning, threads, sizes}:
        raise SystemExit(f"this needs the corpus, at {CORPUS}")
    warnings.simplefilter("ignore", UserWarning)
    for part in parts:
        part()
        print()


if __name__ == "__main__":
    main()
