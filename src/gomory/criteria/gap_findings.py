"""What a study of the gap finds, as arrays, a table, a file and a plot."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gomory.criteria.gap_plot import draw
from gomory.criteria.gap_trials import (
    GapSummary,
    GapTrial,
    SetAside,
    paired,
    share_after,
    summarize,
)
from gomory.criteria.lines import write_lines
from gomory.criteria.trials import Estimate, estimate_text
from gomory.errors import InputError, choice, require
from gomory.model import counted
from gomory.options import whole_number
from gomory.views.tables import html_table, text_table

_COLUMNS = [
    "instance",
    "criterion",
    "status",
    "cuts",
    "closed",
    "closed_exact",
    "bits",
    "cuts_to_finish",
    "seconds",
]


@dataclass(frozen=True, repr=False)
class GapStudy:
    """The `trials` of each model in turn, under each of the `criteria`, for `cuts` cuts."""

    criteria: tuple[str, ...]
    cuts: int
    trials: tuple[GapTrial, ...]
    set_aside: tuple[SetAside, ...]

    @property
    def instances(self) -> tuple[str, ...]:
        """The names of the models that were not set aside."""
        return tuple(trial.instance for trial in self._of(self.criteria[0]))

    @cached_property
    def closed(self) -> dict[str, NDArray[np.float64]]:
        """By criterion, a line for each of `instances`: the share closed after 0, 1, ... cuts."""
        tables = {name: np.empty((len(self._of(name)), self.cuts + 1)) for name in self.criteria}
        for name, table in tables.items():
            for line, trial in zip(table, self._of(name), strict=True):
                line[:] = float(trial.closed[-1])
                line[: len(trial.closed)] = [float(share) for share in trial.closed]
        return tables

    @cached_property
    def summary(self) -> dict[str, GapSummary]:
        """By criterion."""
        firsts = self._of(self.criteria[0])
        return {name: summarize(self._of(name), firsts, self.cuts) for name in self.criteria}

    def difference(self, criterion: str, other: str, *, cuts: int | None = None) -> Estimate:
        """Return how much more one closes than another, paired by model; by default at the end."""
        cuts = self.cuts if cuts is None else whole_number(cuts, "cuts", 0)
        if cuts > self.cuts:
            raise InputError(f"the study stops at {counted(self.cuts, 'cut')}, not {cuts:,}")
        names = [choice(name, self.criteria, "criterion") for name in (criterion, other)]
        return paired(self._of(names[0]), self._of(names[1]), cuts)

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write a line for each trial and number of cuts, and one for each model set aside."""
        write_lines(path, _COLUMNS, self._lines())

    def to_frame(self) -> Any:
        """Return the same table as a pandas frame."""
        frame = require("pandas", "pandas").DataFrame(self._lines(), columns=_COLUMNS, dtype=object)
        counts = dict.fromkeys(("cuts", "bits", "cuts_to_finish"), "Int64")
        return frame.astype({**counts, "closed": float, "seconds": float})

    def plot(self, path: str | os.PathLike[str] | None = None) -> Any:
        """Return a Matplotlib figure of the gap closed against cuts, and save it if asked."""
        return draw(self.closed, path)

    def _of(self, name: str) -> tuple[GapTrial, ...]:
        return self.trials[self.criteria.index(name) :: len(self.criteria)]

    def _lines(self) -> Iterator[tuple[Any, ...]]:
        for trial in self.trials:
            names = (trial.instance, trial.criterion, trial.status)
            for k in range(self.cuts + 1):
                share, bits = share_after(trial, k), trial.bits[k] if k < len(trial.bits) else None
                yield (*names, k, float(share), share, bits, trial.cuts_to_finish, trial.seconds)
        for name, reason in self.set_aside:
            yield (name, None, reason, *[None] * (len(_COLUMNS) - 3))

    def _title(self) -> str:
        reasons = Counter(reason for _, reason in self.set_aside)
        aside = ", ".join(f"{count:,} {reason}" for reason, count in reasons.items())
        return (
            f"Gap closed by {counted(self.cuts, 'cut')} on {counted(len(self.instances), 'model')}"
            + (f" (set aside: {aside})" if aside else "")
            + "; 95% confidence intervals in brackets"
        )

    def _table(self) -> tuple[list[str], list[list[str]]]:
        lines = [
            [
                name,
                estimate_text(s.closed, "{:.1%}"),
                estimate_text(s.difference, "{:+.1%}", " to ") if k else "",
                f"{s.finished.mean:.0%}" if s.finished.samples else "-",
                f"{s.cuts_to_finish.mean:,.1f}" if s.cuts_to_finish.samples else "-",
                f"{s.bits:,}",
                f"{1000 * s.seconds.mean:,.2f}" if s.seconds.samples else "-",
                f"{s.limits:,}",
            ]
            for k, (name, s) in enumerate(self.summary.items())
        ]
        headings = ["criterion", "closed", "less the first's, paired", "finished", "in cuts"]
        return [*headings, "bits", "ms", "limits"], lines

    def __repr__(self) -> str:
        return f"{self._title()}\n\n{text_table(*self._table())}"

    def _repr_html_(self) -> str:
        return html_table(*self._table(), caption=self._title())
