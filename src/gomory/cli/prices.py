"""`gomory prices`."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import click

import gomory
from gomory.cli.common import (
    Seconds,
    json_option,
    load_model,
    model_argument,
    print_json,
    tidy_option,
)
from gomory.cli.group import ANSWERED, UNPROVEN
from gomory.errors import InputError
from gomory.model import Model
from gomory.numbers.exact import to_text
from gomory.parametric.marginals import KINDS
from gomory.pricing.solved_model import SolvedModel
from gomory.pricing.steps import spare_amount, useful_step
from gomory.results import STATUS_WORDS, Status
from gomory.views.report import cell
from gomory.views.tables import text_table

_MEANINGS = {
    "up": "the objective at b + 1, less the objective at b",
    "down": "the objective at b, less the objective at b - 1",
    "lp": "the price of one unit if nothing had to be whole",
    "psi": "lp - up: what whole numbers take from that price",
    "step": "the least loosening of the row that improves the objective",
    "gain": "that improvement; 0 if it starts gradually",
    "spare": "how far the row can be tightened at no loss",
    "allowance": "a b with the same objective that wastes nothing",
    "below": "a two-part tariff: the price of each unit up to the allowance",
    "above": "the price beyond it; at these two, no other amounts pay better",
    "baumol": "the Gomory-Baumol price: no variable shows a profit at these",
    "fixed": "the price of one unit with the integer variables held where they are",
}


@click.command("prices")
@model_argument
@json_option
@click.option(
    "--time-limit",
    type=Seconds(),
    default=60,
    show_default=True,
    help="For each kind of price; 'inf' is no limit. What is not proven by then is left out.",
)
@tidy_option
def command(model_file: str, as_json: bool, time_limit: float, tidy: bool | None) -> int:
    """Show what each row of MODEL, an MPS or LP file, is worth."""
    survey = _Survey(load_model(model_file, tidy), time_limit)
    if as_json:
        print_json(survey.document())
    else:
        click.echo("\n".join(survey.lines()))
    return UNPROVEN if survey.unproven else ANSWERED


class _Survey:
    """Every price that can be found, by row and by column. One that is not found has no key."""

    def __init__(self, model: Model, time_limit: float) -> None:
        self._model, self._time_limit = model, time_limit
        self._rows: list[dict[str, Any]] = [
            {"sense": sense, "b": b, "range": width}
            for sense, b, width in zip(model.senses, model.b, model.ranges, strict=True)
        ]
        self._columns: list[dict[str, Any]] = [{} for _ in model.columns]
        self._notes: list[str] = []
        self._efficient: bool | None = None
        z = gomory.ValueFunction(model)
        self._solution = z(time_limit=time_limit)
        self.unproven = self._solution.status == Status.LIMIT
        if self._solution.status != Status.OPTIMAL:
            advice = "; raise --time-limit" if self.unproven else ""
            self._notes.append(f"There are no prices without a proven optimum{advice}.")
            return
        _record(self._columns, value=self._solution.x or ())
        with self._part("marginal values"):
            self._find_marginals(z)
        with self._part("steps"):
            self._find_steps()
        with self._part("tariff"):
            self._find_tariff()
        if all(model.integer):
            with self._part("Gomory-Baumol prices"):
                imputed = gomory.baumol_prices(model, time_limit=time_limit)
                _record(self._rows, baumol=imputed.rows)
                _record(self._columns, baumol=imputed.columns)
        else:
            with self._part("fixed-integer prices"):
                fixed = gomory.fixed_integer_prices(model, time_limit=time_limit)
                _record(self._rows, fixed=fixed.rows)
                _record(self._columns, value=fixed.x, fixed=fixed.columns)

    @contextmanager
    def _part(self, name: str) -> Iterator[None]:
        try:
            yield
        except TimeoutError:
            self.unproven = True
            self._notes.append(f"The time ran out for the {name}; raise --time-limit.")
        except InputError as error:
            self._notes.append(f"No {name}: {error}.")

    def _find_marginals(self, z: gomory.ValueFunction) -> None:
        m = z.marginals(time_limit=self._time_limit)
        _record(self._rows, up=m.up, down=m.down, lp=m.lp, psi=m.psi)
        for side, statuses in (("up_status", m.up_status), ("down_status", m.down_status)):
            _record(self._rows, **{side: [STATUS_WORDS[status] for status in statuses]})
        for row, up_status in zip(self._rows, m.up_status, strict=True):
            if row["lp"] is None:  # The relaxation has an optimum, since the model has.
                del row["lp"]
            if "lp" not in row or Status.LIMIT in (m.status, up_status):
                del row["psi"]
        if Status.LIMIT in (m.status, *m.up_status, *m.down_status) or None in m.lp:
            raise TimeoutError

    def _find_steps(self) -> None:
        solved = SolvedModel(self._model, self._time_limit, "next steps")
        for i, row in enumerate(self._rows):
            row["step"], row["gain"] = useful_step(solved, i)
            row["spare"] = spare_amount(solved, i)

    def _find_tariff(self) -> None:
        self._efficient = gomory.is_efficient(self._model, time_limit=self._time_limit)
        allowance = gomory.efficient_point(self._model, time_limit=self._time_limit)
        _record(self._rows, allowance=allowance)
        tariff = gomory.two_part_tariff(self._model, time_limit=self._time_limit)
        _record(self._rows, below=tariff.below, above=tariff.above)

    def document(self) -> dict[str, Any]:
        """Return everything, for JSON."""
        return {
            "status": STATUS_WORDS[self._solution.status],
            "objective": self._solution.objective,
            "efficient": self._efficient,
            "rows": dict(zip(self._model.rows, self._rows, strict=True)),
            "columns": dict(zip(self._model.columns, self._columns, strict=True)),
            "notes": self._notes,
        }

    def lines(self) -> list[str]:
        """Return the table, with what its columns mean."""
        lines = [f"status     {STATUS_WORDS[self._solution.status]}"]
        if self._solution.objective is not None:
            aim = "maximize" if self._model.maximize else "minimize"
            lines.append(f"objective  {to_text(self._solution.objective)} ({aim})")
        if self._efficient is not None:
            verdict = "yes" if self._efficient else "no: some row can be tightened at no loss"
            lines.append(f"efficient  {verdict}")
        found = {name for row in self._rows for name in row}
        shown = [name for name in _MEANINGS if name in found or ("up" in found and name in KINDS)]
        if shown:
            cells = [
                [name, f"{row['sense']} {to_text(row['b'])}", *(_cell(row, key) for key in shown)]
                for name, row in zip(self._model.rows, self._rows, strict=True)
            ]
            lines += ["", text_table(["row", "b", *shown], cells), ""]
            lines += [f"{name:<10} {_MEANINGS[name]}" for name in shown]
            if any(text.startswith("~") for line in cells for text in line[2:]):
                lines.append(f"{'~':<10} rounded here; --json has the exact value")
        fixings = [
            [name, to_text(column["value"]), cell(column["fixed"])]
            for name, column, whole in zip(
                self._model.columns, self._columns, self._model.integer, strict=True
            )
            if whole and "fixed" in column and column["value"]
        ]
        if fixings:
            lines += ["", text_table(["integer variable", "value", "fixed"], fixings)]
        for note in self._notes:
            lines += ["", *textwrap.wrap(note, 100)]
        return lines


def _record(entries: list[dict[str, Any]], **values: Sequence[Any]) -> None:
    for name, column in values.items():
        for entry, value in zip(entries, column, strict=True):
            entry[name] = value


def _cell(row: dict[str, Any], name: str) -> str:
    if name not in row:
        return "limit"
    status = row.get(f"{name}_status", "none").replace("optimal", "limit")
    return cell(row[name], "any" if name == "spare" else status)
