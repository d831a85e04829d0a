"""The recursion in closed form: equations (13) and (16) to (18), written like (41) and (42)."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gomory.cutting.tableau import Cut, Tableau
from gomory.cutting.text import signed_sum, sum_text
from gomory.errors import InputError
from gomory.numbers.exact import Number, ratio, simplify, to_text

MAX_CUTS = 200
"""The formulas of K cuts have about K^2 / 2 terms, with up to K times as many digits as D."""

_LATEX_SPECIAL = {"\\": r"\backslash{}", "^": r"\hat{}", "~": r"\sim{}"}


@dataclass(frozen=True)
class _Line:
    """`name` is a constant plus multiples of b and of the eta0, perhaps modulo `modulus`."""

    name: str
    b: list[Number]
    constant: Number
    eta0: list[Number]
    modulus: int = 0


class Formula:
    """The recursion's constants and values as functions of b, and the paper's matrix `E`.

    `str` gives Python statements in `b1`, `b2`, ..., which are exact if those are Fractions.
    """

    def __init__(self, tableau: Tableau, cuts: Sequence[Cut], last: Tableau) -> None:
        if len(cuts) > MAX_CUTS:
            raise InputError(
                f"the recursion has {len(cuts):,} cuts, and formulas are limited to {MAX_CUTS}"
            )
        self.E = _triangle(cuts)
        self._constants, self._values = _solve(tableau, cuts, last)
        scales = tableau._layout.form.row_scales
        self._legend = [
            f"b{i + 1}: the right-hand side of {' '.join(name.split())}, "
            + ("a whole number" if scale == 1 else f"a multiple of 1/{to_text(scale)}")
            for i, (name, scale) in enumerate(zip(tableau._layout.model.rows, scales, strict=True))
        ]

    def __str__(self) -> str:
        lines = [f"# {text}" for text in self._legend]
        for line in self._constants:
            text = _quotient_text([*_b_terms(line, "b{}"), *_eta_terms(line, "eta0_{}")])
            lines.append(f"{line.name} = ({text}) % {to_text(line.modulus)}")
        for line in self._values:
            parts = [_quotient_text(_b_terms(line, "b{}"))]
            parts += [_quotient_text([term]) for term in _eta_terms(line, "eta0_{}")]
            terms = ((p[0] == "-", p.removeprefix("-")) for p in parts if p != "0")
            lines.append(f"{line.name} = {signed_sum(terms)}")
        return "\n".join(lines)

    __repr__ = __str__

    def latex(self) -> str:
        """Return E and the formulas as an `aligned` environment, in the paper's notation."""
        lines = []
        if self.E:
            rows = r" \\ ".join(" & ".join(_latex_sum([(v, "")]) for v in row) for row in self.E)
            lines.append(
                rf"E &= \left[\begin{{array}}{{{'c' * len(self.E)}}} {rows} \end{{array}}\right]"
            )
        for k, line in enumerate([*self._constants, *self._values], 1):
            text = _latex_sum([*_b_terms(line, "b_{{{}}}"), *_eta_terms(line, r"\eta_{{0,{}}}")])
            if line.modulus:
                lines.append(
                    rf"\eta_{{0,{k}}} &= \left\{{{text}\right\}}_{{{to_text(line.modulus)}}}"
                )
            else:
                lines.append(f"{_latex_name(line.name)} &= {text}")
        return "\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}"

    def _repr_latex_(self) -> str:
        return f"$${self.latex()}$$"


def _triangle(cuts: Sequence[Cut]) -> tuple[tuple[Number, ...], ...]:
    """Return E, which takes the entering variables, last first, to each eta0 over its pivot.

    A cut's own slack may enter later. It then appears in that cut's row with the coefficient -D.
    """
    rows = []
    for cut in reversed(cuts):
        entries = {
            cut.name: -cut.denominator,
            **dict(zip(cut.tableau.nonbasic, cut.eta, strict=True)),
        }
        rows.append(
            tuple(ratio(entries.get(c.entering or "", 0), cut.pivot) for c in reversed(cuts))
        )
    return tuple(rows)


