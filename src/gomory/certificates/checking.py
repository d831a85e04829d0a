"""A checker for VIPR 1.0, in exact arithmetic. It takes nothing from the solver but the model.

It is stricter than the format asks: the file must state this very model, and no line is skipped.
"""

from __future__ import annotations

import os
from collections import defaultdict
from fractions import Fraction
from typing import Any, NamedTuple

from gmpy2 import mpq

from gomory.certificates.words import Words, open_words
from gomory.model import Model, check_model, nonzeros
from gomory.numbers.exact import Number, simplify
from gomory.options import file_name
from gomory.results import Solution, Status

_SENSES = {"L": -1, "E": 0, "G": 1}
_Vector = dict[int, Any]


class _Constraint(NamedTuple):
    """`entries . x` is at least `limit` if the sense is 1, at most if -1, and equal if 0."""

    sense: int
    limit: Any
    entries: _Vector
    assumptions: frozenset[int] = frozenset()

    def holds_at(self, x: _Vector) -> bool:
        excess = sum(a * x.get(j, 0) for j, a in self.entries.items()) - self.limit
        return bool(excess * self.sense > 0 or not excess)

    def implies(self, other: _Constraint) -> bool:
        if not self.entries and not self.holds_at({}):
            return True
        excess = self.limit - other.limit
        is_as_tight = self.sense in (0, other.sense) and (excess * other.sense > 0 or not excess)
        return is_as_tight and self.entries == other.entries

    def sides(self) -> set[tuple[int, Any, frozenset[tuple[int, Any]]]]:
        entries = frozenset(self.entries.items())
        return {(sense, self.limit, entries) for sense in (-1, 1) if self.sense != -sense}


def check(model: Model, path: str | os.PathLike[str]) -> Solution:
    """Read a certificate in the format VIPR 1.0, and return what it proves about the model.

    The status is OPTIMAL or INFEASIBLE, or LIMIT for a file that leaves a gap. The first line that
    is wrong, or that does not state this model, is an InputError. The file may be in gzip form.
    """
    model = check_model(model)
    with open_words(file_name(path)) as words:
        return _Checker(model, words).run()


