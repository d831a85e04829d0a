"""`gomory study`."""

from __future__ import annotations

import errno
import os
import sys
from typing import Any

import click
from click.core import ParameterSource

from gomory.cli.common import Seconds, load_model, tidy_option
from gomory.cli.criterion import load_criterion
from gomory.cli.group import ANSWERED, UNPROVEN
from gomory.cli.targets import check_outputs
from gomory.criteria.families import KINDS, Family
from gomory.criteria.gap_study import gap_study
from gomory.criteria.gap_trials import NOT_PROVEN
from gomory.criteria.profiles import check_plot_path
from gomory.criteria.study import study
from gomory.criteria.subjects import NamedModel
from gomory.cutting.criterion import Criterion
from gomory.cutting.rules import CLASSIC, ROW_RULES, RULES
from gomory.errors import InputError

_FAMILY_OPTIONS = ("count", "variables", "rows", "determinant", "edges")


@click.command("study", context_settings={"show_default": True})
@click.argument("files", metavar="[MODEL]...", nargs=-1, type=click.Path(readable=False))
@click.option(
    "--gap", is_flag=True, help="Add one cut at a time, and measure the share of the gap closed."
)
@click.option("--cuts", type=int, default=50, help="For each trial of --gap.")
@click.option(
    "--family",
    "kinds",
    type=click.Choice(list(KINDS)),
    multiple=True,
    help="Random models of this kind. With no MODEL it is 'group', or 'packing' for --gap. May be "
    "repeated.",
)
@click.option("--count", type=int, default=100, help="Models in each family.")
@click.option("--variables", type=int, default=5, help="Non-basic variables, periods or vertices.")
@click.option("--rows", type=int, default=3, help="For packings, covering and product-mix.")
@click.option("--determinant", metavar="LOW:HIGH", default="10:100", help="D, for group problems.")
@click.option("--edges", type=int, help="For max-cut. By default, three for each vertex.")
@click.option(
    "--criterion",
    "names",
    metavar="NAME",
    multiple=True,
    help=f"Any of {', '.join(RULES)}; or 'classic' for the first seven, which is the default; or "
    "FILE.py:FUNCTION for your own. Repeat the option or use commas. The default for --gap is "
    f"{', '.join(ROW_RULES)}.",
)
@click.option("--seed", type=int, default=0, help="For the families, samples and random cuts.")
@click.option("--residues", type=int, default=1000, help="Sample this many where D is larger.")
@click.option("--max-cuts", type=int, default=1000, help="For each recursion and each solve.")
@click.option("--time-limit", type=Seconds(), help="For each recursion, solve and trial.")
@click.option("--threads", type=int, help="By default, one for each core.")
@click.option("-o", "--output", metavar="FILE.csv", help="Write a line for each trial, or cut.")
@click.option("--plot", metavar="FILE", help="Draw failures and profiles, or the gap closed.")
@click.option("--progress/--no-progress", default=None, help="By default, on a terminal.")
@tidy_option
def command(
    files: tuple[str, ...],
    gap: bool,
    kinds: tuple[str, ...],
    names: tuple[str, ...],
    output: str | None,
    plot: str | None,
    progress: bool | None,
    tidy: bool | None,
    **options: Any,
) -> int:
    """Compare cut-selection criteria on MODEL files or on seeded random models."""
    _drop_unused(options, gap)
    sizes = {name: options.pop(name) for name in _FAMILY_OPTIONS}
    sizes["determinant"] = _determinants(sizes["determinant"])
    if not kinds and not files:
        kinds = ("packing" if gap else "group",)
    families = [Family(kind, **sizes, seed=options["seed"]) for kind in kinds]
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
    criteria = _criteria(names or (ROW_RULES if gap else CLASSIC))
    run = gap_study if gap else study
    found: Any = run([*models, *families], criteria, progress=shown, **options)
    try:
        if output is not None:
            found.to_csv(output)
        if plot is not None:
            found.plot(plot)
    finally:
        click.echo(found)
    stopped = any(summary.limits for summary in found.summary.values())
    unproven = gap and any(reason == NOT_PROVEN for _, reason in found.set_aside)
    return UNPROVEN if stopped or unproven else ANSWERED


def _drop_unused(options: dict[str, Any], gap: bool) -> None:
    """Remove the options of the other kind of study, which must not have been given."""
    source = click.get_current_context().get_parameter_source
    for name in ("residues", "max_cuts") if gap else ("cuts",):
        del options[name]
        if source(name) is not ParameterSource.DEFAULT:
            raise InputError(
                f"--{name.replace('_', '-')} does not apply to --gap, whose trials take --cuts cuts"
                if gap
                else "--cuts needs --gap; without it, the limit is --max-cuts"
            )


def _determinants(text: str) -> tuple[int, int]:
    low, colon, high = text.partition(":")
    try:
        return int(low), int(high if colon else low)
    except ValueError:
        raise InputError(f"--determinant must be LOW:HIGH or one number, not {text!r}") from None


def _criteria(given: tuple[str, ...]) -> list[Criterion]:
    criteria: list[Criterion] = []
    for name in ",".join(given).split(","):
        criteria += CLASSIC if name.strip() == "classic" else [load_criterion(name.strip())]
    return criteria
