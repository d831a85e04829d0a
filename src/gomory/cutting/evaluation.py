"""The recursion's values at many right-hand sides, like the paper's Tables 4 to 6."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from numpy.typing import NDArray

from gomory._kernel.base import Budget
from gomory._kernel.frank import Chain, ChainTable
from gomory.cutting.layout import Layout
from gomory.model import counted
from gomory.numbers.exact import to_text
from gomory.numbers.rationals import Integers, Rationals, affine, narrowed, quotients
from gomory.points.blocks import Points
from gomory.views.report import Report, abridged

_BLOCK = 1 << 16


class ArrayTable(Report):
    """Prints arrays that have one entry, or one row, for each line."""

    _labels = 0

    @abstractmethod
    def _columns(self) -> tuple[list[str], Sequence[NDArray[Any]]]:
        """Return a name for each column, and the arrays that hold them."""

    def _table(self) -> tuple[list[str], list[list[str]]]:
        header, arrays = self._columns()

        def line(index: int) -> list[str]:
            values = [
                value for array in arrays for value in array[index : index + 1].ravel().tolist()
            ]
            return [("no", "yes")[v] if isinstance(v, bool) else to_text(v) for v in values]

        return header, abridged(len(arrays[0]), line)


class Evaluation(ArrayTable):
    """Exact arrays with one entry, or one row, for each point: int64, or else object.

    `x` is always whole and `objective` always bounds the optimum. Where `valid`, `x` is feasible
    and therefore optimal. Where `infeasible`, the rows cannot be met in whole numbers at all.
    """

    def __init__(self, layout: Layout, chain: Chain, points: Points) -> None:
        table, budget = ChainTable(chain, points.count), Budget()
        fractional = []
        for index, block in enumerate(points.blocks(_BLOCK)):
            table.fill(layout.batch(block), budget)
            for i, column in enumerate(block.columns):
                if column.denominator != 1 or layout.form.row_scales[i] != 1:
                    fractional.append((index * _BLOCK, i, column))
        self.eta0, self.x, slack, objective, self.valid, self.infeasible = table.arrays()
        self.slack = _users_slack(layout, slack, fractional)
        self.objective = quotients(*layout.form.objectives(objective, None))
        self._names = layout.names

    def __len__(self) -> int:
        return len(self.valid)

    def _title(self) -> str:
        return f"The recursion at {counted(len(self), 'point')}: {int(self.valid.sum()):,} valid"

    def _columns(self) -> tuple[list[str], Sequence[NDArray[Any]]]:
        constants = [f"eta0_{k + 1}" for k in range(self.eta0.shape[1])]
        arrays = [self.eta0, self.x, self.slack, self.objective, self.valid]
        return [*constants, *self._names, "objective", "valid"], arrays


def _users_slack(
    layout: Layout, slack: Integers, parts: list[tuple[int, int, Rationals]]
) -> NDArray[Any]:
    """Undo the scaling of rows, and put back what rounding took from their right-hand sides.

    `parts` has the first point, the row and the values of each stretch that needs it.
    """
    for start, i, column in parts:
        scale, stop = int(layout.form.row_scales[i]), start + len(column)
        inward = -1 if layout.model.senses[i] == ">=" else 1
        factor = Fraction(inward * scale, column.denominator)
        lost = affine(column.numerators, factor.numerator).astype(object) % factor.denominator
        total = slack[start:stop, i].astype(object) * factor.denominator
        values = quotients(
            narrowed(total - inward * layout.signs[i] * lost), scale * factor.denominator
        )
        if values.dtype == object:
            slack = slack.astype(object, copy=False)
        slack[start:stop, i] = values
    return slack
