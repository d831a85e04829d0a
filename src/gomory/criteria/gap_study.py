"""`gap_study`: how much of the integrality gap each criterion closes, cut by cut."""

from __future__ import annotations

import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from tqdm.auto import tqdm

from gomory._kernel.base import Budget, OutOfTime
from gomory._kernel.criteria import GapSteps, TooLarge, limit_next
from gomory._kernel.frank import CutSystem
from gomory.criteria.gap_findings import GapStudy
from gomory.criteria.gap_trials import NO_GAP, NOT_PROVEN, GapTrial, SetAside
from gomory.criteria.subjects import model_sources, named_criteria
from gomory.cutting.criterion import Criterion, make_rule
from gomory.cutting.layout import Layout
from gomory.cutting.rules import ROW_RULES
from gomory.cutting.tableau import Tableau, optimal_system
from gomory.cutting.tasks import run_in_order
from gomory.errors import InputError
from gomory.model import Model
from gomory.numbers.exact import simplify
from gomory.options import Deadline, seconds, usable_cores, whole_number
from gomory.parametric.solver import prepare_solve
from gomory.results import Status

MOST_CUTS = 100_000  # The results have a number for each model, criterion and cut.


def gap_study(
    models: Any,
    criteria: Any = ROW_RULES,
    *,
    cuts: int = 50,
    seed: int = 0,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: bool = False,
) -> GapStudy:
    """Add one cut, re-solve and repeat, and record the share of the gap that is closed.

    `models` and `criteria` are as for `study`. A trial ends after `cuts` cuts, or when the LP's
    point is whole. Each optimum and each trial may take `time_limit` seconds. A model that has no
    gap, or no proven optimum, is set aside. Without a time limit, a study repeats exactly apart
    from its times.

    Optima and named criteria run on `threads` threads, by default one for each core. Functions are
    called from the calling thread alone, in the order of the models.

    >>> gap_study(Model([1], [[2]], [5], maximize=True), "deepest", cuts=2).closed["deepest"]
    array([[0., 1., 1.]])
    """
    plan = _Plan(
        named_criteria(criteria),
        whole_number(cuts, "cuts", 0),
        whole_number(seed, "seed", 0),
        seconds(time_limit, "time_limit"),
    )
    if plan.cuts > MOST_CUTS:
        raise InputError(f"cuts must be at most {MOST_CUTS:,}, not {plan.cuts:,}")
    workers = usable_cores() if threads is None else whole_number(threads, "threads", 1)
    sources = model_sources(models)

    def run_compiled(source: tuple[str, Callable[[], Model]], budget: Budget) -> _Instance:
        instance = _Instance(plan, source[0], source[1](), budget)
        instance.run(budget, functions=False)
        return instance

    trials: list[GapTrial] = []
    aside: list[SetAside] = []
    instances = run_in_order(run_compiled, sources, workers, Deadline(None))
    with closing(instances), tqdm(total=len(sources), unit=" models", disable=not progress) as bar:
        for instance in instances:
            if any(map(callable, plan.criteria.values())):
                instance.run(Budget(), functions=True)
            if instance.reason:
                aside.append(SetAside(instance.name, instance.reason))
            else:
                trials.extend(instance.trials[name] for name in plan.criteria)
            bar.update()
    return GapStudy(tuple(plan.criteria), plan.cuts, tuple(trials), tuple(aside))


@dataclass(frozen=True)
class _Plan:
    criteria: dict[str, Criterion]
    cuts: int
    seed: int
    time_limit: float | None


class _Instance:
    """One model, with its LP optimum and its gap, or the `reason` why it is set aside."""

    def __init__(self, plan: _Plan, name: str, model: Model, budget: Budget) -> None:
        self.plan, self.name = plan, name
        self.trials: dict[str, GapTrial] = {}
        self.start: CutSystem | None = None
        try:
            self.layout = Layout(model)
            self.reason = self._find_gap(budget)
        except OutOfTime:
            self.reason = NOT_PROVEN
        except InputError as error:
            raise InputError(f"{name}: {error}") from None

    def _find_gap(self, budget: Budget) -> str | None:
        limit_next(budget, self.plan.time_limit)
        solution = prepare_solve(self.layout.model, budget, self.plan.time_limit)()
        if solution.status != Status.OPTIMAL or solution.objective is None:
            return NOT_PROVEN if solution.status == Status.LIMIT else solution.status.name.lower()
        limit_next(budget, self.plan.time_limit)
        start = optimal_system(self.layout, budget)
        self.relaxation, self.optimum = Tableau(self.layout, start).objective, solution.objective
        if self.relaxation == self.optimum:
            return NO_GAP
        self.start = start
        return None

    def run(self, budget: Budget, *, functions: bool) -> None:
        for name, criterion in self.plan.criteria.items():
            if self.start is not None and callable(criterion) == functions:
                try:
                    self.trials[name] = self._trial(self.start, name, criterion, budget)
                except InputError as error:
                    raise InputError(f"{self.name}: {error}") from error.__cause__
        if len(self.trials) == len(self.plan.criteria):
            self.start = None  # It may be large, and finished instances wait for their turn.

    def _trial(self, start: CutSystem, name: str, criterion: Criterion, budget: Budget) -> GapTrial:
        plan, started = self.plan, time.thread_time()
        steps, rule = GapSteps(start), make_rule(criterion, self.layout, plan.seed, name)
        limit_next(budget, plan.time_limit)
        try:
            steps.run(rule, plan.cuts, plan.seed, int(criterion == "random"), budget)
            status = "finished" if steps.finished else "done"
        except (OutOfTime, TooLarge):
            status = "limit"
        spent, record = time.thread_time() - started, steps.record()
        gap, objective = Fraction(self.relaxation - self.optimum), self.layout.form.objective
        return GapTrial(
            instance=self.name,
            criterion=name,
            status=status,
            relaxation=self.relaxation,
            optimum=self.optimum,
            closed=tuple(
                simplify((self.relaxation - objective(top, bottom)) / gap)
                for top, bottom, _ in record
            ),
            bits=tuple(bits for _, _, bits in record),
            seconds=spent,
        )
