"""Turning the solver's accelerations on and off."""

from contextlib import contextmanager

from gomory._core import MECHANISMS
from gomory._kernel.base.integers import force_wide
from gomory.parametric import solver

ACCELERATIONS = [name for name in MECHANISMS if name not in ("eager", "all sparse")]


@contextmanager
def using(names):
    """Engines built inside use only these mechanisms. "eager" stops them waiting their turn."""
    default, solver.mechanisms = solver.mechanisms, sum(MECHANISMS[name] for name in set(names))
    try:
        yield
    finally:
        solver.mechanisms = default


@contextmanager
def wide_numbers(forced=True):
    force_wide(forced)
    try:
        yield
    finally:
        force_wide(False)
