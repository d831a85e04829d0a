"""The record of one criterion on one model, and estimates over many such records."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from gomory.numbers.exact import Number, to_float

_Z = 1.959963984540054  # The normal distribution's 97.5% point.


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


def estimate_text(estimate: Estimate, style: str, between: str = "-") -> str:
    """Return the mean, and the interval in brackets."""
    mean, low, high = map(style.format, estimate[:3])
    if estimate.samples < 2:
        return mean if estimate.samples else "-"
    return f"{mean} ({low}{between}{high})"


def mean_of(values: Iterable[Number | float | None], most: float = math.inf) -> Estimate:
    """Use the normal approximation, for quantities between 0 and `most`. None is left out."""
    known = [v if isinstance(v, float) else to_float(v) for v in values if v is not None]
    count = len(known)
    mean = sum(known) / count if count else math.nan
    if count < 2:
        return Estimate(mean, math.nan, math.nan, count)
    margin = _Z * math.hypot(*(value - mean for value in known)) / math.sqrt(count * (count - 1))
    return Estimate(mean, max(mean - margin, 0.0), min(mean + margin, most), count)


def student_mean(
    values: Sequence[float], least: float = -math.inf, most: float = math.inf
) -> Estimate:
    """Use Student's t, which also holds for a few models."""
    count = len(values)
    mean = math.fsum(values) / count if count else math.nan
    if count < 2:
        return Estimate(mean, math.nan, math.nan, count)
    error = math.hypot(*(value - mean for value in values)) / math.sqrt(count * (count - 1))
    margin = _student_point(count - 1) * error
    return Estimate(mean, max(mean - margin, least), min(mean + margin, most), count)


@cache
def _student_point(freedom: int) -> float:
    """Return t's 97.5% point, by bisection on the angle whose tangent is t / sqrt(freedom)."""
    if freedom > 1000:  # The start of its series in 1 / freedom is then right to six digits.
        return _Z + (_Z**3 + _Z) / (4 * freedom)
    low, high = 0.0, math.pi / 2
    for _ in range(50):
        angle = (low + high) / 2
        cosine, sine = math.cos(angle), math.sin(angle)
        total, term = 0.0, cosine if freedom % 2 else 1.0
        for k in range(freedom % 2 + 1, freedom, 2):
            total, term = total + term, term * cosine**2 * k / (k + 1)
        within = (angle + sine * total) / (math.pi / 2) if freedom % 2 else sine * total
        low, high = (angle, high) if within < 0.95 else (low, angle)
    return math.sqrt(freedom) * math.tan(low)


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


def summarize(trials: Sequence[Trial]) -> Summary:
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
