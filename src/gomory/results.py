"""What a solve and a sweep return."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from gomory.errors import require
from gomory.model import Model, counted, objective_denominator
from gomory.numbers.exact import Number, ratio, to_text
from gomory.numbers.later import Later, settled_state
from gomory.numbers.rationals import Integers, Rationals, quotients, to_floats
from gomory.numbers.solutions import Solutions
from gomory.numbers.uneven import Ratios
from gomory.variations import OpenBounds, Variations
from gomory.views.report import Report, abridged

_Statistics: TypeAlias = dict[str, dict[str, int]]


class Status(IntEnum):
    """How a solve ended. The codes are SciPy's."""

    OPTIMAL = 0
    LIMIT = 1
    INFEASIBLE = 2
    UNBOUNDED = 3


STATUS_WORDS = tuple(status.name.lower() for status in Status)


@dataclass(frozen=True, repr=False)
class Solution:
    """The answer at one right-hand side.

    `objective` and `x` are None without a feasible point, and for an unbounded model. `bound` is
    the objective value that is proven to be unbeatable: the optimum, or under `Status.LIMIT` the
    best bound so far. It is None where there is none.
    """

    status: Status
    objective: Number | None = None
    x: tuple[Number, ...] | None = None
    bound: Number | None = None

    def __repr__(self) -> str:
        parts = [STATUS_WORDS[self.status]]
        if self.objective is not None:
            parts.append(f"objective={to_text(self.objective)}")
        if self.x is not None:
            more = ", ..." if len(self.x) > 20 else ""
            parts.append(f"x=({', '.join(map(to_text, self.x[:20]))}{more})")
        if self.status == Status.LIMIT and self.bound is not None:
            parts.append(f"bound={to_text(self.bound)}")
        return f"<Solution: {', '.join(parts)}>"


class Sweep(Report):
    """The answers at many right-hand sides, as arrays with one entry for each point.

    Exact arrays are int64, or object when a value does not fit or is fractional. At a point
    with no feasible solution `objective` and `x_float` are NaN, and `numerator` and `x` are 0.

    `statistics` is for diagnosis. For each engine of the solver it has the points that it tried,
    those that it won, and its work, in rough nanoseconds.
    """

    _labels = 0
    model: Model
    status: NDArray[np.uint8]
    _limits: dict[int, tuple[bool, Number | None]]
    numerator = Later[Integers]()
    denominator = Later[Integers]()
    routes = Later[dict[str, int]]()
    statistics = Later[_Statistics]()
    _points = Later[Sequence[Rationals]]()
    _solutions = Later[Solutions | None]()
    _variations = Later[Variations | None]()
    _others: tuple[str, ...] = ()
    _in_full: Sweep | None = None

    def __init__(
        self,
        model: Model,
        points: Sequence[Rationals] | Callable[[], Sequence[Rationals]],
        status: NDArray[np.uint8],
        numerator: Integers | Callable[[], Integers],
        denominator: Integers | Callable[[], Integers],
        x: Solutions | NDArray[Any] | Callable[[], Solutions] | None,
        routes: dict[str, int] | Callable[[], dict[str, int]],
        limits: dict[int, tuple[bool, Number | None]],
        others: tuple[str, ...] = (),
        variations: Callable[[], Variations] | None = None,
        statistics: _Statistics | Callable[[], _Statistics] | None = None,
    ) -> None:
        """Sweeps come from `ValueFunction`.

        `points` has a column for each row of the model and then for each of `others`, which make
        the `variations`. `limits` says, for each stopped point that has either, whether a feasible
        solution was found and what bound was proven.
        """
        vars(self).update(
            model=model,
            status=status,
            numerator=numerator,
            denominator=denominator,
            routes=routes,
            statistics=statistics or {},
            _points=points,
            _solutions=Solutions(x) if isinstance(x, np.ndarray) else x,
            _limits=limits,
            _others=others,
            _variations=variations,
        )

    def __getstate__(self) -> dict[str, Any]:
        return {k: value for k, value in settled_state(self).items() if k not in ("x", "x_float")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"_variations": None, "statistics": {}} | state)
        if "_solutions" not in state:  # Version 0.1.0 stored `x` itself.
            self._solutions = None if state["x"] is None else Solutions(state["x"])

    @cached_property
    def x(self) -> NDArray[Any] | None:
        """The exact solutions, one row for each point. None without `solutions`."""
        return None if self._solutions is None else self._solutions.exact()

    @cached_property
    def x_float(self) -> NDArray[np.float64] | None:
        """The floats nearest to `x`, which are far quicker to make where it has fractions."""
        return None if self._solutions is None else self._solutions.floats(self._found)

    @cached_property
    def _found(self) -> NDArray[np.bool_]:
        """Whether each point has a feasible solution."""
        found: NDArray[np.bool_] = self.status == Status.OPTIMAL.value
        found[[index for index, (feasible, _) in self._limits.items() if feasible]] = True
        return found

    @cached_property
    def objective(self) -> NDArray[np.float64]:
        """The objective as floats, for plots and averages."""
        values = to_floats(self.numerator, self.denominator)
        values[~self._found] = np.nan
        return values

    def __len__(self) -> int:
        return len(self.status)

    def __getitem__(self, index: int) -> Solution:
        index = operator.index(index)
        if not -len(self) <= index < len(self):
            raise IndexError(f"point {index} is outside a sweep of {counted(len(self), 'point')}")
        index %= len(self)
        status = Status(self.status[index])
        feasible, bound = self._limits.get(index, (status == Status.OPTIMAL, None))
        if not feasible:
            return Solution(status, bound=bound)
        objective = ratio(int(self.numerator[index]), int(self.denominator[index]))
        x = None if self._solutions is None else self._solutions.line(index)
        return Solution(status, objective, x, objective if status == Status.OPTIMAL else bound)

    def __iter__(self) -> Iterator[Solution]:
        return map(self.__getitem__, range(len(self)))

    def to_frame(self, *, exact: bool = True) -> Any:
        """Return a pandas frame: any other names, the rows, status, objective and the columns.

        Whole numbers are nullable Int64, and other columns hold ints and Fractions. Without
        `exact`, a column that can hold a fraction is float64. Points with no feasible solution have
        missing values.
        """
        pandas = require("pandas", "pandas")

        def masked(values: NDArray[Any]) -> Any:
            if values.dtype == object:
                return np.where(self._found, values, np.array(None))
            return pandas.arrays.IntegerArray(values.copy(), ~self._found)

        data = [_frame_column(column, exact) for column in self._shown]
        data.append(pandas.Categorical.from_codes(self.status, STATUS_WORDS))
        is_fixed = self._variations is None or not self._variations.moves_objective
        if exact or (is_fixed and objective_denominator(self.model) == 1):
            data.append(masked(quotients(self.numerator, self.denominator)))
        else:
            data.append(self.objective)
        if exact and self.x is not None:
            data.extend(map(masked, self.x.T))
        elif self._solutions is not None:
            for j, whole in enumerate(self.model.integer):
                if whole or self.x_float is None:
                    data.append(masked(quotients(*self._solutions.column(j))))
                else:
                    data.append(self.x_float[:, j])
        return pandas.DataFrame(dict(zip(self._header(), data, strict=True)))

    @property
    def _shown(self) -> Sequence[Rationals]:
        """The other names' values, and then the rows with their moves."""
        if self._variations is None:
            return self._points
        return [*self._points[len(self.model.rows) :], *self._variations.rows]

    def _header(self) -> list[str]:
        columns = () if self._solutions is None else self.model.columns
        return output_names((*self._others, *self.model.rows), columns)

    def _table(self) -> tuple[list[str], list[list[str]]]:
        width = len(self._header())

        def line(index: int) -> list[str]:
            solution = self[index]
            values = (column.item(index) for column in self._shown)
            cells = [str(value) if isinstance(value, float) else to_text(value) for value in values]
            cells.append(STATUS_WORDS[solution.status])
            if solution.objective is not None:
                cells.extend(map(to_text, (solution.objective, *(solution.x or ()))))
            return cells + [""] * (width - len(cells))

        return self._header(), abridged(len(self), line)

    def _title(self) -> str:
        counts = np.bincount(self.status, minlength=len(Status))
        parts = [f"{n:,} {word}" for n, word in zip(counts, STATUS_WORDS, strict=True) if n]
        return f"Sweep of {counted(len(self), 'point')}: {', '.join(parts)}".rstrip(": ")


