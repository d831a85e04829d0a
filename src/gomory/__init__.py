"""Exact parametric integer programming: one model, very many right-hand sides."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from gomory import adapters
from gomory.errors import InputError
from gomory.model import Model
from gomory.parametric.grid import Grid
from gomory.parametric.value_function import ValueFunction
from gomory.results import Solution, Status, Sweep
from gomory.solving import solve

if _TYPE_CHECKING:
    from gomory.formats.models import read

__version__ = "0.1.0"

# Names that load on first use, and the modules that define them.
_LAZY: dict[str, str] = {
    "read": "gomory.formats.models",
}

__all__ = [
    "Grid",
    "InputError",
    "Model",
    "Solution",
    "Status",
    "Sweep",
    "ValueFunction",
    "adapters",
    "read",
    "solve",
]

if not _TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _LAZY:
            raise AttributeError(f"module 'gomory' has no attribute {name!r}")
        globals()[name] = value = getattr(_import_module(_LAZY[name]), name)
        return value

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
