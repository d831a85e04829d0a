"""Next useful steps and spare amounts, against the value function on either side of them."""

import random
from fractions import Fraction

import pytest
from oracle import optimum, random_case

from gomory import InputError, Model, ValueFunction, next_steps

TINY = Fraction(1, 10**9)


def test_the_papers_example():
    model = Model([4, 5, 1], [[3, 2, 0], [1, 4, 0], [3, 3, 1]], [28, 27, 36], maximize=True)
    steps = next_steps(model)
    assert (steps.step, steps.gain, steps.spare) == ((3, 2, 1), (1, 1, 1), (0, 1, 0))
    steps = next_steps(model.with_rhs({"r1": 22}))
    assert (steps.step[0], steps.gain[0], steps.spare[0]) == (6, 1, 1)


def test_a_gradual_improvement_has_no_jump():
    # The second product needs a set-up of 4, which it pays for only beyond 2 units.
    A = [[0, 4, 1], [0, -10, 1], [1, 0, 0]]
    model = Model([1, -6, 3], A, [1, 0, 2], maximize=True, integer=[True, True, False])
    steps = next_steps(model)
    assert (steps.step[0], steps.gain[0], steps.spare[0]) == (5, 0, 1)


def test_rows_that_never_matter():
    steps = next_steps(Model([1, 0], [[2, 0], [0, 1]], [3, 3], ">="))
    assert (steps.step, steps.gain, steps.spare) == ((1, None), (1, None), (1, None))
    assert repr(steps).splitlines()[-1].split() == ["r2", "3", "none", "none", "any"]
    with pytest.raises(InputError, match="infeasible"):
        next_steps(Model([1], [[2]], [3], "="))


@pytest.mark.parametrize("continuous", [0, 1, 2])
def test_steps_are_the_edges_of_the_flat(continuous):
    generator, count = random.Random(continuous), 0
    for _ in range(50):
        model, _ = random_case(generator, continuous=continuous)
        if (best := optimum(model, model.b)) is None:
            continue
        steps, z, sign = next_steps(model), ValueFunction(model), 1 if model.maximize else -1
        for i, name in enumerate(model.rows):
            direction = {"<=": 1, ">=": -1, "=": sign}[model.senses[i]]

            def gain(amount, z=z, name=name, start=model.b[i], d=direction, best=best, sign=sign):
                value = z({name: start + d * amount}).objective
                return -1 if value is None else sign * (value - best)

            step, spare = steps.step[i], steps.spare[i]
            reach = 200 if step is None else step - TINY
            assert step == 0 or all(gain(reach * Fraction(k, 20)) <= 0 for k in range(21))
            if step is not None:
                assert gain(step) == steps.gain[i]
                assert steps.gain[i] > 0 or gain(step + TINY) > 0
            if spare is None:
                assert any(gain(-1000 - k) >= 0 for k in range(10))
            else:
                assert gain(-spare) >= 0
                assert all(gain(-spare - more) < 0 for more in (TINY, 1, 2, 7))
            count += 1
    assert count > 50
