"""The simplex tableau as the paper prints it, and its cuts. Each refers to the other."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from gomory._kernel.base import Budget
from gomory._kernel.criteria import FEATURES, row_cuts
from gomory._kernel.frank import CutForms, CutSystem, Group
from gomory.cutting.inequality import Inequality
from gomory.cutting.layout import Layout
from gomory.cutting.rules import choosing, named_rule
from gomory.cutting.text import mixed_text, sum_text
from gomory.errors import InputError, suggestion
from gomory.model import Model, counted
from gomory.numbers.containers import as_list
from gomory.numbers.exact import Number, exact, ratio, simplify, to_text
from gomory.results import Status
from gomory.views.tables import html_table, text_table

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from gomory._kernel.frank import State


def relax(model: Model) -> Tableau:
    """Return the optimal tableau of a pure-integer model's LP relaxation.

    >>> tableau = relax(Model([1], [[2]], [5], maximize=True))
    >>> tableau.objective, tableau.determinant, tableau.basic, tableau.nonbasic
    (Fraction(5, 2), 2, ('x1',), ('r1',))
    """
    layout = Layout(model)
    return Tableau(layout, optimal_system(layout, Budget()))


def optimal_system(layout: Layout, budget: Budget) -> CutSystem:
    """Return the kernel's tableau at the model's LP optimum."""
    if layout.form.empty:
        raise InputError("the model has no LP optimum: a column's bounds hold no whole number")
    system = CutSystem(layout.program)
    status = system.relax(layout.point(layout.model.b), budget)
    if status == Status.INFEASIBLE:
        raise InputError("the model has no LP optimum: its relaxation is infeasible")
    if status == Status.UNBOUNDED:
        raise InputError(
            "the model has no LP optimum: its relaxation is unbounded wherever it is feasible"
        )
    return system


class Tableau:
    """An immutable simplex tableau whose entries are integers over one `determinant`, D.

    Each basic variable is `(row[0] - row[1] t[0] - row[2] t[1] - ...) / D`, for its row of `rows`.
    t are the non-basic variables' distances from the bounds at which they rest. Tableaux come
    from `relax` and from `pivot`.
    """

    def __init__(self, layout: Layout, system: CutSystem) -> None:
        self._layout = layout
        self._system = system

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (self._layout, self._state)

    @cached_property
    def _state(self) -> State:
        return self._system.state()

    @property
    def determinant(self) -> int:
        """D, the size of the basis's determinant."""
        return self._system.determinant

    @cached_property
    def basic(self) -> tuple[str, ...]:
        """The basic variables' names. A slack has its row's name, and cuts are s1, s2, ..."""
        return tuple(map(self._name, self._state["basic"]))

    @cached_property
    def nonbasic(self) -> tuple[str, ...]:
        """The non-basic variables' names."""
        return tuple(map(self._name, self._state["nonbasic"]))

    @cached_property
    def rows(self) -> tuple[tuple[int, ...], ...]:
        """For each basic variable, D times its value and then D times its coefficients."""
        pairs = zip(self._state["basic"], self._state["entries"][1:], strict=True)
        return tuple(self._as_slack(variable, row) for variable, row in pairs)

    @cached_property
    def costs(self) -> tuple[Number, ...]:
        """The reduced costs: how much worse the objective is for each unit of each t."""
        scale = self.determinant * abs(Fraction(self._layout.form.objective_scale))
        return tuple(simplify(Fraction(cost) / scale) for cost in self._state["entries"][0][1:])

    @property
    def objective(self) -> Number:
        """The objective at the tableau's point."""
        return self._layout.form.objective(self._state["entries"][0][0], self.determinant)

    @cached_property
    def x(self) -> tuple[Number, ...]:
        """The columns' values."""
        return tuple(self._values[j] for j in range(self._layout.columns))

    @cached_property
    def slack(self) -> tuple[Number, ...]:
        """Each row's `b - A x`, or `A x - b` for a `>=` row."""
        layout = self._layout
        rows = zip(layout.signs, layout.activities(self.x), layout.model.b, strict=True)
        return tuple(simplify(sign * (activity - b)) for sign, activity, b in rows)

    @cached_property
    def prices(self) -> tuple[Number, ...]:
        """The dual prices (6): the objective's change for each unit of each right-hand side."""
        layout, state = self._layout, self._state
        columns = zip(state["nonbasic"], state["sides"], state["entries"][0][1:], strict=True)
        rates = {
            variable: ratio(-side * cost, self.determinant) for variable, side, cost in columns
        }
        return tuple(
            layout.in_objective_units(rates.get(layout.columns + i, 0) * scale)
            for i, scale in enumerate(layout.form.row_scales)
        )

    @property
    def feasible(self) -> bool:
        """Whether every basic variable is within its bounds."""
        lower, upper = self._state["lower"], self._state["upper"]
        return all(lower[j] <= self._values[j] <= upper[j] for j in self._state["basic"])

    def cuts(self) -> Iterator[Cut]:
        """Yield each of the D - 1 cuts that are not zero, lazily, starting with Frank's."""
        group, width = self._group(multipliers=False)[0], len(self.nonbasic) + 1
        while (entries := group.next_cut()) is not None:
            yield Cut(self, entries[:width])

    def cut(self, multipliers: Any) -> Cut:
        """Return the cut (8) for whole multipliers of the basic rows: one each, or by name."""
        weights = self._multipliers(multipliers)
        rows = [(weight, row) for weight, row in zip(weights, self.rows, strict=True) if weight]
        entries = [
            sum(weight * row[k] for weight, row in rows) % self.determinant
            for k in range(len(self.nonbasic) + 1)
        ]
        return Cut(self, entries, weights)

    def candidates(self) -> Candidates:
        """Return the cut of each row whose value is fractional, with features to score them by.

        >>> candidates = relax(Model([1], [[2]], [5], maximize=True)).candidates()
        >>> candidates.cuts[0].inequality, candidates.features.tolist()
        (x1 <= 2, [[0.5, 0.5, 1.0, 1.0, 0.5, 0.5, 2.0, 1.0]])
        """
        scale = abs(Fraction(self._layout.form.objective_scale)).as_integer_ratio()
        found, features = row_cuts(self._system, scale, Budget())
        cuts = tuple(Cut(self, *cut) for cut in found)
        return Candidates(cuts, features, (*FEATURES, *self._layout.coefficient_names))

    def choose(self, criterion: str = "frank", *, seed: int = 0) -> Cut:
        """Return the cut with which the named criterion would start a recursion here."""
        rule = named_rule(criterion, self._layout, seed)
        if self.determinant == 1:
            raise InputError("the tableau's determinant is 1, so it has no cut")
        with choosing():
            entries, column = rule.pick(self._system, Budget())
        return Cut(self, entries, column=column)

    def pivot(self, cut: Cut) -> Tableau:
        """Return the tableau after adding a cut and making the dual simplex pivot on it (9).

        An earlier cut whose slack has become basic again is dropped first.
        """
        if fault := self._fault(cut):
            raise InputError(f"pivot was given {fault}")
        return Tableau(self._layout, self._system.pivoted(cut._entries, cut._column, Budget()))

    def reoptimize(self) -> Tableau | None:
        """Return the `feasible` tableau that dual simplex pivots lead to; None if there is none."""
        system = self._system.copy()
        return Tableau(self._layout, system) if system.reoptimize(Budget()) else None

    def _fault(self, cut: object) -> str | None:
        """Say why something is not a cut that this tableau can pivot on."""
        if not isinstance(cut, Cut):
            return f"{'None' if cut is None else 'a ' + type(cut).__name__}, not a cut"
        if cut.tableau is not self and cut.tableau._state != self._state:
            return "a cut of another tableau"
        return None if any(cut.eta) else "the zero cut, which has no pivot"

    def _group(self, *, multipliers: bool) -> tuple[Group, list[tuple[int, int, list[int]]]]:
        """Return the group of cuts in Frank's order, and its Hermite basis."""
        group = Group(len(self.nonbasic), len(self.basic) if multipliers else 0)
        return group, group.form(self._system, True, Budget())

    def _multipliers(self, given: Any) -> list[int]:
        if isinstance(given, Mapping):
            for name in given:
                if name not in self.basic:
                    hint = suggestion(str(name), self.basic)
                    raise InputError(f"multipliers names {name!r}, which is not basic{hint}")
            given = [given.get(name, 0) for name in self.basic]
        items = as_list(given, "multipliers")
        if len(items) != len(self.basic):
            raise InputError(
                f"multipliers has {counted(len(items), 'value')}, "
                f"but the tableau has {counted(len(self.basic), 'basic row')}"
            )
        weights = []
        for name, item in zip(self.basic, items, strict=True):
            weight = exact(item, f"the multiplier of {name!r}")
            if weight.denominator != 1:
                raise InputError(f"the multiplier of {name!r} must be whole, not {item!r}")
            weights.append(int(weight))
        return weights

    @cached_property
    def _values(self) -> dict[int, Number]:
        """By variable, in the kernel's units."""
        state = self._state
        values: dict[int, Number] = dict(zip(state["nonbasic"], state["resting"], strict=True))
        for variable, row in zip(state["basic"], state["entries"][1:], strict=True):
            values[variable] = ratio(row[0], self.determinant)
        return values

    def _name(self, variable: int) -> str:
        names = self._layout.names
        if variable < len(names):
            return names[variable]
        return self._layout.unused(f"s{self._state['serials'][variable - len(names)]}")

    def _origin(self, variable: int) -> tuple[int, int]:
        """Return the sign and origin of what is shown for a variable: a slack, for an activity."""
        layout = self._layout
        row = variable - layout.columns
        if not 0 <= row < layout.rows:
            return 1, 0
        sign, b = layout.signs[row], layout.model.b[row] * layout.form.row_scales[row]
        return sign, math.ceil(b) if sign > 0 else math.floor(b)

    def _as_slack(self, variable: int, row: list[int]) -> tuple[int, ...]:
        sign, origin = self._origin(variable)
        return (sign * (row[0] - origin * self.determinant), *(sign * entry for entry in row[1:]))

    @cached_property
    def _unknowns(self) -> list[str]:
        """Each t in terms of its variable."""
        state, texts = self._state, []
        for k, variable in enumerate(state["nonbasic"]):
            sign, origin = self._origin(variable)
            side = state["sides"][k]
            constant = side * (origin - state["resting"][k])
            terms = [(side * sign, self.nonbasic[k]), (constant, "")]
            text = sum_text(terms if side * sign > 0 else reversed(terms))
            texts.append(text if text == self.nonbasic[k] else f"({text})")
        return texts

    @property
    def _movable(self) -> list[str | None]:
        """Each non-basic variable's name, or None if it is fixed."""
        lower, upper = self._state["lower"], self._state["upper"]
        return [None if lower[j] == upper[j] else self._name(j) for j in self._state["nonbasic"]]

    def _table(self, cut: Cut | None = None) -> tuple[list[str], list[list[str]]]:
        """Lay out the objective, the basic rows and perhaps a cut, whose pivot has a star."""
        D, form = self.determinant, self._layout.form
        scale, offset = Fraction(form.objective_scale), Fraction(form.model.offset)
        below = D * abs(scale.numerator) * offset.denominator
        z = [self.objective, *(Fraction(v, D) / scale for v in self._state["entries"][0][1:])]
        lines = [(self._layout.unused("z"), [int(value * below) for value in z], below)]
        lines += [(name, list(row), D) for name, row in zip(self.basic, self.rows, strict=True)]
        if cut is not None:
            lines.append((cut.name, [-entry for entry in cut._entries], D))
        cells = [
            [name, *(mixed_text(entry, over, mixed=k == 0) for k, entry in enumerate(row))]
            for name, row, over in lines
        ]
        if cut is not None:
            cells[-1][cut._column + 1] += "*"
        return ["", "1", *(f"-{text}" for text in self._unknowns)], cells

    def __repr__(self) -> str:
        return text_table(*self._table())

    def _repr_html_(self) -> str:
        return html_table(*self._table(), caption=f"D = {to_text(self.determinant)}")


