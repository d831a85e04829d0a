"""What a study finds: a record for each model and criterion, and their summary."""

from __future__ import annotations

import csv
import math
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from gomory.display import html_table, text_table
from gomory.errors import require
from gomory.exact import Number, to_float, to_text
from gomory.model import counted

_Z = 1.959963984540054  # The normal distribution's 97.5% point.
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


@dataclass(frozen=True, slots=True)
class Trial:
    """One criterion on one model. What a limit left unknown is None.

    The recursion has `cuts` cuts, of which `slack_pivots` brought back an earlier cut's slack.
    It was judged at `residues` residues, which are a sample if `sampled`, and kept every non-basic
    value non-negative at `nonnegative` of them. `gap` is the mean amount by which its phi falls
    short of the exact one. A solve took `solve_cuts` cuts. `bits` is the length of the largest
    number in a tableau, and `seconds` is processor time, for the recursion and the solve together.
    """

    instance: str
    criterion: str
    determinant: int | None = None
    cuts: int | None = None
    slack_pivots: int | None = None
    residues: int | None = None
    sampled: bool | None = None
    nonnegative: int | None = None
    gap: Number | None = None
    solve_cuts: int | None = None
    bits: int | None = None
    seconds: float = field(default=0.0, compare=False)

    @property
    def status(self) -> str:
        """Either "done", or "limit" if the recursion or the solve was stopped."""
        return "limit" if self.cuts is None or self.solve_cuts is None else "done"

    @property
    def share(self) -> float | None:
        """`nonnegative / residues`."""
        return (
            self.nonnegative / self.residues
            if self.residues and self.nonnegative is not None
            else None
        )


class Estimate(NamedTuple):
    """A mean over `samples` models, and its 95% confidence interval. NaN is unknown."""

    mean: float
    low: float
    high: float
    samples: int


def mean_of(values: Iterable[Number | float | None], most: float = math.inf) -> Estimate:
    """Use the normal approximation, for quantities between 0 and `most`. None is left out."""
    known = [v if isinstance(v, float) else to_float(v) for v in values if v is not None]
    count = len(known)
    mean = sum(known) / count if count else math.nan
    if count < 2:
        return Estimate(mean, math.nan, math.nan, count)
    margin = _Z * math.hypot(*(value - mean for value in known)) / math.sqrt(count * (count - 1))
    return Estimate(mean, max(mean - margin, 0.0), min(mean + margin, most), count)


def proportion_of(flags: Sequence[bool]) -> Estimate:
    """Use Wilson's interval, which also holds near 0 and 1."""
    count, hits = len(flags), sum(flags)
    if not count:
        return Estimate(math.nan, math.nan, math.nan, 0)
    centre = (hits + _Z**2 / 2) / (count + _Z**2)
    margin = _Z * math.sqrt(hits * (count - hits) / count + _Z**2 / 4) / (count + _Z**2)
    mean = hits / count
    return Estimate(
        mean, min(max(centre - margin, 0.0), mean), max(min(centre + margin, 1.0), mean), count
    )


class Summary(NamedTuple):
    """One criterion over all the models. Each estimate leaves out those where it is unknown.

    `always_valid` is the share of models that stay non-negative at every residue tried, and
    `invalid` is the mean share of residues that do not. `slack_pivots` is the share of models
    with such a pivot. `limits` counts the stopped trials, and `bits` is the largest of all.
    """

    always_valid: Estimate
    invalid: Estimate
    gap: Estimate
    cuts: Estimate
    slack_pivots: Estimate
    solve_cuts: Estimate
    seconds: Estimate
    bits: int
    limits: int


def _summarize(trials: Sequence[Trial]) -> Summary:
    shares = [share for trial in trials if (share := trial.share) is not None]
    pivots = [trial.slack_pivots for trial in trials if trial.slack_pivots is not None]
    return Summary(
        always_valid=proportion_of([share == 1 for share in shares]),
        invalid=mean_of((1 - share for share in shares), 1.0),
        gap=mean_of(trial.gap for trial in trials),
        cuts=mean_of(trial.cuts for trial in trials),
        slack_pivots=proportion_of([count > 0 for count in pivots]),
        solve_cuts=mean_of(trial.solve_cuts for trial in trials),
        seconds=mean_of(trial.seconds for trial in trials),
        bits=max(trial.bits or 0 for trial in trials),
        limits=sum(trial.status == "limit" for trial in trials),
    )


@dataclass(frozen=True, repr=False)
class Study:
    """The `trials` of each model in turn, under each of the `criteria`."""

    criteria: tuple[str, ...]
    trials: tuple[Trial, ...]

    @cached_property
    def summary(self) -> dict[str, Summary]:
        """By criterion."""
        step = len(self.criteria)
        return {name: _summarize(self.trials[k::step]) for k, name in enumerate(self.criteria)}

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write one line for each trial. `gap` is exact, and what is unknown is left empty."""

        def cell(value: Any) -> Any:
            return (
                to_text(value) if isinstance(value, Number) and type(value) is not bool else value
            )

        with open(path, "w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(_COLUMNS)
            writer.writerows(
                [cell(getattr(trial, name)) for name in _COLUMNS] for trial in self.trials
            )

    def to_frame(self) -> Any:
        """Return the same table as a pandas frame."""
        columns = {name: [getattr(trial, name) for trial in self.trials] for name in _COLUMNS}
        return require("pandas", "pandas").DataFrame(columns)

    def plot(self, path: str | os.PathLike[str] | None = None) -> Any:
        """Return a Matplotlib figure of failures and performance profiles, and save it if asked."""
        from gomory.cutting.profiles import draw

        return draw(self, path)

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
                _text(s.always_valid, "{:.1%}"),
                _text(s.invalid, "{:.1%}"),
                _text(s.gap, "{:.3g}"),
            ]
            for name, s in items
        ]
        effort = [
            [
                name,
                _text(s.cuts, "{:.1f}"),
                f"{s.slack_pivots.mean:.0%}" if s.slack_pivots.samples else "-",
                _text(s.solve_cuts, "{:.1f}"),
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


def _text(estimate: Estimate, style: str) -> str:
    mean, low, high = map(style.format, estimate[:3])
    return (
        "-" if not estimate.samples else mean if estimate.samples < 2 else f"{mean} ({low}-{high})"
    )
