"""`gomory solve`."""

from __future__ import annotations

import time

import click

import gomory
from gomory.cli.common import (
    Numerals,
    Seconds,
    exact_option,
    json_option,
    load_model,
    model_argument,
    print_json,
    tidy_option,
    tolerance_option,
)
from gomory.cli.group import ANSWERED, UNPROVEN, tell
from gomory.cli.targets import check_outputs
from gomory.model import Model, counted
from gomory.numbers.exact import Number, to_float
from gomory.options import Deadline, seconds
from gomory.parametric.near_miss import near_miss
from gomory.results import STATUS_WORDS, Solution, Status
from gomory.transforms.widening import Tolerance
from gomory.views.tables import text_table


@click.command("solve")
@model_argument
@json_option
@click.option("--time-limit", type=Seconds(), help="Stop with the best point and the proven bound.")
@click.option(
    "--method",
    type=click.Choice(["auto", "cuts"]),
    default="auto",
    help="'cuts' uses cutting planes alone.",
)
@click.option("--all", "with_zeros", is_flag=True, help="Also list the variables that are zero.")
@click.option(
    "--certificate",
    type=click.Path(readable=False),
    metavar="FILE",
    help="Also write a proof in the VIPR format; FILE.gz is compressed.",
)
@exact_option
@tidy_option
@tolerance_option
def command(
    model_file: str,
    as_json: bool,
    time_limit: float | None,
    method: str,
    with_zeros: bool,
    certificate: str | None,
    exact: bool,
    tidy: bool | None,
    tolerance: Number,
) -> int:
    """Solve MODEL, an MPS or LP file, exactly."""
    if certificate is not None and (tolerance or method != "auto"):
        other = "--tolerance, which changes the model" if tolerance else f"--method {method}"
        raise click.UsageError(f"--certificate does not go with {other}")
    if certificate in ("", "-"):
        raise click.UsageError("--certificate needs the name of a file")
    check_outputs({"--certificate": certificate}, [model_file])
    model = load_model(model_file, tidy)
    began, deadline = time.monotonic(), Deadline(seconds(time_limit, "--time-limit"))
    if certificate is None:
        solution = gomory.solve(model, method=method, time_limit=time_limit, tolerance=tolerance)
    else:
        solution = gomory.certify(model, certificate, time_limit=time_limit)
    show_solution(model, solution, as_json=as_json, with_zeros=with_zeros, exact=exact)
    if certificate is not None and solution.status == Status.LIMIT:
        tell("the time ran out, so no certificate was written")
    is_infeasible = solution.status == Status.INFEASIBLE
    if is_infeasible and (hint := near_miss(model, time.monotonic() - began, deadline)):
        tell(hint + ", or try --tolerance 1e-12" * (not tolerance and _has_approximate(model)))
    return UNPROVEN if solution.status == Status.LIMIT else ANSWERED


def show_solution(
    model: Model, solution: Solution, *, as_json: bool, with_zeros: bool, exact: bool
) -> None:
    """Print one, for people or for programs."""
    if as_json:
        x = None if solution.x is None else dict(zip(model.columns, solution.x, strict=True))
        print_json(
            {
                "status": STATUS_WORDS[solution.status],
                "objective": solution.objective,
                "bound": solution.bound,
                "x": x,
            }
        )
    else:
        click.echo("\n".join(_report(model, solution, with_zeros, Numerals(exact))))


def _has_approximate(model: Model) -> bool:
    return Tolerance(model, 1).moves_model


def _report(model: Model, solution: Solution, with_zeros: bool, write: Numerals) -> list[str]:
    lines = [f"status     {STATUS_WORDS[solution.status]}"]
    if solution.objective is not None:
        lines.append(f"objective  {_readable(solution.objective, write)}")
    if solution.status == Status.LIMIT and solution.bound is not None:
        lines.append(f"bound      {_readable(solution.bound, write)}")
    if solution.x is not None:
        values = zip(model.columns, solution.x, strict=True)
        shown = [(name, write(value)) for name, value in values if value or with_zeros]
        if shown:
            lines += ["", text_table(("variable", "value"), shown)]
        if zeros := len(model.columns) - len(shown):
            lines.append(f"({counted(zeros, 'variable')} at 0)")
    return lines + write.note()


def _readable(value: Number, write: Numerals) -> str:
    text = write(value)
    return f"{text} (about {to_float(value):.10g})" if "/" in text else text
