"""gomory from other tools. Each adapter loads, with its library, on first use.

May import anything but `cli`.
"""

from importlib import import_module as _import_module
from types import ModuleType as _ModuleType

_ADAPTERS = ("cvxpy", "dask", "linopy", "pulp", "pyomo", "scipy")


def __getattr__(name: str) -> _ModuleType:
    if name not in _ADAPTERS:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _import_module(f"{__name__}.{name}")


def __dir__() -> list[str]:
    return list(_ADAPTERS)
