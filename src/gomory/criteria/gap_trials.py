"""The record of one criterion closing one model's gap, and estimates over many such records."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from gomory.criteria.trials import Estimate, proportion_of, student_mean
from gomory.numbers.exact import Number

NO_GAP = "no gap"
NOT_PROVEN = "not proven"


class SetAside(NamedTuple):
    """A model without trials. `reason` is "no gap", "not proven", "infeasible" or "unbounded"."""

    instance: str
    reason: str


@dataclass(frozen=True, slots=True)
class GapTrial:
    """One criterion on one model, whose gap is from `relaxation` to `optimum`.

    `closed` is the exact share of that gap at the start and after each cut that was made, and
    `bits` the length of the tableau's largest number there. `status` is "finished" if the LP's
    point became whole, "done" if the cuts ran out first, or "limit". `seconds` is processor time.
    """

    instance: str
    criterion: str
    status: str
    relaxation: Number
    optimum: Number
    closed: tuple[Number, ...] = field(repr=False)
    bits: tuple[int, ...] = field(repr=False)
    seconds: float = field(default=0.0, compare=False)

    @property
    def cuts_to_finish(self) -> int | None:
        """How many cuts made the LP's point whole; None if it is not."""
        return len(self.closed) - 1 if self.status == "finished" else None


class GapSummary(NamedTuple):
    """One criterion over the models that have a gap.

    `closed` is the share after the last cut, and `difference` is that less the first criterion's,
    paired by model. `area` is the mean share over all the cuts. `finished` is the share of models
    whose point became whole, and `cuts_to_finish` is over those alone. `bits` is the largest of
    all, and `limits` counts the trials that were stopped.
    """

    closed: Estimate
    difference: Estimate
    area: Estimate
    finished: Estimate
    cuts_to_finish: Estimate
    seconds: Estimate
    bits: int
    limits: int


def share_after(trial: GapTrial, cuts: int) -> Number:
    """Return the share that is closed by then. A trial that has ended keeps its last."""
    return trial.closed[min(cuts, len(trial.closed) - 1)]


def paired(trials: Sequence[GapTrial], others: Sequence[GapTrial], cuts: int) -> Estimate:
    """Return the mean of how much more is closed in each trial than in its counterpart."""
    pairs = zip(trials, others, strict=True)
    more = [float(share_after(one, cuts) - share_after(other, cuts)) for one, other in pairs]
    return student_mean(more, -1.0, 1.0)


def summarize(trials: Sequence[GapTrial], firsts: Sequence[GapTrial], cuts: int) -> GapSummary:
    counts = [trial.cuts_to_finish for trial in trials]
    return GapSummary(
        closed=student_mean([float(trial.closed[-1]) for trial in trials], 0.0, 1.0),
        difference=paired(trials, firsts, cuts),
        area=student_mean([_area(trial, cuts) for trial in trials], 0.0, 1.0),
        finished=proportion_of([count is not None for count in counts]),
        cuts_to_finish=student_mean([count for count in counts if count is not None], 1.0, cuts),
        seconds=student_mean([trial.seconds for trial in trials], 0.0),
        bits=max((max(trial.bits) for trial in trials), default=0),
        limits=sum(trial.status == "limit" for trial in trials),
    )


def _area(trial: GapTrial, cuts: int) -> float:
    kept = (cuts + 1 - len(trial.closed)) * trial.closed[-1]
    return math.fsum([*trial.closed, kept]) / max(cuts, 1)
