"""The names that points may have, and what each of them sets or moves in the model."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fnmatch import fnmatchcase
from functools import cached_property
from itertools import filterfalse
from typing import Any

from gomory.errors import InputError, suggestion
from gomory.model import Model, nonzeros, objective_denominator
from gomory.numbers.arithmetic import combination
from gomory.numbers.containers import as_list
from gomory.numbers.exact import Number
from gomory.numbers.floats import AS_PRINTED, NumberReader
from gomory.numbers.rationals import Rationals, repeated
from gomory.points.parameter import PARTS, Parameter, read_parameter
from gomory.points.row_names import RowNames, entry_parts
from gomory.variations import (
    COST,
    ENTRY,
    LOWER,
    ROW,
    UPPER,
    OpenBounds,
    Place,
    Variations,
    value_of,
    variations_from,
    with_bound_rows,
)

_KINDS = dict(zip(PARTS, (ROW, LOWER, UPPER, COST), strict=True))


class Inputs:
    """A model's rows, and its "others": `COLUMN.lower`, `.upper`, `.cost`, `.in.ROW`; parameters.

    `parameters` has those that were given, made exact.
    """

    def __init__(
        self, model: Model, parameters: Any = None, reader: NumberReader = AS_PRINTED
    ) -> None:
        self.model = model
        self.parameters: dict[str, Parameter] = {}
        self._moves: dict[str, dict[Place, Number]] = {}
        self._column_names: dict[str, tuple[str, ...]] = {}
        if not isinstance(parameters, Mapping | None):
            raise InputError(
                f"parameters must map names to Parameters, not be a {type(parameters).__name__}"
            )
        for name, parameter in (parameters or {}).items():
            self._add(name, parameter, reader)

    @cached_property
    def headings(self) -> RowNames:
        """All the names, for matching the headings of a table."""
        model = self.model
        return RowNames(model.rows, model.columns, list(self.parameters), in_model=self._in_model)

    def is_row(self, name: Any) -> bool:
        """Whether a row is called so."""
        return isinstance(name, str) and name in self._rows

    def not_rows(self, names: Iterable[Any]) -> tuple[Any, ...]:
        """Return those of some names that are not rows, unchecked."""
        return tuple(filterfalse(self._rows.__contains__, names))

    def bound_side(self, name: Any) -> int:
        """Return 1 for the name of an upper bound, -1 for that of a lower, and otherwise 0."""
        place = self._place(name) if isinstance(name, str) else None
        return 0 if place is None else (place[0] == UPPER) - (place[0] == LOWER)

    def column_names(self, kind: str) -> tuple[str, ...]:
        """Return the name of each column's cost, or lower or upper bound."""
        if kind not in self._column_names:
            self._column_names[kind] = tuple(f"{name}.{kind}" for name in self.model.columns)
        return self._column_names[kind]

    def others_among(self, names: Iterable[Any]) -> tuple[str, ...]:
        """Check some names, and return those that are not rows."""
        others = self.not_rows(names)
        for name in others:
            if not isinstance(name, str) or not self._is_other(name):
                raise self.headings.no_such(name)
        return others

    def place_of(self, name: Any) -> Place | None:
        """Check a name, and return the number of the model that it sets; None for a parameter."""
        if isinstance(name, str) and (place := self._place(name)):
            return place
        self.others_among([name])
        return None

    def chosen(self, rows: Any, *, others: bool = True) -> list[str]:
        """Return the names that a `rows` argument means: all the rows, for None.

        A pattern gives the rows that match it, in the model's order, unless it is a name itself.
        """
        if rows is None:
            return list(self.model.rows)
        names, literal = [], []
        for name in [rows] if isinstance(rows, str) else as_list(rows, "rows"):
            is_text = isinstance(name, str)
            if self.is_row(name) or (others and is_text and self._is_other(name)):
                if name in literal:
                    raise InputError(f"rows names {name!r} more than once")
                literal.append(name)
                names.append(name)
            elif is_text and (matches := _matching(name, self.model.rows)):
                names += matches
            elif is_text and self._is_other(name):
                raise InputError(f"these prices are for rows alone, and {name!r} is not one")
            else:
                raise (self.headings if others else RowNames(self.model.rows)).no_such(name)
        return list(dict.fromkeys(names))

    def positions(self, rows: Any) -> list[int]:
        """Return the rows that a `rows` argument means, in the model's order."""
        return sorted(self._rows[name] for name in self.chosen(rows, others=False))

    def moves(self, name: str) -> Mapping[Place, Number]:
        """Return how far each number of the model moves with one unit of an input."""
        place = self._place(name)
        return self._moves[name] if place is None else {place: 1}

    def value(self, name: str) -> Number:
        """Return what an input is in the model as it stands."""
        if (value := self._in_model(name)) is None:
            raise InputError(f"the model has no {name!r} to start from, so the point must give one")
        return value

    def without_bounds(self, names: Iterable[str]) -> Inputs:
        """Return the inputs of a model that lacks some bounds, since every point gives them."""
        places = {place for name in names if (place := self._place(name))}
        for kind, i in places:
            if kind == ROW:
                raise InputError(
                    f"{self.model.columns[nonzeros(self.model)[i][0][0]]!r} is semi-continuous, so "
                    "each point must give a number for its bound nearer to 0"
                )
        return Inputs(with_bound_rows(self.model, (), places), self.parameters) if places else self

    def reach(self, others: Iterable[str]) -> set[Place]:
        """Return the numbers of the model that some inputs set or move."""
        return {place for name in others for place in self.moves(name)}

    def has_entries(self, names: Iterable[str]) -> bool:
        """Whether one of some inputs is a coefficient."""
        return any(kind == ENTRY for kind, _ in self.reach(names))

    def objective_denominator(self, denominators: Mapping[str, int | None]) -> int | None:
        """Return one that serves every objective, given one for each input's values, or None."""
        common = objective_denominator(self.model)
        for name, denominator in denominators.items():
            for (kind, j), weight in self.moves(name).items():
                if kind == COST:
                    if not (common and denominator and self.model.integer[j]):
                        return None
                    start = weight * self.value(name)
                    common = math.lcm(common, weight.denominator * denominator, start.denominator)
        return common

    def variations(
        self, count: int, columns: Sequence[Rationals], others: Sequence[str]
    ) -> Variations:
        """Work out the model's numbers from a column for each row, and for each of `others`."""
        rows = len(self.model.rows)
        numbers: dict[Place, Rationals] = {(ROW, i): columns[i] for i in range(rows)}
        terms: defaultdict[Place, list[tuple[Number, Rationals]]] = defaultdict(list)
        shifts: defaultdict[Place, Number] = defaultdict(int)
        for name, column in zip(others, columns[rows:], strict=True):
            if own := self._place(name):
                numbers[own] = column
                continue
            for place, weight in self._moves[name].items():
                terms[place].append((weight, column))
                shifts[place] -= weight * self.parameters[name].value
        for place, moves in terms.items():
            start = numbers.get(place) or repeated(value_of(self.model, place) or 0, count)
            finite = start.values if isinstance(start, OpenBounds) else start
            numbers[place] = combination(shifts[place], [(1, finite), *moves], count)
            if isinstance(start, OpenBounds):
                numbers[place] = OpenBounds(numbers[place], start.absent, start.side)
        for place, column in list(numbers.items()):
            is_absent = isinstance(column, OpenBounds) and column.absent.all()
            if is_absent and value_of(self.model, place) is None:
                del numbers[place]
        return variations_from(count, numbers)

    @cached_property
    def _rows(self) -> dict[str, int]:
        return {name: i for i, name in enumerate(self.model.rows)}

    @cached_property
    def _columns(self) -> dict[str, int]:
        return {name: j for j, name in enumerate(self.model.columns)}

    def _in_model(self, name: str) -> Number | None:
        place = self._place(name)
        return self.parameters[name].value if place is None else value_of(self.model, place)

    def _is_other(self, name: str) -> bool:
        return name in self._moves or self._place(name) is not None

    def _place(self, name: str) -> Place | None:
        """Return the number of the model that has this name itself."""
        if name in self._rows:
            return ROW, self._rows[name]
        column, _, kind = name.rpartition(".")
        if kind in (LOWER, UPPER, COST) and column in self._columns:
            return self._standing_for((kind, self._columns[column]))
        for column, row in () if name in self._moves else entry_parts(name):
            if column in self._columns and row in self._rows and name == f"{column}.in.{row}":
                return ENTRY, (self._rows[row], self._columns[column])
        return None

    def _standing_for(self, place: Place) -> Place:
        """One bound of a semi-continuous column has become a row."""
        added = self.model._reformulation
        row = None if added is None else added.thresholds.get(place)
        return place if row is None else (ROW, row)

    def _add(self, name: Any, parameter: Any, reader: NumberReader) -> None:
        if not isinstance(name, str) or not name:
            raise InputError(f"a parameter's name must be a non-empty string, not {name!r}")
        what = f"the parameter {name!r}"
        if not isinstance(parameter, Parameter):
            raise InputError(f"{what} must be a gomory.Parameter, not {type(parameter).__name__}")
        if (place := self._place(name)) and place[0] != ENTRY:
            owner = "a row" if place[0] == ROW else f"a column's {place[0]}"
            raise InputError(f"{what} has the name of {owner}; give it another")
        value, parts = read_parameter(parameter, reader, what)
        self._moves[name] = {}
        for part, kind in _KINDS.items():
            noun, known = ("row", self._rows) if kind == ROW else ("column", self._columns)
            for entry, weight in parts[part].items():
                if entry not in known:
                    raise InputError(
                        f"{what} moves {entry!r}, but the model has no {noun} of that name"
                        + suggestion(str(entry), known)
                    )
                if value_of(self.model, moved := self._standing_for((kind, known[entry]))) is None:
                    raise InputError(f"{what} moves the {kind} bound of {entry!r}, which has none")
                self._moves[name][moved] = weight
        self.parameters[name] = Parameter(value, **parts)


def _matching(pattern: str, names: Sequence[str]) -> list[str]:
    """Brackets are taken as they stand if they can be, since so many names have them."""
    for each in (pattern.replace("[", "[[]"), pattern):
        if matches := [name for name in names if fnmatchcase(name, each)]:
            return matches
    return []
