"""A cut as an inequality in the model's own columns."""

from __future__ import annotations

from typing import NamedTuple

from gomory.cutting.text import sum_text
from gomory.numbers.exact import to_text


class Inequality(NamedTuple):
    """`coefficients . x <= bound`, in integers, for the model's `columns`."""

    coefficients: tuple[int, ...]
    bound: int
    columns: tuple[str, ...]

    def __repr__(self) -> str:
        left = sum_text(zip(self.coefficients, self.columns, strict=True))
        return f"{left} <= {to_text(self.bound)}"
