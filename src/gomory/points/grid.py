"""Every combination of some rows' values, made only as it is needed."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gomory.errors import InputError
from gomory.model import as_list, counted
from gomory.numbers.rationals import INT64_MAX, Rationals, affine, to_rationals


@dataclass(frozen=True)
class Steps:
    """An axis of evenly spaced values, `numerators / denominator`, that takes no memory."""

    numerators: range
    denominator: int = 1

    def __len__(self) -> int:
        return len(self.numerators)

    def __getitem__(self, index: NDArray[np.int64]) -> Rationals:
        steps = self.numerators
        return Rationals(affine(index, steps.step, steps.start), self.denominator)


class Grid:
    """Every combination of the given rows' values. The last row varies fastest.

    >>> Grid({"labour": range(22, 32), "wood": [27, 27.5]})
    <Grid: 20 points, labour (10) x wood (2)>
    """

    def __init__(self, axes: Mapping[str, Any]) -> None:
        if not isinstance(axes, Mapping) or not axes:
            raise InputError("a Grid needs a mapping from at least one row name to its values")
        self._axes = {name: _axis(name, values) for name, values in axes.items()}
        try:
            too_many = math.prod(self.shape) > INT64_MAX
        except OverflowError:
            too_many = True
        if too_many:
            raise InputError("a Grid can have at most 2**63 - 1 points")

    @property
    def rows(self) -> tuple[str, ...]:
        """The names of the rows that vary."""
        return tuple(self._axes)

    @property
    def shape(self) -> tuple[int, ...]:
        """How many values each row takes: reshape a sweep's arrays to this."""
        return tuple(map(len, self._axes.values()))

    def __len__(self) -> int:
        return math.prod(self.shape)

    def __repr__(self) -> str:
        axes = " x ".join(f"{name} ({len(axis):,})" for name, axis in self._axes.items())
        return f"<Grid: {counted(len(self), 'point')}, {axes}>"


def axes_of(grid: Grid) -> Mapping[str, Steps | Rationals]:
    """Return the values of each row that varies."""
    return grid._axes


def grid_columns(grid: Grid, start: int, stop: int) -> dict[str, Rationals]:
    """Return each row's values at the points from `start` up to `stop`."""
    if start >= stop:
        return {name: Rationals(np.empty(0, np.int64)) for name in grid._axes}
    columns = {}
    run = len(grid)
    for name, axis in grid._axes.items():
        run //= len(axis)  # The row keeps one value for this many points.
        first, last = start // run, (stop - 1) // run
        count = last - first + 1
        period = np.arange(min(count, len(axis))) + first % len(axis)
        values = axis[period % len(axis)]
        numerators = values.numerators
        if count > len(axis):
            numerators = np.tile(numerators, -(-count // len(axis)))[:count]
        if run > 1:
            lengths = np.full(count, run)
            lengths[0] -= start - first * run
            lengths[-1] -= (last + 1) * run - stop
            numerators = np.repeat(numerators, lengths)
        columns[name] = Rationals(numerators, values.denominator)
    return columns


def _axis(name: str, values: Any) -> Steps | Rationals:
    if isinstance(values, Steps | Rationals):
        return values
    if isinstance(values, range):
        return Steps(values)
    if not isinstance(values, np.ndarray) or values.ndim != 1:
        items = as_list(values, f"the values of row {name!r}")
        values = np.fromiter(items, dtype=object, count=len(items))
    return to_rationals(values, lambda index: f"value {index} of row {name!r}")