class _Checker:
    def __init__(self, model: Model, words: Words) -> None:
        self.model, self.words, self.columns = model, words, len(model.columns)
        self.whole = {j for j, is_whole in enumerate(model.integer) if is_whole}
        self.objective = {j: mpq(cost) for j, cost in enumerate(model.c) if cost}
        self.dual_sense = -1 if model.maximize else 1  # That of a bound on the objective.
        self.known: dict[int, _Constraint] = {}
        self.best: tuple[Any, _Vector] | None = None

    def run(self) -> Solution:
        self.read_columns()
        self.read_constraints()
        words, claim = self.words, None
        words.expect("RTP")
        if words.choice("infeas", "range") == "infeas":
            claim = _Constraint(1, 1, {})
            self.read_solutions(None, None, may_have_any=False)
        else:
            low, high = words.number("-inf"), words.number("inf")
            dual, primal = (high, low) if self.model.maximize else (low, high)
            claim = None if dual is None else _Constraint(self.dual_sense, dual, self.objective)
            self.read_solutions(primal, dual, may_have_any=True)
        last = self.read_derivations()
        if claim is not None:
            words.require(
                last is not None and last.implies(claim), "the claim is not what it ends on"
            )
            words.require(last and not last.assumptions, "the claim still rests on an assumption")
        words.expect_end()
        return self.solution(claim)

    def read_columns(self) -> None:
        words = self.words
        words.expect("VER", "1.0", "VAR")
        words.require(words.count() == self.columns, f"the model has {self.columns} columns")
        words.take(self.columns)
        words.expect("INT")
        whole = set(words.indices(words.count(), self.columns))
        words.require(whole == self.whole, "these are not the model's whole columns")
        words.expect("OBJ")
        is_same = (words.choice("min", "max") == "max") == self.model.maximize
        words.require(is_same, "the model's objective goes the other way")
        words.require(
            words.vector(self.columns) == self.objective, "this is not the model's objective"
        )

    def own_limits(self) -> list[tuple[str, _Constraint]]:
        model, limits = self.model, []
        for j, name in enumerate(model.columns):
            for word, sense, bound in ("lower", 1, model.lower[j]), ("upper", -1, model.upper[j]):
                if bound is not None:
                    limits.append((f"{name}.{word}", _Constraint(sense, mpq(bound), {j: mpq(1)})))
        for i, (name, pairs) in enumerate(zip(model.rows, nonzeros(model), strict=True)):
            sense = {"<=": -1, "=": 0, ">=": 1}[model.senses[i]]
            entries = {j: mpq(a) for j, a in pairs}
            limits.append((name, _Constraint(sense, mpq(model.b[i]), entries)))
            if sense and (width := model.ranges[i]) is not None:
                limits.append((name, _Constraint(-sense, mpq(model.b[i] + sense * width), entries)))
        return limits

    def read_constraints(self) -> None:
        words = self.words
        own = {side: name for name, limit in self.own_limits() for side in limit.sides()}
        missing = dict(own)
        words.expect("CON")
        count, _ = words.count(), words.count()
        for index in range(count):
            self.known[index] = self.read_constraint()
            for side in self.known[index].sides():
                words.require(side in own, "this is not a bound or a row of the model")
                missing.pop(side, None)
        words.require(not missing, f"the model's {next(iter(missing.values()), '')!r} is left out")

    def read_constraint(self) -> _Constraint:
        self.words.take(1)
        sense, limit = _SENSES[self.words.choice(*_SENSES)], self.words.number()
        is_objective = self.words.skip("OBJ")
        return _Constraint(
            sense, limit, self.objective if is_objective else self.words.vector(self.columns)
        )

    def read_solutions(self, primal: Any, dual: Any, *, may_have_any: bool) -> None:
        words, sense = self.words, self.dual_sense
        words.expect("SOL")
        for _ in range(words.count()):
            words.take(1)
            x = words.vector(self.columns)
            words.require(may_have_any, "a model that is infeasible can have no solution")
            is_whole = all(x[j].denominator == 1 for j in self.whole.intersection(x))
            words.require(is_whole, "the solution is not whole where it must be")
            for index, constraint in self.known.items():
                words.require(constraint.holds_at(x), f"the solution breaks constraint {index}")
            value = sum((cost * x.get(j, 0) for j, cost in self.objective.items()), mpq(0))
            words.require(
                dual is None or sense * (value - dual) >= 0, "the solution beats the bound"
            )
            if self.best is None or sense * (self.best[0] - value) > 0:
                self.best = value, x
        is_met = primal is None or (self.best is not None and sense * (primal - self.best[0]) >= 0)
        words.require(is_met, "no solution is as good as the range says")

    def read_derivations(self) -> _Constraint | None:
        words, first, last = self.words, len(self.known), None
        expiring = defaultdict[int, list[int]](list)
        words.expect("DER")
        for index in range(first, first + words.count()):
            last = self.read_constraint()
            words.expect("{")
            rule = words.choice("asm", "lin", "rnd", "uns", "sol")
            if rule == "asm":
                assumptions = frozenset([index])
            elif rule == "uns":
                assumptions = self.check_unsplit(last, index)
            elif rule == "sol":
                assumptions = self.check_cutoff(last)
            else:
                assumptions = self.check_sum(last, index, rule == "rnd")
            words.expect("}")
            self.known[index] = last = last._replace(assumptions=assumptions)
            if not words.skip("-1"):
                expiring[max(words.count(), index)].append(index)
            for unused in expiring.pop(index, ()):
                del self.known[unused]
        return last

    def earlier(self, index: int) -> _Constraint:
        if index not in self.known:
            raise self.words.error(f"constraint {index} is used after its last use")
        return self.known[index]

    def is_whole(self, entries: _Vector) -> bool:
        return all(j in self.whole and a.denominator == 1 for j, a in entries.items())

    def check_sum(self, stated: _Constraint, index: int, rounds: bool) -> frozenset[int]:
        entries: _Vector = defaultdict(mpq)
        limit, senses, assumptions = mpq(0), {0}, set[int]()
        for other, multiplier in self.words.vector(index).items():
            sense, own_limit, own_entries, own_assumptions = self.earlier(other)
            senses.add(sense if multiplier > 0 else -sense)
            limit += multiplier * own_limit
            assumptions.update(own_assumptions)
            for j, a in own_entries.items():
                entries[j] += multiplier * a
        self.words.require(len(senses) < 3, "the multipliers mix inequalities of both senses")
        sense, entries = sum(senses), {j: a for j, a in entries.items() if a}
        if rounds:
            self.words.require(self.is_whole(entries), "a sum that need not be whole is rounded")
            limit = -(-limit // 1) if sense > 0 else limit // 1 if sense else limit
        is_shown = _Constraint(sense, limit, entries).implies(stated)
        self.words.require(is_shown, "the sum does not give this constraint")
        return frozenset(assumptions)

    def check_unsplit(self, stated: _Constraint, index: int) -> frozenset[int]:
        first, one, second, other = self.words.indices(4, index)
        below, above = sorted((self.earlier(one), self.earlier(other)), key=lambda side: side.sense)
        is_split = (below.sense, above.sense) == (-1, 1) and below.entries == above.entries
        is_split = is_split and below.limit.denominator == 1 and above.limit == below.limit + 1
        self.words.require(is_split and self.is_whole(below.entries), "this is not a whole split")
        sides = self.earlier(first), self.earlier(second)
        is_shown = all(side.implies(stated) for side in sides)
        self.words.require(is_shown, "a side of the split does not give this constraint")
        return (sides[0].assumptions - {one}) | (sides[1].assumptions - {other})

    def check_cutoff(self, stated: _Constraint) -> frozenset[int]:
        """It leaves out only solutions that are no better than one whose objective is known."""
        sense, step = self.dual_sense, int(self.is_whole(self.objective))
        cutoff = self.best and _Constraint(-sense, self.best[0] - sense * step, self.objective)
        self.words.require(cutoff and cutoff.implies(stated), "no solution gives this cutoff")
        return frozenset()

    def solution(self, claim: _Constraint | None) -> Solution:
        if claim is not None and claim.entries is not self.objective:
            return Solution(Status.INFEASIBLE)
        bound = None if claim is None else simplify(_exact(claim.limit) + self.model.offset)
        if self.best is None:
            return Solution(Status.LIMIT, bound=bound)
        objective = simplify(_exact(self.best[0]) + self.model.offset)
        x = tuple(_exact(self.best[1].get(j, 0)) for j in range(self.columns))
        return Solution(Status.OPTIMAL if objective == bound else Status.LIMIT, objective, x, bound)


def _exact(value: Any) -> Number:
    return simplify(Fraction(int(value.numerator), int(value.denominator)))
