"""Pyomo models as models."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import pyomo.environ as pyo
from pyomo.common.collections import ComponentSet
from pyomo.core.base.block import BlockData
from pyomo.core.expr import numeric_expr
from pyomo.core.expr.numvalue import is_potentially_variable
from pyomo.repn.util import categorize_valid_components

from gomory.adapters.formulas import Formula, Value
from gomory.adapters.pyomo_expressions import CONSTANT, ExpressionReader, Linear, is_constant
from gomory.adapters.tool_floats import ToolReader
from gomory.errors import InputError
from gomory.model import Model
from gomory.numbers.exact import Number
from gomory.transforms.derived import Row, between, with_rows
from gomory.variations import COST, LOWER, ROW, UPPER

ENTRY, OFFSET = "entry", "offset"

Site: TypeAlias = tuple[str, Any]
"""A `Place`; or ENTRY with a row and a column; or OFFSET with None."""

_READ = {pyo.Block, pyo.Constraint, pyo.Objective, pyo.Var}
_INERT = {pyo.Expression, pyo.ExternalFunction, pyo.Param, pyo.RangeSet, pyo.Set, pyo.Suffix}


@dataclass(frozen=True)
class Translation:
    """A model, with the Pyomo variable of each column and the constraint of each row.

    `free` has the constraints with no finite limit, and `turned` the positions of the rows whose
    right-hand side is the negative of a constant that was written. `formulas` has the numbers that
    depend on swept Params, and `used` the ids of those Params.
    """

    model: Model
    variables: list[Any]
    constraints: list[Any]
    has_objective: bool
    free: list[Any]
    turned: list[int]
    formulas: dict[Site, Formula]
    used: set[int]


@dataclass(frozen=True)
class _Constraint:
    name: str
    owner: Any
    terms: Linear
    sense: str
    side: Value
    width: Number | None = None


def translate(
    block: Any,
    tidy: bool,
    swept: Mapping[int, Formula] | None = None,
    standing: Callable[[Formula], Number] = lambda _: 0,
) -> Translation:
    """Read the active constraints and objective, and the unfixed variables that they use.

    `swept` is as in `ExpressionReader`. `standing` gives a formula's value in the model.
    """
    check_components(block)
    objectives = list(block.component_data_objects(pyo.Objective, active=True))
    if len(objectives) > 1:
        raise InputError(
            f"the model has {len(objectives)} active objectives; deactivate all but one"
        )
    reader = ExpressionReader(ToolReader(tidy), swept or {})
    costs = reader.read(objectives[0].expr, objectives[0]) if objectives else {}
    rows, free, turned = _constraints(block, reader)
    declared = ComponentSet([*block.component_data_objects(pyo.Var), *reader.variables.values()])
    variables = [variable for variable in declared if id(variable) in reader.variables]
    for variable in variables:
        if not (variable.is_integer() or variable.is_continuous()):
            raise InputError(f"the domain of {variable.name!r} is not an interval")
    places = {id(variable): j for j, variable in enumerate(variables)}
    formulas: dict[Site, Formula] = {}

    def number(kind: str, where: Any, value: Any) -> Any:
        if not isinstance(value, Formula):
            return value
        formulas[kind, where] = value
        return standing(value)

    model = with_rows(
        [number(COST, j, costs.get(key, 0)) for key, j in places.items()],
        [
            Row(
                {places[key]: number(ENTRY, (i, places[key]), v) for key, v in row.terms.items()},
                row.sense,
                number(ROW, i, row.side),
                row.width,
            )
            for i, row in enumerate(rows)
        ],
        maximize=bool(objectives) and objectives[0].sense == pyo.maximize,
        lower=[number(LOWER, j, reader.limit(v.lower, -1, v)) for j, v in enumerate(variables)],
        upper=[number(UPPER, j, reader.limit(v.upper, 1, v)) for j, v in enumerate(variables)],
        integer=[variable.is_integer() for variable in variables],
        offset=number(OFFSET, None, costs.get(CONSTANT, 0)),
        rows=[row.name for row in rows],
        columns=[variable.name for variable in variables],
    )
    model, owners = reader.numbers.finished(model), [row.owner for row in rows]
    return Translation(
        model, variables, owners, bool(objectives), free, turned, formulas, reader.used
    )


def _constraints(
    block: Any, reader: ExpressionReader
) -> tuple[list[_Constraint], list[Any], list[int]]:
    """Return the rows, the constraints that are free, and the positions of the turned rows."""
    rows: list[_Constraint] = []
    free, turned = [], []
    for constraint in block.component_data_objects(pyo.Constraint, active=True):
        low, body, high = constraint.to_bounded_expression()
        terms = reader.read(body, constraint)
        shift = terms.pop(CONSTANT, 0)
        least = reader.limit(low, -1, constraint)
        most = (
            least
            if high is low and isinstance(least, Formula)
            else reader.limit(high, 1, constraint)
        )
        sides = _sides(*(None if limit is None else limit - shift for limit in (least, most)))
        if not sides:
            free.append(constraint)
        elif _is_turned(constraint, sides[0][1], shift, reader):
            turned.append(len(rows))
        names = (constraint.name, f"{constraint.name} (lower)")
        rows += [_Constraint(n, constraint, terms, *s) for n, s in zip(names, sides, strict=False)]
    return rows, free, turned


def _sides(low: Value | None, high: Value | None) -> list[tuple[str, Value, Number | None]]:
    """Return the sense, side and range of each row for two limits. A range cannot vary."""
    if low is None or high is None or isinstance(width := high - low, Formula):
        limits = (("<=", high), (">=", low))
        return [(sense, limit, None) for sense, limit in limits if limit is not None]
    return [(row.sense, low + row.side, row.width) for row in between({}, 0, width)]


def _is_turned(constraint: Any, side: Value, shift: Value, reader: ExpressionReader) -> bool:
    """Pyomo keeps `a >= b` as `b <= a`. If both have variables, b's constants change sign."""
    sides = constraint.expr.args
    if len(sides) == 2 and all(is_potentially_variable(side) for side in sides):
        left = reader.read(sides[0], constraint)
        if not is_constant(left) and not is_constant(reader.read(sides[1], constraint)):
            return bool(left.get(CONSTANT)) or _adds_a_parameter(sides[0])
    return not (isinstance(side, Formula) or isinstance(shift, Formula)) and shift > 0 > side


def _adds_a_parameter(expression: Any) -> bool:
    """Its value may be 0 for now."""
    terms = expression.args if isinstance(expression, numeric_expr.SumExpression) else ()
    return any(not is_potentially_variable(term) and not pyo.is_constant(term) for term in terms)


def check_components(block: Any) -> None:
    """Refuse anything but a concrete, linear kind of model."""
    if not isinstance(block, BlockData):
        raise InputError(f"expected a Pyomo ConcreteModel or block, not {type(block).__name__}")
    if not block.parent_component().is_constructed():
        raise InputError("the model is abstract: call its create_instance first")
    _, unknown = categorize_valid_components(block, active=True, valid=_READ | _INERT)
    for kind, components in unknown.items():
        raise InputError(
            f"{components[0].name!r} is a {kind.__name__}, but gomory takes only linear "
            "constraints: transform the model first"
        )
