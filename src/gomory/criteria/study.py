"""`study`: every criterion on every model."""

from __future__ import annotations

import random
import time
from contextlib import closing, suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from tqdm.auto import tqdm

from gomory._kernel.base import Budget, OutOfTime
from gomory._kernel.criteria import Bench, TooLarge, limit_next
from gomory.criteria.findings import Study
from gomory.criteria.subjects import model_sources, named_criteria
from gomory.criteria.trials import Trial
from gomory.cutting.criterion import Criterion, make_rule
from gomory.cutting.layout import Layout
from gomory.cutting.rules import CLASSIC
from gomory.cutting.tableau import optimal_system
from gomory.cutting.tasks import run_in_order
from gomory.errors import InputError
from gomory.model import Model
from gomory.numbers.exact import simplify
from gomory.options import Deadline, seconds, usable_cores, whole_number

_LARGEST_PIECE = 8  # Instances that a thread takes at a time.


def study(
    models: Any,
    criteria: Any = CLASSIC,
    *,
    seed: int = 0,
    residues: int = 1000,
    max_cuts: int = 1000,
    time_limit: float | None = None,
    threads: int | None = None,
    progress: bool = False,
) -> Study:
    """Compare cut-selection criteria on pure-integer models.

    `models` is a Model, a file's path or a `Family`; a list of those; or a mapping from names to
    models. `criteria` is one criterion, a list of them, or a mapping from names to criteria.
    A recursion is judged at all D residues if they are at most `residues`, and otherwise at that
    many, drawn from `seed`. Each recursion and each solve may take `max_cuts` cuts and
    `time_limit` seconds. Without a time limit, a study repeats exactly apart from its times.

    Named criteria run on `threads` threads, by default one for each core. Functions are called
    from the calling thread alone, in the order of the models.

    >>> found = study(Family("group", 20, variables=2), ["frank", "first-fractional"])
    >>> found.summary["frank"].always_valid.mean
    1.0
    """
    plan = _Plan(
        named_criteria(criteria),
        whole_number(seed, "seed", 0),
        whole_number(residues, "residues", 1),
        whole_number(max_cuts, "max_cuts", 0),
        seconds(time_limit, "time_limit"),
    )
    workers = usable_cores() if threads is None else whole_number(threads, "threads", 1)
    sources = model_sources(models)
    size = max(1, min(len(sources) // (64 * workers), _LARGEST_PIECE))

    def run_compiled(start: int, budget: Budget) -> list[_Instance]:
        instances = []
        for position, (name, make) in enumerate(sources[start : start + size], start):
            instances.append(_Instance(plan, name, make(), position, budget))
            instances[-1].run(budget, functions=False)
        return instances

    trials: list[Trial] = []
    pieces = run_in_order(run_compiled, range(0, len(sources), size), workers, Deadline(None))
    with closing(pieces), tqdm(total=len(sources), unit=" models", disable=not progress) as bar:
        for piece in pieces:
            for instance in piece:
                instance.run(Budget(), functions=True)
                trials.extend(instance.trials[name] for name in plan.criteria)
                bar.update()
    return Study(tuple(plan.criteria), tuple(trials))


@dataclass(frozen=True)
class _Plan:
    criteria: dict[str, Criterion]
    seed: int
    residues: int
    max_cuts: int
    time_limit: float | None


class _Instance:
    """One model on the bench. `bench` is None if the time ran out first, and when done."""

    def __init__(self, plan: _Plan, name: str, model: Model, position: int, budget: Budget) -> None:
        self.plan, self.name, self.layout = plan, name, Layout(model)
        rng = random.Random(f"{plan.seed} {position}")
        sample_seed, self.seed = rng.getrandbits(60), rng.getrandbits(60)
        self.trials: dict[str, Trial] = {}
        self.bench = None
        limit_next(budget, plan.time_limit)
        try:
            start = optimal_system(self.layout, budget)
            point = self.layout.point(model.b)
            self.bench = Bench(start, point, plan.residues, sample_seed, budget)
        except OutOfTime:
            pass
        except InputError as error:
            raise InputError(f"{name}: {error}") from None

    def run(self, budget: Budget, *, functions: bool) -> None:
        for name, criterion in self.plan.criteria.items():
            if callable(criterion) == functions:
                try:
                    self.trials[name] = self._trial(name, criterion, budget)
                except InputError as error:
                    raise InputError(f"{self.name}: {error}") from error.__cause__
        if len(self.trials) == len(self.plan.criteria):
            self.bench = None  # It may be large, and finished instances wait for their turn.

    def _trial(self, name: str, criterion: Criterion, budget: Budget) -> Trial:
        plan, bench = self.plan, self.bench
        if bench is None:
            return Trial(self.name, name)
        started = time.thread_time()
        rule = make_rule(criterion, self.layout, self.seed, name)
        recursion = solve_cuts = None
        limit_next(budget, plan.time_limit)
        with suppress(OutOfTime, TooLarge):
            recursion = bench.recursion(rule, plan.max_cuts, budget)
        limit_next(budget, plan.time_limit)
        with suppress(OutOfTime):
            solve_cuts = bench.solve(rule, plan.max_cuts, budget)
        cuts, slack_pivots, tested, negative, total = recursion or (None, None, None, 0, None)
        gap = None
        if tested and total is not None:
            gap = Fraction(
                total, tested * bench.determinant * abs(int(self.layout.form.objective_scale))
            )
        return Trial(
            instance=self.name,
            criterion=name,
            determinant=bench.determinant,
            cuts=cuts,
            slack_pivots=slack_pivots,
            residues=tested,
            sampled=bench.sampled,
            nonnegative=None if tested is None else tested - negative,
            gap=None if gap is None else simplify(gap),
            solve_cuts=solve_cuts,
            bits=bench.bits,
            seconds=time.thread_time() - started,
        )