def _frame_column(column: Rationals, exact: bool) -> NDArray[Any]:
    if exact:
        return column.to_array()
    if isinstance(column, OpenBounds):
        return np.where(column.absent, column.side * np.inf, to_floats(*column.values.parts()))
    is_whole = not isinstance(column, Ratios) and column.denominator == 1
    return column.to_array() if is_whole else to_floats(*column.parts())


def has_solution(sweep: Sweep) -> NDArray[np.bool_]:
    """Return whether each point has a feasible solution."""
    return sweep._found


def solutions_of(sweep: Sweep) -> Solutions | None:
    """Return what `x` is made from."""
    return sweep._solutions


def keeps_x(sweep: Sweep) -> bool:
    """Whether it has solutions. Asking does not build them."""
    return vars(sweep)["_solutions"] is not None


def kept_solutions(sweep: Sweep) -> Solutions:
    """Return what `x` is made from, in a sweep that keeps it."""
    assert sweep._solutions is not None
    return sweep._solutions


def points_of(sweep: Sweep) -> Sequence[Rationals]:
    """Return the points as they were given: a column for each of `names_of`."""
    return sweep._points


def names_of(sweep: Sweep) -> tuple[str, ...]:
    """Return the model's rows, and then the other names that the points have."""
    return (*sweep.model.rows, *sweep._others)


def variations_of(sweep: Sweep) -> Variations:
    """Return the model's numbers at the points."""
    return sweep._variations or Variations(len(sweep), sweep._points)


def in_full(sweep: Sweep) -> Sweep:
    """Return the sweep with any rows and columns that a tool's user does not see."""
    return sweep if sweep._in_full is None else sweep._in_full


def as_part_of(sweep: Sweep, whole: Sweep) -> Sweep:
    """Note that a sweep leaves out some rows and columns of another, and return it."""
    sweep._in_full = whole
    return sweep


def limits_of(sweep: Sweep) -> dict[int, tuple[bool, Number | None]]:
    """Return what is known at the points that were stopped part-way."""
    return sweep._limits


def output_names(inputs: Sequence[str], columns: Sequence[str]) -> list[str]:
    """Name a results table: the inputs, `status`, `objective`, then the model's columns.

    `status` and `objective` keep their names; any other name that is taken gains underscores.
    """
    taken = {"status", "objective"}
    names = []
    for name in (*inputs, *columns):
        while name in taken:
            name += "_"
        taken.add(name)
        names.append(name)
    return [*names[: len(inputs)], "status", "objective", *names[len(inputs) :]]
