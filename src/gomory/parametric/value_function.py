"""The optimum of one model as a function of its right-hand side, bounds, costs and parameters."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any

from gomory.errors import TooLargeError, choice
from gomory.model import Model, check_model
from gomory.numbers.exact import Number
from gomory.numbers.floats import NumberReader
from gomory.numbers.rationals import Rationals
from gomory.options import Deadline, seconds, share, usable_cores, usable_memory, whole_number
from gomory.parametric.parts import (
    blocks_in_time,
    concatenated,
    joined_sweep,
    labelled,
    with_points,
)
from gomory.parametric.rewritten.attempts import Answers
from gomory.parametric.rewritten.solvers import RewrittenSolvers, needs_rewriting
from gomory.parametric.solvers import Solvers
from gomory.parametric.threads import Settings
from gomory.points._cells import Cells
from gomory.points.batch import Batch, has_no_number
from gomory.points.blocks import Block, Points, as_points, batch_names, read_point, read_points
from gomory.points.direct import DirectReader
from gomory.points.inputs import Inputs
from gomory.points.parameter import Parameter
from gomory.results import Solution, Sweep
from gomory.transforms.big_m import reformulation_of
from gomory.transforms.widening import Tolerance
from gomory.variations import values_at, with_numbers

if TYPE_CHECKING:
    from gomory.parametric.curves.curve import Curve
    from gomory.parametric.marginals import Marginals, MarginalSweep
    from gomory.parametric.price_sweep import PriceSweep

_CHUNK_CELLS = 2**21  # Numbers in and out for each chunk, by default.
_MOVED_CELLS = 2**24  # Numbers that parameters may move at a time.
_SORTING = 8  # Points that have to be grouped take so many times as long as reading them.
_SURELY_FITS = 2**26  # Bytes.
_METHODS = ("auto", "frank")
_FREE = Deadline(None)


class ValueFunction:
    """Solves `model` at any right-hand side, and keeps the work that does not depend on it.

    `threads` is how many threads a sweep may use; None is one for each usable core. The caches
    that they share take at most `memory` bytes. One object may be used from several threads.
    `tidy` is for the floats among the points, as in `Model`. Besides rows, points may name
    `COLUMN.lower`, `COLUMN.upper`, `COLUMN.cost`, `COLUMN.in.ROW` and the keys of `parameters`.
    With a `tolerance`, each approximate number in a row or a bound gives way by that share of
    itself.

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
        parameters: Mapping[str, Parameter] | None = None,
        tolerance: Any = 0,
    ) -> None:
        self._model = check_model(model)
        self._reader = NumberReader(tidy, "ValueFunction(model, tidy=True)")
        self._threads = None if threads is None else whole_number(threads, "threads", 1)
        self._memory = whole_number(memory, "memory", 0)
        self._inputs = Inputs(model, parameters, self._reader)
        self._solvers = Solvers(model, self._memory)
        self._use(Tolerance(model, share(tolerance, "tolerance")))

    @property
    def model(self) -> Model:
        """The model. Its own `b` is the default point."""
        return self._model

    @property
    def parameters(self) -> Mapping[str, Parameter]:
        """The parameters, by name."""
        return dict(self._inputs.parameters)

    def __call__(self, b: Any = None, *, time_limit: float | None = None) -> Solution:
        """Solve at one point: a value for each row, or a mapping from names to values."""
        b = self._model.b if b is None else b
        deadline = None if time_limit is None else Deadline(seconds(time_limit, "time_limit"))
        if self._rewritten is None and (cells := self._direct.point(b)) is not None:
            return self._solvers.solve_cells(self._direct.moved(cells), deadline)
        point = read_point(self._inputs, b, self._reader)
        if self._rewritten is None:
            return self._solvers.solve_cells(self._direct.of_block(point), deadline)
        return self._answer(point, "auto", Settings(True, 1, deadline or _FREE, None, None))[0]

    def model_at(self, point: Any = None) -> Model:
        """Return the model at one point, which is given as it would be for a call.

        >>> z = ValueFunction(Model([4, 5], [[3, 2], [1, 4]], [28, 27], maximize=True))
        >>> z.model_at({"x1.in.r2": 2, "x2.cost": 6}).A
        ((3, 2), (2, 4))
        """
        block = read_point(
            self._inputs, self._model.b if point is None else point, self._reader, "point"
        )
        numbers = self._inputs.variations(1, block.columns, block.others).by_place()
        model = with_numbers(self._model, values_at(numbers, 0))
        added = reformulation_of(model)
        return model if added is None else added.fitted(model)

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

        `points` is an array with one column for each row; a mapping or table from names to
        values, all else staying as in the model; a `Grid`; or a `Batch`. Without `solutions`, no
        `x` is kept. The time limits are in seconds, for the whole sweep and for the search at each
        point; a point that either leaves unproven has the status LIMIT. `progress` shows a bar.
        `method="frank"` uses the paper's recursion and cuts alone, on a pure-integer model.
        """
        choice(method, _METHODS, "method")
        total, each = _time_limits(time_limit, point_time_limit)
        deadline = _FREE if total is None else Deadline(total)
        is_direct = method == "auto" and self._rewritten is None and not progress
        if is_direct and (cells := self._direct.points(points)) is not None:
            settings = Settings(bool(solutions), self._thread_count(), deadline, each, None)
            sweep = self._solvers.sweep_cells(self._direct.moved(cells), settings)
            if sweep is not None:
                return self._labelled(sweep, points if isinstance(points, Batch) else cells)
        source = self._read(points)
        self._check_room(source, deadline, len(self._model.c) * bool(solutions))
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
        width = 2 * (len(self._model.rows) + len(source.others) + 1)
        width += len(self._model.columns) if solutions else 0
        length = max(1, _CHUNK_CELLS // width) if size is None else whole_number(size, "size", 1)

        def generate() -> Iterator[Sweep]:
            deadline = Deadline(total)
            with self._settings(source.count, solutions, deadline, each, progress) as settings:
                for start in range(0, source.count, length):
                    late = start > 0 and deadline.has_passed
                    yield self._sweep(source.part(start, start + length), method, settings, late)

        return generate()

    def marginals(
        self, b: Any = None, *, rows: Any = None, time_limit: float | None = None
    ) -> Marginals:
        """Return what one unit more and one unit less of each row is worth, beside its LP price.

        `rows` is as in `marginal_sweep`.

        >>> ValueFunction(Model([5], [[2]], [7], maximize=True)).marginals()
        Marginal values at objective 15
        row  b  up  down   lp   psi
        r1   7   5     0  2.5  -2.5
        """
        point = read_point(self._inputs, self._model.b if b is None else b, self._reader)
        return self.marginal_sweep(as_points(point), rows=rows, time_limit=time_limit)[0]

    def marginal(
        self, delta: Any, b: Any = None, *, time_limit: float | None = None
    ) -> Number | None:
        """Return z(b + delta) - z(b), or None if either has no optimum.

        `delta` has a value for each row, or maps some names. Running past `time_limit`
        seconds is a TimeoutError.
        """
        from gomory.parametric.marginals import bundle_marginal

        deadline = Deadline(seconds(time_limit, "time_limit"))
        return bundle_marginal(self._inputs, self, delta, b, self._reader, deadline)

    def marginal_sweep(
        self,
        points: Any,
        *,
        rows: Any = None,
        time_limit: float | None = None,
        point_time_limit: float | None = None,
        progress: bool = False,
    ) -> MarginalSweep:
        """Return the marginal values of some `rows`, or of all, at every point, as arrays.

        `rows` has names or shell patterns, and may name bounds, costs and parameters too. Each
        takes two more solves at each point. The other arguments are those of `sweep`.
        """
        from gomory.parametric.marginals import sweep_marginals
        from gomory.parametric.relaxed_prices import Relaxation

        total, each = _time_limits(time_limit, point_time_limit)
        deadline = Deadline(total)
        chosen = self._inputs.chosen(rows)
        source = self._read(points).including(self._inputs, chosen)
        self._check_room(source, deadline, 3 * len(chosen))
        solves = source.count * (1 + 2 * len(chosen))
        with self._settings(solves, False, deadline, each, progress) as settings:
            answer = partial(self._answer, method="auto", settings=settings)
            relaxed = Relaxation(self._inputs, self._tolerance, deadline, self._memory)
            return sweep_marginals(self._inputs, answer, source, chosen, deadline, relaxed.prices)

    def price_sweep(
        self,
        points: Any,
        *,
        rows: Any = None,
        time_limit: float | None = None,
        point_time_limit: float | None = None,
        progress: bool = False,
    ) -> PriceSweep:
        """Return the fixed-integer prices of some `rows`, or of all, at every point.

        `rows` has names or shell patterns. The other arguments are those of `sweep`.

        >>> A = [[0, 1, 1], [-16, 1, 0]]
        >>> mill = Model([50, 3, 9], A, [9, 0], ["=", "<="], integer=[True, False, False])
        >>> ValueFunction(mill).price_sweep({"r1": [4, 12, 20]}, rows="r1").prices.T
        array([[9., 3., 9.]])
        """
        from gomory.parametric.price_sweep import price_sweep

        total, each = _time_limits(time_limit, point_time_limit)
        deadline = Deadline(total)
        source, chosen = self._read(points), self._inputs.positions(rows)
        self._check_room(source, deadline, len(self._model.c))
        with self._settings(source.count, True, deadline, each, progress) as settings:
            return price_sweep(
                self._blocks(source, settings),
                partial(self._answered, method="auto", settings=settings, by_model=True),
                source,
                self._inputs,
                chosen,
                settings,
            )

    def curve(
        self,
        name: str,
        low: Any,
        high: Any,
        *,
        max_pieces: int = 10_000,
        time_limit: float | None = None,
    ) -> Curve:
        """Return the optimum from `low` to `high` along a row, bound or parameter, as exact pieces.

        More than `max_pieces` is an InputError, and running past `time_limit` seconds a
        TimeoutError.

        >>> ValueFunction(Model([5], [[2]], [7], maximize=True)).curve("r1", 3, 6)
        Optimum along r1, in 3 pieces
        r1      from  to  slope  whole columns
        [3, 4)     5   5      0           x1=1
        [4, 6)    10  10      0           x1=2
        6         15  15      0           x1=3
        """
        from gomory.parametric.curves.tracing import trace_curve

        deadline = Deadline(seconds(time_limit, "time_limit"))
        ends = self._reader.number(low, "low"), self._reader.number(high, "high")
        most = whole_number(max_pieces, "max_pieces", 1)
        return trace_curve(self._inputs, self._rewritten, name, ends, most, self._memory, deadline)

    def _labelled(self, sweep: Sweep, points: Batch | Cells) -> Sweep:
        """Give answers their points, which become columns only on demand."""
        if isinstance(points, Batch):
            read = partial(_columns_of, self._inputs, points, bool(self._reader.tidy))
            return labelled(sweep, self._inputs, read, batch_names(self._inputs, points))
        others = self._inputs.not_rows(points.names or ())
        return labelled(sweep, self._inputs, partial(self._direct.columns, points), others)

    def _sweep_batch(self, source: Points, batch: Batch, settings: Settings) -> Sweep | None:
        """Answer a long one as cells, a part at a time, unless caches would serve it better."""
        parts: list[Sweep] = []
        size = self._direct.most_lines(batch)
        if has_no_number(batch):
            return None  # Its error comes before any work.
        for start in range(0, len(batch), size):
            cells = self._direct.batch(batch[start : start + size])
            if not (parts or (cells is not None and self._direct.is_for_cells(cells))):
                return None
            if cells is None or (sweep := self._solvers.sweep_cells(cells, settings)) is None:
                sweep = self._answer(
                    source.block(start, min(start + size, len(batch))), "auto", settings
                )
            parts.append(sweep)
            if settings.deadline.has_passed:
                break
        if settings.advance is not None:
            settings.advance(len(batch) - sum(map(len, parts)))
        return self._labelled(concatenated(parts, len(batch)), batch)

    def _use(self, tolerance: Tolerance) -> None:
        self._tolerance, self._direct = tolerance, DirectReader(self._inputs, self._reader)
        is_needed = needs_rewriting(tolerance)
        self._rewritten = RewrittenSolvers(tolerance, self._memory) if is_needed else None

    def _read(self, points: Any) -> Points:
        return read_points(self._inputs, points, self._reader, self._thread_count())

    def _check_room(self, source: Points, deadline: Deadline, numbers: int) -> None:
        """Each answer has a status, an objective and, unless time runs out, so many `numbers`."""
        size = source.count * (9 + 8 * numbers * (deadline.left() is None))
        if size > _SURELY_FITS and size > (memory := usable_memory()):
            raise TooLargeError(
                f"the answers at {source.count:,} points take at least {size / 1e9:,.1f} GB, but "
                f"this process can have {memory / 1e9:,.1f} GB; take the points a part at a time, "
                "with ValueFunction.chunks or gomory sweep"
            )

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
        batch = source.batch if method == "auto" and self._rewritten is None and not late else None
        if batch and (sweep := self._sweep_batch(source, batch, settings)) is not None:
            return sweep
        wanted = source.part(0, 0) if late else source
        parts = [self._answer(block, method, settings) for block in self._blocks(wanted, settings)]
        if settings.advance is not None:
            settings.advance(source.count - sum(map(len, parts)))
        return joined_sweep(parts, source, self._inputs)

    def _blocks(self, source: Points, settings: Settings) -> Iterator[Block]:
        quick, most = source.quick, source.count
        if source.others:
            most = _MOVED_CELLS // (len(self._inputs.reach(source.others)) + 1)
            quick = min(quick, most // 4) // _SORTING
        return blocks_in_time(source, settings.deadline, quick, self._solvers.mixed_rows, most)

    def _answer(self, block: Block, method: str, settings: Settings) -> Sweep:
        return self._answered(block, method, settings)[0]

    def _answered(
        self, block: Block, method: str, settings: Settings, by_model: bool = False
    ) -> tuple[Sweep, Answers | None]:
        """Also return which rewritten forms gave the answers, if any did.

        With `by_model`, each set of coefficients is such a form.
        """
        if not block.others and self._rewritten is None:
            return self._solvers.sweep_rows(block, method, settings), None
        inputs, others, answers = self._inputs, block.others, None
        variations = inputs.variations(block.count, block.columns, others)
        rewritten = self._rewritten
        if rewritten is None and by_model and variations.entries:
            rewritten = RewrittenSolvers(self._tolerance, self._memory)
        if rewritten is None:
            sweep = self._solvers.sweep(variations, method, settings)
        else:
            answers = rewritten.answers(variations, method, settings)
            sweep = answers.sweep
        sweep = with_points(sweep, inputs, lambda: block.columns, others, settings.solutions)
        return sweep, answers

    def __reduce__(self) -> tuple[Any, ...]:
        settings = self._threads, self._memory, self._reader.tidy
        return _restore, (self._model, *settings, self._inputs.parameters, self._tolerance.share)

    def __repr__(self) -> str:
        return f"<ValueFunction of {self._model!r}>"


def _restore(
    model: Model,
    threads: int | None,
    memory: int,
    tidy: bool | None = None,
    parameters: Mapping[str, Parameter] | None = None,
    tolerance: Number = 0,
) -> ValueFunction:
    """Unpickle. The caches are not stored."""
    return ValueFunction(
        model, threads=threads, memory=memory, tidy=tidy, parameters=parameters, tolerance=tolerance
    )


def with_inputs(
    inputs: Inputs, tolerance: Number = 0, is_carried: bool = False, **options: Any
) -> ValueFunction:
    """Return a value function whose names have been read already. See `Tolerance` for the rest."""
    z = ValueFunction(inputs.model, **options)
    z._inputs = inputs
    z._use(Tolerance(inputs.model, tolerance, is_carried))
    return z


def _columns_of(inputs: Inputs, batch: Batch, tidy: bool) -> Sequence[Rationals]:
    return read_points(inputs, batch, NumberReader(tidy)).block(0, len(batch)).columns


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
