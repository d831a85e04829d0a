"""Answering within a tolerance, where a coefficient's move depends on the solution.

**A column that may take either sign.** The solutions within a tolerance are then a union of
polyhedra, one for each pattern of signs. A *probe* comes first: it moves only limits, as far as if
each such column were large, so no pattern does better than it. Its solution gives the signs, and
the model is solved exactly with those. That answer stands if it is within rounding of the probe's.
Otherwise every pattern is solved; or if there are too many, the probe is repeated with less reach.

**A column with no bound.** If `a` is approximate, `a * p - a * n` can be made anything by raising
`p` and `n` together far enough. A solution that *leaks* like that is no answer to the user's
question. Such a pair counts as one column of unknown sign. After any other leak the point is solved
again, and the coefficients of the columns that ran away do not move.

Floats choose which form is solved, and whether to try another. Each answer is the exact optimum of
a model whose numbers are within the tolerance, or of that in a box (see `drift`). That no other
pattern of signs does better is not proven.
"""

from __future__ import annotations

import itertools
from dataclasses import replace
from functools import cache, cached_property, partial

import numpy as np
from numpy.typing import NDArray

from gomory.errors import InputError
from gomory.model import nonzeros
from gomory.numbers.arithmetic import classes, combination, signs
from gomory.numbers.exact import to_float
from gomory.numbers.rationals import to_floats
from gomory.numbers.uneven import ratios
from gomory.options import Deadline
from gomory.parametric.rewritten.attempts import Answers, in_classes, line_classes
from gomory.parametric.rewritten.columns import (
    AGREEMENT,
    REACH,
    Columns,
    Signs,
    leak_size,
    power_of,
    survey,
    usual_scale,
)
from gomory.parametric.rewritten.drift import in_a_box, open_sides, suspects
from gomory.parametric.rewritten.forms import Forms, span_of
from gomory.parametric.solver import solve_once
from gomory.parametric.threads import Settings
from gomory.results import Status, Sweep, has_solution, kept_solutions, limits_of
from gomory.transforms.derived import recession_cone
from gomory.transforms.widening import Widened
from gomory.variations import Variations, values_at, with_costs

_SHRINKING = 100
_MOST_PATTERNS = 64
_LIMIT = Status.LIMIT.value


