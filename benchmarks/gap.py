"""The gap that cuts close: the study's speed, its table and plot, and rows against the group.

Run `python -m benchmarks.gap`, with any of `speed`, `families` and `group` to run only those.
`families` reads MIPLIB's models from the folders in `--corpus`.
"""

import argparse
import statistics
import time
from pathlib import Path

import numpy as np

import gomory
from benchmarks.parts import choose_parts
from gomory._kernel.base import Budget
from gomory._kernel.criteria import GreatestBound
from gomory.criteria.gap_plot import draw_shares
from gomory.criteria.trials import estimate_text
from gomory.cutting.rules import ROW_RULES
from gomory.options import usable_cores

CORPUS = Path(__file__).resolve().parents[2] / "shared" / "corpus"
GROUP_RULES = ("frank", "greatest-group-bound")
SIZES = {
    "packing": {"variables": 30, "rows": 30},
    "binary-packing": {"variables": 33, "rows": 33},
    "production-planning": {"variables": 10},
    "max-cut": {"variables": 7, "edges": 20},
}


def scored(tableau):
    candidates = tableau.candidates()
    return candidates.cuts[(candidates.features[:, :6] @ np.array([0, 5, 1, 0, 0, 1.0])).argmax()]


def speed(arguments):
    walls, optima, steps = [], [], []
    for seed in arguments.seeds:
        family = gomory.Family("packing", 100, **SIZES["packing"], seed=seed)
        for times, cuts in ((optima, 0), (walls, 50)):
            started = time.perf_counter()
            found = gomory.gap_study(family, ROW_RULES, cuts=cuts)
            times.append(time.perf_counter() - started)
        work = sum(trial.seconds for trial in found.trials)
        trials = gomory.gap_study(family, scored).trials
        steps.append(sum(t.seconds for t in trials) / sum(len(t.closed) - 1 for t in trials))
        print(
            f"seed {seed}: {walls[-1]:.2f} s on {usable_cores()} cores, the optima alone "
            f"{optima[-1]:.2f} s, the trials {work:.2f} s of processor time; "
            f"a Python rule {steps[-1] * 1e3:.3f} ms a step"
        )
    for what, values, unit in (
        ("100 packing models, five row rules, optima included (target 30 s without)", walls, "s"),
        ("a Python rule's step (target 1 ms)", [1e3 * step for step in steps], "ms"),
    ):
        print(f"{what}: median {statistics.median(values):.2f} {unit}, worst {max(values):.2f}")


def pure_corpus(corpus):
    paths = sorted([*corpus.glob("miplib/*.mps"), *corpus.glob("medium/*.mps.gz")])
    models = {path.name.partition(".")[0]: gomory.read(path) for path in paths}
    return {name: model for name, model in models.items() if all(model.integer)}


def families(arguments):
    sets = {kind: gomory.Family(kind, 100, **sizes, seed=1) for kind, sizes in SIZES.items()}
    if corpus := pure_corpus(arguments.corpus):
        sets["MIPLIB"] = corpus
    studies = {}
    for name, models in sets.items():
        found = studies[name] = gomory.gap_study(models, [*ROW_RULES, *GROUP_RULES])
        more = found.difference("greatest-group-bound", "greatest-bound")
        print(f"{name}: {found}\ngroup less rows: {estimate_text(more, '{:+.1%}', ' to ')}\n")
    if corpus:
        print(studies["MIPLIB"].instances, studies["MIPLIB"].set_aside)
    if arguments.plot:
        plot(studies, arguments.plot)


def plot(studies, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(12, 7), layout="constrained")
    *panels, key = figure.subplots(2, 3).flat
    for axes, (name, found) in zip(panels, studies.items(), strict=False):
        draw_shares(axes, found.closed, bands=name != "MIPLIB")
        axes.set_title(f"{name}: {len(found.instances)} models", fontsize=11)
    key.legend(panels[0].lines, found.criteria, loc="center", frameon=False)
    for axes in (key, *panels[len(studies) :]):
        axes.axis("off")
    figure.savefig(path, dpi=90)


def group(arguments):
    """The greatest bound among ever more of the group's cuts, and how often those were all."""
    for size in (10, 30):
        family = gomory.Family("packing", 100, variables=size, rows=size, seed=1)
        limits, whole = (1 << 8, 1 << 12, 1 << 16, 1 << 20), {}
        rules = {listed: listing(listed, whole.setdefault(listed, [])) for listed in limits}
        found = gomory.gap_study(family, {"rows": "greatest-bound", **rules}, cuts=10)
        print(f"packing {size} x {size}: {found}")
        for listed, flags in whole.items():
            print(f"{listed:,} cuts were the whole group at {np.mean(flags):.1%} of the steps")


def listing(listed, whole):
    def rule(tableau):
        whole.append(tableau.determinant - 1 <= listed)
        compiled = GreatestBound(tableau._layout.program, 0, listed)
        return gomory.Cut(tableau, compiled.pick(tableau._system, Budget())[0])

    return rule


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2], help="for `speed`")
    parser.add_argument("--corpus", type=Path, default=CORPUS)
    parser.add_argument("--plot", help="a file for the plot of `families`")
    parts, arguments = choose_parts(parser, speed, families, group)
    for part in parts:
        part(arguments)


if __name__ == "__main__":
    main()
