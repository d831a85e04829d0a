"""A program at one point, with the bounds, rows and cuts that have been derived for it."""

from __future__ import annotations

from collections.abc import Container, Sequence
from dataclasses import dataclass

from gomory._kernel.derivations.constraints import Constraint, Known, Vector
from gomory._kernel.derivations.rules import Derivation, evaluated
from gomory._kernel.lp import Program


@dataclass(frozen=True)
class Instance:
    """Maximise `objective . x`. The limits are by variable, with None for a missing one.

    With a `cutoff`, only solutions whose objective is at least that fraction are wanted.
    """

    objective: Sequence[int]
    rows: Sequence[Vector]
    lower: Sequence[int | None]
    upper: Sequence[int | None]
    integer: Sequence[bool]
    cutoff: tuple[int, int] | None = None

    @property
    def cutoff_number(self) -> int:
        """Its constraint comes after all the limits."""
        return 2 * len(self.lower)

    def constraints(self) -> Known:
        known = Known(self.integer)
        variables = [*({j: 1} for j in range(len(self.integer))), *self.rows]
        for v, (entries, low, high) in enumerate(
            zip(variables, self.lower, self.upper, strict=True)
        ):
            if low is not None:
                known[2 * v] = Constraint({j: -a for j, a in entries.items()}, -low)
            if high is not None:
                known[2 * v + 1] = Constraint(entries, high)
        if self.cutoff is not None:
            top, bottom = self.cutoff
            costs = {j: -bottom * c for j, c in enumerate(self.objective) if c}
            known[self.cutoff_number] = Constraint(costs, -top)
        return known


class Formulation:
    """It has the same wanted solutions as its instance, and a tighter relaxation.

    `limits` has, for each variable, the numbers of its lower and its upper limit, or None. Each cut
    adds a variable. A `conflict` is two constraints that add up to a falsehood.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance, self.known = instance, instance.constraints()
        self.columns = len(instance.integer)
        self.derivations: dict[int, Derivation] = {}
        self.limits: list[list[int | None]] = [
            [k if k in self.known else None for k in (2 * v, 2 * v + 1)]
            for v in range(len(instance.lower))
        ]
        self.conflict: tuple[int, int] | None = None
        for variable in range(len(self.limits)):
            self.compare_limits(variable)

    def add(self, derivation: Derivation, constraint: Constraint) -> int:
        """Keep what a derivation gives here, and return its number."""
        number = self.instance.cutoff_number + 1 + len(self.derivations)
        self.derivations[number], self.known[number] = derivation, constraint
        return number

    def compare_limits(self, variable: int) -> None:
        """Note a conflict if they cross."""
        low, high = self.limits[variable]
        if low is not None and high is not None and self.conflict is None:
            is_crossed = self.known[low].limit + self.known[high].limit < 0
            self.conflict = (low, high) if is_crossed else None

    def entries(self, variable: int) -> Vector:
        """Return those of a variable that has a limit."""
        low, high = self.limits[variable]
        if high is not None:
            return self.known[high].entries
        assert low is not None
        return {j: -a for j, a in self.known[low].entries.items()}

    def drop_free_rows(self) -> None:
        self.limits[self.columns :] = [
            pair for pair in self.limits[self.columns :] if pair != [None, None]
        ]

    def program(self) -> Program:
        """Return it for the searches, at b = 0. There must be no conflict."""
        self.drop_free_rows()
        rows = [sorted(self.entries(v).items()) for v in range(self.columns, len(self.limits))]
        lower = [None if k is None else -self.known[k].limit for k, _ in self.limits]
        upper = [None if k is None else self.known[k].limit for _, k in self.limits]
        return Program(self.instance.objective, rows, lower, upper, self.instance.integer)

    def needed_for(self, number: int, done: Container[int] = ()) -> list[int]:
        """Return in order a constraint and all that it names, and so on, unless they are `done`."""
        found, waiting = set[int](), [number]
        while waiting:
            if (number := waiting.pop()) not in found and number not in done:
                found.add(number)
                waiting += self.derivations[number].parents() if number in self.derivations else ()
        return sorted(found)

    def needs_cutoff(self, number: int) -> bool:
        """This is a derivation's scope. Without the cutoff, it holds at all feasible solutions."""
        return self.instance.cutoff_number in self.needed_for(number)

    def at(self, instance: Instance) -> Known:
        """Evaluate every derivation at another point. Those that are out of scope are left out."""
        known = instance.constraints()
        for number, derivation in self.derivations.items():
            if (constraint := evaluated(derivation, known)) is not None:
                known[number] = constraint
        return known
