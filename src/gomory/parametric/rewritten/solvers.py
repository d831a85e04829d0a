"""The solvers of a model that has a tolerance, big Ms or both."""

from __future__ import annotations

from dataclasses import replace

from gomory.numbers.approximate import with_spread
from gomory.numbers.arithmetic import classes
from gomory.options import Deadline
from gomory.parametric.rewritten.attempts import Answers, in_classes
from gomory.parametric.rewritten.forms import Forms
from gomory.parametric.rewritten.signs import SignSearch
from gomory.parametric.threads import Settings
from gomory.transforms.big_m import reformulation_of
from gomory.transforms.widening import Tolerance, Widened
from gomory.variations import ENTRY, Variations, values_at, with_entries


class RewrittenSolvers:
    """Answers any points of the model in a `Tolerance`, whose share may be 0."""

    def __init__(self, tolerance: Tolerance, memory: int) -> None:
        self.tolerance, self._memory = tolerance, memory
        self._forms = Forms(tolerance, memory)

    def only_form(self, points: Variations, question: str, deadline: Deadline) -> Widened:
        """Return the one form that serves all of some points, for a question that needs that."""
        settings = Settings(True, 1, deadline, None, None)
        return SignSearch(self._forms, "auto", settings).only_form(points, question)

    def answers(self, points: Variations, method: str, settings: Settings) -> Answers:
        """Each set of coefficients is another model."""
        if not (points.entries and points.count):
            return SignSearch(self._forms, method, settings).answer(points)
        own = self.tolerance
        spreads = {at: points.spreads[ENTRY, at] for at in points.entries} if points.spreads else {}

        def answer(first: int, some: Variations) -> Answers:
            values = values_at(points.entries, first)
            for at, spread in values_at(spreads, first).items():
                values[at] = with_spread(values[at], spread)
            tolerance = Tolerance(with_entries(own.model, values), own.share, own.is_carried)
            return RewrittenSolvers(tolerance, self._memory).answers(some, method, settings)

        numbers = classes([*points.entries.values(), *spreads.values()], points.count)[0]
        return in_classes(replace(points, entries={}), numbers, answer)


def needs_rewriting(tolerance: Tolerance) -> bool:
    """Whether any point of the model may differ from its plain rows."""
    return bool(tolerance.share) or reformulation_of(tolerance.model) is not None
