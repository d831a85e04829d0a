"""`gomory sweep`: its options. The work is in `sweep_run`, which loads Arrow."""

from __future__ import annotations

import re
from typing import Any

import click

from gomory.cli.common import Seconds, exact_option, model_argument, tidy_option, tolerance_option
from gomory.cli.parameters import parameter_option
from gomory.cli.sweep_options import Options
from gomory.options import address_limit

_LEAST_ADDRESS_SPACE = 384 * 2**20  # With less, Arrow may abort as it loads.
_PLOT_ADDRESS_SPACE = 192 * 2**20  # Without this much more, OpenBLAS may abort in Matplotlib.
_BYTES = re.compile(r"([0-9]{1,15}(?:\.[0-9]+)?) *(?:([kmgt])i?)?b?", re.IGNORECASE)


class Bytes(click.types.IntParamType):
    """An amount of memory such as 512M or 2GB."""

    name = "size"

    def convert(self, value: Any, param: Any, ctx: Any) -> int:
        if not (match := _BYTES.fullmatch(str(value).strip())):
            self.fail(f"{value!r} is not a size such as 512M or 2G", param, ctx)
        return int(float(match[1]) * 1024 ** " kmgt".index((match[2] or " ").lower()))


class Count(click.types.IntParamType):
    """A whole number from 1 to what a machine can count."""

    def convert(self, value: Any, param: Any, ctx: Any) -> int:
        count = int(super().convert(value, param, ctx))
        if not 1 <= count < 2**63:
            self.fail(f"{value} is not in the range from 1 to 2**63 - 1", param, ctx)
        return count


class CodePage(click.types.StringParamType):
    """The name of a text encoding."""

    name = "encoding"

    def convert(self, value: Any, param: Any, ctx: Any) -> str:
        try:
            "a".encode(value)
        except (LookupError, ValueError):
            self.fail(f"{value!r} is not an encoding such as cp1250 or shift_jis", param, ctx)
        return str(value)


@click.command("sweep")
@model_argument
@click.option(
    "--vary",
    multiple=True,
    metavar="ROW=FROM:TO[:STEP]",
    help="Vary a row, a parameter, or COLUMN.lower, .upper, .cost or .in.ROW. "
    "Both ends are included. "
    "Repeat it for a grid; the last varies fastest.",
)
@parameter_option
@click.option(
    "--points",
    type=click.Path(readable=False),
    metavar="FILE",
    help="A table of points: CSV, TSV, Parquet, Feather, xlsx or .npy; - is standard input.",
)
@click.option(
    "-o",
    "--output",
    type=click.Path(readable=False),
    metavar="OUT",
    help="A .csv or .parquet file, or a FOLDER/ for a run that can resume.",
)
@click.option("--plot", metavar="FILE", help="Draw the objective along one row or over two.")
@click.option(
    "--prices",
    multiple=True,
    metavar="ROWS",
    help="Add the fixed-integer prices of these rows: names or patterns, with commas between.",
)
@click.option(
    "--audit",
    type=Count(),
    metavar="N",
    help="Certify N points drawn at random, and check the results against those proofs.",
)
@exact_option
@click.option("--solutions/--no-solutions", default=True, help="Write the variables, or not.")
@click.option(
    "--floats",
    is_flag=True,
    help="Round fractions: doubles in Parquet, decimals in CSV, never p/q.",
)
@click.option(
    "--decimal",
    type=click.Choice(["point", "comma"]),
    help="The table's decimal mark, where its numbers do not show it.",
)
@click.option(
    "--encoding",
    type=CodePage(),
    metavar="NAME",
    help="The code page, such as cp1250, of a table or a model that is not Unicode.",
)
@tidy_option
@tolerance_option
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
    type=Count(),
    metavar="N",
    help="By default every core; on a cluster, one for each task.",
)
@click.option("--memory", type=Bytes(), default="1G", help="The most for caches; 1G by default.")
@click.option("--scheduler", metavar="ADDRESS", help="Solve on the Dask cluster at this address.")
@click.option(
    "--chunk-size",
    type=Count(),
    metavar="N",
    help="Points solved at a time; by default about half a second's worth.",
)
@click.option(
    "--progress/--no-progress", default=None, help="Show a progress bar; by default on a terminal."
)
@click.option("-q", "--quiet", is_flag=True, help="No progress bar and no summary.")
def command(**values: Any) -> int:
    """Solve MODEL exactly at many right-hand sides, bounds or costs.

    The output has the input's columns, then status, objective and the variables. Without -o, a
    terminal gets a table and a pipe gets CSV.
    """
    options = Options(**values)
    if bool(options.vary) == (options.points is not None):
        raise click.UsageError("give either --vary ROW=FROM:TO[:STEP] or --points FILE")
    if options.vary and (options.decimal or options.sheet):
        raise click.UsageError("--decimal and --sheet go with --points")
    if options.prices and options.method != "auto":
        raise click.UsageError("--prices is for mixed models, which --method frank does not take")
    if options.audit and options.tolerance:
        raise click.UsageError("--audit does not go with --tolerance, which changes the model")
    if options.model_file == options.points == "-":
        raise click.UsageError("the model and the points cannot both be standard input")
    least = _LEAST_ADDRESS_SPACE + _PLOT_ADDRESS_SPACE * bool(options.plot)
    if (address_limit() or least) < least:
        raise MemoryError
    from gomory.cli.sweep_run import run

    return run(options)
