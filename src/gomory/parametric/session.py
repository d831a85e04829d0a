"""Solving one model after another, where each may differ from the last only in its numbers."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import compress, count
from operator import ne
from typing import Any

from gomory.model import Model, nonzeros
from gomory.numbers.exact import Number, simplify
from gomory.options import Deadline
from gomory.parametric.solvers import Solvers
from gomory.points._cells import cells_of
from gomory.results import Solution
from gomory.variations import COST, ENTRY, LOWER, ROW, UPPER, Codes, Place, value_of

_MEMORY = 2**28
_FEW_ENTRIES = 16  # More may vary only if they are at most half of all.


class Session:
    """A model that has the rows and columns of the one before is solved as a point of that one.

    So it starts from all that has been learnt. A copy or a pickle starts afresh.
    """

    def __init__(self) -> None:
        self._family: _Family | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Session, ()

    def solve(self, model: Model, deadline: Deadline) -> Solution:
        """Answer the model at its own numbers."""
        family = self._family
        if family is None or (numbers := family.point_of(model)) is None:
            family = self._family = _Family(model)
            numbers = {}
        return family.solve(numbers, model.offset, deadline)


class _Family:
    """The models that differ from one only in their numbers."""

    def __init__(self, model: Model) -> None:
        self._model, self._solvers = model, Solvers(model, _MEMORY)
        self._varied: set[Place] = set()  # Each point gives all of these, so one solver serves.
        self._most_entries = max(_FEW_ENTRIES, sum(map(len, nonzeros(model))) // 2)

    def point_of(self, model: Model) -> dict[Place, Number | float] | None:
        """None if the model is not of this family. A float infinity is a missing bound."""
        own = self._model
        if _outline(model) != _outline(own):
            return None
        varied = self._varied.union(_differences(own, model))
        if sum(kind == ENTRY for kind, _ in varied) > self._most_entries:
            return None
        self._varied = varied
        values = {place: value_of(model, place) for place in sorted(varied)}
        return {
            place: (math.inf if place[0] == UPPER else -math.inf) if value is None else value
            for place, value in values.items()
        }

    def solve(
        self, numbers: dict[Place, Number | float], offset: Number, deadline: Deadline
    ) -> Solution:
        codes = list(map(Codes.of(self._model).code, numbers))
        found = self._solvers.solve_cells(cells_of(codes, list(numbers.values())), deadline)
        if not (shift := offset - self._model.offset):
            return found
        objective, bound = (
            None if value is None else simplify(value + shift)
            for value in (found.objective, found.bound)
        )
        return replace(found, objective=objective, bound=bound)


def _outline(model: Model) -> tuple[object, ...]:
    return model.maximize, model.senses, model.integer, model.ranges


def _differences(own: Model, other: Model) -> Iterator[Place]:
    for kind, name in (ROW, "b"), (COST, "c"), (LOWER, "lower"), (UPPER, "upper"):
        for index in compress(count(), map(ne, getattr(own, name), getattr(other, name))):
            yield kind, index
    for i in compress(count(), map(ne, nonzeros(own), nonzeros(other))):
        for j in {j for j, _ in set(nonzeros(own)[i]) ^ set(nonzeros(other)[i])}:
            yield ENTRY, (i, j)
