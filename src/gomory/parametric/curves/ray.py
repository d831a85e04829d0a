"""A minimisation whose right-hand side moves along a line, and what can be asked of it."""

from __future__ import annotations

import math
import operator
from collections.abc import Mapping, Sequence
from fractions import Fraction

from gmpy2 import mpq

from gomory._kernel.base import OutOfTime
from gomory.model import Model, nonzeros, replaced
from gomory.numbers.exact import Number, ratio
from gomory.options import Deadline
from gomory.parametric.curves.envelope import Exact, Stretch, through
from gomory.parametric.solver import solve_once
from gomory.parametric.solvers import Solvers
from gomory.points._cells import cells_of
from gomory.results import Solution, Status
from gomory.transforms.derived import restricted
from gomory.transforms.integer_form import whole_rows
from gomory.variations import Codes

_Corner = tuple[Exact, Exact]


def number(value: Exact) -> Number:
    """Return one of gmpy2's rationals as an int or a Fraction."""
    return ratio(int(value.numerator), int(value.denominator))


class Ray:
    """At the place t, from `low` to `high`, each row in `moves` has `b + t * moves[row]`.

    If only rows of whole columns move, nothing changes between multiples of `grain`; otherwise
    that is None. `loosening` is 1 or -1 if a move that way keeps every solution, and otherwise 0.
    """

    def __init__(
        self,
        model: Model,
        moves: Mapping[int, Number],
        ends: tuple[Number, Number],
        memory: int,
        deadline: Deadline,
    ) -> None:
        self._model, self._moves, self._deadline = model, moves, deadline
        self._solvers, self._memory = Solvers(model, memory), memory
        self._whole = [j for j, whole in enumerate(model.integer) if whole]
        self._extended = _with_column(model, {i: -move for i, move in moves.items()}, *ends)
        self._held = _Held(self._extended, deadline)
        is_whole = whole_rows(model)
        self.grain = self._grain() if all(is_whole[i] for i in moves) else None
        ways = {
            {"<=": 1, ">=": -1}.get(model.senses[i], 0)
            * (model.ranges[i] is None)
            * (1 if m > 0 else -1)
            for i, m in moves.items()
        }
        self.loosening = ways.pop() if len(ways) == 1 else 0

    def optimum_at(self, place: Exact) -> tuple[Exact, tuple[int, ...]] | None:
        """Return the least cost and its whole columns, or None if nothing is feasible."""
        b, t = list(self._model.b), number(place)
        for i, move in self._moves.items():
            b[i] += move * t
        solution = self._proven(self._solvers.solve(b, self._deadline))
        return None if solution.x is None else (mpq(solution.objective), self._whole_of(solution.x))

    def cheaper_within(self, stretch: Stretch) -> tuple[int, ...] | None:
        """Return whole columns that cost less somewhere in a stretch, if there are any.

        A further column is the margin by which the cost is less and the place inside any open end.
        """
        model, (low, is_after), (high, includes) = self._extended, stretch.start, stretch.stop
        t = len(model.c) - 1
        rows: list[tuple[Sequence[tuple[int, Number]], str, Number]] = [
            ([(t, 1), (t + 1, -is_after)], ">=", number(low)),
            ([(t, 1), (t + 1, 1 - includes)], "<=", number(high)),
        ]
        if stretch.line is not None:
            start, slope = map(number, stretch.line)
            rows.append(([*enumerate(model.c[:t]), (t, -slope), (t + 1, 1)], "<=", start))
        widest = replaced(
            _with_column(model, {}, 0, max(1, math.ceil(number(high - low)))),
            c=(0,) * (t + 1) + (-1,),
            _entries=(*nonzeros(model), *(tuple((j, a) for j, a in row[0] if a) for row in rows)),
            senses=(*model.senses, *(row[1] for row in rows)),
            b=(*model.b, *(row[2] for row in rows)),
            ranges=(*model.ranges, *(None for _ in rows)),
            rows=(*model.rows, *("" for _ in rows)),
        )
        x = self._proven(solve_once(widest, self._deadline, self._memory)).x
        return self._whole_of(x) if x is not None and x[-1] else None

    def costs_with(self, whole: tuple[int, ...]) -> list[Stretch]:
        """Return the least cost wherever some whole columns are feasible, as these must be."""
        try:
            return through(self._held.corners(dict(zip(self._whole, whole, strict=True))), whole)
        except OutOfTime:
            raise _late() from None

    def _whole_of(self, x: Sequence[Number]) -> tuple[int, ...]:
        return tuple(int(x[j]) for j in self._whole)

    def _proven(self, solution: Solution) -> Solution:
        if solution.status == Status.LIMIT:
            raise _late()
        return solution

    def _grain(self) -> Exact:
        model, units = self._model, [Fraction(1)]
        for i, move in self._moves.items():
            values = (model.b[i], model.ranges[i] or 0, *(a for _, a in nonzeros(model)[i]))
            units += [Fraction(value) / move for value in values]
        return mpq(1, math.lcm(*(unit.denominator for unit in units)))