class Cut:
    """The cut (8): `s = (-eta0 + eta . t) / denominator >= 0`, with t the non-basic variables.

    Cuts come from a `Tableau`, and two are equal if their numbers are.
    """

    def __init__(
        self,
        tableau: Tableau,
        entries: Sequence[int],
        multipliers: Sequence[int] | None = None,
        column: int | None = None,
    ) -> None:
        self.tableau = tableau
        self.eta0 = entries[0]
        self.eta = tuple(entries[1:])
        self.denominator = tableau.determinant
        if multipliers is not None:
            self.multipliers = tuple(multipliers)
        if column is not None:
            self._column = column

    @property
    def name(self) -> str:
        """The name of its slack."""
        return self.tableau._layout.unused(f"s{self.tableau._system.made + 1}")

    @cached_property
    def _column(self) -> int:
        """The pivot's column, from 1; 0 for the zero cut."""
        return self.tableau._system.entering(self._entries)

    @property
    def _entries(self) -> tuple[int, ...]:
        return (self.eta0, *self.eta)

    @property
    def entering(self) -> str | None:
        """The non-basic variable that the pivot makes basic; None for the zero cut."""
        return self.tableau.nonbasic[self._column - 1] if self._column else None

    @property
    def pivot(self) -> int:
        """That variable's entry in `eta`, which is the next denominator; 0 for the zero cut."""
        return self.eta[self._column - 1] if self._column else 0

    @cached_property
    def multipliers(self) -> tuple[int, ...]:
        """Multipliers of the basic rows that give this cut: of a single row, if one is found."""
        D, count = self.denominator, len(self.tableau.basic)
        singles = []
        for index, row in enumerate(self.tableau.rows):
            common, k = min((math.gcd(entry, D), k) for k, entry in enumerate(row))
            times = (
                self._entries[k] // common * pow(row[k] // common, -1, D // common) % (D // common)
            )
            if all((times * a - b) % D == 0 for a, b in zip(row, self._entries, strict=True)):
                singles.append((times, index))
        if singles:
            times, index = min(singles)
            return tuple(times * (i == index) for i in range(count))
        rest = [*self._entries, *[0] * count]
        for column, _, cut in self.tableau._group(multipliers=True)[1]:
            times = rest[column] // cut[column]
            rest = [(a - times * b) % D for a, b in zip(rest, cut, strict=True)]
        return tuple(-value % D for value in rest[len(self.eta) + 1 :])

    @cached_property
    def inequality(self) -> Inequality:
        """The cut in the model's own columns. Its slack is `bound - coefficients . x`."""
        forms = CutForms(self.tableau._system, Budget())
        coefficients, bound = forms.inequality(self._entries, Budget())
        return Inequality(tuple(coefficients), bound, self.tableau._layout.model.columns)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Cut) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    @property
    def _key(self) -> tuple[int, ...]:
        return (self.denominator, *self._entries)

    def __str__(self) -> str:
        terms = [(-self.eta0, ""), *zip(self.eta, self.tableau._unknowns, strict=True)]
        return f"{self.name} = ({sum_text(terms)})/{to_text(self.denominator)}"

    def __repr__(self) -> str:
        return f"<Cut: {self}>"


@dataclass(frozen=True, eq=False, repr=False)
class Candidates:
    """`features` has a line for each of the `cuts`, and a column for each of `feature_names`."""

    cuts: tuple[Cut, ...]
    features: NDArray[np.float64]
    feature_names: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.cuts)

    def __repr__(self) -> str:
        features = counted(len(self.feature_names), "feature")
        return f"<Candidates: {counted(len(self), 'cut')}, {features}>"


def _rebuild(layout: Layout, state: State) -> Tableau:
    system = CutSystem(layout.program)
    system.restore(state)
    return Tableau(layout, system)