def _solve(tableau: Tableau, cuts: Sequence[Cut], last: Tableau) -> tuple[list[_Line], list[_Line]]:
    """Run the kernel's forward pass on symbols: the kernel's b, then 1, then each eta0."""
    from gmpy2 import mpq

    layout, state = tableau._layout, tableau._state
    n, m, scales = layout.columns, layout.rows, layout.form.row_scales
    width = m + 1 + len(cuts)
    bounds = np.full((n, width), mpq(0), dtype=object)
    for k, (variable, side) in enumerate(zip(state["nonbasic"], state["sides"], strict=True)):
        bounds[k, m] = -side * (state["resting"][k] - tableau._origin(variable)[1])
        if variable >= n:
            bounds[k, variable - n] = -side

    def combined(factors: Sequence[int]) -> NDArray[Any]:
        used = [k for k in range(n) if factors[k]]
        return np.asarray(np.array([factors[k] for k in used], dtype=object) @ bounds[used])

    def line(name: str, form: Sequence[Number], modulus: int = 0) -> _Line:
        b = [simplify(value * scale) for value, scale in zip(form, scales, strict=False)]
        return _Line(name, b, simplify(form[m]), [simplify(v) for v in form[m + 1 :]], modulus)

    constants = []
    for k, cut in enumerate(cuts):
        total = combined(cut.eta)
        form = _reduced(_fractions(total), cut.denominator, m)
        constants.append(line(f"eta0_{k + 1}", form, cut.denominator))
        total[m + 1 + k] = -1
        bounds[cut._column - 1] = total * mpq(1, cut.denominator)

    final = last._state
    rows = dict(zip([-1, *final["basic"]], (row[1:] for row in final["entries"]), strict=True))
    for k, (variable, side) in enumerate(zip(final["nonbasic"], final["sides"], strict=True)):
        rows[variable] = [-side * (index == k) for index in range(n)]
    values = []
    for variable, name in [*enumerate(layout.names), (-1, layout.unused("z"))]:
        form = _fractions(combined(rows[variable]))
        if variable < 0:
            form = [value / layout.form.objective_scale for value in form]
            form[m] += layout.model.offset
        elif variable >= n:
            form[variable - n] -= 1
            form = [value * layout.signs[variable - n] / scales[variable - n] for value in form]
        values.append(line(name, form))
    return constants, values


def _fractions(row: NDArray[Any]) -> list[Fraction]:
    return [Fraction(int(value.numerator), int(value.denominator)) for value in row]


def _reduced(form: list[Fraction], modulus: int, rows: int) -> list[Fraction]:
    """Drop multiples of the modulus from the coefficients, since every symbol is whole."""
    half = Fraction(modulus, 2)
    return [
        value % modulus if index <= rows else (value + half) % modulus - half
        for index, value in enumerate(form)
    ]


def _b_terms(line: _Line, symbol: str) -> list[tuple[Number, str]]:
    return [*((v, symbol.format(i + 1)) for i, v in enumerate(line.b)), (line.constant, "")]


def _eta_terms(line: _Line, symbol: str) -> list[tuple[Number, str]]:
    return [(value, symbol.format(k + 1)) for k, value in enumerate(line.eta0)]


def _quotient_text(terms: Sequence[tuple[Number, str]]) -> str:
    """Write a sum over its common denominator."""
    terms = [(value, name) for value, name in terms if value]
    below = math.lcm(*(value.denominator for value, _ in terms))
    text = sum_text(((simplify(value * below), name) for value, name in terms), "*")
    if below == 1:
        return text
    return f"{text if len(terms) == 1 else f'({text})'}/{to_text(below)}"


def _latex_sum(terms: Sequence[tuple[Number, str]]) -> str:
    def product(size: Number, name: str) -> str:
        top, below = to_text(size.numerator), to_text(size.denominator)
        number = top if below == "1" else rf"\frac{{{top}}}{{{below}}}"
        return name if name and size == 1 else f"{number} {name}".rstrip()

    return signed_sum(
        (value < 0, product(max(value, -value), name)) for value, name in terms if value
    )


def _latex_name(name: str) -> str:
    if match := re.fullmatch(r"([A-Za-z])([0-9]*)", name):
        return f"{match[1]}_{{{match[2]}}}" if match[2] else name
    escaped = re.sub(r"[\\^~_#$%&{} ]", lambda m: _LATEX_SPECIAL.get(m[0], "\\" + m[0]), name)
    return rf"\mathrm{{{escaped}}}"
