"""What a study finds, as a table, a file and a plot."""

from __future__ import annotations

import os
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import Any

from gomory.criteria.lines import write_lines
from gomory.criteria.profiles import draw
from gomory.criteria.trials import Summary, Trial, estimate_text, summarize
from gomory.errors import require
from gomory.model import counted
from gomory.views.tables import html_table, text_table

_COLUMNS = [
    "instance",
    "criterion",
    "status",
    "determinant",
    "cuts",
    "slack_pivots",
    "residues",
    "sampled",
    "nonnegative",
    "share",
    "gap",
    "solve_cuts",
    "bits",
    "seconds",
]


@dataclass(frozen=True, repr=False)
class Study:
    """The `trials` of each model in turn, under each of the `criteria`."""

    criteria: tuple[str, ...]
    trials: tuple[Trial, ...]

    @cached_property
    def summary(self) -> dict[str, Summary]:
        """By criterion."""
        step = len(self.criteria)
        return {name: summarize(self.trials[k::step]) for k, name in enumerate(self.criteria)}

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write one line for each trial. `gap` is exact, and what is unknown is left empty."""
        write_lines(path, _COLUMNS, map(attrgetter(*_COLUMNS), self.trials))

    def to_frame(self) -> Any:
        """Return the same table as a pandas frame."""
        columns = {name: [getattr(trial, name) for trial in self.trials] for name in _COLUMNS}
        return require("pandas", "pandas").DataFrame(columns)

    def plot(self, path: str | os.PathLike[str] | None = None) -> Any:
        """Return a Matplotlib figure of failures and performance profiles, and save it if asked."""
        return draw(self.trials, self.summary, path)

    def _title(self) -> str:
        step = len(self.criteria)
        sampled = sum(bool(trial.sampled) for trial in self.trials[::step])
        residues = f"residues sampled in {sampled:,} of them" if sampled else "all residues"
        models = counted(len(self.trials) // step, "model")
        return f"Study of {models}, {residues}; 95% confidence intervals in brackets"

    def _tables(self) -> list[tuple[list[str], list[list[str]]]]:
        items = self.summary.items()
        validity = [
            [
                name,
                estimate_text(s.always_valid, "{:.1%}"),
                estimate_text(s.invalid, "{:.1%}"),
                estimate_text(s.gap, "{:.3g}"),
            ]
            for name, s in items
        ]
        effort = [
            [
                name,
                estimate_text(s.cuts, "{:.1f}"),
                f"{s.slack_pivots.mean:.0%}" if s.slack_pivots.samples else "-",
                estimate_text(s.solve_cuts, "{:.1f}"),
                f"{s.bits:,}",
                f"{1000 * s.seconds.mean:,.2f}",
                f"{s.limits:,}",
            ]
            for name, s in items
        ]
        return [
            (["criterion", "always valid", "invalid residues", "gap to exact phi"], validity),
            (
                ["criterion", "cuts K", "slack pivots", "cuts to solve", "bits", "ms", "limits"],
                effort,
            ),
        ]

    def __repr__(self) -> str:
        return "\n\n".join([self._title(), *(text_table(*table) for table in self._tables())])

    def _repr_html_(self) -> str:
        validity, effort = self._tables()
        return html_table(*validity, caption=self._title()) + html_table(*effort)
