"""`gomory explain`."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

import click

import gomory
from gomory.cli.common import Seconds, load_model, model_argument, tidy_option
from gomory.cli.criterion import load_criterion
from gomory.cli.group import ANSWERED, UNPROVEN
from gomory.cutting.formula import MAX_CUTS
from gomory.cutting.recursion import Recursion
from gomory.cutting.rules import RULES
from gomory.cutting.tableau import Cut, Tableau
from gomory.cutting.text import fraction_text, sum_text
from gomory.model import Model, counted
from gomory.numbers.exact import Number, to_text
from gomory.results import Solution, Status
from gomory.views.tables import text_table

_REPAIR_CUTS = 8  # Shown before the solver is left to finish.


@click.command("explain")
@model_argument
@click.option(
    "--criterion",
    metavar="NAME",
    default="frank",
    help=f"How cuts are chosen: {', '.join(RULES)}, or FILE.py:FUNCTION.",
)
@click.option("--latex", is_flag=True, help="Write the formulas in LaTeX.")
@click.option(
    "--time-limit",
    type=Seconds(),
    default=10.0,
    show_default=True,
    help="For the end of a repair that is too long to show.",
)
@tidy_option
def command(
    model_file: str, criterion: str, latex: bool, time_limit: float, tidy: bool | None
) -> int:
    """Take MODEL through Frank's method: each tableau, cut and pivot, then the formulas."""
    recursion = Recursion(load_model(model_file, tidy), load_criterion(criterion))
    _say(_problem(recursion.model), _relaxation(recursion.tableau))
    for cut in recursion.cuts:
        _say(_step(cut))
    _say(_arrival(recursion))
    solution = _repair(recursion.final, time_limit)
    _say(_verdict(recursion.model, solution), _formulas(recursion, latex))
    return UNPROVEN if solution.status == Status.LIMIT else ANSWERED


def _say(*parts: Iterable[str]) -> None:
    for part in parts:
        for paragraph in part:
            click.echo(paragraph + "\n")


def _heading(text: str) -> str:
    return f"{text}\n{'-' * len(text)}"


def _prose(text: str) -> str:
    return textwrap.fill(text, 88, break_long_words=False, break_on_hyphens=False)


def _block(text: object) -> str:
    return textwrap.indent(str(text), "    ")


def _listed(names: Sequence[str], values: Sequence[Number]) -> str:
    pairs = zip(names, values, strict=True)
    return ", ".join(f"{name} = {fraction_text(value)}" for name, value in pairs)


def _problem(model: Model) -> Iterator[str]:
    goal = sum_text([*zip(model.c, model.columns, strict=True), (model.offset, "")])
    lines = [f"{'maximise' if model.maximize else 'minimise'} z = {goal}"]
    for name, row, sense, b, width in zip(
        model.rows, model.A, model.senses, model.b, model.ranges, strict=True
    ):
        line = f"{sum_text(zip(row, model.columns, strict=True))} {sense} {fraction_text(b)}"
        if width is not None and sense != "=":
            line = f"{fraction_text(b - width if sense == '<=' else b + width)} {sense} {line}"
        lines.append(f"{name}: {line}")
    for name, low, high in zip(model.columns, model.lower, model.upper, strict=True):
        if (low, high) != (0, None):
            ends = ["" if end is None else fraction_text(end) for end in (low, high)]
            bounds = " <= ".join(filter(None, (ends[0], name, ends[1])))
            lines.append(bounds if any(ends) else f"{name} is free")
    yield _heading("The problem")
    yield _block("\n".join(lines))
    yield _prose(
        "Every variable is a whole number, and at least 0 unless shown otherwise. A row's name "
        "also stands for its slack, the distance between its two sides, counted in steps that "
        "make the row's numbers whole."
    )


def _relaxation(tableau: Tableau) -> Iterator[str]:
    yield _heading("The LP relaxation")
    yield _prose(
        "A tableau gives z and each basic variable as its first entry plus the other entries "
        "times their headings. At the tableau's point every heading is 0."
    )
    yield _block(tableau)
    yield _prose(
        f"With fractions allowed, the optimum is z = {fraction_text(tableau.objective)}. The basic "
        f"rows are whole numbers over the determinant D = {to_text(tableau.determinant)}."
        + (
            " A cut adds whole multiples of those rows and keeps only the fractional parts. Its "
            "slack is whole and at least 0 at every integer solution, and a pivot on it makes D "
            "smaller."
        )
        * (tableau.determinant > 1)
    )


