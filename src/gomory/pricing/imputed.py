"""Gomory-Baumol prices: the final reduced costs, passed back from the cuts to the model."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction

from gomory._kernel.base import Budget, OutOfTime
from gomory._kernel.frank import FrankSolver
from gomory.cutting.layout import Layout
from gomory.errors import InputError
from gomory.model import Model, counted
from gomory.numbers.exact import Number, simplify
from gomory.options import seconds, whole_number
from gomory.results import STATUS_WORDS, Status
from gomory.views.report import Report, cell


@dataclass(frozen=True, repr=False)
class BaumolPrices(Report):
    """Prices with `c = rows . A - columns` exactly, from a solve that kept `cuts` cuts.

    A row's price has the sign of the objective's change as its right-hand side grows. So when
    maximising with `<=` rows and `x >= 0`, no price is negative.
    """

    rows: tuple[Number, ...]
    columns: tuple[Number, ...]
    cuts: int
    _model: Model = field(compare=False)
    _labels = 2

    def _table(self) -> tuple[list[str], list[list[str]]]:
        lines = [
            [kind, name, cell(price)]
            for kind, names, prices in (
                ("row", self._model.rows, self.rows),
                ("column", self._model.columns, self.columns),
            )
            for name, price in zip(names, prices, strict=True)
        ]
        return ["", "name", "price"], lines

    def _title(self) -> str:
        return f"Gomory-Baumol prices, from {counted(self.cuts, 'cut')}"


def baumol_prices(
    model: Model, *, time_limit: float | None = None, max_cuts: int = 10_000
) -> BaumolPrices:
    """Solve a pure-integer model by Frank's method, and impute the cuts' prices.

    Where his recursion is valid these are the LP prices. Otherwise they depend on the cuts, and
    their digits grow with each one: more than `max_cuts` is an InputError. Running past
    `time_limit` seconds is a TimeoutError.

    >>> model = Model([4, 5, 1], [[3, 2, 0], [1, 4, 0], [3, 3, 1]], [28, 27, 36], maximize=True)
    >>> baumol_prices(model).rows
    (Fraction(1, 5), Fraction(2, 5), 1)
    """
    budget = Budget(seconds(time_limit, "time_limit"))
    layout, limit = Layout(model), whole_number(max_cuts, "max_cuts", 0)
    if layout.form.empty:
        raise InputError("the model is infeasible, so it has no Gomory-Baumol prices")
    try:
        solver = FrankSolver(layout.program, 0, budget)
        status, cuts, weights, denominator = solver.price(layout.point(model.b), limit, budget)
    except OutOfTime:
        raise TimeoutError(
            f"the cuts for Gomory-Baumol prices did not finish in {time_limit:g} seconds"
        ) from None
    if status == Status.LIMIT:
        raise InputError(f"Gomory-Baumol prices need more than max_cuts = {limit:,} cuts here")
    if status != Status.OPTIMAL:
        raise InputError(f"the model is {STATUS_WORDS[status]}, so it has no Gomory-Baumol prices")
    prices = [layout.in_objective_units(Fraction(weight, denominator)) for weight in weights]
    rows = zip(prices[layout.columns :], layout.form.row_scales, strict=True)
    return BaumolPrices(
        rows=tuple(simplify(price * scale) for price, scale in rows),
        columns=tuple(-price for price in prices[: layout.columns]),
        cuts=cuts,
        _model=model,
    )
