"""The exact solve of a basis, on square systems whose one solution can be checked by its rows."""

from fractions import Fraction
from random import Random

import pytest
from oracle import dot
from switches import ENGINES, using, wide_numbers

from gomory import Model, ValueFunction

PRIME = 2**61 - 1  # Of the lifting.


def matrix(random, shape, size):
    """Its diagonal outweighs the rest, so it is not singular."""
    most = 10**30 if shape == "long" else 99
    neighbours = {
        "chain": lambda i: range(max(i - 1, 0), i),
        "ring": lambda i: ((i - 1) % size, (i + 1) % size),
        "sparse": lambda i: random.sample(range(size), 3),
    }.get(shape, lambda i: range(size))
    rows = [[0] * size for _ in range(size)]
    for i, row in enumerate(rows):
        for j in neighbours(i):
            row[j] = random.randint(-most, most)
        row[i] = sum(map(abs, row)) + random.randint(1, most)
    if shape == "singular modulo the prime":
        rows[-1] = [PRIME * last + first for first, last in zip(rows[0], rows[-1], strict=True)]
    if shape == "common factors":
        rows = [[entry * (j % 7 + 1) ** 9 for j, entry in enumerate(row)] for row in rows]
    return rows


def check_system(random, shape, size, count):
    rows = matrix(random, shape, size)
    costs = [random.randint(-9, 9) for _ in rows]
    model = Model(costs, rows, [0] * size, ["="] * size, lower=[None] * size, integer=False)
    fixed = [random.randint(-50, 50) for _ in rows[2:]]
    points = [[random.randint(-99, 99), Fraction(k, 7), *fixed] for k in range(count)]
    sweep = ValueFunction(model).sweep(points)
    for b, answer in zip(points, sweep, strict=True):
        assert [dot(row, answer.x) for row in rows] == b
        assert answer.objective == dot(costs, answer.x)
    return sweep.statistics


SHAPES = ["dense", "sparse", "ring", "long", "singular modulo the prime", "common factors"]


@pytest.mark.sanitized
@pytest.mark.parametrize("size", [5, 11, 12, 30])
@pytest.mark.parametrize("shape", SHAPES)
def test_small_blocks_are_eliminated_and_large_ones_lifted(shape, size):
    with using(ENGINES["branch and cut"]):
        check_system(Random(size), shape, size, 3)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_pieces_of_the_shared_tree_solve_for_several_sides_at_once(shape):
    with using(ENGINES["shared tree"]):
        statistics = check_system(Random(shape), shape, 24, 12)
    assert statistics["shared tree"]["wins"] or shape not in ("dense", "sparse", "ring")


@pytest.mark.parametrize("shape", ["chain", "ring"])
def test_denominators_of_a_thousand_digits(shape):
    check_system(Random(0), shape, 500, 1)


@pytest.mark.sanitized
def test_lifting_when_every_number_is_wide():
    with wide_numbers(), using(ENGINES["branch and cut"]):
        check_system(Random(1), "dense", 14, 2)