class SignSearch:
    """Answers the points of one call."""

    def __init__(self, forms: Forms, method: str, settings: Settings) -> None:
        self._forms, self._method, self._settings = forms, method, settings
        self._model, self._columns = forms.tolerance.model, forms.tolerance.columns

    def answer(self, points: Variations) -> Answers:
        """Return the answers within the tolerance."""
        columns = survey(self._forms.tolerance, partial(span_of, points))
        if not points.count or not self._forms.tolerance.share:
            return self._solve(columns.signs, points)
        scales = cache(partial(self._scales, points))
        if columns.unknown or columns.endless:
            self._settings = replace(self._settings, solutions=True)
            answers = in_classes(
                points,
                line_classes(scales()),
                lambda first, some: self._without_leaks(columns, int(scales()[first]), some),
            )
            chosen = suspects(answers.sweep, scales)
        else:
            answers = self._solve(columns.signs, points)
            chosen = np.flatnonzero(answers.sweep.status == Status.UNBOUNDED.value)
        if len(chosen) and open_sides(self._forms.tolerance, points):
            for scale in np.unique(scales()[chosen]).tolist():
                group = chosen[scales()[chosen] == scale]
                answers = self._without_drift(answers, group, columns, scale, points)
        return answers

    def only_form(self, points: Variations, question: str) -> Widened:
        """Return the one form that serves all of some points, for a question that needs that."""
        columns = survey(self._forms.tolerance, partial(span_of, points))
        if not (doubtful := columns.unknown) and columns.endless:
            answers = self.answer(points)
            doubtful = columns.endless * (len(answers.attempts) > len(list(answers.sources())))
        if doubtful:
            raise InputError(
                f"for {question} within a tolerance, the column "
                f"{self._model.columns[self._columns[doubtful[0]]]!r} needs two bounds, and not on "
                "both sides of 0, since one of its coefficients is approximate"
            )
        return self._forms.rewritten(columns.signs, 0, points)[0]

    def _solve(self, signs: Signs, points: Variations, reach: int = 0, share: float = 1) -> Answers:
        """`share` is that of the time left."""
        left, settings = self._settings.deadline.left(), self._settings
        if left is not None and share < 1:
            settings = replace(settings, deadline=Deadline(share * left))
        return self._forms.answer(signs, reach, points, self._method, settings)

    def _go_quiet(self) -> None:
        self._settings = replace(self._settings, advance=None)

    def _scales(self, points: Variations) -> NDArray[np.int64]:
        """For each point, the power of ten that its limits suggest for the columns' sizes."""
        model, powers = self._model, np.full(points.count, usual_scale(self._model))
        for entries, side, column in zip(nonzeros(model), model.b, points.rows, strict=True):
            if entries and not (column.is_repeated and column.item(0) == side):
                values = np.clip(abs(to_floats(*column.parts())), 1e-300, 1e300)
                powers = np.maximum(powers, np.log10(values) - max(power_of(a) for _, a in entries))
        return np.asarray(np.ceil(powers), np.int64)

    def _without_leaks(self, columns: Columns, scale: int, points: Variations) -> Answers:
        answers = self._with_signs(columns, REACH * 10**scale, points)
        if not columns.endless:
            return answers
        sweep, endless = answers.sweep, [self._columns[k] for k in columns.endless]
        leaks = abs(_floats(sweep)[:, endless]) > leak_size(self._forms.tolerance, scale)
        if len(unbounded := np.flatnonzero(sweep.status == Status.UNBOUNDED.value)):
            leaks[unbounded] = self._runaways(answers[unbounded])[:, endless]
        if not len(again := np.flatnonzero(leaks.any(axis=1))):
            return answers

        def answer(first: int, some: Variations) -> Answers:
            still = itertools.compress(columns.endless, leaks[again[first]])
            return self._without_leaks(columns.unmoved(still), scale, some)

        self._go_quiet()
        others = in_classes(points[again], line_classes(leaks[again]), answer)
        return answers.with_others(again, others)

    def _without_drift(
        self,
        answers: Answers,
        chosen: NDArray[np.intp],
        columns: Columns,
        scale: int,
        points: Variations,
    ) -> Answers:
        self._go_quiet()
        solve = partial(self._with_signs, columns.unmoved(columns.endless), REACH * 10**scale)
        boxed, stands = in_a_box(self._forms.tolerance, points[chosen], scale, solve)
        return answers.with_others(chosen[stands], boxed[stands]) if stands.any() else answers

    def _runaways(self, answers: Answers) -> NDArray[np.bool_]:
        """For each of some unbounded points, the columns of a ray that improves its objective."""
        found = np.ones((len(answers.index), len(self._model.c)), bool)
        for attempt, points, places in answers.sources():
            costs = attempt.points[places].costs
            numbers, used = classes(costs.values(), len(places))
            for chosen in (numbers == number for number in range(used)):
                model = with_costs(attempt.form.model, values_at(costs, int(chosen.argmax())))
                cone = recession_cone(model, 1)
                ray = solve_once(cone, self._settings.deadline)
                if ray.x is not None and ray.objective:
                    found[points[chosen]] = list(map(bool, ray.x))
        return found

    def _with_signs(self, columns: Columns, reach: int, points: Variations) -> Answers:
        if not reach:
            columns = columns.unmoved(columns.unknown)
        if len(unknown := columns.unknown) < 2:
            return self._best_of_all(columns, points)
        probe = self._solve(columns.signs, points, reach, 0.5)
        self._go_quiet()
        if not len(live := np.flatnonzero(probe.sweep.status != Status.INFEASIBLE.value)):
            return probe
        bounds, points = probe[live].sweep, points[live]
        x = _floats(bounds)[:, self._columns].T
        patterns = np.where(np.array([columns.net(k, x.__getitem__) for k in unknown]).T < 0, -1, 1)
        answers = in_classes(
            points,
            line_classes(patterns),
            lambda first, some: self._solve(columns.with_signs(patterns[first].tolist()), some),
        )
        is_open = (bounds.status == _LIMIT) | (answers.sweep.status == _LIMIT)
        is_short = ~is_open & ~self._is_as_good(answers.sweep, bounds, reach)
        _leave_open(answers, is_open, bounds)
        if len(again := np.flatnonzero(is_short)):
            others = (
                self._best_of_all(columns, points[again])
                if 2 ** len(unknown) <= _MOST_PATTERNS
                else self._with_signs(columns, reach // _SHRINKING, points[again])
            )
            answers = answers.with_others(again, self._better(answers[again], others))
        return probe.with_others(live, answers)

    def _best_of_all(self, columns: Columns, points: Variations) -> Answers:
        patterns = list(itertools.product((1, -1), repeat=len(columns.unknown)))
        best = self._solve(columns.with_signs(patterns.pop()), points, 0, 1 / (len(patterns) + 1))
        while patterns:
            self._go_quiet()
            signs = columns.with_signs(patterns.pop())
            best = self._better(best, self._solve(signs, points, 0, 1 / (len(patterns) + 1)))
        return best

    def _better(self, first: Answers, second: Answers) -> Answers:
        """Return the better answer at each point. It is proven only if both are."""
        one, other = first.sweep, second.sweep
        terms = [(1, ratios(other.numerator, other.denominator))]
        terms.append((-1, ratios(one.numerator, one.denominator)))
        gains = signs(combination(0, terms, len(one))) == (1 if self._model.maximize else -1)
        wins = has_solution(other) & (gains | ~has_solution(one))
        wins = (wins | (other.status == Status.UNBOUNDED.value)) & (
            one.status != Status.UNBOUNDED.value
        )
        best = first.with_others(wins, second[wins])
        is_open = (one.status == _LIMIT) | (other.status == _LIMIT)
        is_open &= best.sweep.status != Status.UNBOUNDED.value
        _leave_open(best, is_open, one, other, maximize=self._model.maximize)
        return best[np.arange(len(one))]

    def _is_as_good(self, sweep: Sweep, bounds: Sweep, reach: int) -> NDArray[np.bool_]:
        """An answer that is far better than its probe's is a leak, which is seen to afterwards."""
        sizes = np.maximum(abs(_floats(bounds)), to_float(reach) / REACH)
        with np.errstate(all="ignore"):
            room = AGREEMENT * (sizes @ self._cost_sizes + abs(bounds.objective))
            gain = (sweep.objective - bounds.objective) * (1 if self._model.maximize else -1)
        good: NDArray[np.bool_] = (gain >= -room) | (sweep.status == Status.UNBOUNDED.value)
        return good

    @cached_property
    def _cost_sizes(self) -> NDArray[np.float64]:
        return np.abs(list(map(to_float, self._model.c)))


def _leave_open(
    answers: Answers, chosen: NDArray[np.bool_], *others: Sweep, maximize: bool = True
) -> None:
    """Mark some answers as unproven. Their bound is the weakest that some other answers have."""
    for attempt, points, places in answers[chosen].sources() if chosen.any() else ():
        for point, place in zip(np.flatnonzero(chosen)[points], places.tolist(), strict=True):
            rivals = (other[point] for other in others)
            bounds = [rival.bound for rival in rivals if rival.status != Status.INFEASIBLE]
            known = [bound for bound in bounds if bound is not None]
            bound = (max if maximize else min)(known) if known and known == bounds else None
            limits_of(attempt.sweep)[place] = bool(has_solution(attempt.sweep)[place]), bound
            attempt.sweep.status[place] = Status.LIMIT


def _floats(sweep: Sweep) -> NDArray[np.float64]:
    return kept_solutions(sweep).floats(has_solution(sweep))
