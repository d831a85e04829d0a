"""Solving a tool's model, and the answer in the tool's terms: floats, for its rows and columns."""

from __future__ import annotations

import time
import warnings
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from gomory._kernel.base import DefaultFloatMode
from gomory.adapters.backend.duals import farkas_proof, reduced_costs_at
from gomory.adapters.backend.polishing import polished
from gomory.errors import warn
from gomory.model import Model
from gomory.numbers.exact import Number, to_float
from gomory.options import Deadline
from gomory.parametric.lp_prices import lp_prices
from gomory.parametric.near_miss import near_miss
from gomory.parametric.rewritten.single import solve_within
from gomory.parametric.session import Session
from gomory.results import Solution, Status
from gomory.transforms.big_m import own_part
from gomory.transforms.derived import held, rows_of
from gomory.transforms.widening import Tolerance, folded


class Outcome:
    """Solves a model from `assembled`. Nothing that was added to it shows in the answer.

    `solution` is exact. `x`, `objective` and `bound` are floats, or None. `near_miss` is a sentence
    if the model is infeasible by only a rounding error.
    """

    def __init__(
        self, model: Model, share: Number, deadline: Deadline, session: Session | None = None
    ) -> None:
        self._model, self._own = model, own_part(model)
        tolerance, began = Tolerance(model, share, is_carried=True), time.monotonic()
        self._whole, self._form = solve_within(tolerance, deadline, session)
        x, value, bound = self._whole.x, self._whole.objective, self._whole.bound
        count = len(self._own.c)
        self.solution: Solution = replace(self._whole, x=None if x is None else x[:count])
        self.status = self.solution.status
        self.x = None if x is None else list(map(to_float, x))
        self.objective = None if value is None else to_float(value)
        self.bound = None if bound is None else to_float(bound)
        self._is_polished = False
        if self.x is not None and tolerance.moves_model:
            with DefaultFloatMode():
                if better := polished(model, self.x, to_float(share)):
                    (self.x, self.objective), self._is_polished = better, True
        self.x = None if self.x is None else self.x[:count]
        self.near_miss = None
        if self.status == Status.INFEASIBLE:
            self.near_miss = near_miss(model, time.monotonic() - began, deadline)

    @property
    def log(self) -> str:
        """Two lines, on the model's size and the answer."""
        return f"{self._own!r}\n{self.solution!r}"

    def warn_of_near_miss(self) -> None:
        """For a tool whose results have no message that its user would see."""
        if self.near_miss is not None:
            warn(self.near_miss)

    def slacks(self) -> list[float] | None:
        """Return each row's right-hand side less its left."""
        if self.x is None or self.solution.x is None:
            return None
        x = list(map(Fraction, self.x)) if self._is_polished else self.solution.x
        return [to_float(row.side - row.activity(x)) for row in rows_of(self._own)]

    def duals(self, deadline: Deadline) -> tuple[list[float], list[float]] | None:
        """Return the fixed-integer prices of the rows and columns at an optimum, if time allows."""
        if (x := self._whole.x) is None or self.status != Status.OPTIMAL:
            return None
        form, count, own = self._form, len(self._model.b), len(self._own.b)
        if (found := lp_prices(held(form.model, x), deadline)) is None:
            return None
        rows = [*range(count), *form.owners]
        of_own = [price if i < own else 0 for price, i in zip(found, rows, strict=True)]
        prices, costs = folded(found, count, form.owners), reduced_costs_at(form.model, of_own, x)
        return list(map(to_float, prices[:own])), list(map(to_float, costs))

    def farkas_proof(self, deadline: Deadline) -> list[float] | None:
        """Return multiples of the rows that prove a model with no added rows infeasible."""
        if self.status != Status.INFEASIBLE:
            return None
        return farkas_proof(self._form.model, self._form.owners, deadline)


def session_of(solver: object) -> Session:
    """Return what a tool's solver has learnt from its earlier calls."""
    session: Session = vars(solver).setdefault("_session", Session())
    return session


def warn_of_ignored(solver: str, options: Iterable[str]) -> None:
    """Name the options that a solver was given and does not use."""
    if names := list(options):
        warnings.warn(f"{solver} ignores the options {names}", RuntimeWarning, stacklevel=3)
