"""A VIPR 1.0 file as it is written: the model, the claim, and then each line of the proof."""

from __future__ import annotations

import gzip
import re
from array import array
from collections.abc import Iterable, Mapping
from contextlib import nullcontext
from typing import IO

from gmpy2 import mpq, mpz

from gomory.model import Model, nonzeros
from gomory.numbers.exact import Number
from gomory.results import Solution

OBJECTIVE = "OBJ"
FALSEHOOD = "L -1 0"
_NOT_IN_A_NAME = re.compile(r"[^!-~]|^%|^$")
_COMPRESSION = 3  # Higher levels take longer than the proof.


class Lines:
    """The constraints of one certificate. Derived ones wait in `scratch` until they are counted.

    `limits` has the index of each variable's lower and upper limit, where it has one. The variables
    are the columns and then the rows.
    """

    def __init__(self, model: Model, scratch: IO[bytes]) -> None:
        self._model, self._scratch = model, scratch
        self._given: list[str] = []
        self.limits: dict[tuple[int, bool], int] = {}
        for j, name in enumerate(model.columns):
            self._state(j, name, {j: 1}, model.lower[j], model.upper[j], ("lower", "upper"))
        self._bounds = len(self._given)
        for i, entries in enumerate(nonzeros(model)):
            variable = len(model.columns) + i
            self._state(variable, model.rows[i], dict(entries), *row_limits(model, i))
        self._last_use = array("q", [-1]) * len(self._given)

    def _state(
        self,
        variable: int,
        name: str,
        entries: Mapping[int, Number],
        low: Number | None,
        high: Number | None,
        endings: tuple[str, str] | None = None,
    ) -> None:
        if low is not None and low == high and endings is None:
            self.limits[variable, False] = self.limits[variable, True] = len(self._given)
            self._given.append(f"{_word(name)} E {text(low)} {vector(entries.items())}\n")
            return
        endings = endings or (None if low is None or high is None else ("low", "high"))
        for is_upper, limit in (False, low), (True, high):
            if limit is not None:
                label = _word(name) + (f".{endings[is_upper]}" if endings else "")
                self.limits[variable, is_upper] = len(self._given)
                statement = f"{'GL'[is_upper]} {text(limit)} {vector(entries.items())}"
                self._given.append(f"{label} {statement}\n")

    def assume(self, statement: str) -> int:
        """Each of these three returns the index of its line."""
        return self._add(statement, "asm", ())

    def combine(self, statement: str, multipliers: Mapping[int, Number], rounds: bool) -> int:
        return self._add(
            statement, f"{'rnd' if rounds else 'lin'} {vector(multipliers.items())}", multipliers
        )

    def unsplit(self, statement: str, first: tuple[int, int], second: tuple[int, int]) -> int:
        """Each side is the index of what was shown, and that of its assumption."""
        used = (*first, *second)
        return self._add(statement, f"uns {' '.join(map(str, used))}", used)

    def _add(self, statement: str, reason: str, used: Iterable[int]) -> int:
        index, last_use = len(self._last_use), self._last_use
        for earlier in used:
            last_use[earlier] = index
        last_use.append(-1)
        self._scratch.write(f"_{index} {statement} {{ {reason} }}\n".encode())
        return index

    def write(self, file: IO[bytes], solution: Solution, is_compressed: bool) -> None:
        """Each derived line ends with the last that uses it, so that a checker can forget it."""
        self._scratch.seek(0)
        packed = gzip.GzipFile("", "wb", _COMPRESSION, file, 0) if is_compressed else None
        with packed or nullcontext(file) as target:
            target.write("".join(self._head(solution)).encode())
            for line, last in zip(self._scratch, self._last_use[len(self._given) :], strict=True):
                target.write(b"%s %d\n" % (line[:-1], last))

    def _head(self, solution: Solution) -> Iterable[str]:
        model = self._model
        whole = [str(j) for j, is_whole in enumerate(model.integer) if is_whole]
        yield f"VER 1.0\nVAR {len(model.columns)}\n{' '.join(map(_word, model.columns))}\n"
        yield f"INT {len(whole)}\n{' '.join(whole)}\n"
        yield f"OBJ {'max' if model.maximize else 'min'}\n{vector(enumerate(model.c))}\n"
        yield f"CON {len(self._given)} {self._bounds}\n"
        yield from self._given
        if solution.x is None or solution.objective is None:
            yield "RTP infeas\nSOL 0\n"
        else:
            value = text(solution.objective - model.offset)
            yield f"RTP range {value} {value}\nSOL 1\noptimum {vector(enumerate(solution.x))}\n"
        yield f"DER {len(self._last_use) - len(self._given)}\n"


def row_limits(model: Model, i: int) -> tuple[Number | None, Number | None]:
    """Return the least and the most that a row's activity may be."""
    b, sense, width = model.b[i], model.senses[i], model.ranges[i]
    if sense == "=":
        return b, b
    far = None if width is None else b + width if sense == ">=" else b - width
    return (b, far) if sense == ">=" else (far, b)


def text(value: Number) -> str:
    """An integer or p/q, of any length."""
    return str(mpz(value) if type(value) is int else mpq(value))


def vector(pairs: Iterable[tuple[int, Number]]) -> str:
    """The count of the pairs that are not zero, and then those."""
    kept = [pair for pair in pairs if pair[1]]
    try:
        words = [f"{index} {value}" for index, value in kept]
    except ValueError:  # Python will not print a very long integer.
        words = [f"{index} {text(value)}" for index, value in kept]
    return " ".join([str(len(words)), *words])


def _word(name: str) -> str:
    return _NOT_IN_A_NAME.sub("_", name)
