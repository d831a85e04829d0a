"""The rewritten forms of one model, each with its own solvers."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial

from gomory.model import Model
from gomory.numbers.arithmetic import extremes
from gomory.numbers.exact import Number
from gomory.numbers.rationals import repeated
from gomory.parametric.rewritten.attempts import Answers, Attempt
from gomory.parametric.solvers import Solvers
from gomory.parametric.threads import Settings
from gomory.transforms.big_m import reformulation_of
from gomory.transforms.widening import Tolerance, Widened, Widening
from gomory.variations import Place, Variations

_KEPT = 4  # Forms, where signs make several. They share the memory equally.


class Forms:
    """Widens a model, gives it the big Ms that some points need, and answers those."""

    def __init__(self, tolerance: Tolerance, memory: int) -> None:
        self.tolerance = tolerance
        kept = _KEPT if tolerance.columns else 1
        self._widened = lru_cache(kept)(tolerance.widened)
        self._solvers = lru_cache(kept)(partial(_new_solvers, self._widened, memory // kept))

    def rewritten(
        self, signs: tuple[int, ...], reach: int, points: Variations
    ) -> tuple[Widened, Variations, Solvers]:
        """Return the form for some points, and them in it. The others are as in `Widening`."""
        widening = Widening(signs, reach, self.tolerance.varying(points))
        widened, big_ms = self._widened(widening), []
        points = self.tolerance.carried(widened, points)
        if reformulation := reformulation_of(widened.model):
            big_ms = reformulation.values(widened.model, partial(span_of, points))
        model, solvers = self._solvers(widening, tuple(big_ms))
        if added := len(model.b) - len(points.rows):
            points = replace(points, rows=[*points.rows, *[repeated(0, points.count)] * added])
        return replace(widened, model=model), points, solvers

    def answer(
        self,
        signs: tuple[int, ...],
        reach: int,
        points: Variations,
        method: str,
        settings: Settings,
    ) -> Answers:
        """Answer the points in one form."""
        form, points, solvers = self.rewritten(signs, reach, points)
        return Answers.of(Attempt(form, points, solvers.sweep(points, method, settings)))


def _new_solvers(
    widened: Callable[[Widening], Widened],
    memory: int,
    widening: Widening,
    big_ms: tuple[Number, ...],
) -> tuple[Model, Solvers]:
    model = widened(widening).model
    if reformulation := reformulation_of(model):
        model = reformulation.with_values(model, big_ms)
    return model, Solvers(model, memory)


def span_of(points: Variations, place: Place) -> tuple[Number, Number] | None:
    """Return the least and the most that some points make a number, if they give it."""
    column = points.column(place)
    return extremes(column) if column is not None and points.count else None
