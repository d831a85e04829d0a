"""The option `--parameter NAME=VALUE:TARGET=COEFFICIENT,...`."""

from __future__ import annotations

import re
from collections.abc import Sequence

import click

from gomory.errors import InputError
from gomory.model import Model
from gomory.numbers.exact import Number, parse
from gomory.points.inputs import Inputs
from gomory.points.parameter import Parameter

_FORM = "NAME=VALUE:TARGET=COEFFICIENT,..."
_MOVE = re.compile(r"(.+?)=([^,=]*)(?:,|$)", re.DOTALL)  # A name may have commas in it.
_PARTS = {"lower": "lower", "upper": "upper", "cost": "costs"}

parameter_option = click.option(
    "--parameter",
    multiple=True,
    metavar="NAME=VALUE:MOVES",
    help="Define a name that moves several rows, bounds or costs from its VALUE in the model, as "
    "in growth=1:jan=120,feb=90,chairs.upper=5. Repeat it for more.",
)


def read_inputs(model: Model, arguments: Sequence[str]) -> Inputs:
    """Return the model's names, with the parameters that the option defines."""
    plain, parameters = Inputs(model), {}
    for argument in arguments:
        try:
            name, parameter = _parameter(plain, argument)
            if name in parameters:
                raise InputError(f"the parameter {name!r} is repeated")
            parameters[name] = parameter
            Inputs(model, {name: parameter})
        except InputError as error:
            raise InputError(f"--parameter {argument[:80]}: {error}") from None
    return Inputs(model, parameters) if parameters else plain


def _parameter(inputs: Inputs, argument: str) -> tuple[str, Parameter]:
    name, _, rest = argument.partition("=")
    value, _, text = rest.partition(":")
    moves = list(_MOVE.finditer(text := text.strip()))
    if not (name.strip() and moves and moves[-1].end() == len(text)):
        raise InputError(f"expected {_FORM}")
    parts: dict[str, dict[str, Number]] = {part: {} for part in ("rows", *_PARTS.values())}
    for move in moves:
        target = str(inputs.headings.match([move[1].strip()])[0])
        column, _, kind = target.rpartition(".")
        if inputs.has_entries([target]):
            raise InputError(
                f"a parameter moves rows, bounds and costs, but {target!r} is a coefficient"
            )
        part, key = ("rows", target) if inputs.is_row(target) else (_PARTS[kind], column)
        if key in parts[part]:
            raise InputError(f"{target!r} is repeated")
        parts[part][key] = parse(move[2], f"the coefficient of {target!r}")
    return name.strip(), Parameter(parse(value, "VALUE"), **parts)
