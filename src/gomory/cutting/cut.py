"""One Gomory cut of a tableau."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from gomory._kernel.budget import Budget
from gomory.cutting.text import sum_text
from gomory.exact import to_text

if TYPE_CHECKING:
    from gomory.cutting.tableau import Tableau


class Inequality(NamedTuple):
    """`coefficients . x <= bound`, in integers, for the model's `columns`."""

    coefficients: tuple[int, ...]
    bound: int
    columns: tuple[str, ...]

    def __repr__(self) -> str:
        left = sum_text(zip(self.coefficients, self.columns, strict=True))
        return f"{left} <= {to_text(self.bound)}"


class Cut:
    """The cut (8): `s = (-eta0 + eta . t) / denominator >= 0`, with t the non-basic variables.

    Cuts come from a `Tableau`, and two are equal if their numbers are.
    """

    def __init__(
        self,
        tableau: Tableau,
        entries: Sequence[int],
        multipliers: Sequence[int] | None = None,
        column: int | None = None,
    ) -> None:
        self.tableau = tableau
        self.eta0 = entries[0]
        self.eta = tuple(entries[1:])
        self.denominator = tableau.determinant
        if multipliers is not None:
            self.multipliers = tuple(multipliers)
        if column is not None:
            self._column = column

    @property
    def name(self) -> str:
        """The name of its slack."""
        return self.tableau._layout.unused(f"s{self.tableau._cutter.made + 1}")

    @cached_property
    def _column(self) -> int:
        """The pivot's column, from 1; 0 for the zero cut."""
        return self.tableau._cutter.entering(self._entries)

    @property
    def _entries(self) -> tuple[int, ...]:
        return (self.eta0, *self.eta)

    @property
    def entering(self) -> str | None:
        """The non-basic variable that the pivot makes basic; None for the zero cut."""
        return self.tableau.nonbasic[self._column - 1] if self._column else None

    @property
    def pivot(self) -> int:
        """That variable's entry in `eta`, which is the next denominator; 0 for the zero cut."""
        return self.eta[self._column - 1] if self._column else 0

    @cached_property
    def multipliers(self) -> tuple[int, ...]:
        """Multipliers of the basic rows that give this cut: of a single row, if one is found."""
        D, count = self.denominator, len(self.tableau.basic)
        singles = []
        for index, row in enumerate(self.tableau.rows):
            common, k = min((math.gcd(entry, D), k) for k, entry in enumerate(row))
            times = (
                self._entries[k] // common * pow(row[k] // common, -1, D // common) % (D // common)
            )
            if all((times * a - b) % D == 0 for a, b in zip(row, self._entries, strict=True)):
                singles.append((times, index))
        if singles:
            times, index = min(singles)
            return tuple(times * (i == index) for i in range(count))
        rest = [*self._entries, *[0] * count]
        for column, _, cut in self.tableau._group(multipliers=True)[1]:
            times = rest[column] // cut[column]
            rest = [(a - times * b) % D for a, b in zip(rest, cut, strict=True)]
        return tuple(-value % D for value in rest[len(self.eta) + 1 :])

    @cached_property
    def inequality(self) -> Inequality:
        """The cut in the model's own columns. Its slack is `bound - coefficients . x`."""
        coefficients, bound = self.tableau._cutter.inequality(self._entries, Budget())
        return Inequality(tuple(coefficients), bound, self.tableau._layout.model.columns)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Cut) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    @property
    def _key(self) -> tuple[int, ...]:
        return (self.denominator, *self._entries)

    def __str__(self) -> str:
        terms = [(-self.eta0, ""), *zip(self.eta, self.tableau._unknowns, strict=True)]
        return f"{self.name} = ({sum_text(terms)})/{to_text(self.denominator)}"

    def __repr__(self) -> str:
        return f"<Cut: {self}>"
