"""Pyomo models read into exact numbers.

Pyomo's own compilers multiply and add coefficients as floats, so that 3 * (0.1 * x) would not be
0.3 x. Here each number is made exact first.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import pyomo.environ as pyo
from pyomo.common.collections import ComponentSet
from pyomo.core.base.block import BlockData
from pyomo.core.expr import numeric_expr
from pyomo.core.expr.numvalue import is_potentially_variable
from pyomo.core.expr.visitor import StreamBasedExpressionVisitor
from pyomo.repn import generate_standard_repn
from pyomo.repn.util import categorize_valid_components

from gomory.adapters.tool_floats import ToolReader
from gomory.errors import InputError
from gomory.model import Model
from gomory.numbers.exact import Number, infinity_sign
from gomory.transforms.derived import Row, between, with_rows

_CONSTANT = -1
_Linear = dict[int, Number]  # Coefficients by the id of their variable, and under _CONSTANT.
_READ = {pyo.Block, pyo.Constraint, pyo.Objective, pyo.Var}
_INERT = {pyo.Expression, pyo.ExternalFunction, pyo.Param, pyo.RangeSet, pyo.Set, pyo.Suffix}


@dataclass(frozen=True)
class Translation:
    """A model, with the Pyomo variable of each column and the constraint of each row.

    `free` has the constraints with no finite limit, and `turned` the positions of the rows whose
    right-hand side is the negative of a constant that was written.
    """

    model: Model
    variables: list[Any]
    constraints: list[Any]
    has_objective: bool
    free: list[Any]
    turned: list[int]


def translate(block: Any, tidy: bool) -> Translation:
    """Read the active constraints and objective, and the unfixed variables that they use."""
    _check_components(block)
    objectives = list(block.component_data_objects(pyo.Objective, active=True))
    if len(objectives) > 1:
        raise InputError(
            f"the model has {len(objectives)} active objectives; deactivate all but one"
        )
    reader = _Reader(ToolReader(tidy))
    costs = reader.read(objectives[0].expr, objectives[0]) if objectives else {}
    named: list[tuple[str, Any, Row]] = []
    free, turned = [], []
    for constraint in block.component_data_objects(pyo.Constraint, active=True):
        low, body, high = constraint.to_bounded_expression()
        terms = reader.read(body, constraint)
        shift = terms.pop(_CONSTANT, 0)
        limits = reader.limit(low, -1, constraint), reader.limit(high, 1, constraint)
        parts = between(terms, *(None if limit is None else limit - shift for limit in limits))
        if not parts:
            free.append(constraint)
        elif _is_turned(constraint, parts[0], shift, reader):
            turned.append(len(named))
        names = (constraint.name, f"{constraint.name} (lower)")
        named += [(name, constraint, row) for name, row in zip(names, parts, strict=False)]

    declared = ComponentSet([*block.component_data_objects(pyo.Var), *reader.variables.values()])
    variables = [variable for variable in declared if id(variable) in reader.variables]
    for variable in variables:
        if not (variable.is_integer() or variable.is_continuous()):
            raise InputError(f"the domain of {variable.name!r} is not an interval")
    places = {id(variable): j for j, variable in enumerate(variables)}
    rows = [
        Row(
            {places[key]: value for key, value in row.terms.items()}, row.sense, row.side, row.width
        )
        for _, _, row in named
    ]
    model = with_rows(
        [costs.get(key, 0) for key in places],
        rows,
        maximize=bool(objectives) and objectives[0].sense == pyo.maximize,
        lower=[reader.limit(variable.lower, -1, variable) for variable in variables],
        upper=[reader.limit(variable.upper, 1, variable) for variable in variables],
        integer=[variable.is_integer() for variable in variables],
        offset=costs.get(_CONSTANT, 0),
        rows=[name for name, _, _ in named],
        columns=[variable.name for variable in variables],
    )
    owners = [owner for _, owner, _ in named]
    return Translation(
        reader.numbers.finished(model), variables, owners, bool(objectives), free, turned
    )


def _is_turned(constraint: Any, row: Row, shift: Number, reader: _Reader) -> bool:
    """Pyomo keeps `a >= b` as `b <= a`. If both have variables, b's constants change sign."""
    sides = constraint.expr.args
    if len(sides) == 2 and all(is_potentially_variable(side) for side in sides):
        left = reader.read(sides[0], constraint)
        if not _is_constant(left) and not _is_constant(reader.read(sides[1], constraint)):
            return bool(left.get(_CONSTANT)) or _adds_a_parameter(sides[0])
    return shift > 0 > row.side


