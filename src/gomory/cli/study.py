"""`gomory study`."""

from __future__ import annotations

import errno
import os
import sys
from typing import Any

import click

from gomory.cli.common import Seconds, load_model, tidy_option
from gomory.cli.criterion import load_criterion
from gomory.cli.group import ANSWERED, UNPROVEN
from gomory.cli.targets import check_outputs
from gomory.criteria.families import KINDS, Family
from gomory.criteria.profiles import check_plot_path
from gomory.criteria.study import NamedModel, study
from gomory.cutting.criterion import Criterion
from gomory.cutting.rules import CLASSIC, RULES
from gomory.errors import InputError

_FAMILY_OPTIONS = ("count", "variables", "rows", "determinant")


@click.command("study", context_settings={"show_default": True})
@click.argument("files", metavar="[MODEL]...", nargs=-1, type=click.Path(readable=False))
@click.option(
    "--family",
    "kinds",
    type=click.Choice(list(KINDS)),
    multiple=True,
    help="Random models of this kind; 'group' if there is no MODEL. May be repeated.",
)
@click.option("--count", type=int, default=100, help="Models in each family.")
@click.option("--variables", type=int, default=5, help="Non-basic variables in each.")
@click.option("--rows", type=int, default=3, help="Rows, for packing, covering and product-mix.")
@click.option("--determinant", metavar="LOW:HIGH", default="10:100", help="D, for group problems.")
@click.option(
    "--criterion",
    "names",
    metavar="NAME",
    multiple=True,
    help=f"Any of {', '.join(RULES)}; or 'classic' for the first seven, which is the default; or "
    "FILE.py:FUNCTION for your own. Repeat the option or use commas.",
)
@click.option("--seed", type=int, default=0, help="For the families, samples and random cuts.")
@click.option("--residues", type=int, default=1000, help="Sample this many where D is larger.")
@click.option("--max-cuts", type=int, default=1000, help="For each recursion and each solve.")
@click.option("--time-limit", type=Seconds(), help="For each recursion and each solve.")
@click.option("--threads", type=int, help="By default, one for each core.")
@click.option("-o", "--output", metavar="FILE.csv", help="Write a line for each trial.")
@click.option("--plot", metavar="FILE", help="Draw failures and performance profiles.")
@click.option("--progress/--no-progress", default=None, help="By default, on a terminal.")
@tidy_option
def command(
    files: tuple[str, ...],
    kinds: tuple[str, ...],
    names: tuple[str, ...],
    output: str | None,
    plot: str | None,
    progress: bool | None,
    tidy: bool | None,
    **options: Any,
) -> int:
    """Compare cut-selection criteria on MODEL files or on seeded random models."""
    sizes = {name: options.pop(name) for name in _FAMILY_OPTIONS}
    sizes["determinant"] = _determinants(sizes["determinant"])
    families = [
        Family(kind, **sizes, seed=options["seed"]) for kind in kinds or ["group"] * (not files)
    ]
    if plot is not None:
        check_plot_path(plot)
    if output is not None and not output.lower().endswith(".csv"):
        raise InputError(f"{output}: the output's name must end in .csv")
    for path in (output, plot):
        if path is not None and not os.path.isdir(os.path.dirname(path) or "."):
            raise FileNotFoundError(errno.ENOENT, "its folder does not exist", path)
    scripts = [name.strip().rpartition(":")[0] for name in ",".join(names).split(",")]
    check_outputs({"-o": output, "--plot": plot}, [*files, *scripts])

    models = [NamedModel(path, load_model(path, tidy)) for path in files]
    shown = sys.stderr.isatty() if progress is None else progress
    found = study([*models, *families], _criteria(names), progress=shown, **options)
    try:
        if output is not None:
            found.to_csv(output)
        if plot is not None:
            found.plot(plot)
    finally:
        click.echo(found)
    return UNPROVEN if any(summary.limits for summary in found.summary.values()) else ANSWERED


def _determinants(text: str) -> tuple[int, int]:
    low, colon, high = text.partition(":")
    try:
        return int(low), int(high if colon else low)
    except ValueError:
        raise InputError(f"--determinant must be LOW:HIGH or one number, not {text!r}") from None


def _criteria(given: tuple[str, ...]) -> list[Criterion]:
    criteria: list[Criterion] = []
    for name in ",".join(given or ["classic"]).split(","):
        criteria += CLASSIC if name.strip() == "classic" else [load_criterion(name.strip())]
    return criteria
