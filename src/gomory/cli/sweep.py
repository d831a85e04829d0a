"""`gomory sweep`: its options. The work is in `sweep_run`, which loads Arrow."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import click

from gomory.cli.common import Seconds, model_argument
from gomory.errors import InputError
from gomory.exact import parse
from gomory.formats.names import RowNames
from gomory.model import Model
from gomory.parametric.grid import Grid, Steps

_BYTES = re.compile(r"([0-9]{1,15}(?:\.[0-9]+)?) *(?:([kmgt])i?)?b?", re.IGNORECASE)


class Bytes(click.types.IntParamType):
    """An amount of memory such as 512M or 2GB."""

    name = "size"

    def convert(self, value: Any, param: Any, ctx: Any) -> int:
        if not (match := _BYTES.fullmatch(str(value).strip())):
            self.fail(f"{value!r} is not a size such as 512M or 2G", param, ctx)
        return int(float(match[1]) * 1024 ** " kmgt".index((match[2] or " ").lower()))


@dataclass(frozen=True)
class Options:
    """The command line."""

    model_file: str
    vary: tuple[str, ...]
    points: str | None
    output: str | None
    plot: str | None
    solutions: bool
    decimal: str | None
    sheet: str | None
    time_limit: float | None
    point_time_limit: float | None
    method: str
    threads: int | None
    memory: int
    scheduler: str | None
    chunk_size: int | None
    progress: bool | None
    quiet: bool


@click.command("sweep")
@model_argument
@click.option(
    "--vary",
    multiple=True,
    metavar="ROW=FROM:TO[:STEP]",
    help="Vary a row, both ends included. Repeat it for a grid; the last row varies fastest.",
)
@click.option(
    "--points",
    type=click.Path(readable=False),
    metavar="FILE",
    help="A table of right-hand sides: CSV, TSV, Parquet, xlsx or .npy; - is standard input.",
)
@click.option(
    "-o",
    "--output",
    type=click.Path(readable=False),
    metavar="OUT",
    help="A .csv or .parquet file, or a FOLDER/ for a run that can resume.",
)
@click.option("--plot", metavar="FILE", help="Draw the objective along one row or over two.")
@click.option("--solutions/--no-solutions", default=True, help="Write the variables, or not.")
@click.option(
    "--decimal",
    type=click.Choice(["point", "comma"]),
    help="The table's decimal mark, where its numbers do not show it.",
)
@click.option("--sheet", metavar="NAME", help="The sheet of an xlsx workbook.")
@click.option("--time-limit", type=Seconds(), help="The time for the whole sweep.")
@click.option("--point-time-limit", type=Seconds(), help="The time for each point.")
@click.option(
    "--method",
    type=click.Choice(["auto", "frank"]),
    default="auto",
    help="'frank' tries Frank's recursion first.",
)
@click.option(
    "--threads",
    type=click.IntRange(min=1),
    metavar="N",
    help="By default every core; on a cluster, one for each task.",
)
@click.option("--memory", type=Bytes(), default="1G", help="The most for caches; 1G by default.")
@click.option("--scheduler", metavar="ADDRESS", help="Solve on the Dask cluster at this address.")
@click.option(
    "--chunk-size",
    type=click.IntRange(min=1),
    metavar="N",
    help="Points solved at a time; by default about half a second's worth.",
)
@click.option(
    "--progress/--no-progress", default=None, help="Show a progress bar; by default on a terminal."
)
@click.option("-q", "--quiet", is_flag=True, help="No progress bar and no summary.")
def command(**values: Any) -> int:
    """Solve MODEL exactly at many right-hand sides.

    The output has the input's columns, then status, objective and the variables. Without -o, a
    terminal gets a table and a pipe gets CSV.
    """
    options = Options(**values)
    if bool(options.vary) == (options.points is not None):
        raise click.UsageError("give either --vary ROW=FROM:TO[:STEP] or --points FILE")
    if options.vary and (options.decimal or options.sheet):
        raise click.UsageError("--decimal and --sheet go with --points")
    if options.model_file == options.points == "-":
        raise click.UsageError("the model and the points cannot both be standard input")
    from gomory.cli.sweep_run import run

    return run(options)


def varied_grid(model: Model, arguments: Sequence[str]) -> Grid:
    """Read the values of --vary."""
    names = RowNames(model.rows)
    axes = {}
    for argument in arguments:
        name, _, span = argument.rpartition("=")
        try:
            if not name or span.count(":") not in (1, 2):
                raise InputError("expected ROW=FROM:TO or ROW=FROM:TO:STEP")
            (row,) = names.match([name])
            if row in axes:
                raise InputError(f"the row {row!r} is repeated")
            axes[str(row)] = _steps(*span.split(":"))
        except InputError as error:
            raise InputError(f"--vary {argument[:80]}: {error}") from None
    return Grid(axes)


def _steps(first_text: str, last_text: str, step_text: str = "1") -> Steps:
    first, last, step = parse(first_text, "FROM"), parse(last_text, "TO"), parse(step_text, "STEP")
    if not step:
        raise InputError("STEP cannot be 0")
    if (count := (last - first) // step + 1) < 1:
        raise InputError("STEP leads away from TO; to count down, give a negative STEP")
    denominator = math.lcm(first.denominator, step.denominator)
    start, stride = int(first * denominator), int(step * denominator)
    return Steps(range(start, start + count * stride, stride), denominator)
