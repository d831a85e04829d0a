"""A pure-integer model as the cutting-plane methods see it: its integer form and its names."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from gomory._kernel.frank import Batch
from gomory.errors import InputError
from gomory.model import Model, check_model, nonzeros
from gomory.numbers.exact import Number, simplify
from gomory.numbers.rationals import Rationals, narrowed
from gomory.points.blocks import Block
from gomory.transforms.integer_form import IntegerForm


class Layout:
    """Variables are numbered as in the kernel: the columns, then one for each row.

    Without `reduce` the rows are the user's, each scaled only to clear its denominators.
    """

    def __init__(self, model: Model, *, reduce: bool = False) -> None:
        self.model = check_pure(model)
        self.form = IntegerForm(model, reduce=reduce)
        self.program = self.form.program
        self.columns, self.rows = len(model.c), len(model.b)
        self._reduce = reduce

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (self.model, self._reduce)

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Each variable's name. A row that shares a column's gains underscores."""
        taken = set(self.model.columns)
        rows = []
        for name in self.model.rows:
            while name in taken:
                name += "_"
            taken.add(name)
            rows.append(name)
        return (*self.model.columns, *rows)

    @cached_property
    def coefficient_names(self) -> tuple[str, ...]:
        """What a cut's coefficients are called among its features."""
        return tuple(f"coefficient:{name}" for name in self.model.columns)

    def unused(self, name: str) -> str:
        """Return `name`, with underscores if a variable has it."""
        while name in self.names:
            name += "_"
        return name

    @cached_property
    def signs(self) -> tuple[int, ...]:
        """Each row's slack is its sign times `A x - b`."""
        return tuple(
            1 if sense == ">=" and width != 0 else -1
            for sense, width in zip(self.model.senses, self.model.ranges, strict=True)
        )

    def batch(self, block: Block) -> Batch:
        """Put points into the kernel's integers."""
        if block.matrix is not None and all(scale == 1 for scale in self.form.row_scales):
            return Batch(self.program, block.matrix)
        return Batch(self.program, *self.form.right_hand_sides(block.count, block.columns))

    def point(self, b: Sequence[Number]) -> Batch:
        """Do the same for one point."""
        scaled = [value * scale for value, scale in zip(b, self.form.row_scales, strict=True)]
        if all(value.denominator == 1 for value in scaled):
            return Batch(self.program, np.array([[int(value) for value in scaled]], dtype=object))
        columns = [
            Rationals(narrowed(np.array([value.numerator], dtype=object)), value.denominator)
            for value in b
        ]
        return self.batch(Block(1, columns))

    def activities(self, x: Sequence[Number]) -> list[Number]:
        """Return `A x`."""
        return [sum(value * x[j] for j, value in row) for row in nonzeros(self.model)]

    def in_objective_units(self, value: Number) -> Number:
        """Return a change in the kernel's objective as a change in the user's."""
        return simplify(Fraction(value) / self.form.objective_scale)


def _rebuild(model: Model, reduce: bool) -> Layout:
    return Layout(model, reduce=reduce)


def check_pure(model: Model) -> Model:
    """Return `model` if all of its columns are integer."""
    if not all(check_model(model).integer):
        raise InputError(
            f"column {model.columns[model.integer.index(False)]!r} is continuous, "
            "but Gomory's cuts and Frank's method need every column to be integer"
        )
    return model
