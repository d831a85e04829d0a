"""The optimum of one model as a function of its right-hand side."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from gomory.errors import choice
from gomory.model import Model, check_model, right_hand_side
from gomory.numbers.exact import Number
from gomory.numbers.floats import NumberReader
from gomory.numbers.rationals import repeated
from gomory.options import Deadline, seconds, usable_cores, whole_number
from gomory.parametric.parts import blocks_in_time, joined_sweep
from gomory.parametric.solver import Settings, Solver
from gomory.points.blocks import Block, Points, read_points
from gomory.results import Solution, Sweep
from gomory.transforms.integer_form import whole_rows

if TYPE_CHECKING:
    from gomory.cutting.sweep import FrankSweeper
    from gomory.parametric.marginals import Marginals, MarginalSweep

_CHUNK_CELLS = 2**21  # Numbers in and out for each chunk, by default.
_METHODS = ("auto", "frank")


class ValueFunction:
    """Solves `model` at any right-hand side, and keeps the work that does not depend on it.

    `threads` is how many threads a sweep may use; None is one for each usable core. The caches
    that they share take at most `memory` bytes. One object may be used from several threads.
    `tidy` is for the floats among the points, as in `Model`.

    >>> z = ValueFunction(Model([4, 5], [[3, 2], [1, 4]], [28, 27], maximize=True))
    >>> z([30, 27]).objective
    49
    >>> z.sweep({"r1": range(28, 33)}).numerator
    array([49, 49, 49, 53, 53])
    """

    def __init__(
        self,
        model: Model,
        *,
        threads: int | None = None,
        memory: int = 2**30,
        tidy: bool | None = None,
    ) -> None:
        self._model = check_model(model)
        self._reader = NumberReader(tidy, "ValueFunction(model, tidy=True)")
        self._threads = None if threads is None else whole_number(threads, "threads", 1)
        self._memory = whole_number(memory, "memory", 0)
        self._solver: Solver | None = None

    @property
    def model(self) -> Model:
        """The model. Its own `b` is the default point."""
        return self._model

    def __call__(self, b: Any = None, *, time_limit: float | None = None) -> Solution:
        """Solve at one point: a value for each row, or a mapping from row name to value."""
        b, solver = self._model.b if b is None else b, self._solver
        if solver is not None and time_limit is None:
            if not hasattr(b, "__len__"):  # An iterator could not be read again below.
                b = right_hand_side(self._model, b, self._reader)
            if solution := solver.quick_answer(b, self._reader):
                return solution
        point = right_hand_side(self._model, b, self._reader)
        once = cache(partial(repeated, count=1))
        columns = [once(value) for value in point]
        settings = Settings(True, 1, Deadline(seconds(time_limit, "time_limit")), None, None)
        return self._answer(Block(1, columns), "auto", settings)[0]

    def sweep(
        self,
        points: Any,
        *,
        solutions: bool = True,
        method: str = "auto",
        time_limit: float | None = None,
        point_time_limit: float | None = None,
        progress: bool = False,
    ) -> Sweep:
        """Solve at every point.

        `points` is an array with one column for each row; a mapping or table from row name to
        values, other rows keeping the model's `b`; or a `Grid`. Without `solutions`, no `x` is
        kept. The time limits are in seconds, for the whole sweep and for the search at each point;
        a point that either leaves unproven has the status LIMIT. `progress` shows a bar.
        `method="frank"` uses the paper's recursion and cuts alone, on a pure-integer model.
        """
        choice(method, _METHODS, "method")
        total, each = _time_limits(time_limit, point_time_limit)
        deadline = Deadline(total)
        source = self._read(points)
        with self._settings(source.count, solutions, deadline, each, progress) as settings:
            return self._sweep(source, method, settings)

    def chunks(
        self,
        points: Any,
        *,
        size: int | None = None,
        solutions: bool = True,
        method: str = "auto",
        time_limit: float | None = None,
        point_time_limit: float | None = None,
        progress: bool = False,
    ) -> Iterator[Sweep]:
        """Do as `sweep` does, yielding the answers in order, at most `size` points at a time.

        By default a chunk takes about 16 MB. `time_limit` covers all the chunks together.
        """
        choice(method, _METHODS, "method")
        total, each = _time_limits(time_limit, point_time_limit)
        source = self._read(points)
        width = 2 * len(self._model.rows) + 2 + (len(self._model.columns) if solutions else 0)
        length = max(1, _CHUNK_CELLS // width) if size is None else whole_number(size, "size", 1)

        def generate() -> Iterator[Sweep]:
            deadline = Deadline(total)
            with self._settings(source.count, solutions, deadline, each, progress) as settings:
                for start in range(0, source.count, length):
                    late = start > 0 and deadline.has_passed
                    yield self._sweep(source.part(start, start + length), method, settings, late)

        return generate()

    def marginals(self, b: Any = None, *, time_limit: float | None = None) -> Marginals:
        """Return what one unit more and one unit less of each row is worth, beside its LP price.

        >>> ValueFunction(Model([5], [[2]], [7], maximize=True)).marginals()
        Marginal values at objective 15
        row  b  up  down   lp   psi
        r1   7   5     0  2.5  -2.5
        """
        point = self._model.b if b is None else right_hand_side(self._model, b, self._reader)
        return self.marginal_sweep(np.array([point], dtype=object), time_limit=time_limit)[0]

    def marginal(
        self, delta: Any, b: Any = None, *, time_limit: float | None = None
    ) -> Number | None:
        """Return z(b + delta) - z(b), or None if either has no optimum.

        `delta` has a value for each row, or maps the names of some. Running past `time_limit`
        seconds is a TimeoutError.
        """
        from gomory.parametric.marginals import bundle_marginal

        deadline = Deadline(seconds(time_limit, "time_limit"))
        return bundle_marginal(self._model, self, delta, b, self._reader, deadline)

    def marginal_sweep(
        self,
        points: Any,
        *,
        rows: Any = None,
        time_limit: float | None = None,
        point_time_limit: float | None = None,
        progress: bool = False,
    ) -> MarginalSweep:
        """Return the marginal values of the named `rows`, or of all, at every point, as arrays.

        The other arguments are those of `sweep`. Each row takes two more solves at each point.
        """
        from gomory.parametric.marginals import chosen_rows, sweep_marginals

        total, each = _time_limits(time_limit, point_time_limit)
        deadline = Deadline(total)
        source, chosen = self._read(points), chosen_rows(self._model, rows)
        solves = source.count * (1 + 2 * len(chosen))
        with self._settings(solves, False, deadline, each, progress) as settings:
            answer = partial(self._answer, method="auto", settings=settings)
            return sweep_marginals(self._model, answer, source, chosen, deadline, self._memory)

    def _read(self, points: Any) -> Points:
        return read_points(self._model, points, self._reader, self._thread_count())

    def _thread_count(self) -> int:
        return self._threads or usable_cores()

    @contextmanager
    def _settings(
        self, count: int, solutions: bool, deadline: Deadline, each: float | None, progress: bool
    ) -> Iterator[Settings]:
        threads = self._thread_count()
        with _progress_bar(count, progress) as advance:
            yield Settings(bool(solutions), threads, deadline, each, advance)

    def _sweep(self, source: Points, method: str, settings: Settings, late: bool = False) -> Sweep:
        """If it is `late`, no point is even read."""
        wanted = source.part(0, 0) if late else source
        blocks = blocks_in_time(wanted, settings.deadline, source.quick, self._mixed_rows)
        parts = [self._answer(block, method, settings) for block in blocks]
        if settings.advance is not None:
            settings.advance(source.count - sum(map(len, parts)))
        return joined_sweep(parts, source)

    def _answer(self, block: Block, method: str, settings: Settings) -> Sweep:
        if method == "frank":
            return self._frank.sweep(block, **vars(settings))
        pairs = zip(block.columns, self._mixed_rows, strict=True)
        denominators = [column.denominator if mixed else 1 for column, mixed in pairs]
        return self._solver_for(denominators).sweep(block, settings)

    @cached_property
    def _mixed_rows(self) -> list[bool]:
        return [not whole for whole in whole_rows(self._model)]

    @cached_property
    def _frank(self) -> FrankSweeper:
        from gomory.cutting.sweep import FrankSweeper

        return FrankSweeper(self._model, self._memory)

    def _solver_for(self, denominators: Sequence[int]) -> Solver:
        """Rows with continuous columns are scaled to suit the points, which may take a new form."""
        solver = self._solver
        if solver is None or not solver.form.accepts(denominators):
            if solver is not None:
                denominators = list(map(_widened, denominators, solver.denominators))
            solver = self._solver = Solver(self._model, denominators, self._memory)
        return solver

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self._model, self._threads, self._memory, self._reader.tidy)

    def __repr__(self) -> str:
        return f"<ValueFunction of {self._model!r}>"


def _restore(
    model: Model, threads: int | None, memory: int, tidy: bool | None = None
) -> ValueFunction:
    """Unpickle. The caches are not stored."""
    return ValueFunction(model, threads=threads, memory=memory, tidy=tidy)


def _widened(denominator: int, earlier: int) -> int:
    """Keep serving the earlier denominator too, unless that makes the numbers much longer."""
    both = math.lcm(denominator, earlier)
    return both if both <= max(10**6, 10**4 * denominator) else denominator


def _time_limits(total: Any, each: Any) -> tuple[float | None, float | None]:
    return seconds(total, "time_limit"), seconds(each, "point_time_limit")


@contextmanager
def _progress_bar(total: int, shown: bool) -> Iterator[Callable[[int], object] | None]:
    if not shown:
        yield None
        return
    from tqdm.auto import tqdm

    with tqdm(total=total, unit=" points", unit_scale=True) as bar:
        yield bar.update
