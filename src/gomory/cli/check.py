"""`gomory check`."""

from __future__ import annotations

import click

import gomory
from gomory.cli.common import exact_option, json_option, load_model, model_argument, tidy_option
from gomory.cli.group import ANSWERED, UNPROVEN
from gomory.cli.solve import show_solution
from gomory.results import Status


@click.command("check")
@model_argument
@click.argument("certificate", metavar="FILE", type=click.Path(readable=False))
@json_option
@exact_option
@tidy_option
def command(
    model_file: str, certificate: str, as_json: bool, exact: bool, tidy: bool | None
) -> int:
    """Check FILE, a certificate in the VIPR format, and show what it proves about MODEL."""
    model = load_model(model_file, tidy)
    solution = gomory.check(model, certificate)
    show_solution(model, solution, as_json=as_json, with_zeros=False, exact=exact)
    return UNPROVEN if solution.status == Status.LIMIT else ANSWERED
