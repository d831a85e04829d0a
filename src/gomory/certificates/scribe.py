"""The kernel's proof, put in the model's own columns as the lines of a certificate."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from gomory._kernel.derivations.constraints import (
    PREVIOUS,
    Combination,
    Constraint,
    Proof,
    opposite,
)
from gomory._kernel.derivations.formulation import Formulation
from gomory.certificates.vipr import FALSEHOOD, OBJECTIVE, Lines, text, vector
from gomory.numbers.exact import Number, simplify
from gomory.transforms.integer_form import IntegerForm

_Source = tuple[int, Number]  # A line, and the multiple of it that is the kernel's constraint.


class _Closed(NamedTuple):
    """A subtree: the line that closes it, the assumption at its top, and what that line says."""

    line: int
    assumption: int
    statement: str


class Scribe:
    """A constraint is written when it is first used, after those that it rests on.

    If the formulation has a cutoff, the objective comes in steps. The proof then assumes a better
    one, and each leaf is a falsehood. Otherwise a leaf may bound the objective itself.
    """

    def __init__(
        self, lines: Lines, form: IntegerForm, formulation: Formulation, optimum: Number | None
    ) -> None:
        self._lines, self._form, self._formulation = lines, form, formulation
        self._sources: dict[int, _Source] = {}
        self._assumed = defaultdict[int, list[_Source]](list)  # By twice a column, or 1 more.
        self._path: list[int] = []  # The same numbers, for the way to the node in hand.
        self._closed: list[_Closed] = []
        self._claim = FALSEHOOD
        if optimum is not None:
            self._claim = f"{'GL'[form.model.maximize]} {text(optimum)} {OBJECTIVE}"
        self._cutoff = formulation.instance.cutoff_number
        if self._cutoff in formulation.known:
            self._sources[self._cutoff] = self._assume_not(self._no_better())

    def assume(self, column: int, is_upper: bool, bound: int) -> None:
        line = self._lines.assume(f"{'GL'[is_upper]} {text(bound)} 1 {column} 1")
        self._path.append(2 * column + is_upper)
        self._assumed[self._path[-1]].append((line, 1 if is_upper else -1))

    def leaf(self, weights: list[int], denominator: int) -> None:
        limits, assumed = self._formulation.limits, self._assumed
        terms = []
        for variable, weight in enumerate(weights):
            if weight:
                own = assumed.get(2 * variable + (weight > 0))
                source = own[-1] if own else self._source(limits[variable][weight > 0])
                terms.append((source, abs(weight)))
        if denominator and self._cutoff not in self._sources:
            scale = 1 / Fraction(denominator * self._form.objective_scale)
            self._close(self._combine(self._claim, terms, scale), self._claim)
        else:
            terms += [(self._sources[self._cutoff], denominator)] if denominator else []
            self._close(self._combine(FALSEHOOD, terms), FALSEHOOD)

    def unsplit(self) -> None:
        second, first = self._closed.pop(), self._closed.pop()
        statement = second.statement if first.statement == FALSEHOOD else first.statement
        self._close(self._lines.unsplit(statement, first[:2], second[:2]), statement)

    def conflict(self, first: int, second: int) -> None:
        """Close the root by two constraints, with no search."""
        terms = [(self._source(first), 1), (self._source(second), 1)]
        self._close(self._combine(FALSEHOOD, terms), FALSEHOOD)

    def finish(self) -> None:
        """The last line is the claim."""
        root = self._closed.pop()
        if self._cutoff in self._sources:
            other = self._lines.assume(self._statement(self._no_better()))
            scale = 1 / Fraction(self._form.objective_scale)
            bound = self._combine(self._claim, [((other, 1), 1)], scale)
            better = self._sources[self._cutoff][0]
            self._lines.unsplit(self._claim, (root.line, better), (bound, other))
        elif root.statement != self._claim:
            self._lines.combine(self._claim, {root.line: 1}, False)

    def _close(self, line: int, statement: str) -> None:
        assumption = self._assumed[self._path.pop()].pop()[0] if self._path else -1
        self._closed.append(_Closed(line, assumption, statement))

    def _no_better(self) -> Constraint:
        return opposite(self._formulation.known[self._cutoff])

    def _statement(self, constraint: Constraint, sense: str = "L") -> str:
        scales = self._form.column_scales
        pairs = sorted((j, a * scales[j]) for j, a in constraint.entries.items())
        return f"{sense} {text(constraint.limit)} {vector(pairs)}"

    def _assume_not(self, split: Constraint) -> _Source:
        """VIPR wants both sides of a split with the same coefficients."""
        return self._lines.assume(self._statement(split._replace(limit=split.limit + 1), "G")), -1

    def _combine(
        self,
        statement: str,
        terms: list[tuple[_Source, int]],
        scale: Number = 1,
        rounds: bool = False,
    ) -> int:
        multipliers: dict[int, Number] = {}
        for (line, multiple), weight in terms:
            multipliers[line] = multipliers.get(line, 0) + multiple * weight
        if scale != 1:
            multipliers = {line: scale * weight for line, weight in multipliers.items()}
        return self._lines.combine(statement, multipliers, rounds)

    def _source(self, number: int | None) -> _Source:
        assert number is not None
        if number not in self._sources:
            derivations = self._formulation.derivations
            for earlier in self._formulation.needed_for(number, self._sources):
                self._sources[earlier] = (
                    (self._derive(earlier), 1) if earlier in derivations else self._given(earlier)
                )
        return self._sources[number]

    def _given(self, number: int) -> _Source:
        """The kernel has scaled each limit, and rounded those of whole columns."""
        variable, is_upper = divmod(number, 2)
        model, columns = self._form.model, self._formulation.columns
        line, sign = self._lines.limits[variable, bool(is_upper)], 2 * is_upper - 1
        if variable >= columns:
            source = line, sign * simplify(self._form.row_scales[variable - columns])
            known = self._formulation.known
            is_equality = self._lines.limits.get((variable, not is_upper)) == line
            if is_equality and known.is_whole(known[number].entries):  # VIPR cannot round those.
                return self._combine(self._statement(known[number]), [(source, 1)]), 1
            return source
        own = (model.upper if is_upper else model.lower)[variable]
        if model.integer[variable] and not isinstance(own, int):
            statement = self._statement(self._formulation.known[number])
            return self._lines.combine(statement, {line: sign}, True), 1
        return line, sign * self._form.column_scales[variable]

    def _derive(self, number: int) -> int:
        proof: Proof = []
        self._formulation.derivations[number].derive(self._formulation.known, proof)
        line = -1

        def terms(weights: Mapping[int, int]) -> list[tuple[_Source, int]]:
            return [
                ((line, 1) if k == PREVIOUS else self._source(k), weight)
                for k, weight in weights.items()
                if weight
            ]

        for step in proof:
            statement = self._statement(step.result)
            if isinstance(step, Combination):
                scale = Fraction(1, step.divisor)
                line = self._combine(statement, terms(step.weights), scale, step.rounds)
                continue
            sides = []
            below = self._lines.assume(self._statement(step.split)), 1
            for source, (weight, others) in (
                (below, step.below),
                (self._assume_not(step.split), step.above),
            ):
                shown = self._combine(statement, [(source, weight), *terms(others)])
                sides.append((shown, source[0]))
            line = self._lines.unsplit(statement, *sides)
        return line
