"""One solve within a tolerance, at the model's own point.

It follows the method in `signs`, but first tries what nearly always serves, at less cost. A linear
program's signs are guessed in floats; the guess's objective stands in for the probe's.
After the probe of an integer program, only the continuous columns are solved again.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from gomory._kernel.base import Budget, OutOfTime
from gomory._kernel.relaxation import guess_relaxation
from gomory.model import Model, replaced
from gomory.numbers.exact import Number, to_float
from gomory.options import Deadline
from gomory.parametric.rewritten.columns import (
    AGREEMENT,
    REACH,
    Columns,
    Signs,
    leak_size,
    survey,
    usual_scale,
)
from gomory.parametric.rewritten.drift import boxes, is_far, is_flat, open_sides
from gomory.parametric.rewritten.solvers import RewrittenSolvers
from gomory.parametric.session import Session
from gomory.parametric.solver import solve_once
from gomory.parametric.threads import Settings
from gomory.results import Solution, Status
from gomory.transforms.big_m import reformulation_of
from gomory.transforms.derived import held
from gomory.transforms.integer_form import IntegerForm
from gomory.transforms.widening import Tolerance, Widened, Widening
from gomory.variations import own_point, with_bounds

MEMORY = 2**30
_LAST_SHARE = 0.95  # Of the time left, for a probe. Little is needed after it.
_ROUNDING = 1e-10  # Up to this tolerance, the solutions are all but a convex set.
_Answer = tuple[Solution, Widened]
_Solve = Callable[[Model, Deadline], Solution]


def solve_within(
    tolerance: Tolerance, deadline: Deadline, session: Session | None = None
) -> _Answer:
    """Return the answer, and the form of the model that gave it.

    A `session` does not serve a probe, whose ties could move the last digits of the objective.
    """
    model, solve = tolerance.model, _solve if session is None else session.solve
    if tolerance.moves_model:
        answer = _FirstTry(tolerance, deadline, solve).answer()
    else:
        answer = solve(model, deadline), Widened(model)
        if tolerance.share and answer[0].status == Status.UNBOUNDED:
            answer = _FirstTry(tolerance, deadline, solve).without_drift(answer)
    if answer is not None:
        return answer
    settings = Settings(True, 1, deadline, None, None)
    answers = RewrittenSolvers(tolerance, MEMORY).answers(own_point(model), "auto", settings)
    attempt, _, places = next(answers.sources())
    box = {place: column.item(places[0]) for place, column in attempt.points.bounds.items()}
    return attempt.sweep[places[0]], replace(
        attempt.form, model=with_bounds(attempt.form.model, box)
    )


def _solve(model: Model, deadline: Deadline) -> Solution:
    return solve_once(model, deadline, MEMORY)


class _FirstTry:
    def __init__(self, tolerance: Tolerance, deadline: Deadline, solve: _Solve) -> None:
        self._solve = solve
        self._tolerance, self._model, self._deadline = tolerance, tolerance.model, deadline
        self._columns: Columns = survey(tolerance, lambda _: None)

    def answer(self) -> _Answer | None:
        """None if the full method is needed."""
        columns = self._columns
        if not columns.unknown:
            form = self._form(columns.signs)
            found: _Answer | None = self._solve(form.model, self._deadline), form
        else:
            found = self._after_probe() if any(self._model.integer) else self._after_guess()
        if found is None:
            return None
        if not (leaks := self._leaks(found[0])):
            return self.without_drift(found)
        self._columns = columns.unmoved(leaks)
        found = self.answer()
        return found if found is not None and found[0].status == Status.OPTIMAL else None

    def without_drift(self, found: _Answer) -> _Answer | None:
        """Return an answer that has not drifted, or None if that is in doubt."""
        (solution, form), model = found, self._model
        x = solution.x or ()
        if solution.status != Status.UNBOUNDED and not (is_far(x, 0) and is_far(x, self._scale)):
            return found
        if not (sides := open_sides(self._tolerance, own_point(model))):
            return found
        models = [with_bounds(form.model, box) for box in boxes(sides, self._scale)]
        small, large = (_solve(each, self._deadline) for each in models)
        stands = is_flat(model, self._scale, small, large)
        return (small, replace(form, model=models[0])) if stands else None

    def _leaks(self, solution: Solution) -> list[int]:
        tolerance, endless = self._tolerance, self._columns.endless
        if solution.x is None or not endless:
            return endless * (solution.status == Status.UNBOUNDED)
        sizes = {k: abs(to_float(solution.x[tolerance.columns[k]])) for k in endless}
        if max(sizes.values()) <= leak_size(tolerance, 0):
            return []
        limit = leak_size(tolerance, self._scale)
        return [k for k in endless if sizes[k] > limit]

    def _form(self, signs: Signs, reach: int = 0) -> Widened:
        form = self._tolerance.widened(Widening(signs, reach))
        added = reformulation_of(form.model)
        return form if added is None else Widened(added.fitted(form.model), form.owners)

    @cached_property
    def _scale(self) -> int:
        return math.ceil(usual_scale(self._model))

    def _form_at(self, x: Sequence[Number | float]) -> Widened:
        columns, places = self._columns, self._tolerance.columns
        nets = (columns.net(k, lambda k: x[places[k]]) for k in columns.unknown)
        return self._form(columns.with_signs(-1 if net < 0 else 1 for net in nets))

    def _after_guess(self) -> _Answer | None:
        if self._tolerance.share > _ROUNDING:
            return None
        integers, guess = IntegerForm(self._model), None
        if not integers.empty and (b := integers.right_hand_side(self._model.b)) is not None:
            with suppress(OutOfTime):
                guess = guess_relaxation(integers.program, b, Budget(self._deadline.left()))
        if guess is None:
            return None
        guess = [
            value / to_float(scale)
            for value, scale in zip(guess, integers.column_scales, strict=True)
        ]
        solution = self._solve((form := self._form_at(guess)).model, self._deadline)
        if self._leaks(solution):
            return solution, form
        return (solution, form) if self._agrees(solution, guess) else None

    def _agrees(self, solution: Solution, x: Sequence[Number | float]) -> bool:
        """Whether it is an optimum, with about the objective of x."""
        if solution.status != Status.OPTIMAL or solution.x is None:
            return False
        gap, size, scale = 0.0, 0.0, to_float(10**self._scale)
        for cost, mine, theirs in zip(self._model.c, solution.x, x, strict=True):
            if cost:
                gap += to_float(cost) * (to_float(mine) - to_float(theirs))
                size += abs(to_float(cost)) * max(abs(to_float(theirs)), scale)
        return abs(gap) <= AGREEMENT * size

    def _after_probe(self) -> _Answer | None:
        left = self._deadline.left()
        form = self._form(self._columns.signs, REACH * 10**self._scale)
        probe = _solve(form.model, Deadline(None if left is None else _LAST_SHARE * left))
        if probe.x is None:
            return None if probe.status == Status.UNBOUNDED else (probe, form)
        model = (form := self._form_at(probe.x)).model
        solution = _solve(replaced(held(model, probe.x), integer=model.integer), self._deadline)
        if probe.status == Status.LIMIT:
            return Solution(Status.LIMIT, solution.objective, solution.x, probe.bound), form
        return (solution, form) if self._agrees(solution, probe.x) else None
