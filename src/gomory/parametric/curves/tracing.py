"""Finding a curve's pieces, from left to right.

With its whole columns held, a solution's cost is convex and piecewise linear along the line. The
least of those that are known is kept. Each of its stretches is then either proven, by an integer
program over all of it, or yields whole columns that do better. So the work follows the pieces.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from gmpy2 import mpq

from gomory.errors import InputError
from gomory.model import Model, replaced
from gomory.numbers.exact import Number, simplify, to_text
from gomory.options import Deadline
from gomory.parametric.curves.curve import Curve, Piece
from gomory.parametric.curves.envelope import Exact, Stretch, cost_at, lowered
from gomory.parametric.curves.ray import Ray, number
from gomory.parametric.rewritten.solvers import RewrittenSolvers
from gomory.parametric.solver import solve_once
from gomory.points.blocks import read_points
from gomory.points.inputs import Inputs
from gomory.results import Status
from gomory.transforms.derived import recession_cone
from gomory.transforms.widening import Widened
from gomory.variations import COST, ENTRY, ROW, UPPER, value_of, with_bound_rows


def trace_curve(
    inputs: Inputs,
    rewritten: RewrittenSolvers | None,
    name: str,
    ends: tuple[Number, Number],
    most: int,
    memory: int,
    deadline: Deadline,
) -> Curve:
    """Return the optimum along one name."""
    low, high = ends
    inputs.others_among([name])
    if low > high:
        raise InputError(f"a curve's low end, {to_text(low)}, is above its high, {to_text(high)}")
    for kind, _ in inputs.moves(name):
        if kind in (COST, ENTRY):
            noun = "a cost" if kind == COST else "a coefficient"
            raise InputError(
                f"a curve is along rows and bounds, but {name!r} moves {noun}; sweep it"
            )
    form = Widened(inputs.model)
    if rewritten is not None:
        points = read_points(inputs, {name: ends}).block(0, 2)
        variations = inputs.variations(2, points.columns, points.others)
        form = rewritten.only_form(variations, "a curve", deadline)
    model, moves = _along(inputs, form, name, low, high)
    cone, sign = recession_cone(model, None), -1 if model.maximize else 1
    endless = solve_once(cone, deadline).status == Status.UNBOUNDED
    costs = tuple(0 if endless else sign * cost for cost in model.c)
    model = replaced(model, c=costs, maximize=False, offset=0)
    search = _Search(Ray(model, moves, (low, high), memory, deadline), endless)
    for _ in search.run(mpq(low), mpq(high)):
        if len(search.pieces) > most:
            raise InputError(
                f"the curve has more than {most:,} pieces, the last of them at "
                f"{to_text(number(search.pieces[-1].start[0]))}; take a shorter range, sweep some "
                "points of it, or raise max_pieces"
            )
    return Curve(inputs.model, name, [_piece(inputs.model, s, endless) for s in search.pieces])


def _along(
    inputs: Inputs, form: Widened, name: str, low: Number, high: Number
) -> tuple[Model, dict[int, Number]]:
    """Return the model where the name is 0, with its bounds as rows, and how each row moves."""
    model, moves = form.model, dict(inputs.moves(name))
    for second, i in enumerate(form.owners, len(inputs.model.b)):
        if (ROW, i) in moves:
            moves[ROW, second] = moves[ROW, i]
    starts: dict[tuple[str, int], Number] = dict.fromkeys(moves, 0)
    if name in inputs.parameters or any(kind == ROW for kind, _ in moves):
        starts = {p: (value_of(model, p) or 0) - w * inputs.value(name) for p, w in moves.items()}
    bounds = [place for place in moves if place[0] != ROW]

    def is_outgrown(place: tuple[str, int]) -> bool:
        own, sign = value_of(model, place), 1 if place[0] == UPPER else -1
        return own is None or any(
            sign * (starts[place] + moves[place] * t - own) > 0 for t in (low, high)
        )

    lifted = with_bound_rows(model, bounds, list(filter(is_outgrown, bounds)))
    rows = {p: p[1] if p[0] == ROW else len(model.b) + bounds.index(p) for p in moves}
    b = dict(enumerate(lifted.b)) | {rows[place]: simplify(starts[place]) for place in moves}
    return replaced(lifted, b=tuple(b.values())), {rows[p]: w for p, w in moves.items() if w}


class _Search:
    """`pieces` are proven. If the model is `endless`, only whether they are feasible counts."""

    def __init__(self, ray: Ray, endless: bool) -> None:
        self._ray, self._endless = ray, endless
        self._costs_with = cache(ray.costs_with)
        self.pieces: list[Stretch] = []

    def run(self, low: Exact, high: Exact) -> Iterator[None]:
        """Yield whenever a stretch has been proven."""
        waiting = [Stretch((low, False), (high, True))]
        while waiting:
            if (whole := self._cheaper_within(waiting[0])) is None:
                self._add(waiting.pop(0))
                yield
            else:
                waiting = lowered(waiting, self._costs_with(whole))

    def _cheaper_within(self, stretch: Stretch) -> tuple[int, ...] | None:
        ray, (low, is_after), (high, includes) = self._ray, stretch.start, stretch.stop
        if (whole := self._cheaper_at(stretch, _near_middle(low, high))) is not None or low == high:
            return whole
        if ray.grain is not None and ray.loosening:
            end, is_open = (high, not includes) if ray.loosening > 0 else (low, is_after)
            inwards = ray.loosening * is_open * min(ray.grain, high - low) / 2
            return self._cheaper_at(stretch, end - inwards)
        if ray.grain is not None and is_after and not includes and high - low <= ray.grain:
            return None
        return ray.cheaper_within(stretch)

    def _cheaper_at(self, stretch: Stretch, place: Exact) -> tuple[int, ...] | None:
        found = self._ray.optimum_at(place)
        if found is None or (stretch.line is not None and found[0] == cost_at(stretch.line, place)):
            return None
        return found[1]

    def _add(self, stretch: Stretch) -> None:
        """Join it to earlier pieces where the same whole columns serve. A bend goes leftwards."""
        while self.pieces and (joined := self._joined(self.pieces[-1], stretch)):
            self.pieces.pop()
            stretch = joined
        if self.pieces and _meet(last := self.pieces[-1], stretch):
            edge = stretch.start[0], True
            self.pieces[-1], stretch = last._replace(stop=edge), stretch._replace(start=edge)
        self.pieces.append(stretch)

    def _joined(self, left: Stretch, right: Stretch) -> Stretch | None:
        both = [each._replace(start=left.start, stop=right.stop) for each in (left, right)]
        if left.line is None or right.line is None or self._endless:
            return both[0] if (left.line is None) == (right.line is None) else None
        if _meet(left, right) and (_is_point(left) or _is_point(right)):
            return both[not _is_point(right)]
        return next(filter(self._serves, both), None) if left.line == right.line else None

    def _serves(self, stretch: Stretch) -> bool:
        return any(
            own.line == stretch.line
            and own.start[0] <= stretch.start[0] <= stretch.stop[0] <= own.stop[0]
            for own in self._costs_with(stretch.whole)
        )


def _is_point(stretch: Stretch) -> bool:
    return bool(stretch.start[0] == stretch.stop[0])


def _meet(left: Stretch, right: Stretch) -> bool:
    if left.line is None or right.line is None:
        return False
    return bool(cost_at(left.line, right.start[0]) == cost_at(right.line, right.start[0]))


def _near_middle(low: Exact, high: Exact) -> Exact:
    """Return a short decimal in the middle half, since a new denominator takes new caches."""
    middle, scale = (low + high) / 2, 1
    while low < high and (high - low) * scale < 4:
        scale *= 10
    return mpq(middle * scale // 1, scale) if low < high else low


def _piece(model: Model, stretch: Stretch, endless: bool) -> Piece:
    (low, is_after), (high, includes) = stretch.start, stretch.stop
    ends = number(low), number(high), not is_after, includes
    if stretch.line is None or endless:
        return Piece(*ends, Status.INFEASIBLE if stretch.line is None else Status.UNBOUNDED)
    sign = -1 if model.maximize else 1
    first, last = (
        simplify(sign * number(cost_at(stretch.line, t)) + model.offset) for t in (low, high)
    )
    slope = 0 if low == high else sign * number(stretch.line[1])
    names = [name for name, whole in zip(model.columns, model.integer, strict=True) if whole]
    return Piece(
        *ends, Status.OPTIMAL, first, last, slope, dict(zip(names, stretch.whole, strict=True))
    )
