"""A sweep of any length in bounded memory: pieces of points in, tables of results out."""

from __future__ import annotations

import copy
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from gomory.formats.tables.columns import (
    DOUBLE,
    INTEGER,
    TEXT,
    Table,
    common_schema,
    conformed,
    denominator_of,
    float_array,
    number_array,
    number_type,
)
from gomory.formats.tables.scenarios import Column
from gomory.model import Model
from gomory.numbers.arithmetic import classes, members
from gomory.numbers.rationals import Integers, Rationals, repeated
from gomory.parametric.price_sweep import price_names
from gomory.parametric.value_function import ValueFunction
from gomory.points.inputs import Inputs
from gomory.results import STATUS_WORDS, Status, Sweep, has_solution, output_names, solutions_of
from gomory.runs.sources import Piece, Source, to_array
from gomory.variations import OpenBounds

_STATUS = pa.dictionary(pa.int8(), pa.string())
_POINTS_PER_THREAD = 4
_PIECE_SECONDS = 0.5
_PIECE_CELLS = 2**21
_WRITES_AHEAD = 2


@dataclass(frozen=True)
class Answer:
    """The results of the points from `start` on, and how long they took to find."""

    start: int
    table: Table
    status: NDArray[np.uint8]
    seconds: float

    def counts(self) -> NDArray[np.int64]:
        """Return how many points have each status."""
        return np.array([np.count_nonzero(self.status == code.value) for code in Status])

    def proven_part(self) -> Answer:
        """Return the points before the first that a limit stopped."""
        stopped = np.flatnonzero(self.status == Status.LIMIT.value)
        count = int(stopped[0]) if stopped.size else len(self.status)
        return Answer(self.start, self.table[:count], self.status[:count], self.seconds)


@dataclass(frozen=True)
class Job:
    """What to do with each piece. `deadline` is on the wall clock, which machines share.

    Which `x` wins a tie depends on what is cached. If the job `is_repeatable`, each piece starts
    with no caches, so that it does not matter which others this process has solved.
    """

    rows: tuple[str | None, ...]
    schema: Any
    solutions: bool = True
    method: str = "auto"
    point_time_limit: float | None = None
    deadline: float | None = None
    prices: tuple[str, ...] = ()
    is_repeatable: bool = False

    def is_late(self) -> bool:
        """Whether the time limit has passed."""
        return self.deadline is not None and time.time() >= self.deadline

    def answer(self, z: ValueFunction, piece: Piece) -> Answer:
        """Solve a piece, and lay out its results under the schema as far as they fit it."""
        began = time.perf_counter()
        z, inputs = copy.copy(z) if self.is_repeatable else z, piece.columns()
        lacking = [Rationals(c.absent.astype(np.int64)) for c in inputs if type(c) is OpenBounds]
        if not lacking:
            table, status = self._results(z, inputs)
            return Answer(piece.start, table, status, time.perf_counter() - began)
        # Points are solved together if they lack the same bounds.
        order, starts = members(*classes(lacking, piece.stop - piece.start))
        groups = np.split(order, starts[1:-1])
        tables, statuses = zip(
            *(self._results(z, [_taken(column, group) for column in inputs]) for group in groups),
            strict=True,
        )
        schema, back = reduce(common_schema, (table.schema for table in tables)), np.argsort(order)
        table = pa.concat_tables(conformed(table, schema) for table in tables).take(back)
        status = np.concatenate(statuses)[back]
        return Answer(piece.start, table, status, time.perf_counter() - began)

    def _results(
        self, z: ValueFunction, inputs: Sequence[Column]
    ) -> tuple[Table, NDArray[np.uint8]]:
        points: dict[str, Rationals] = {}
        for row, column in zip(self.rows, inputs, strict=True):
            if row and not isinstance(column, OpenBounds):
                points[row] = column
        sweep, priced = self._solve(z, points or _as_in_model(z.model, len(inputs[0])))
        types = self.schema.types
        arrays = list(map(to_array, inputs, types))
        codes = pa.array(sweep.status.view(np.int8))
        arrays.append(pa.DictionaryArray.from_arrays(codes, STATUS_WORDS, safe=False))
        present = None if has_solution(sweep).all() else has_solution(sweep)
        arrays.append(number_array(sweep.numerator, sweep.denominator, types[len(arrays)], present))
        if self.solutions and (solutions := solutions_of(sweep)) is not None:
            for j, kind in enumerate(types[len(arrays) : len(types) - len(self.prices)]):
                if kind == DOUBLE and sweep.x_float is not None:
                    arrays.append(float_array(sweep.x_float[:, j], present))
                else:
                    arrays.append(number_array(*solutions.column(j), kind, present))
        for tops, bottoms in priced:
            arrays.append(number_array(tops, np.maximum(bottoms, 1), types[-1], bottoms != 0))
        return pa.table(arrays, names=self.schema.names), sweep.status

    def _solve(
        self, z: ValueFunction, points: dict[str, Any]
    ) -> tuple[Sweep, list[tuple[Integers, Integers]]]:
        """Also returns each row's prices. A point whose prices the time cut off is unproven."""
        limits: dict[str, Any] = {
            "time_limit": None if self.deadline is None else max(self.deadline - time.time(), 0),
            "point_time_limit": self.point_time_limit,
        }
        if not self.prices:
            return z.sweep(points, solutions=self.solutions, method=self.method, **limits), []
        priced = z.price_sweep(points, rows=self.prices, **limits)
        (tops, bottoms), sweep = priced.exact(), priced.sweep
        late = has_solution(sweep) & (bottoms == 0).any(axis=1)
        sweep.status[late] = Status.LIMIT
        return sweep, list(zip(tops.T, bottoms.T, strict=True))


