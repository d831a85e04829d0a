"""The debug mode names the step that loses a known optimum, and is silent when none does."""

from random import Random

import numpy as np
import pytest
from box_oracle import check_box_case, random_box_case
from medium_models import KINDS, random_medium_case
from mixed_oracle import SHAPES, check_steps, random_mixed_case
from switches import ENGINES, knowing, using

import gomory
from gomory import Model, ValueFunction
from gomory._kernel.lp import BadStep
from gomory.model import replaced

STEPS = {
    "default": ["a pass of the light search", "closing a light node's child"],
    "shared tree": ["a bound in the shared tree", "a phi table"],
    "dense search": ["propagation", "a Gomory cut", "a round with a target", "the root's bound"],
    "exact search": ["the root's bound", "the dense search"],
    "branch and cut": ["propagation", "tightening coefficients", "one of the rounding cuts"],
}


def relaxed_optimum(model, b):
    return gomory.solve(replaced(model, b=tuple(b), integer=(False,) * len(model.c))).x


@pytest.mark.parametrize("engine", STEPS)
def test_each_step_is_named_when_it_cuts_off_the_point_given(engine):
    """Sound steps do cut off the relaxation's optimum, so that stands in for a fault."""
    messages = set()
    for seed in range(90):
        model, points = random_medium_case(Random(seed), KINDS[seed % len(KINDS)], 4, 4)
        known = {tuple(b): relaxed_optimum(model, b) for b in points}
        with using(ENGINES[engine]), knowing(lambda _, b, known=known: known[tuple(b)]):
            try:
                ValueFunction(model, threads=1).sweep(points)
            except BadStep as error:
                messages.add(str(error))
    assert messages >= {f"{step} lost the known optimum" for step in STEPS[engine]}


@pytest.mark.parametrize("engine", ENGINES)
def test_a_point_that_is_not_optimal_is_found_out(engine):
    model = Model([4, 5], [[3, 2], [1, 4]], [28, 27], maximize=True)
    is_named = pytest.raises(BadStep, match="better than the known optimum")
    with using(ENGINES[engine]), knowing(lambda *_: [1, 1]), is_named:
        gomory.solve(model)


@pytest.mark.parametrize("engine", ENGINES)
def test_no_step_loses_a_true_optimum(engine):
    """Among several optima, a step may keep another: by dominance, or by a cutoff."""
    random = Random(engine)
    with using(ENGINES[engine]):
        for seed, shape in enumerate(SHAPES):
            case = random_mixed_case(random, shape)
            check_steps(ValueFunction(case.model, threads=2), case.points(random, 20))
            box = random_box_case(np.random.default_rng(seed), 30)
            check_box_case(*box, steps=True, threads=2)
