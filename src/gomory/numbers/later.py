"""Parts of a result that are worked out when they are first used, and not under a time limit."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Generic, TypeVar

_T = TypeVar("_T")


class Later(Generic[_T]):
    """An attribute that may be set to a function, which then gives its value on first use."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __set__(self, instance: object, value: _T | Callable[[], _T]) -> None:
        vars(instance)[self._name] = value

    def __get__(self, instance: object, owner: type | None = None) -> _T:
        value: Any = self if instance is None else vars(instance)[self._name]
        if callable(value):
            value = vars(instance)[self._name] = value()
        result: _T = value
        return result


def settled_state(instance: object) -> dict[str, Any]:
    """Return an object's attributes, all worked out, for a pickle."""
    return {name: getattr(instance, name) for name in list(vars(instance))}