def _late() -> TimeoutError:
    return TimeoutError("the time limit came before the curve could be proven")


def _with_column(model: Model, entries: Mapping[int, Number], low: Number, high: Number) -> Model:
    j = len(model.c)
    return replaced(
        model,
        _entries=tuple(
            (*row, (j, entries[i])) if i in entries else row
            for i, row in enumerate(nonzeros(model))
        ),
        c=(*model.c, 0),
        lower=(*model.lower, low),
        upper=(*model.upper, high),
        integer=(*model.integer, False),
        columns=(*model.columns, ""),
    )


class _Held:
    """The linear program that is left with the whole columns held. Its last column is the place."""

    def __init__(self, model: Model, deadline: Deadline) -> None:
        entries, self._costs, self._deadline = nonzeros(model), model.c, deadline
        columns = [j for j, whole in enumerate(model.integer) if not whole]
        rows = [i for i, whole in enumerate(whole_rows(model)) if not whole]
        self._sides = [
            (model.b[i], [(j, a) for j, a in entries[i] if model.integer[j]]) for i in rows
        ]
        self._model = restricted(model, columns, rows)
        self._solvers, codes = Solvers(self._model, 0), Codes.of(self._model)
        self._codes = [*range(len(rows)), *range(codes.first_cost, codes.first_entry)]

    def corners(self, whole: Mapping[int, int]) -> list[_Corner]:
        """Return the corners of the least cost, which is convex, from left to right."""
        b = [side - sum(a * whole[j] for j, a in terms) for side, terms in self._sides]
        done = self._places(b) if len(self._model.c) == 1 else self._lower_hull(b)
        fixed = mpq(sum(self._costs[j] * value for j, value in whole.items()))
        return [(place, fixed - gain) for place, gain in done]

    def _places(self, b: Sequence[Number]) -> list[_Corner]:
        """With no other column, each row is a bound on the place."""
        model = self._model
        low, high = mpq(model.lower[0]), mpq(model.upper[0])
        for i, ((_, value),) in enumerate(nonzeros(model)):
            width = 0 if model.senses[i] == "=" else model.ranges[i]
            sign, side = -1 if model.senses[i] == ">=" else 1, mpq(b[i])
            limits = [(sign, side)] + ([] if width is None else [(-sign, side - sign * width)])
            for way, limit in limits:
                if way * value > 0:
                    high = min(high, limit / value)
                else:
                    low = max(low, limit / value)
        return [(place, mpq(0)) for place in sorted({low, high})]

    def _lower_hull(self, b: list[Number]) -> list[_Corner]:
        """Start from any points at the two ends, and look beyond each chord for a corner."""
        done, waiting = [self._best(b, 0, -1)], [self._best(b, 0, 1)]
        if done[0][0] == waiting[0][0]:
            return [self._best(b, 1, 0)]
        while waiting:
            (left, gain), (right, next_gain) = done[-1], waiting[-1]
            slope = (next_gain - gain) / (right - left)
            found = self._best(b, int(slope.denominator), -int(slope.numerator))
            if found[1] - slope * found[0] == gain - slope * left:
                done.append(waiting.pop())
            elif found[0] == left:
                done[-1] = found
            elif found[0] == right:
                waiting[-1] = found
            else:
                waiting.append(found)
        return done

    def _best(self, b: list[Number], of_gain: int, of_place: int) -> _Corner:
        """Maximise a weighted sum of the gain, which is the cost negated, and the last column."""
        costs = [*(of_gain * cost for cost in self._model.c[:-1]), -of_place]
        found = self._solvers.solve_cells(cells_of(self._codes, [*b, *costs]), self._deadline)
        if found.status != Status.OPTIMAL or found.x is None:
            raise OutOfTime
        return mpq(found.x[-1]), -mpq(sum(map(operator.mul, self._model.c, found.x)))
