"""The phi functions (18): how far the recursion's point is from the LP's, by residue."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gomory._kernel.base import Budget
from gomory._kernel.frank import Batch, Chain, ChainTable, Group
from gomory.cutting.evaluation import ArrayTable
from gomory.cutting.tableau import Tableau
from gomory.cutting.text import fraction_text
from gomory.errors import InputError
from gomory.model import counted
from gomory.numbers.exact import Number, simplify, to_text
from gomory.numbers.rationals import narrowed, quotients

MAX_TABLE_CELLS = 10_000_000


class CacheInfo(NamedTuple):
    """Look-ups that found their residue and that did not, and the residues and bytes held."""

    hits: int
    misses: int
    residues: int
    bytes: int


@dataclass(frozen=True, repr=False)
class Phi:
    """The LP's value less the recursion's, for the objective, each column and each row's slack.

    `nonbasic` has the paper's phi_k: how far the recursion moves each non-basic variable.
    `residue` is f_b, the right-hand side that leaves just the LP values' fractional parts.
    `bound` is the limit (20) on the size of `z`, or None where its argument does not apply.
    """

    z: Number
    x: tuple[Number, ...]
    slack: tuple[Number, ...]
    nonbasic: tuple[Number, ...]
    residue: tuple[Number, ...]
    bound: Number | None

    def __repr__(self) -> str:
        def listed(values: Sequence[Number]) -> str:
            return f"({', '.join(map(fraction_text, values))})"

        return (
            f"<Phi: z={fraction_text(self.z)}, x={listed(self.x)}, slack={listed(self.slack)}, "
            f"residue={listed(self.residue)}>"
        )


def phi_at(
    tableau: Tableau, b: Sequence[Number], distances: Sequence[int], bounds: Sequence[int]
) -> Phi:
    """Build phi from the kernel's distances and bounds, which are for b rounded inwards."""
    layout, state, D = tableau._layout, tableau._state, tableau.determinant
    n = layout.columns
    t: list[Number] = list(distances)
    resting: dict[int, Number] = {}
    for k, (variable, side) in enumerate(zip(state["nonbasic"], state["sides"], strict=True)):
        resting[variable] = -side * bounds[k]
        if variable >= n:
            i = variable - n
            far = 0 if side == layout.signs[i] else layout.model.ranges[i] or 0
            resting[variable] = (b[i] - side * far) * layout.form.row_scales[i]
            t[k] = simplify(t[k] - bounds[k] - side * resting[variable])

    def moved(row: Sequence[int]) -> Number:
        return simplify(Fraction(sum(row[k + 1] * t[k] for k in range(n) if t[k]), D))

    x: list[Number] = [0] * n
    fractional = {j: resting.get(j, 0) for j in range(n)}
    for k, variable in enumerate(state["nonbasic"]):
        if variable < n:
            x[variable] = -state["sides"][k] * t[k]
    for variable, row in zip(state["basic"], state["entries"][1:], strict=True):
        if variable < n:
            x[variable] = moved(row)
            fractional[variable] = x[variable] % 1  # The recursion's own value is whole.

    residue = []
    for i, activity in enumerate(layout.activities(list(fractional.values()))):
        scale, sign = layout.form.row_scales[i], layout.signs[i]
        if n + i in resting:
            slack = sign * (Fraction(resting[n + i]) / scale - b[i])
        else:
            slack = Fraction(sign * (activity - b[i]) * scale % 1) / scale
        residue.append(simplify(activity - sign * slack))
    return Phi(
        z=layout.in_objective_units(moved(state["entries"][0])),
        x=tuple(x),
        slack=tuple(
            simplify(sign * change)
            for sign, change in zip(layout.signs, layout.activities(x), strict=True)
        ),
        nonbasic=tuple(t),
        residue=tuple(residue),
        bound=_rounding_bound(tableau, x),
    )


def _allowed(tableau: Tableau, change: Sequence[Number]) -> bool:
    """Whether a change in x keeps each non-basic row on the right side of its bound."""
    layout, state = tableau._layout, tableau._state
    activities = layout.activities(change)
    for variable, side in zip(state["nonbasic"], state["sides"], strict=True):
        moved = side * activities[variable - layout.columns] if variable >= layout.columns else 0
        if moved < 0 or (moved and state["lower"][variable] == state["upper"][variable]):
            return False
    return True


def _loss(tableau: Tableau, change: Sequence[Number]) -> Number:
    model = tableau._layout.model
    gain = sum(cost * step for cost, step in zip(model.c, change, strict=True))
    return simplify(-gain if model.maximize else gain)


