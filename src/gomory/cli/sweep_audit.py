"""`gomory sweep --audit`: certificates for some points, checked against what the sweep wrote."""

from __future__ import annotations

import os
import random
import tempfile
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from gomory.certificates.certifying import certify
from gomory.certificates.checking import check
from gomory.formats.tables.columns import Table
from gomory.model import Model, counted
from gomory.numbers.exact import parse, to_float, to_text
from gomory.numbers.rationals import Rationals
from gomory.options import Deadline
from gomory.parametric.value_function import ValueFunction
from gomory.results import STATUS_WORDS, Solution, Status
from gomory.runs.sources import Source
from gomory.variations import OpenBounds

_AGREED, _UNFINISHED = "certified and checked", "not certified in time"
_PASSED_OVER = {
    STATUS_WORDS[Status.UNBOUNDED]: "unbounded, which no certificate can state",
    STATUS_WORDS[Status.LIMIT]: "left unproven by the sweep",
}


class Audit:
    """It draws other points each time. `columns` names the status and the objective."""

    def __init__(self, size: int, z: ValueFunction, source: Source, columns: list[str]) -> None:
        self._z, self._source, self.columns = z, source, columns
        self._drawn = sorted(random.sample(range(source.count), min(size, source.count)))
        self._written: list[tuple[str, Any]] = []
        self._seen = 0
        self._tally = Counter[str]()
        self._faults: list[str] = []

    def add(self, table: Table) -> None:
        """Take the next lines of the results."""
        stop = self._seen + len(table)
        for point in self._drawn[len(self._written) : bisect_left(self._drawn, stop)]:
            status, objective = (table[name][point - self._seen].as_py() for name in self.columns)
            self._written.append((status, objective))
        self._seen = stop

    def run(self, deadline: Deadline, point_time_limit: float | None) -> bool:
        """Return whether each answer that can be certified has been."""
        with tempfile.TemporaryDirectory() as folder:
            path = os.path.join(folder, "point.vipr")
            for point, model, written in zip(
                self._drawn, self._models(), self._written, strict=True
            ):
                if written[0] in _PASSED_OVER:
                    self._tally[_PASSED_OVER[written[0]]] += 1
                    continue
                limits = [left for left in (deadline.left(), point_time_limit) if left is not None]
                if (
                    certify(model, path, time_limit=min(limits, default=None)).status
                    == Status.LIMIT
                ):
                    self._tally[_UNFINISHED] += 1
                else:
                    self._compare(point, check(model, path), *written)
        return not (self._faults or self._tally[_UNFINISHED])

    def report(self) -> list[str]:
        """Return the closing lines."""
        tally = ", ".join(f"{count:,} {outcome}" for outcome, count in self._tally.items() if count)
        line = f"audit of {counted(len(self._drawn), 'point')}" + f": {tally}" * bool(tally)
        return [*self._faults, line]

    def _models(self) -> Iterator[Model]:
        for piece in self._source.pieces((range(k, k + 1) for k in self._drawn), lambda: 1):
            point = {}
            for name, column in zip(self._source.rows, piece.columns(), strict=True):
                if isinstance(column, OpenBounds):
                    column = None if column.absent[0] else column.values
                if name and isinstance(column, Rationals):
                    point[name] = column.item(0)
            yield self._z.model_at(point or None)

    def _compare(self, point: int, proven: Solution, status: str, objective: Any) -> None:
        if status == STATUS_WORDS[proven.status] and _is_written_as(proven, objective):
            self._tally[_AGREED] += 1
            return
        self._tally["WRONG"] += 1
        truth = "no solution" if proven.objective is None else to_text(proven.objective)
        self._faults.append(
            f"error: the results have {status if objective is None else objective} at point "
            f"{point + 1:,}, but its certificate proves {truth}"
        )


def _is_written_as(proven: Solution, objective: Any) -> bool:
    if proven.objective is None or objective is None:
        return proven.objective is objective
    if isinstance(objective, float):
        return to_float(proven.objective) == objective
    return proven.objective == (
        parse(objective, "an objective") if isinstance(objective, str) else Fraction(objective)
    )
