"""The kernel's integers of any size, against Python's."""

import math
import random
from fractions import Fraction

import pytest
from switches import wide_numbers

from gomory._kernel.base import calculate

pytestmark = pytest.mark.sanitized
# Limbs like these make long division correct its guesses, and make carries run on.
EDGES = [0, 1, 2, 2**62 - 1, 2**62, 2**63 - 1, 2**63, 2**63 + 1, 2**64 - 2, 2**64 - 1]


def draw(rng):
    limbs = [
        rng.choice(EDGES) if rng.random() < 0.7 else rng.getrandbits(rng.randint(1, 64))
        for _ in range(rng.choice([1, 1, 2, 2, 3, 4, 5, 9, 30]))
    ]
    return rng.choice([-1, 1]) * sum(limb << 64 * place for place, limb in enumerate(limbs))


def sign(value):
    return (value > 0) - (value < 0)


def check(a, b, c):
    results, order, product_order, quotient = calculate(a, b, c)
    right = [a - b, a * b, a + b * c, a // c, a % c, math.gcd(a, b)]
    assert results == [*right, sum(right[k] * right[k + 3] for k in range(3))]
    assert (order, product_order) == (sign(a - b), sign(a * c - b * b))
    if abs(a.bit_length() - c.bit_length()) < 1000:
        assert abs(Fraction(quotient) * c - a) <= Fraction(3.001) * abs(a) / 2**53
    if c == 1 and a.bit_length() < 1000:
        assert quotient == float(a)


@pytest.mark.parametrize("forced", [False, True])
def test_every_operation_agrees_with_python(forced):
    rng = random.Random(forced)
    with wide_numbers(forced):
        for _ in range(8000):
            a, b, c, common = draw(rng), draw(rng), abs(draw(rng)) or 1, draw(rng)
            check(a, b, c)
            check(a * common, b * common, 1)
            check(a * c + rng.choice([-1, 0, 1, c - 1]), a, c)


def test_the_slowest_pair_for_euclid():
    a, b = 0, 1
    for _ in range(3000):
        a, b = b, a + b
        check(7 * a, 7 * b, b)


@pytest.mark.parametrize("length", [53, 54, 64, 65, 128, 129, 500])
def test_a_tie_between_floats_is_broken_by_the_last_bit(length):
    for last in (-1, 0, 1):
        check((2**53 + 1 << length) + last, 0, 1)
