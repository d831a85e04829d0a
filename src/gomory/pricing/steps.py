"""The flat part of the staircase: how far each row can move before the optimum does."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from gomory.model import Model
from gomory.numbers.exact import Number, simplify, to_text
from gomory.pricing.solved_model import SolvedModel
from gomory.transforms.derived import Row, held, variant
from gomory.views.report import Report, cell


@dataclass(frozen=True, repr=False)
class NextSteps(Report):
    """For each row alone: loosening it by `step` improves the optimum by `gain`, and less does not.

    Both are None if no amount helps. `spare` is how far the row can be tightened at no loss, or
    None if there is no end to that. None of the three is ever negative.
    """

    rows: tuple[str, ...]
    b: tuple[Number, ...]
    step: tuple[Number | None, ...]
    gain: tuple[Number | None, ...]
    spare: tuple[Number | None, ...]

    def _title(self) -> str:
        return "Next useful steps"

    def _table(self) -> tuple[list[str], list[list[str]]]:
        lines = zip(self.rows, self.b, self.step, self.gain, self.spare, strict=True)
        return ["row", "b", "step", "gain", "spare"], [
            [name, to_text(b), cell(step), cell(gain), cell(spare, "any")]
            for name, b, step, gain, spare in lines
        ]


def next_steps(model: Model, *, rows: Any = None, time_limit: float | None = None) -> NextSteps:
    """Find each row's smallest useful increase, and how much of it can be given up for free.

    Loosening raises the b of a `<=` row and lowers that of a `>=` row. An equality counts as `<=`
    when maximising and as `>=` when minimising. Where continuous columns make the optimum improve
    gradually, `step` is where that starts and `gain` is 0. `rows` has the names or shell patterns
    of the rows to look at; by default, all.

    >>> next_steps(Model([5], [[4]], [9], maximize=True))
    Next useful steps
    row  b  step  gain  spare
    r1   9     3     5      1
    """
    solved = SolvedModel(model, time_limit, "next steps", rows)
    rows = solved.chosen
    steps = [useful_step(solved, i) for i in rows]
    return NextSteps(
        rows=tuple(model.rows[i] for i in rows),
        b=tuple(model.b[i] for i in rows),
        step=tuple(step for step, _ in steps),
        gain=tuple(gain for _, gain in steps),
        spare=tuple(spare_amount(solved, i) for i in rows),
    )


def spare_amount(solved: SolvedModel, i: int) -> Number | None:
    """Return the most of resource i that a plan can leave while it earns the optimum."""
    rows = [*_others(solved, i), _using(solved, i, at_most=True), solved.earning()]
    x = solved.solve(solved.frugal([i], rows)).x
    return None if x is None else -solved.excess(i, x)


def useful_step(solved: SolvedModel, i: int) -> tuple[Number, Number] | tuple[None, None]:
    """Return the least excess of resource i among better plans, and the gain that it brings."""
    rows = [*_others(solved, i), _using(solved, i, at_most=False)]
    grain = solved.grain()
    if grain is None:
        step = _gradual_step(solved, i, rows)
    else:
        x = solved.solve(solved.frugal([i], [*rows, solved.earning(grain)])).x
        step = None if x is None else solved.excess(i, x)
    if step is None:
        return None, None
    b = list(solved.model.b)
    b[i] += solved.directions[i] * step
    return step, simplify(solved.profit(solved.best(solved.model.with_rhs(b))) - solved.optimum)


def _gradual_step(solved: SolvedModel, i: int, rows: list[Row]) -> Number | None:
    """Return the infimum of the excess over plans that are better by any amount at all.

    Given one such plan, hold its integer columns. The plans that are then no worse are a
    polyhedron, in which the better ones are dense, so a linear program gives their infimum. Repeat
    while a better plan lies strictly below that. Each round ends at a lower vertex, and only
    finitely many values can be taken there.
    """
    step = None
    x = solved.solve(solved.frugal([i], [*rows, solved.earning(1)])).x
    while x is not None or (x := _better_plan(solved, i, rows, step)) is not None:
        no_worse = held(solved.frugal([i], [*rows, solved.earning()]), x)
        step, x = solved.excess(i, solved.best(no_worse)), None
        if not step:
            break
    return step


def _better_plan(
    solved: SolvedModel, i: int, rows: list[Row], step: Number | None
) -> tuple[Number, ...] | None:
    """Find a plan that beats the optimum with an excess below `step`, both by the widest margin."""
    model, margin = solved.model, len(solved.model.c)
    earning, row, direction = solved.earning(), solved.rows[i], solved.directions[i]
    strict = [Row({**earning.terms, margin: -1}, ">=", earning.side)]
    if step is not None:
        terms = {j: direction * value for j, value in row.terms.items()}
        strict.append(Row({**terms, margin: 1}, "<=", direction * row.side + step))
    widest = variant(
        model,
        rows + strict,
        c=[0] * margin + [1],
        maximize=True,
        lower=[*model.lower, 0],
        upper=[*model.upper, 1],
        integer=[*model.integer, False],
    )
    x = solved.solve(widest).x
    return x[:margin] if x is not None and x[margin] else None


def _others(solved: SolvedModel, i: int) -> list[Row]:
    return solved.rows[:i] + solved.rows[i + 1 :]


def _using(solved: SolvedModel, i: int, *, at_most: bool) -> Row:
    """Return the constraint that a plan uses at most, or at least, all of resource i."""
    row = solved.rows[i]
    return Row(row.terms, "<=" if at_most == (solved.directions[i] > 0) else ">=", row.side)
