"""Arguments and output that several commands use."""

from __future__ import annotations

import json
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import click

from gomory.formats.models.reading import read_model
from gomory.model import Model
from gomory.numbers.exact import to_text

_JSON_BITS = 14_000  # Python's own JSON reader refuses integers of more than 4,300 digits.


class Seconds(click.types.FloatParamType):
    """A time limit."""

    name = "seconds"

    def convert(self, value: Any, param: Any, ctx: Any) -> float:
        seconds = float(super().convert(value, param, ctx))
        if not seconds >= 0:
            self.fail(f"{value!r} is not a number of seconds, 0 or more", param, ctx)
        return seconds


model_argument = click.argument("model_file", metavar="MODEL", type=click.Path(readable=False))
json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print JSON, with exact numbers."
)
tidy_option = click.option(
    "--tidy/--no-tidy",
    default=None,
    help="Read 14.999999999999998 as 15, and the like. By default, only in a workbook.",
)


def load_model(path: str, tidy: bool | None) -> Model:
    """Read the file of a MODEL argument."""
    return read_model(path, tidy, "--tidy")


def print_json(document: Any) -> None:
    """Print whole numbers as JSON integers, and others as strings such as "2.5" or "2/3"."""
    click.echo(json.dumps(_exact_json(document), indent=2))


def _exact_json(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _exact_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_exact_json(item) for item in value]
    if isinstance(value, int | Fraction) and not isinstance(value, bool):
        whole = value.denominator == 1 and value.numerator.bit_length() <= _JSON_BITS
        return value.numerator if whole else to_text(value)
    return value
