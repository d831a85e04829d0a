"""What the command line of `gomory sweep` asks for."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from gomory.errors import InputError
from gomory.numbers.exact import Number, parse
from gomory.points.grid import Grid, Steps
from gomory.points.row_names import RowNames


@dataclass(frozen=True)
class Options:
    """The command line."""

    model_file: str
    vary: tuple[str, ...]
    parameter: tuple[str, ...]
    points: str | None
    output: str | None
    plot: str | None
    prices: tuple[str, ...]
    audit: int | None
    exact: bool
    solutions: bool
    floats: bool
    decimal: str | None
    encoding: str | None
    tidy: bool | None
    tolerance: Number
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


def varied_grid(names: RowNames, arguments: Sequence[str]) -> Grid:
    """Read the values of --vary."""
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