def _taken(column: Column, index: NDArray[np.intp]) -> Column:
    return column[index] if isinstance(column, Rationals) else column.take(index)


def _as_in_model(model: Model, count: int) -> dict[str, Rationals]:
    """Return points that change nothing."""
    name, value = (
        (model.rows[0], model.b[0]) if model.rows else (f"{model.columns[0]}.cost", model.c[0])
    )
    return {name: repeated(value, count)}


def result_schema(
    inputs: Inputs,
    source: Source,
    *,
    solutions: bool,
    as_text: bool,
    floats: bool,
    prices: Sequence[str],
) -> Any:
    """Choose the type of each column from the model and the points, before any is solved.

    With `as_text` the results are bound for text, so decimal types would be a detour. With
    `floats`, numbers that can be fractional are doubles.
    """
    model, given = inputs.model, zip(source.rows, source.types, strict=True)
    denominator = inputs.objective_denominator({row: denominator_of(t) for row, t in given if row})
    objective = TEXT if denominator is None else number_type(denominator)
    variables = [INTEGER if whole else TEXT for whole in model.integer] if solutions else []
    types = [*source.types, _STATUS, objective, *variables, *[TEXT] * len(prices)]
    if floats:
        for position in number_positions(source.rows, len(types)):
            types[position] = INTEGER if types[position] == INTEGER else DOUBLE
    if as_text:
        types = [TEXT if pa.types.is_decimal(kind) else kind for kind in types]
    names = output_names(
        source.headings, [*(model.columns if solutions else ()), *price_names(prices)]
    )
    return pa.schema(zip(names, types, strict=True))


def number_positions(rows: Sequence[str | None], width: int) -> list[int]:
    """Return where a table of results has our numbers: not statuses, and not copied columns."""
    return [*(index for index, row in enumerate(rows) if row), *range(len(rows) + 1, width)]


class Pace:
    """Sizes pieces to take about half a second, whether a point takes nanoseconds or seconds."""

    def __init__(self, model: Model, threads: int, fixed_size: int | None) -> None:
        self._fixed_size = fixed_size
        self._largest = max(_PIECE_CELLS // (len(model.rows) + len(model.columns) + 2), 1)
        self._smallest = _POINTS_PER_THREAD * threads
        self._size = 4 * self._smallest

    def size(self) -> int:
        """Return the number of points for the next piece."""
        return self._fixed_size or min(self._size, self._largest)

    def record(self, answer: Answer) -> None:
        """Learn from a finished piece."""
        count = len(answer.status)
        in_time = int(count * _PIECE_SECONDS / max(answer.seconds, 1e-6))
        self._size = max(min(in_time, max(4 * count, self._size)), self._smallest)


def local_answers(
    z: ValueFunction, job: Job, pieces: Iterable[Piece]
) -> Generator[Answer, None, None]:
    """Solve the pieces in turn, each on the threads of `z`."""
    for piece in pieces:
        yield job.answer(z, piece)


def write_behind(
    answers: Iterable[Answer], write: Callable[[Answer], None]
) -> Generator[Answer, None, None]:
    """Pass answers on while another thread writes them, in order and never far behind.

    Ctrl-C does not reach that thread, so it cannot tear a write. None follows a failed one.
    """
    writes: deque[Future[None]] = deque()

    def write_after(earlier: Future[None] | None, answer: Answer) -> None:
        if earlier is not None:
            earlier.result()
        write(answer)

    with ThreadPoolExecutor(1, "gomory-writer") as writer:
        last = None
        for answer in answers:
            writes.append(last := writer.submit(write_after, last, answer))
            while writes and (len(writes) > _WRITES_AHEAD or writes[0].done()):
                writes.popleft().result()
            yield answer
        if last is not None:
            last.result()
