"""A study's plot: how often each criterion fails, and performance profiles of its cuts."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gomory.criteria.trials import Summary, Trial
from gomory.errors import InputError, require
from gomory.model import counted
from gomory.views.figures import save_figure

DASHES = ("-", "--", "-.", ":")


def check_plot_path(path: str | os.PathLike[str]) -> None:
    """Refuse a kind of file that Matplotlib cannot write."""
    known = require("matplotlib.backend_bases", "plot").FigureCanvasBase.get_supported_filetypes()
    if os.path.splitext(path)[1][1:].lower() not in known:
        raise InputError(
            f"{os.fspath(path)}: a plot's name must end in .png, .svg, .pdf or the like"
        )


def draw(
    trials: Sequence[Trial], summaries: Mapping[str, Summary], path: str | os.PathLike[str] | None
) -> Any:
    """Return the figure, and save it unless `path` is None."""
    if path is not None:
        check_plot_path(path)
    figure = require("matplotlib.figure", "plot").Figure(figsize=(13, 4.6), layout="constrained")
    failures, recursion, solve = figure.subplots(1, 3)
    _draw_failures(failures, summaries)
    _draw_profile(recursion, profile(trials, len(summaries), "cuts"), "Cuts in the recursion, K")
    _draw_profile(solve, profile(trials, len(summaries), "solve_cuts"), "Cuts to solve")
    figure.legend(
        recursion.lines,
        map(plain_label, summaries),
        loc="outside lower center",
        ncols=min(len(summaries), 9),
        frameon=False,
        fontsize=9,
    )
    models = counted(len(trials) // len(summaries), "model")
    figure.suptitle(f"Cut-selection criteria on {models}")
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
    if path is not None:
        save_figure(figure, path, 110)
    return figure


def profile(trials: Sequence[Trial], criteria: int, measure: str) -> NDArray[np.float64]:
    """For each model and criterion, its count over the fewest of any; infinite at a limit.

    A model that needs no cut counts as needing one.
    """
    values = (getattr(trial, measure) for trial in trials)
    counts = np.array([np.inf if value is None else max(value, 1) for value in values], dtype=float)
    table = counts.reshape(-1, criteria)
    fewest = table.min(axis=1, keepdims=True)
    return np.asarray(table / np.where(np.isfinite(fewest), fewest, 1))


def plain_label(name: str) -> str:
    """Keep Matplotlib from reading a name as mathematics."""
    return name.replace("$", r"\$")


def _draw_failures(axes: Any, summaries: Mapping[str, Summary]) -> None:
    for k, summary in enumerate(summaries.values()):
        if not summary.invalid.samples:
            axes.text(0, k, " unknown", va="center", fontsize=9)
            continue
        mean, low, high = (100 * value for value in summary.invalid[:3])
        axes.barh(k, mean, color=f"C{k}", xerr=[[mean - low], [high - mean]], capsize=2)
        axes.text(np.fmax(mean, high), k, f"  {mean:.1f}%", va="center", fontsize=9)
    axes.set_yticks(range(len(summaries)), [*map(plain_label, summaries)])
    axes.margins(x=0.18)
    axes.set(
        title="Residues that go negative",
        xlabel="mean share, % (95% confidence interval)",
        xlim=(0, None),
        ylim=(len(summaries) - 0.4, -0.6),
    )


def _draw_profile(axes: Any, ratios: NDArray[np.float64], title: str) -> None:
    finite = ratios[np.isfinite(ratios)]
    end = max(2.0, 1.1 * float(np.quantile(finite, 0.995))) if finite.size else 2.0
    factors = np.unique([1.0, *finite[finite < end], end])
    for k, column in enumerate(ratios.T):
        within = np.searchsorted(np.sort(column), factors, side="right") / len(column)
        axes.step(factors, 100 * within, where="post", color=f"C{k}", ls=DASHES[k % len(DASHES)])
    axes.set_xscale("log", base=2)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.grid(alpha=0.25)
    axes.set(
        title=title,
        xlabel="within this factor of the fewest",
        ylabel="share of models, %",
        xlim=(1, end),
        ylim=(0, 102),
    )
