"""Certificates' sizes and times, beside a plain solve: `python -m benchmarks.certificates`."""

import argparse
import tempfile
from functools import partial
from pathlib import Path

import gomory
from benchmarks import planning_models, tie_models
from benchmarks.single import CORPUS
from benchmarks.sweeps import timed

SECONDS = 30


def models():
    for kind in planning_models.KINDS:
        workload = planning_models.planning_workload(kind.__name__, 0)
        yield kind.__name__, gomory.Model(**workload.model).with_rhs(workload.points(1)[0])
    for path in sorted((Path(__file__).parent / "models").glob("*.lp")):
        yield path.stem, gomory.read(path, tidy=False)
    for kind in tie_models.KINDS:
        yield kind.__name__, kind(0)
    for path in sorted((CORPUS / "miplib").glob("*.mps")):
        yield path.stem, gomory.read(path)


def measure(name, model, path):
    plain, solution = timed(partial(gomory.solve, model), seconds=1, most=3)
    certify = partial(gomory.certify, model, path, time_limit=SECONDS)
    writing, certified = timed(certify, seconds=1, most=3)
    start = f"{name:<20} {plain * 1e3:>9.1f}"
    if certified.status == gomory.Status.LIMIT:
        return f"{start}   none within {SECONDS} s"
    checking, proven = timed(partial(gomory.check, model, path), seconds=1, most=3)
    if (proven.status, proven.objective) != (solution.status, solution.objective):
        raise SystemExit(f"{name}: solved as {solution}, but the certificate proves {proven}")
    return f"{start} {writing * 1e3:>9.1f} {checking * 1e3:>9.1f} {path.stat().st_size / 1e3:>9.1f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", metavar="NAME")
    only = parser.parse_args().only
    print(f"{'':<20} {'solve, ms':>9} {'certify':>9} {'check':>9} {'size, kB':>9}")
    with tempfile.TemporaryDirectory() as folder:
        for name, model in models():
            if not only or name in only:
                print(measure(name, model, Path(folder) / "proof.vipr"), flush=True)


if __name__ == "__main__":
    main()
