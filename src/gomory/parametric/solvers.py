"""The solvers of one model and its variants, within one amount of memory.

The kernel takes right-hand sides, bounds, coefficients and costs in one kind of point, and one
solver serves each combination of those kinds. In a long sweep, two rewritings let more caches
serve. Points with the same costs and coefficients get a solver of their own. And a bound becomes a
row in a pure model, whose tables know only rows.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import pairwise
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
from gomory.numbers.rationals import Rationals
from gomory.numbers.uneven import COMMON_BITS, LONG_BITS, odd_places, runs_of, shortened
from gomory.options import Deadline
from gomory.parametric.cost_lines import Costs, sweep_along_lines
from gomory.parametric.parts import concatenated, in_groups
from gomory.parametric.shapes import Shape, shape_for, widened
from gomory.parametric.solver import Solver
from gomory.parametric.threads import Settings
from gomory.points._cells import Cells, cells_from, cells_of
from gomory.points.blocks import Block
from gomory.points.direct import MANY_POINTS
from gomory.results import Solution, Sweep, has_solution, limits_of
from gomory.transforms.integer_form import whole_rows
from gomory.variations import (
    COST,
    ENTRY,
    ROW,
    UPPER,
    Codes,
    OpenBounds,
    Place,
    Variations,
    parts_of,
    value_of,
    values_at,
    with_bound_rows,
    with_numbers,
)

if TYPE_CHECKING:
    from gomory._kernel.engine import PointTable
    from gomory.cutting.sweep import FrankSweeper

_MOST_SOLVERS = 256
_MOST_CELLS = 2**22  # In the kernel's form at a time.
_LENT_POINTS = 500  # Fewer are copied in less time than it takes to lend their columns.
_FEW_STRETCHES = 4
_TABLE_POINTS = 1000  # Fewer do not pay for tables.

_Group = tuple[NDArray[np.intp], Callable[[], Sweep]]
_Columns = Mapping[Place, Rationals]


@dataclass(frozen=True)
class _Variant:
    """How the model of a solver differs, and which kinds of number its points set."""

    numbers: tuple[tuple[Place, Number], ...] = ()  # Costs and entries.
    bounds: tuple[Place, ...] = ()  # As rows,
    dropped: frozenset[Place] = frozenset()  # without the model's own where those are too tight.
    kinds: int = 0  # As `Cells` gives them.
    is_long: bool = False  # Its points have long denominators, which would slow all others down.

    def of(self, model: Model) -> Model:
        model = with_numbers(model, dict(self.numbers)) if self.numbers else model
        return with_bound_rows(model, self.bounds, self.dropped) if self.bounds else model


_PLAIN = _Variant()


class Solvers:
    """Gives each call to a solver whose form holds its points, and keeps the recent ones."""

    def __init__(self, model: Model, memory: int) -> None:
        self._model, self._memory, self._codes = model, memory, Codes.of(model)
        self._kept: dict[_Variant, Solver] = {}  # The latest used is last.
        self._latest: tuple[_Variant, Solver] | None = None  # If it is of the model itself.
        self._frank: tuple[_Variant, FrankSweeper] | None = None
        self._outgrown: frozenset[Place] = frozenset()
        self._is_pure = all(model.integer)

    @property
    def plain(self) -> Solver | None:
        """The solver of the model as it stands, if that was the last to be used."""
        return self._latest[1] if self._latest and not self._latest[0].kinds else None

    @cached_property
    def mixed_rows(self) -> list[bool]:
        """Whether each row has a continuous column."""
        return [not whole for whole in whole_rows(self._model)]

    def solve(self, b: Sequence[Number], deadline: Deadline) -> Solution:
        """Answer one right-hand side."""
        return self.solve_cells(cells_of(list(range(len(b))), b), deadline)

    def solve_cells(self, cells: Cells, deadline: Deadline | None = None) -> Solution:
        """Answer one point of any kind."""
        solver, is_free = self._latest_for(cells), deadline is None or deadline.left() is None
        if is_free and solver and (solution := solver.answer(cells)):
            return solution
        return self._holder(_PLAIN, cells)[0].solve(cells, deadline or Deadline(None))

    def sweep_cells(self, cells: Cells, settings: Settings) -> Sweep | None:
        """Answer any points, unless their denominators call for runs. The result has no points."""
        if (solver := self._latest_for(cells)) and (table := solver.scaler.table(cells)):
            return solver.sweep_table(table, cells, settings)
        if cells.has_long_denominator(*self._codes.firsts[1:], COMMON_BITS):
            return None
        solver, table = self._holder(_PLAIN, cells)
        return solver.sweep_table(table, cells, settings)

    def sweep_rows(self, block: Block, method: str, settings: Settings) -> Sweep:
        """Answer points at which only rows vary."""
        if method != "auto" or (odd := self._odd_points(block.columns)) is None:
            return self._sweep_rows(_PLAIN, block, method, settings)

        def answer(part: slice | NDArray[np.intp]) -> Sweep:
            own = block[part]
            own = replace(own, columns=list(map(shortened, own.columns)))
            return self._sweep_rows(_PLAIN, own, method, settings)

        sweep = _apart(answer, odd, block.count, settings.deadline)
        vars(sweep).update(_points=block.columns)
        return sweep

    def sweep(self, points: Variations, method: str, settings: Settings) -> Sweep:
        """Answer any points. The result has neither them nor the right model."""
        rows = (
            [row for row, mixed in zip(points.rows, self.mixed_rows, strict=True) if mixed]
            if not points.entries
            else points.rows
        )
        others = [*points.bounds.values(), *points.entries.values(), *points.costs.values()]
        parts = []
        for run in runs_of([*rows, *map(_finite, others)], points.count):
            parts.append(self._sweep_run(points[run], method, settings))
            if settings.deadline.has_passed:
                break
        sweep = concatenated(parts, points.count)
        return sweep if points.shift is None else _shifted(sweep, points.shift)

    def _odd_points(self, columns: Iterable[Rationals]) -> NDArray[np.intp] | None:
        """Return the few whose numbers are far longer than those of all the others, if any are."""
        found = [] if self._is_pure else [p for p in map(odd_places, columns) if p is not None]
        return np.unique(np.concatenate(found)) if found else None

    def _latest_for(self, cells: Cells) -> Solver | None:
        latest = self._latest
        if not latest or latest[0].kinds != cells.kinds(*self._codes.firsts):
            return None
        return latest[1] if not latest[0].is_long or self._has_long(cells) else None

    def _has_long(self, cells: Cells) -> bool:
        """A pure model's limits are rounded, however long they are."""
        return not self._is_pure and cells.has_long_number(*self._codes.firsts[1:], LONG_BITS)

    def _sweep_run(self, points: Variations, method: str, settings: Settings) -> Sweep:
        columns = {
            place: column
            for place, column in points.by_place().items()
            if place[0] == ROW or (points.count and not self._is_own(place, column))
        }
        costs = {at: columns.pop((kind, at)) for kind, at in list(columns) if kind == COST}

        def answer(block: Block, costs: Costs, settings: Settings) -> Sweep:
            given = dict(zip(columns, block.columns, strict=True))
            given |= {(COST, j): column for j, column in costs.items()}
            return self._sweep_groups(given, block.count, method, settings)

        block = Block(points.count, list(columns.values()))
        if not costs or any(isinstance(column, OpenBounds) for column in block.columns):
            return answer(block, costs, settings)
        return sweep_along_lines(answer, block, costs, settings)

    def _is_own(self, place: Place, column: Rationals) -> bool:
        return column.is_repeated and column.item(0) == value_of(self._model, place)

    def _sweep_groups(
        self, columns: _Columns, count: int, method: str, settings: Settings
    ) -> Sweep:
        """Those that share their costs and coefficients with many are a group."""
        keys = {place: column for place, column in columns.items() if place[0] in (COST, ENTRY)}
        limits = {place: column for place, column in columns.items() if place not in keys}
        if not keys or not count:
            return self._sweep_limits(_PLAIN, limits, count, method, settings)
        if count < MANY_POINTS and method == "auto":
            return self._sweep_columns(_PLAIN, columns, count, settings)
        order, starts = members(*classes(keys.values(), count))
        sizes = np.diff(starts)
        is_many = sizes >= (1 if method == "frank" else MANY_POINTS)
        if not is_many.any():
            return self._sweep_columns(_PLAIN, columns, count, settings)

        def sweep_many(points: NDArray[np.intp]) -> Sweep:
            numbers = values_at(keys, points[0]).items()
            variant = _Variant(tuple(n for n in numbers if n[1] != value_of(self._model, n[0])))
            theirs = limits if len(points) == count else parts_of(limits, points)
            return self._sweep_limits(variant, theirs, len(points), method, settings)

        def groups() -> Iterator[_Group]:
            for number in np.flatnonzero(is_many):
                points = order[starts[number] : starts[number + 1]]
                yield points, partial(sweep_many, points)
            if len(points := order[np.repeat(~is_many, sizes)]):
                theirs = parts_of(columns, points)
                yield points, partial(self._sweep_columns, _PLAIN, theirs, len(points), settings)

        return (
            sweep_many(order) if len(sizes) == 1 else in_groups(groups(), count, settings.deadline)
        )

    def _sweep_limits(
        self, variant: _Variant, limits: _Columns, count: int, method: str, settings: Settings
    ) -> Sweep:
        bounds = {place: column for place, column in limits.items() if place[0] != ROW}
        if bounds and method == "auto" and not self._do_tables_pay(bounds, count):
            return self._sweep_columns(variant, limits, count, settings)
        # The model's own bound stays while no point is looser, since it tells the search much.
        self._outgrown |= {
            place
            for place, values in bounds.items()
            if _is_looser(place, values, value_of(self._model, place))
        }
        variant = replace(
            variant, bounds=tuple(bounds), dropped=self._outgrown.intersection(bounds)
        )
        return self._sweep_rows(variant, Block(count, list(limits.values())), method, settings)

    def _do_tables_pay(self, bounds: _Columns, count: int) -> bool:
        """They seldom hold the optimum of a 0-1 model, whose bounds are always near."""
        model = self._model
        return (
            count >= _TABLE_POINTS
            and self._is_pure
            and not {*model.lower, *model.upper} <= {0, 1}
            and not any(isinstance(column, OpenBounds) for column in bounds.values())
        )

    def _sweep_columns(
        self, variant: _Variant, columns: _Columns, count: int, settings: Settings
    ) -> Sweep:
        limits = (column for (kind, _), column in columns.items() if kind != COST)
        if (odd := self._odd_points(limits)) is None:
            return self._sweep_alike(variant, columns, count, settings)

        def answer(part: slice | NDArray[np.intp]) -> Sweep:
            own = {place: shortened(column[part]) for place, column in columns.items()}
            return self._sweep_alike(variant, own, len(next(iter(own.values()))), settings)

        return _apart(answer, odd, count, settings.deadline)

    def _sweep_alike(
        self, variant: _Variant, columns: _Columns, count: int, settings: Settings
    ) -> Sweep:
        given = {p: c for p, c in columns.items() if p[0] != ROW or not self._is_own(p, c)}
        codes, size = list(map(self._codes.code, given)), max(_MOST_CELLS // (len(given) + 1), 1)
        if count >= _LENT_POINTS and all(map(_may_be_lent, given, given.values())):
            ends = cells_from(codes, list(map(_ends, given.values())), 3)
            solver, table = self._holder(variant, ends)
            if (sweep := solver.sweep_columns(table, given, count, settings)) is not None:
                return sweep
        parts = []
        for start in range(0, count, size):
            lines = [_parts(column[start : start + size]) for column in given.values()]
            cells = cells_from(codes, lines, min(size, count - start))
            solver, table = self._holder(variant, cells)
            parts.append(solver.sweep_table(table, cells, settings))
            if settings.deadline.has_passed:
                break
        return concatenated(parts, count)

    def _sweep_rows(
        self, variant: _Variant, block: Block, method: str, settings: Settings
    ) -> Sweep:
        if method == "auto":
            return self._row_solver(variant, block).sweep(block, settings)
        from gomory.cutting.sweep import FrankSweeper

        frank = self._frank
        if frank is None or frank[0] != variant:
            frank = self._frank = variant, FrankSweeper(variant.of(self._model), self._memory)
        return frank[1].sweep(block, **vars(settings))

    def _row_solver(self, variant: _Variant, block: Block) -> Solver:
        """Rows with continuous columns are scaled to suit the points, which may take a new form."""
        columns = zip(() if self._is_pure else self.mixed_rows, block.columns, strict=False)
        if any(mixed and column.denominator >> LONG_BITS for mixed, column in columns):
            variant = replace(variant, is_long=True)
        solver = self._kept.get(variant)
        model = variant.of(self._model) if solver is None else solver.model
        whole = whole_rows(model) if solver is None else solver.form.whole
        needs = [1 if w else c.denominator for w, c in zip(whole, block.columns, strict=True)]
        if solver is None or not solver.form.accepts(needs):
            by_place = {(ROW, i): need for i, need in enumerate(needs)}
            shape = Shape(widened(by_place, solver.shape.denominators if solver else None))
            solver = Solver(model, shape, self._memory)
        self._keep(variant, solver)
        return solver

    def _holder(self, variant: _Variant, cells: Cells) -> tuple[Solver, PointTable]:
        """Return a solver whose form holds some points, and them in that form."""
        kinds = cells.kinds(*self._codes.firsts)
        if (is_long := self._has_long(cells)) or kinds:
            variant = replace(variant, kinds=kinds, is_long=is_long)
        solver = self._kept.get(variant)
        if solver is None or (table := solver.scaler.table(cells)) is None:
            model = variant.of(self._model) if solver is None else solver.model
            solver = Solver(
                model, shape_for(model, cells, solver.shape if solver else None), self._memory
            )
            table = solver.scaler.table(cells)
            assert table is not None
        self._keep(variant, solver)
        return solver, table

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
        self._latest = None if variant.numbers or variant.bounds else (variant, solver)


def _apart(
    answer: Callable[[slice | NDArray[np.intp]], Sweep],
    odd: NDArray[np.intp],
    count: int,
    deadline: Deadline,
) -> Sweep:
    """Answer some points apart from the others. Stretches are quicker to join than groups."""
    if len(odd) > _FEW_STRETCHES:
        groups = np.setdiff1d(np.arange(count), odd, assume_unique=True), odd
        return in_groups([(each, partial(answer, each)) for each in groups], count, deadline)
    ends = sorted({0, *odd.tolist(), *(odd + 1).tolist(), count})
    return concatenated([answer(slice(*pair)) for pair in pairwise(ends)], count)


def _is_looser(place: Place, values: Rationals, own: Number | None) -> bool:
    if own is None:
        return False
    excess = signs(combination(-own, [(1, values)], len(values)))
    return bool((excess == (1 if place[0] == UPPER else -1)).any())


def _finite(column: Rationals) -> Rationals:
    return column.values if isinstance(column, OpenBounds) else column


def _parts(column: Rationals) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """As `Cells` has them."""
    tops, bottoms = fraction_parts(_finite(column))
    if isinstance(column, OpenBounds):
        return np.where(column.absent, column.side, tops), np.where(column.absent, 0, bottoms)
    return tops, bottoms


def _may_be_lent(place: Place, column: Rationals) -> bool:
    return place[0] != COST and type(column) is Rationals and column.numerators.dtype != object


def _ends(column: Rationals) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Three numbers, such that a form that holds them holds all of the column."""
    least, most = int(column.numerators.min()), int(column.numerators.max())
    return _parts(Rationals(np.array([least, min(least + 1, most), most]), column.denominator))


def _shifted(sweep: Sweep, shift: Rationals) -> Sweep:
    """Add to the objectives and bounds of a sweep that nobody else has."""
    vars(sweep).pop("objective", None)
    tops, bottoms = fraction_sum(sweep.numerator, sweep.denominator, *fraction_parts(shift))
    sweep.numerator, sweep.denominator = np.where(has_solution(sweep), tops, 0), bottoms
    limits = limits_of(sweep)
    for index, (found, bound) in limits.items():
        limits[index] = found, None if bound is None else simplify(bound + shift.item(index))
    return sweep