def _adds_a_parameter(expression: Any) -> bool:
    """Its value may be 0 for now."""
    terms = expression.args if isinstance(expression, numeric_expr.SumExpression) else ()
    return any(not is_potentially_variable(term) and not pyo.is_constant(term) for term in terms)


def _check_components(block: Any) -> None:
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


class _Reader:
    """Reads linear expressions, and notes the variables that it meets."""

    def __init__(self, numbers: ToolReader) -> None:
        self.numbers = numbers
        self.variables: dict[int, Any] = {}
        self._owner: Any = None
        self._what = ""
        self._walker = StreamBasedExpressionVisitor(
            initializeWalker=lambda node: self._enter(None, node, 0),
            beforeChild=self._enter,
            exitNode=self._combine,
        )

    def read(self, expression: Any, owner: Any) -> _Linear:
        """Return an expression's terms. Errors name its `owner`."""
        self._owner, self._what = owner, f"in {owner.name!r}, a number"
        terms: _Linear = self._walker.walk_expression(expression)
        return terms

    def limit(self, expression: Any, outwards: int, owner: Any) -> Number | None:
        """Return a bound, or None if it is missing or the infinity on its own side."""
        if expression is None or infinity_sign(pyo.value(expression, exception=False)) == outwards:
            return None
        terms = self.read(expression, owner)
        if not _is_constant(terms):
            raise InputError(f"{owner.name!r} has a variable in one of its two limits")
        return terms.get(_CONSTANT, 0)

    def _enter(self, _parent: Any, node: Any, _index: int) -> tuple[bool, _Linear | None]:
        if not hasattr(node, "is_expression_type"):
            return False, self._constant(node)
        if node.is_expression_type():
            return True, None
        if node.is_variable_type() and not node.fixed:
            self.variables[id(node)] = node
            return False, {id(node): 1}
        value = pyo.value(node, exception=False)
        if value is None:
            raise InputError(f"{node.name!r}, in {self._owner.name!r}, has no value")
        if node.is_variable_type():
            return False, {_CONSTANT: self.numbers.value_of(node.name, value, self._what)}
        return False, self._constant(value)

    def _constant(self, value: Any) -> _Linear:
        return {_CONSTANT: self.numbers.number(value, self._what)}

    def _combine(self, node: Any, parts: list[_Linear]) -> _Linear:
        if isinstance(node, numeric_expr.SumExpression) or node.is_named_expression_type():
            total: _Linear = {}
            for part in parts:
                for key, value in part.items():
                    total[key] = total.get(key, 0) + value
            return total
        if isinstance(node, numeric_expr.NegationExpression):
            return _scaled(parts[0], -1)
        if isinstance(node, numeric_expr.ProductExpression):
            for factor, other in (parts, parts[::-1]):
                if _is_constant(factor):
                    return _scaled(other, factor.get(_CONSTANT, 0))
        elif isinstance(node, numeric_expr.DivisionExpression) and _is_constant(parts[1]):
            if not parts[1].get(_CONSTANT):
                raise InputError(f"{self._owner.name!r} divides by zero")
            return _scaled(parts[0], 1 / Fraction(parts[1][_CONSTANT]))
        elif isinstance(node, numeric_expr.PowExpression) and all(map(_is_constant, parts)):
            base, power = (part.get(_CONSTANT, 0) for part in parts)
            if base and power.denominator == 1:
                return {_CONSTANT: Fraction(base) ** power.numerator}
        return self._compiled(node)

    def _compiled(self, node: Any) -> _Linear:
        """Leave any other operation to Pyomo, such as a function of parameters."""
        if node.is_fixed():
            return self._constant(pyo.value(node, exception=False))
        form = generate_standard_repn(node, quadratic=False)
        if not form.is_linear():
            raise InputError(f"{self._owner.name!r} is not linear")
        terms = self._constant(form.constant)
        for variable, value in zip(form.linear_vars, form.linear_coefs, strict=True):
            terms[id(variable)] = self._constant(value)[_CONSTANT]
        return terms


def _is_constant(terms: _Linear) -> bool:
    return not any(value for key, value in terms.items() if key != _CONSTANT)


def _scaled(terms: _Linear, factor: Number) -> _Linear:
    return {key: factor * value for key, value in terms.items()}
