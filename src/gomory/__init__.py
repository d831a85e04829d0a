"""Exact parametric integer programming: one model, very many right-hand sides."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from gomory import _moved

if _TYPE_CHECKING:
    from gomory import adapters
    from gomory.adapters.scipy import milp
    from gomory.certificates.certifying import certify
    from gomory.certificates.checking import check
    from gomory.criteria.families import Family
    from gomory.criteria.gap_study import gap_study
    from gomory.criteria.study import study
    from gomory.cutting.recursion import Recursion
    from gomory.cutting.tableau import Cut, Tableau, relax
    from gomory.errors import InputError
    from gomory.formats.models.reading import read
    from gomory.model import Model
    from gomory.parametric.plots import plot_sweep
    from gomory.parametric.value_function import ValueFunction
    from gomory.points.batch import Batch
    from gomory.points.grid import Grid
    from gomory.points.parameter import Parameter
    from gomory.pricing.efficiency import efficient_point, is_efficient
    from gomory.pricing.fixed import fixed_integer_prices
    from gomory.pricing.hull import convex_hull_prices
    from gomory.pricing.imputed import baumol_prices
    from gomory.pricing.steps import next_steps
    from gomory.pricing.tariffs import two_part_tariff
    from gomory.results import Solution, Status, Sweep
    from gomory.solving import solve

__version__ = "0.1.0"

_moved.forward_moved_modules()

# Each name loads on first use, from this module. So the program starts before NumPy does.
_LAZY: dict[str, str] = {
    "Batch": "gomory.points.batch",
    "Cut": "gomory.cutting.tableau",
    "Family": "gomory.criteria.families",
    "Grid": "gomory.points.grid",
    "InputError": "gomory.errors",
    "Model": "gomory.model",
    "Parameter": "gomory.points.parameter",
    "Recursion": "gomory.cutting.recursion",
    "Solution": "gomory.results",
    "Status": "gomory.results",
    "Sweep": "gomory.results",
    "Tableau": "gomory.cutting.tableau",
    "ValueFunction": "gomory.parametric.value_function",
    "baumol_prices": "gomory.pricing.imputed",
    "certify": "gomory.certificates.certifying",
    "check": "gomory.certificates.checking",
    "convex_hull_prices": "gomory.pricing.hull",
    "efficient_point": "gomory.pricing.efficiency",
    "fixed_integer_prices": "gomory.pricing.fixed",
    "gap_study": "gomory.criteria.gap_study",
    "is_efficient": "gomory.pricing.efficiency",
    "milp": "gomory.adapters.scipy",
    "next_steps": "gomory.pricing.steps",
    "plot_sweep": "gomory.parametric.plots",
    "read": "gomory.formats.models.reading",
    "relax": "gomory.cutting.tableau",
    "solve": "gomory.solving",
    "study": "gomory.criteria.study",
    "two_part_tariff": "gomory.pricing.tariffs",
}

__all__ = [
    "Batch",
    "Cut",
    "Family",
    "Grid",
    "InputError",
    "Model",
    "Parameter",
    "Recursion",
    "Solution",
    "Status",
    "Sweep",
    "Tableau",
    "ValueFunction",
    "adapters",
    "baumol_prices",
    "certify",
    "check",
    "convex_hull_prices",
    "efficient_point",
    "fixed_integer_prices",
    "gap_study",
    "is_efficient",
    "milp",
    "next_steps",
    "plot_sweep",
    "read",
    "relax",
    "solve",
    "study",
    "two_part_tariff",
]

if not _TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in ("adapters", "errors", "model", "parametric", "results", "solving"):
            return _import_module(f"gomory.{name}")
        if name not in _LAZY:
            raise AttributeError(f"module 'gomory' has no attribute {name!r}")
        globals()[name] = value = getattr(_import_module(_LAZY[name]), name)
        return value

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
