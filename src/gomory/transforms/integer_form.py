"""The one place where a model goes into the kernel's integers, and answers come back."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from gomory._kernel.lp import Program
from gomory.model import Model, nonzeros
from gomory.numbers import _plain
from gomory.numbers._arrays import integers
from gomory.numbers.exact import Number, ratio, simplify
from gomory.numbers.rationals import Integers, Rationals, Scaled, affine, plus
from gomory.numbers.solutions import LongBlock, Solutions
from gomory.numbers.uneven import Ratios
from gomory.variations import COST, ENTRY, LOWER, ROW, UPPER, Place

Pinched: TypeAlias = NDArray[np.bool_] | None
EXACT, DOWN, UP = range(3)


class IntegerForm:
    """A model as a `Program`, which maximises over integer data.

    Kernel column j is `column_scales[j]` times the user's, which is 1 for an integer column. Kernel
    row i is `row_scales[i]` times the user's, and the kernel's objective is `objective_scale` times
    the user's without its offset; that scale is negative when minimising.

    A row of integer columns is `whole`: its activity is an integer, so any right-hand side can be
    rounded inwards. Other rows are scaled to clear `denominators`, those of the right-hand sides
    to come. With `reduce`, whole rows and the objective are also divided by their common factors;
    without it, whole rows clear `denominators` too, so that the LP is the user's own.
    `empty` says that some column has no value within its bounds, so that no b is feasible.

    Points may also set some `places`: bounds, then entries, then costs. The model has the loosest
    of those bounds, and for each such entry a number that it is always a multiple of. `finer` has a
    further denominator for the bounds of some columns.
    """

    def __init__(
        self,
        model: Model,
        denominators: Sequence[int] | None = None,
        *,
        reduce: bool = True,
        places: Sequence[Place] = (),
        finer: Mapping[int, int] | None = None,
    ) -> None:
        self.model = model
        self.pure = all(model.integer)
        self.whole = whole_rows(model)
        self.column_scales, lower, upper = _plain.whole_bounds(
            model.lower, model.upper, model.integer
        )
        for j, denominator in (finer or {}).items():
            factor = 1 if model.integer[j] else math.lcm(self.column_scales[j], denominator)
            if (factor := factor // self.column_scales[j]) > 1:
                self.column_scales[j] *= factor
                lower[j], upper[j] = (
                    None if v is None else v * factor for v in (lower[j], upper[j])
                )
        self.empty = any(
            low is not None and high is not None and low > high
            for low, high in zip(lower, upper, strict=True)
        )
        if self.empty:
            lower, upper = [0] * len(lower), [0] * len(upper)

        self.row_scales: list[Number] = []
        rows = []
        for i, entries in enumerate(nonzeros(model)):
            sense, width = model.senses[i], model.ranges[i]
            denominator = model.b[i].denominator if denominators is None else denominators[i]
            reduced = reduce and self.whole[i]
            cleared = 1 if reduced else math.lcm(denominator, (width or 0).denominator)
            scale, row = self._clear(entries, cleared, reduced)
            far = 0 if sense == "=" else None if width is None else math.floor(width * scale)
            lower.append(0 if sense == ">=" else None if far is None else -far)
            upper.append(far if sense == ">=" else 0)
            self.row_scales.append(scale)
            rows.append(row)

        scale, cleared_costs = self._clear(tuple(enumerate(model.c)), 1, reduce)
        sign = 1 if model.maximize else -1
        self.objective_scale = sign * scale
        objective = [sign * cost for _, cost in cleared_costs]
        self.places = places
        bounds = [(j, kind == UPPER) for kind, j in places if kind in (LOWER, UPPER)]
        varying, costs = ([at for kind, at in places if kind == each] for each in (ENTRY, COST))
        is_loose = any((upper if is_upper else lower)[j] is None for j, is_upper in bounds)
        self.program = Program(
            objective, rows, lower, upper, model.integer, bounds, varying, costs, is_loose
        )

    def rule(self, place: Place) -> tuple[Number, int, Number | None]:
        """Return how one number of a point goes into the kernel.

        That is its scale; whether it must then be EXACT, or is rounded DOWN or UP; and for a whole
        row with two sides, the most that rounding can take off without pinching it.
        """
        kind, at = place
        if kind == ROW:
            scale, sense, width = self.row_scales[at], self.model.senses[at], self.model.ranges[at]
            spare = 0 if sense == "=" else None if width is None else width * scale % 1
            return scale, (UP if sense == ">=" else DOWN) if self.whole[at] else EXACT, spare
        if kind in (LOWER, UPPER):
            rounding = (UP if kind == LOWER else DOWN) if self.model.integer[at] else EXACT
            return self.column_scales[at], rounding, None
        scale, j = (self.objective_scale, at) if kind == COST else (self.row_scales[at[0]], at[1])
        return (
            scale if self.column_scales[j] == 1 else Fraction(scale, self.column_scales[j]),
            EXACT,
            None,
        )

    def _clear(
        self, entries: tuple[tuple[int, Number], ...], denominator: int, reduce: bool
    ) -> tuple[Number, list[tuple[int, int]]]:
        """Scale a row to integers, by a multiple of `denominator` unless it is reduced."""
        scale, factor, row = _plain.cleared(entries, self.column_scales, denominator, reduce)
        return scale if factor == 1 else ratio(scale, factor), row

    def accepts(self, denominators: Sequence[int]) -> bool:
        """Whether right-hand sides with these denominators can be put in this form."""
        return self.pure or all(
            whole or scale % denominator == 0
            for whole, scale, denominator in zip(
                self.whole, self.row_scales, denominators, strict=True
            )
        )

    def sides(self, count: int, columns: Sequence[Rationals]) -> tuple[list[Scaled], Pinched]:
        """Return the kernel's b, row by row, and where a row is pinched, if anywhere.

        Rounding both sides of a two-sided row inwards can leave them one closer than in the
        program. That row is then pinched, and a pinched equality is infeasible.
        """
        sides: list[Scaled] = []
        pinched = None
        for i, column in enumerate(columns):
            if not (self.whole[i] and isinstance(column, Ratios)):
                multiple, rest = divmod(self.row_scales[i], column.denominator)
                if not rest:
                    sides.append(column.scaled(multiple))
                    continue
            near, short = self._round(i, column[:1] if column.is_repeated else column)
            sides.append((np.broadcast_to(near, count), 1))
            if short is not None and short.any():
                pinched = np.zeros((count, len(columns)), bool) if pinched is None else pinched
                pinched[:, i] = short
        return sides, pinched

    def _round(self, i: int, column: Rationals) -> tuple[Integers, Pinched]:
        scale = self.row_scales[i]
        sign = -1 if self.model.senses[i] == ">=" else 1
        factor = Fraction(sign * scale)
        near = column.floors(factor, Fraction(0))
        width = 0 if self.model.senses[i] == "=" else self.model.ranges[i]
        if width is None:
            return affine(near, sign), None
        far = column.floors(-factor, Fraction(width * scale))
        return affine(near, sign), far != affine(near, -1, math.floor(width * scale))

    def right_hand_sides(
        self, count: int, columns: Sequence[Rationals]
    ) -> tuple[Integers, Pinched]:
        """Do the same, with b as a matrix that has a line for each point."""
        sides, pinched = self.sides(count, columns)
        scaled = [affine(_unpaired(values), factor) for values, factor in sides]
        wide = any(values.dtype == object for values in scaled)
        b = np.empty((count, len(columns)), dtype=object if wide else np.int64)
        for i, values in enumerate(scaled):
            b[:, i] = values
        return b, pinched

    def right_hand_side(self, point: Sequence[Number]) -> list[int] | None:
        """Return the kernel's b for one point, or None if that needs more than rounding."""
        b = []
        for i, value in enumerate(point):
            scale, sense = self.row_scales[i], self.model.senses[i]
            near, rest = divmod(
                value.numerator * scale.numerator, value.denominator * scale.denominator
            )
            if rest and (not self.whole[i] or sense == "=" or self.model.ranges[i] is not None):
                return None
            b.append(near + 1 if rest and sense == ">=" else near)
        return b

    def objective(self, numerator: int, denominator: int = 1) -> Number:
        """Return the user's objective for the kernel's `numerator / denominator`."""
        scale = self.objective_scale
        value = ratio(numerator * scale.denominator, denominator * scale.numerator)
        return simplify(value + self.model.offset) if self.model.offset else value

    def objectives(
        self, numerators: Integers, denominators: Integers | None
    ) -> tuple[Integers, Integers | int]:
        """Do the same for arrays. No `denominators` means that all are 1."""
        factor, offset = 1 / Fraction(self.objective_scale), self.model.offset
        common = math.lcm(factor.denominator, offset.denominator)
        scale, shift = int(factor * common), int(offset * common)
        if scale == -1:  # That cannot overflow: no answer is -2**63.
            numerators, scale = -numerators, 1
        if denominators is None:
            return affine(numerators, scale, shift), common
        numerators = affine(numerators, scale)
        if shift:
            numerators = plus(numerators, affine(denominators, shift))
        return numerators, affine(denominators, common)

    def x(self, numerators: Sequence[int], denominator: int = 1) -> tuple[Number, ...]:
        """Return the user's columns for the kernel's `numerators / denominator`."""
        if self.pure and denominator == 1:
            return tuple(numerators)
        scaled = zip(numerators, self.column_scales, strict=True)
        return tuple(ratio(value, denominator * scale) for value, scale in scaled)

    def kernel_x(self, x: Sequence[Number]) -> list[Fraction]:
        """Return the kernel's columns for the user's."""
        return [Fraction(value * scale) for value, scale in zip(x, self.column_scales, strict=True)]

    def solutions(
        self,
        numerators: NDArray[np.int64],
        denominators: NDArray[np.int64] | None,
        long: Sequence[LongBlock],
        threads: int,
    ) -> Solutions:
        """Do the same for a job's arrays and long answers, which start with the objective."""
        blocks = [(indices, words[:, 1:]) for indices, words in long]
        return Solutions(numerators, denominators, self.column_scales, blocks, threads)


def whole_rows(model: Model) -> list[bool]:
    """Return whether each row has only integer columns."""
    return _plain.whole_rows(nonzeros(model), model.integer)


def _unpaired(values: Integers) -> Integers:
    return values if values.ndim == 1 else integers(values.view(np.uint64))
