"""The solvers of one model and its variants, within one amount of memory.

The kernel takes right-hand sides, bounds and costs in one kind of point. Two rewritings let more of
its caches serve. A bound becomes a row in a pure model, whose tables know only rows, and where its
fractions would rescale its column. Points with the same costs get a solver of their own if they are
many. Each set of coefficients is another model.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from gomory.model import Model
from gomory.numbers.arithmetic import (
    classes,
    combination,
    fraction_parts,
    fraction_sum,
    members,
    signs,
)
from gomory.numbers.exact import Number, simplify
from gomory.numbers.floats import AS_PRINTED
from gomory.numbers.rationals import Rationals, repeated
from gomory.numbers.uneven import Ratios, runs_of
from gomory.options import Deadline
from gomory.parametric.cost_lines import Costs, sweep_along_lines
from gomory.parametric.parts import concatenated, in_groups
from gomory.parametric.solver import Settings, Solver
from gomory.points.blocks import Block
from gomory.results import Solution, Sweep, has_solution, limits_of
from gomory.transforms.integer_form import whole_rows
from gomory.variations import (
    UPPER,
    Place,
    Variations,
    parts_of,
    unit_costs,
    value_of,
    values_at,
    with_bound_rows,
    with_bounds,
    with_costs,
    with_entries,
)

if TYPE_CHECKING:
    from gomory.cutting.sweep import FrankSweeper

_MANY_POINTS = 128  # With the same costs. Caches do not pay for fewer.
_MOST_SOLVERS = 256

_Group = tuple[NDArray[np.intp], Callable[[], Sweep]]


@dataclass(frozen=True)
class _Variant:
    """How the model of a solver differs, and what else its points set."""

    bounds: tuple[Place, ...] = ()  # As rows,
    dropped: frozenset[Place] = frozenset()  # without the model's own where those are too tight.
    loosest: tuple[tuple[Place, Number], ...] = ()  # The bounds that stay bounds.
    costs: tuple[tuple[int, Number], ...] = ()
    priced: tuple[int, ...] = ()  # The columns whose costs the points set.

    def of(self, model: Model) -> Model:
        model = with_bound_rows(model, self.bounds, self.dropped) if self.bounds else model
        model = with_bounds(model, dict(self.loosest)) if self.loosest else model
        return with_costs(model, dict(self.costs)) if self.costs else model


_PLAIN = _Variant()


class Solvers:
    """`plain` is the solver of the model as it stands, if that was the last to be used."""

    def __init__(self, model: Model, memory: int) -> None:
        self._model, self._memory = model, memory
        self._kept: dict[_Variant, Solver] = {}  # The latest used is last.
        self._frank: tuple[_Variant, FrankSweeper] | None = None
        self._outgrown: frozenset[Place] = frozenset()
        self._loosest: dict[Place, Number] = {}
        self.plain: Solver | None = None

    @cached_property
    def mixed_rows(self) -> list[bool]:
        """Whether each row has a continuous column."""
        return [not whole for whole in whole_rows(self._model)]

    def solve(self, b: Sequence[Number], deadline: Deadline) -> Solution:
        """Answer one right-hand side."""
        if deadline.left() is None:
            solver = self._solver(_PLAIN, _denominators(b))
            if solver.start(deadline) and (solution := solver.quick_answer(b, AS_PRINTED)):
                return solution
        once = cache(partial(repeated, count=1))
        block = Block(1, [once(value) for value in b])
        return self.sweep_rows(block, "auto", Settings(True, 1, deadline, None, None))[0]

    def sweep_rows(self, block: Block, method: str, settings: Settings) -> Sweep:
        """Answer points at which only rows vary."""
        return self._sweep(_PLAIN, block, method, settings)

    def sweep(self, points: Variations, method: str, settings: Settings) -> Sweep:
        """Answer any points. The result has neither them nor the right model."""
        if points.entries and points.count:
            groups = self._by_entries(points, method, settings)
            return in_groups(groups, points.count, settings.deadline)
        rows = [row for row, mixed in zip(points.rows, self.mixed_rows, strict=True) if mixed]
        parts = []
        for run in runs_of([*rows, *points.bounds.values(), *points.costs.values()], points.count):
            parts.append(self._sweep_run(points[run], method, settings))
            if settings.deadline.has_passed:
                break
        sweep = concatenated(parts, points.count)
        return sweep if points.shift is None else _shifted(sweep, points.shift)

    def _by_entries(self, points: Variations, method: str, settings: Settings) -> Iterator[_Group]:
        order, starts = members(*classes(points.entries.values(), points.count))
        rest = replace(points, entries={})
        for group in np.split(order, starts[1:-1]):
            model = with_entries(self._model, values_at(points.entries, group[0]))
            yield group, partial(Solvers(model, self._memory).sweep, rest[group], method, settings)

    def _sweep_run(self, points: Variations, method: str, settings: Settings) -> Sweep:
        kept = {
            place: values
            for place, values in points.bounds.items()
            if method == "auto" and self._stays_a_bound(place, values)
        }
        rows = {place: values for place, values in points.bounds.items() if place not in kept}
        # The model's own bound stays while no point is looser, since it tells the search much.
        self._outgrown |= {
            place
            for place, values in rows.items()
            if _is_looser(place, values, value_of(self._model, place))
        }
        loosest = tuple((place, self._cover(place, values)) for place, values in kept.items())
        variant = _Variant(tuple(rows), self._outgrown.intersection(rows), loosest)
        block = Block(points.count, [*points.rows, *rows.values(), *kept.values()])
        if classes(points.costs.values(), points.count)[1] > 1:
            answer = partial(self._sweep_costs, variant, method)
            return sweep_along_lines(answer, block, points.costs, settings)
        costs = values_at(points.costs, 0) if points.count else {}
        return self._sweep(self._priced(variant, costs), block, method, settings)

    def _stays_a_bound(self, place: Place, values: Rationals) -> bool:
        if all(self._model.integer) or not len(values) or isinstance(values, Ratios):
            return False
        return self._model.integer[place[1]] or values.denominator == 1

    def _cover(self, place: Place, values: Rationals) -> Number:
        """Return a bound that no point is looser than. A new one leaves room for later points."""
        own = self._loosest.get(place, value_of(self._model, place))
        if own is None or _is_looser(place, values, own):
            sign = 1 if place[0] == UPPER else -1
            most = max(
                sign * int(end) for end in (values.numerators.min(), values.numerators.max())
            )
            most = -(-most // values.denominator)
            own = self._loosest[place] = sign * (most + abs(most))
        return own

    def _priced(self, variant: _Variant, costs: dict[int, Number]) -> _Variant:
        changed = tuple((j, cost) for j, cost in costs.items() if cost != self._model.c[j])
        return replace(variant, costs=changed)

    def _sweep_costs(
        self, variant: _Variant, method: str, block: Block, costs: Costs, settings: Settings
    ) -> Sweep:
        order, starts = members(*classes(costs.values(), block.count))
        sizes = np.diff(starts)
        is_many = sizes >= (1 if method == "frank" else _MANY_POINTS)

        def sweep_few(points: NDArray[np.intp]) -> Sweep:
            theirs = parts_of(costs, points)
            part = Block(len(points), [*block[points].columns, *theirs.values()])
            priced = replace(self._priced(variant, unit_costs(theirs)), priced=tuple(theirs))
            return self._sweep(priced, part, method, settings)

        def groups() -> Iterator[_Group]:
            for number in np.flatnonzero(is_many):
                points = order[starts[number] : starts[number + 1]]
                priced = self._priced(variant, values_at(costs, points[0]))
                yield points, partial(self._sweep, priced, block[points], method, settings)
            if len(points := order[np.repeat(~is_many, sizes)]):
                yield points, partial(sweep_few, points)

        return in_groups(groups(), block.count, settings.deadline)

    def _sweep(self, variant: _Variant, block: Block, method: str, settings: Settings) -> Sweep:
        if method == "auto":
            return self._solver(variant, _denominators(block.columns)).sweep(block, settings)
        from gomory.cutting.sweep import FrankSweeper

        frank = self._frank
        if frank is None or frank[0] != variant:
            frank = self._frank = variant, FrankSweeper(variant.of(self._model), self._memory)
        return frank[1].sweep(block, **vars(settings))

    def _solver(self, variant: _Variant, given: Callable[[int], int]) -> Solver:
        """Rows with continuous columns are scaled to suit the points, which may take a new form."""
        mixed = [*self.mixed_rows, *(not self._model.integer[j] for _, j in variant.bounds)]
        denominators = [given(i) if is_mixed else 1 for i, is_mixed in enumerate(mixed)]
        solver = self._kept.get(variant)
        if solver is None or not solver.form.accepts(denominators):
            if solver is not None:
                denominators = list(map(_widened, denominators, solver.denominators))
            bounds = [place for place, _ in variant.loosest]
            solver = Solver(
                variant.of(self._model), denominators, self._memory, bounds, variant.priced
            )
        self._keep(variant, solver)
        return solver

    def _keep(self, variant: _Variant, solver: Solver) -> None:
        """The others may keep half the memory between them, and the rest is for this one."""
        kept, used = [(variant, solver)], 0
        for key, other in reversed(list(self._kept.items())):
            size = 0 if key == variant else other.set_aside()
            if key != variant and len(kept) < _MOST_SOLVERS and 2 * (used + size) <= self._memory:
                kept.append((key, other))
                used += size
        solver.limit_memory(self._memory - used)
        self._kept = dict(reversed(kept))
        self.plain = solver if variant == _PLAIN else None


def _is_looser(place: Place, values: Rationals, own: Number | None) -> bool:
    if own is None:
        return False
    excess = signs(combination(-own, [(1, values)], len(values)))
    return bool((excess == (1 if place[0] == UPPER else -1)).any())


def _denominators(values: Sequence[Rationals | Number]) -> Callable[[int], int]:
    """Some are long to work out, and not wanted."""
    return lambda index: values[index].denominator


def _widened(denominator: int, earlier: int) -> int:
    """Keep serving the earlier denominator too, unless that makes the numbers much longer."""
    both = math.lcm(denominator, earlier)
    return both if both <= max(10**6, 10**4 * denominator) else denominator


def _shifted(sweep: Sweep, shift: Rationals) -> Sweep:
    """Add to the objectives and bounds of a sweep that nobody else has."""
    tops, bottoms = fraction_sum(sweep.numerator, sweep.denominator, *fraction_parts(shift))
    sweep.numerator, sweep.denominator = np.where(has_solution(sweep), tops, 0), bottoms
    limits = limits_of(sweep)
    for index, (found, bound) in limits.items():
        limits[index] = found, None if bound is None else simplify(bound + shift.item(index))
    return sweep