def _step(cut: Cut) -> Iterator[str]:
    tableau, D = cut.tableau, to_text(cut.denominator)
    sources = sum_text(
        zip(cut.multipliers, (f"(row {name})" for name in tableau.basic), strict=True)
    )
    yield _heading(f"Cut {cut.name}, with D = {D}")
    yield _prose(f"The fractional parts of {sources} give the cut")
    yield _block(f"{cut} >= 0,  which says  {cut.inequality!r}")
    yield _block(text_table(*tableau._table(cut)))
    ratios = {
        name: fraction_text(Fraction(cost * cut.denominator, eta))
        for name, cost, eta in zip(tableau._movable, tableau.costs, cut.eta, strict=True)
        if name and eta
    }
    if not ratios:
        reason = (
            "Only fixed variables, such as an equality's slack, are in this cut. So it is a test "
            "of divisibility: there is no integer solution unless its constant is 0."
        )
    else:
        reason = (
            f"Raising {cut.name} by 1 would cost "
            + ", ".join(f"{ratio} through {name}" for name, ratio in ratios.items())
            + f". So {cut.entering} enters the basis."
        )
        if not cut.eta0:
            reason += " The constant is 0 at this b, but the pivot is needed for other b."
    yield _prose(f"{reason} The pivot is starred, and D falls to {to_text(cut.pivot)}.")


def _arrival(recursion: Recursion) -> Iterator[str]:
    if recursion.cuts:
        yield _heading(f"After {counted(len(recursion.cuts), 'cut')}, D = 1")
        yield _block(recursion.final)


def _repair(tableau: Tableau, time_limit: float) -> Solution:
    """Show steps (a) to (c) of the paper's section II, if the point needs them."""
    model, made = tableau._layout.model, 0
    if not tableau.feasible:
        _say([_heading("Repair")])
    while True:
        if not tableau.feasible:
            following = tableau.reoptimize()
            text = "A basic variable is outside its bounds, so z is only a bound. "
            if following is None:
                _say([_prose(text + "No dual simplex pivots can bring it within them.")])
                return Solution(Status.INFEASIBLE)
            tableau = following
            _say([_prose(text + "Dual simplex pivots lead to"), _block(tableau)])
        if all(value.denominator == 1 for value in tableau.x):
            return Solution(Status.OPTIMAL, tableau.objective, tableau.x, tableau.objective)
        if made == _REPAIR_CUTS:
            _say(["The rest is more of the same, and is left to Gomory's algorithm."])
            return gomory.solve(model, method="cuts", time_limit=time_limit)
        cut = tableau.choose("lexicographic")
        _say(_step(cut))
        tableau, made = tableau.pivot(cut), made + 1
        _say([_block(tableau)])


def _verdict(model: Model, solution: Solution) -> Iterator[str]:
    yield _heading("The answer")
    if solution.x is not None and solution.objective is not None:
        yield _prose(
            "The point is whole and within every bound, and no cut removed an integer solution. "
            f"So it is optimal: z = {fraction_text(solution.objective)} at "
            f"{_listed(model.columns, solution.x)}."
        )
    elif solution.status == Status.LIMIT:
        bound = "" if solution.bound is None else f" z is no better than {to_text(solution.bound)}."
        yield f"The time limit came first.{bound}"
    else:
        yield "There is no integer solution."


def _formulas(recursion: Recursion, latex: bool) -> Iterator[str]:
    yield _heading("Any right-hand side")
    if len(recursion.cuts) > MAX_CUTS:
        yield f"The formulas of more than {MAX_CUTS} cuts are too long to print."
        return
    formula = recursion.formula()
    yield _prose(
        "In the recursion's cuts, only the constants eta0 depend on the right-hand side. These "
        "formulas give whole values at any b, and a z that no integer solution beats. Wherever "
        "the values are also within their bounds, they are optimal. `%` is the remainder."
    )
    if latex:
        yield formula.latex()
        return
    yield _block(formula)
    if formula.E:
        entering = [cut.entering or "" for cut in reversed(recursion.cuts)]
        rows = [
            [f"eta0_{len(entering) - k}/{to_text(cut.pivot)}", *map(fraction_text, row)]
            for k, (cut, row) in enumerate(zip(reversed(recursion.cuts), formula.E, strict=True))
        ]
        yield _prose(
            "They come from the triangular matrix E: each label is its row times the headings."
        )
        yield _block(text_table(["E", *entering], rows))
