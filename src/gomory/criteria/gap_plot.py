"""The plot of a study of the gap: the mean share closed against the number of cuts."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gomory.criteria.profiles import DASHES, check_plot_path, plain_label
from gomory.criteria.trials import student_mean
from gomory.errors import require
from gomory.model import counted
from gomory.views.figures import save_figure

_MOST_STEPS = 500  # That are drawn.


def draw(closed: Mapping[str, NDArray[np.float64]], path: str | os.PathLike[str] | None) -> Any:
    """Return the figure, and save it unless `path` is None."""
    if path is not None:
        check_plot_path(path)
    figure = require("matplotlib.figure", "plot").Figure(figsize=(8, 4.6), layout="constrained")
    axes = figure.subplots()
    draw_shares(axes, closed)
    figure.legend(axes.lines, map(plain_label, closed), loc="outside right center", frameon=False)
    models = counted(len(next(iter(closed.values()))), "model")
    axes.set_title(f"Gap closed on {models}: means and 95% confidence intervals", fontsize=11)
    if path is not None:
        save_figure(figure, path, 110)
    return figure


def draw_shares(axes: Any, closed: Mapping[str, NDArray[np.float64]], bands: bool = True) -> None:
    """Draw a line for each criterion, and a band for its confidence interval."""
    last = next(iter(closed.values())).shape[1] - 1
    steps = np.linspace(0, last, min(last, _MOST_STEPS) + 1).round().astype(int)
    for k, table in enumerate(closed.values()):
        estimates = [student_mean(table[:, step].tolist(), 0.0, 1.0)[:3] for step in steps]
        mean, low, high = 100 * np.array(estimates).T
        axes.plot(steps, mean, color=f"C{k}", ls=DASHES[k % len(DASHES)])
        if bands:
            axes.fill_between(steps, low, high, color=f"C{k}", alpha=0.12, lw=0)
    axes.xaxis.get_major_locator().set_params(integer=True, steps=[1, 2, 5, 10])
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    top = min(max(axes.get_ylim()[1], 1), 102)
    axes.set(xlabel="cuts", ylabel="share of the gap closed, %")
    axes.set(xlim=(0, max(last, 1)), ylim=(0, top))
