"""The short way in for points: from a call's own container to exact cells, and later to columns.

It serves a few points at a time, and tables so wide that work on each column would be the cost.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cache, cached_property, lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gomory.numbers.exact import Number, exact, to_float
from gomory.numbers.floats import NumberReader
from gomory.numbers.rationals import Rationals, repeated
from gomory.numbers.uneven import from_numbers
from gomory.points._cells import CellReader, Cells, cells_of
from gomory.points.batch import Batch, arrays_of
from gomory.points.blocks import Block
from gomory.points.inputs import Inputs
from gomory.variations import COST, LOWER, UPPER, Codes, OpenBounds, Place, value_of

MANY_POINTS = 128  # With the same costs and coefficients. Caches do not pay for fewer.
MOST_CELLS = 2**18  # At a time.
_WIDE = 8  # Names other than rows.
_PARAMETER = 8  # The bit in `Cells.kinds`.


class DirectReader:
    """Reads the points of one model. `point(b)` and `points` give None for those that it leaves."""

    def __init__(self, inputs: Inputs, reader: NumberReader) -> None:
        self._inputs, self._codes = inputs, Codes.of(inputs.model)
        self._parameters = list(inputs.parameters)
        codes, code_of = self._codes, partial(_code_of, inputs, self._codes, self._parameters)
        self._reader = CellReader(codes.first_bound, codes.first_cost, code_of, reader)
        self.point = self._reader.point

    @cached_property
    def _plan(self) -> Callable[..., Any]:
        return lru_cache(16)(partial(_plan, self._inputs, self._codes))

    @cached_property
    def _own_bounds(self) -> Callable[..., NDArray[Any]]:
        return cache(partial(_own_bounds, self._inputs))

    def points(self, points: Any) -> Cells | None:
        """Read a dictionary, a matrix or a Batch, unless caches would serve its points better."""
        if type(points) is dict:
            is_wide = len(points) > _WIDE and len(self._inputs.not_rows(points)) > _WIDE
            most = MOST_CELLS // len(points) if is_wide else MANY_POINTS - 1
            cells = self._reader.table(points, most)
        elif type(points) is np.ndarray and points.shape[1:] == (self._codes.first_bound,):
            is_few = 0 < len(points) < MANY_POINTS
            cells = self._reader.matrices([(points, 0, 1, None)], len(points)) if is_few else None
        elif type(points) is Batch and 0 < len(points) <= self.most_lines(points):
            cells = self.batch(points)
        else:
            return None
        return cells if cells is None or self.is_for_cells(cells) else None

    def most_lines(self, batch: Batch) -> int:
        """Return how many of its points are read at a time."""
        return max(MOST_CELLS // (sum(a.shape[1] for a in arrays_of(batch).values()) or 1), 1)

    def batch(self, batch: Batch) -> Cells | None:
        """Read all of it, but for bounds that are the model's own throughout."""
        codes = self._codes
        parts: list[tuple[NDArray[Any], int, int, NDArray[Any] | None]] = []
        for part, array in arrays_of(batch).items():
            if array.shape[1] != (codes.first_bound if part == "b" else codes.columns):
                return None
            if part in (LOWER, UPPER):
                differs = (array != self._own_bounds(part, array.dtype)).any(axis=0)
                parts.append((array, codes.code((part, 0)), 2, np.flatnonzero(differs)))
            else:
                parts.append((array, 0 if part == "b" else codes.code((COST, 0)), 1, None))
        return self._reader.matrices(parts, len(batch))

    def is_for_cells(self, cells: Cells) -> bool:
        """Whether they are few, or wide with costs and coefficients that do not repeat."""
        if cells.count < MANY_POINTS:
            return True
        codes = cells.column_codes()
        if sum(code >= self._codes.first_bound for code in codes) <= _WIDE or min(codes) < 0:
            return False
        return max(codes) < self._codes.first_cost or not cells.repeats(self._codes.first_cost)

    def moved(self, cells: Cells) -> Cells:
        """Return the model's numbers: without the parameters, and with their moves."""
        if not (self._parameters and cells.kinds(*self._codes.firsts) & _PARAMETER):
            return cells
        return cells.moved(self._plan(cells.names))

    def of_block(self, block: Block) -> Cells:
        """Return the model's numbers at one point that has been read the long way."""
        numbers = self._inputs.variations(1, block.columns, block.others).by_place()
        return cells_of(list(map(self._codes.code, numbers)), [c.item(0) for c in numbers.values()])

    def columns(self, cells: Cells) -> list[Rationals]:
        """Return a column for each row of the model, and then for each other name."""
        rows = [repeated(value, cells.count) for value in self._inputs.model.b]
        others = []
        for place, code in enumerate(cells.column_codes()):
            if 0 <= code < len(rows):
                rows[code] = column_of(cells.column(place))
            else:
                others.append(column_of(cells.column(place)))
        return rows + others


def column_of(values: Sequence[Number | float]) -> Rationals:
    """Return exact numbers as an array. A float infinity is a missing bound."""
    absent = np.array([type(value) is float for value in values])
    numbers = from_numbers([0 if isinstance(value, float) else value for value in values])
    if not absent.any():
        return numbers
    return OpenBounds(numbers, absent, 1 if values[int(absent.argmax())] > 0 else -1)


def _code_of(inputs: Inputs, codes: Codes, parameters: list[str], name: Any) -> int:
    place = inputs.place_of(name)
    return -1 - parameters.index(name) if place is None else codes.code(place)


def _plan(
    inputs: Inputs, codes: Codes, names: tuple[str, ...]
) -> list[tuple[int, Number, list[tuple[int, Number]]]]:
    """For each number that the names set or move, its constant and its multiples of them."""
    terms: dict[Place, list[tuple[int, Number]]] = {}
    constants: dict[Place, Number] = {}
    for column, name in enumerate(names):
        start = inputs.value(name) if name in inputs.parameters else None
        for place, weight in inputs.moves(name).items():
            own = value_of(inputs.model, place) or 0
            terms.setdefault(place, []).append((column, weight))
            constants[place] = constants.get(place, own) - (
                own if start is None else weight * start
            )
    return [(codes.code(place), constants[place], terms[place]) for place in terms]


def _own_bounds(inputs: Inputs, kind: str, dtype: np.dtype[Any]) -> NDArray[Any]:
    """Return the model's bounds as an array of some type would hold them; NaN if it cannot."""
    bounds = inputs.model.lower if kind == LOWER else inputs.model.upper
    missing = -math.inf if kind == LOWER else math.inf
    if dtype.kind != "f":
        return np.array([missing if bound is None else bound for bound in bounds], object)

    @cache
    def written(bound: Number | None) -> Any:
        with np.errstate(over="ignore"):
            value = dtype.type(missing if bound is None else to_float(bound))
        return (
            value if bound is None or (np.isfinite(value) and exact(value, "") == bound) else np.nan
        )

    return np.array(list(map(written, bounds)), dtype)
