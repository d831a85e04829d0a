"""Arithmetic on arrays of integers, against Python's own."""

from fractions import Fraction
from random import Random

import numpy as np
import pytest

from gomory.numbers.rationals import quotients


@pytest.mark.parametrize("bits", [8, 52, 53, 54, 62])
def test_quotients_are_exact_on_both_sides_of_what_floats_hold(bits):
    random, tops, bottoms = Random(bits), [], []
    for _ in range(500):
        bottoms.append(random.randint(1, 2 ** random.randint(1, 62)))
        most = (2**bits - 1) // bottoms[-1]
        whole = random.choice((most, random.randint(0, most)))
        tops.append(random.choice((1, -1)) * (whole * bottoms[-1] + random.choice((0, 0, 1, -1))))
    found = quotients(np.array(tops), np.array(bottoms))
    assert found.tolist() == list(map(Fraction, tops, bottoms))
