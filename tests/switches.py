"""Turning the solver's accelerations and its debug mode on and off."""

from contextlib import contextmanager

from gomory._kernel.base import MECHANISMS, force_wide
from gomory.parametric import solver
from gomory.transforms.widening import Widened

ACCELERATIONS = [name for name in MECHANISMS if name not in ("eager", "all sparse")]


def without(*names):
    """All the other accelerations, and none of them waits its turn."""
    return [name for name in (*ACCELERATIONS, "eager") if name not in names]


_CACHES = "shared tree", "tables", "residue search", "cone search", "decision diagram"
_QUICK = "fixed charges", "light search", "relaxation"
# The mechanisms with which a tiny model reaches each of the engines.
ENGINES = {
    "default": ACCELERATIONS,
    "shared tree": without(),
    "tables and lists": without("shared tree", "light search"),
    "sparse tree": [*without(), "all sparse"],
    "fixed charges": without(*_CACHES),
    "light search": without(*_CACHES, "fixed charges"),
    "dense search": without(*_CACHES, *_QUICK),
    "exact search": ["branch and cut"],
    "branch and cut": [*without("shared tree", "decision diagram", "eager"), "all sparse"],
    "cuts in the tree": [*without("shared tree", "decision diagram"), "all sparse"],
    "warm start": [*without(*_CACHES, *_QUICK, "exact cuts", "parts", "reuse"), "all sparse"],
    "parts": without(*_CACHES, *_QUICK, "eager"),
}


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


@contextmanager
def knowing(optimum):
    """Check each step of each search against `optimum(model, b)`, an optimal x or None."""
    before, solver.known_optimum = solver.known_optimum, optimum
    try:
        yield
    finally:
        solver.known_optimum = before


def answer_tools_with(monkeypatch, solution):
    """Give every adapter this answer, such as one at a limit, whatever its model is."""
    answer = "gomory.adapters.backend.outcome.solve_within"
    monkeypatch.setattr(answer, lambda tolerance, *_: (solution, Widened(tolerance.model)))
