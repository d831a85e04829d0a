"""Former names of modules. A pickle names the module of each class in it, so these must import.

When a module that defines a public object, or a part of one, is moved, its old name goes here,
with each module that now defines some of its contents.
"""

from __future__ import annotations

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {
    "gomory.cutting.bench": ["gomory.criteria.study"],
    "gomory.cutting.cut": ["gomory.cutting.tableau"],
    "gomory.cutting.families": ["gomory.criteria.families"],
    "gomory.cutting.findings": ["gomory.criteria.findings", "gomory.criteria.trials"],
    "gomory.parametric.cluster": ["gomory.runs.cluster"],
    "gomory.parametric.grid": ["gomory.points.grid"],
    "gomory.parametric.quotients": ["gomory.numbers.quotients"],
    "gomory.plots": ["gomory.parametric.plots"],
    "gomory.rationals": ["gomory.numbers.rationals"],
}


class _Forwarder:
    """Python asks this last, and only for a module that it has found nowhere else."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        loader: Any = self
        return ModuleSpec(name, loader) if name in MOVED else None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        for heir in MOVED[module.__name__]:
            contents = vars(import_module(heir)).items()
            vars(module).update({name: value for name, value in contents if name[:2] != "__"})


def forward_moved_modules() -> None:
    """Let each former name import what it held."""
    sys.meta_path.append(_Forwarder())