def _rounding_bound(tableau: Tableau, phi: Sequence[Number]) -> Number | None:
    """Equation (20). No cut removes a rounded LP point that meets the non-basic rows.

    Rounding down loses p* . f_b, as in the paper. Rounding up is the mirror image, for `>=` rows.
    """
    roundings: list[Callable[[Number], int]] = [math.floor, math.ceil]
    changes = ([rounded(value) - value for value in phi] for rounded in roundings)
    return next((_loss(tableau, change) for change in changes if _allowed(tableau, change)), None)


def uniform_bound(tableau: Tableau) -> Number | None:
    """Equation (21): the most that the rounding in (20) can lose, if it is always allowed."""
    n = tableau._layout.columns
    basic = [j for j in tableau._state["basic"] if j < n]
    for direction in (-1, 1):
        steps = [[direction * (i == j) for i in range(n)] for j in basic]
        if all(_allowed(tableau, step) for step in steps):
            return simplify(sum(max(_loss(tableau, step), 0) for step in steps))
    return None


class PhiTable(ArrayTable):
    """`Phi`'s `residue`, `z`, `x`, `slack` and `nonbasic` at all D residues, as exact arrays.

    Where `nonnegative`, no non-basic value is negative, so phi is the least possible. Where
    `infeasible`, no right-hand side with that residue has an integer point.
    """

    def __init__(self, tableau: Tableau, chain: Chain) -> None:
        layout, state, D = tableau._layout, tableau._state, tableau.determinant
        n, m = layout.columns, layout.rows
        if D * max(n + m + len(chain), 1) > MAX_TABLE_CELLS:
            raise InputError(
                f"a table of all {to_text(D)} residues would have more than "
                f"{MAX_TABLE_CELLS:,} cells; ask phi for the points that you need"
            )
        b = _representatives(tableau)
        table = ChainTable(chain, D)
        table.fill(Batch(layout.program, narrowed(b)), Budget())
        _, x, slack, _, _, self.infeasible = table.arrays()

        # In Python's integers and the kernel's units. The LP's numbers are D times their values.
        signs = np.array(layout.signs, dtype=object)
        scales = np.array(layout.form.row_scales, dtype=object)
        matrix = np.array(layout.model.A, dtype=object).reshape(m, n) * scales[:, None]
        matrix = np.frompyfunc(int, 1, 1)(matrix)
        values = np.hstack([x.astype(object), b + slack.astype(object) * signs])
        resting = np.tile(np.array(state["resting"], dtype=object), (D, 1))
        for k, variable in enumerate(state["nonbasic"]):
            if variable >= n:
                resting[:, k] += b[:, variable - n] - tableau._origin(variable)[1]
        t = (values[:, state["nonbasic"]] - resting) * np.array(state["sides"], dtype=object)
        moved = t @ np.array(state["entries"], dtype=object)[:, 1:].T
        phi = np.empty((D, n + m), dtype=object)
        phi[:, state["basic"]] = moved[:, 1:]
        phi[:, state["nonbasic"]] = (resting - values[:, state["nonbasic"]]) * D

        lp = values * D + phi
        floors = np.zeros((D, n + m), dtype=object)
        lp[:, n:] = (lp[:, n:] - b * D) * signs
        floors[:, state["basic"]] = lp[:, state["basic"]] // D
        residue = b - floors[:, :n] @ matrix.T + floors[:, n:] * signs

        scale = layout.form.objective_scale
        self.z = quotients(moved[:, 0] if scale > 0 else -moved[:, 0], D * abs(int(scale)))
        self.x = quotients(phi[:, :n], D)
        self.slack = quotients(phi[:, n:] * signs, scales * D)
        self.nonbasic = narrowed(t)
        self.residue = quotients(residue, scales)
        self.nonnegative = (self.nonbasic >= 0).all(axis=1) & ~self.infeasible
        self._header = [*(f"f({name})" for name in layout.model.rows), "z", *tableau.nonbasic]

    def __len__(self) -> int:
        return len(self.z)

    def _title(self) -> str:
        count = int(self.nonnegative.sum())
        return f"Phi at {counted(len(self), 'residue')}: {count:,} non-negative"

    def _columns(self) -> tuple[list[str], Sequence[NDArray[Any]]]:
        arrays = [self.residue, self.z, self.nonbasic, self.nonnegative]
        return [*self._header, "nonnegative"], arrays


def _representatives(tableau: Tableau) -> NDArray[Any]:
    """Return one of the kernel's right-hand sides for each residue."""
    layout = tableau._layout
    b = np.zeros((tableau.determinant, layout.rows), dtype=object)
    rest = np.arange(tableau.determinant)
    for column, order, _ in Group(layout.columns).form(tableau._system, False, Budget()):
        rest, digits = np.divmod(rest, order)
        b[:, tableau._state["nonbasic"][column - 1] - layout.columns] = digits
    return b
