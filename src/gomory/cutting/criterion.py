"""A criterion is the name of a compiled rule, or the user's function from a tableau to a cut."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeAlias

from gomory._kernel.frank import Callback, CutSystem, Rule
from gomory.cutting.layout import Layout
from gomory.cutting.rules import RULES, named_rule
from gomory.cutting.tableau import Cut, Tableau
from gomory.errors import InputError

Criterion: TypeAlias = str | Callable[[Tableau], Cut]


def criterion_name(criterion: object) -> str:
    """Return what to call a criterion, having checked that it is one."""
    if callable(criterion):
        return str(getattr(criterion, "__name__", None) or type(criterion).__name__)
    if not isinstance(criterion, str) or criterion not in RULES:
        raise InputError(
            f"criterion must be one of {', '.join(map(repr, RULES))}, "
            f"or a function from a tableau to a cut, not {criterion!r}"
        )
    return criterion


def make_rule(criterion: Criterion, layout: Layout, seed: int = 0, name: str = "") -> Rule:
    """Return the kernel's rule for a criterion. Errors call it `name`, if that is given."""
    name = name or criterion_name(criterion)
    if not callable(criterion):
        return named_rule(criterion, layout, seed)

    def ask(system: CutSystem) -> tuple[Sequence[int], int]:
        tableau = Tableau(layout, system)
        try:
            cut = criterion(tableau)
        except Exception as error:
            raise InputError(
                f"the criterion {name!r} raised {type(error).__name__}: {error}"
            ) from error
        if fault := tableau._fault(cut):
            raise InputError(f"the criterion {name!r} returned {fault}")
        return cut._entries, cut._column

    return Callback(ask)
