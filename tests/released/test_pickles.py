"""What a release pickled still loads, and is the same as what today's code makes."""

import pickle
import subprocess
import sys
from dataclasses import is_dataclass
from pathlib import Path

import numpy as np
import pytest
from released.stored_objects import MAKERS, POINTS

import gomory

FOLDER = Path(__file__).parent / "0.1.0"


def load(name):
    return pickle.loads((FOLDER / f"{name}.pickle").read_bytes())


NOT_ANSWERS = ("routes", "statistics", "tableau")


def content(thing):
    """All that a user can read from an object, as plain values."""
    if isinstance(thing, np.ndarray):
        return thing.shape, repr(thing.tolist())
    if isinstance(thing, BaseException):
        return type(thing), thing.args
    if is_dataclass(thing) or isinstance(thing, tuple | dict | int) or callable(thing):
        return thing
    if not type(thing).__module__.startswith("gomory"):
        return thing
    names = [name for name in dir(thing) if name[0] != "_" and name not in NOT_ANSWERS]
    values = {name: getattr(thing, name) for name in names}
    return str(thing), {name: content(v) for name, v in values.items() if not callable(v)}


@pytest.mark.parametrize("name", sorted(MAKERS.keys() - {"value_function", "names"}))
def test_a_stored_object_is_whole(name):
    stored, fresh = load(name), MAKERS[name]()
    assert type(stored) is type(fresh)
    assert content(stored) == content(fresh)
    assert content(pickle.loads(pickle.dumps(stored))) == content(fresh)


def test_stored_functions_and_classes_are_todays():
    assert all(thing is getattr(gomory, name) for name, thing in load("names").items())


def test_stored_objects_still_work():
    z = load("value_function")
    assert z().objective == 52
    assert list(z.sweep(POINTS)) == list(load("sweep"))
    assert z.sweep(load("grid"))[12].objective == 52
    assert load("mixed_sweep").to_frame().equals(MAKERS["mixed_sweep"]().to_frame())
    assert load("recursion").evaluate({"r1": [27, 28]}).objective.tolist() == [51, 52]
    cut = load("cut")
    assert load("tableau").pivot(cut).determinant == cut.pivot


@pytest.mark.parametrize("name", ["grid", "study", "marginal_sweep"])
def test_loading_needs_no_earlier_import(name):
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer))"
    with open(FOLDER / f"{name}.pickle", "rb") as file:
        shown = subprocess.check_output([sys.executable, "-c", code], stdin=file, text=True)
    assert shown == f"{load(name)}\n"
