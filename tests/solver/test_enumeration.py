"""Seeded random models against plain enumeration, with each acceleration on and off."""

import random
from functools import cache

import pytest
from oracle import SIZES, assert_proves, optimum, random_case
from switches import ACCELERATIONS, using, wide_numbers

import gomory

SETTINGS = {
    "default": ACCELERATIONS,
    "none": [],
    "eager": [*ACCELERATIONS, "eager"],
    **{f"only {name}": [name, "eager"] for name in ("guide", "lattice", "targets", "propagation")},
    **{
        f"without {name}": [other for other in (*ACCELERATIONS, "eager") if other != name]
        for name in ACCELERATIONS
    },
}


@cache
def cases(size):
    generator = random.Random(size)
    drawn = [random_case(generator, size) for _ in range(120 if size == 1 else 40)]
    return [(model, points, [optimum(model, b) for b in points]) for model, points in drawn]


@pytest.mark.parametrize("size", SIZES, ids=["small", "2^31", "2^63", "10^30"])
@pytest.mark.parametrize("setting", SETTINGS)
def test_sweeps_equal_enumeration(setting, size):
    with using(SETTINGS[setting]):
        for model, points, values in cases(size):
            sweep = gomory.ValueFunction(model, threads=1).sweep(points)
            for solution, b, value in zip(sweep, points, values, strict=True):
                assert_proves(solution, model, b, value)


def test_single_calls_equal_enumeration():
    for model, points, values in cases(1) + cases(2**63):
        z = gomory.ValueFunction(model)
        for b, value in zip(points, values, strict=True):
            assert_proves(z(b), model, b, value)


def test_forced_wide_numbers_equal_enumeration():
    with wide_numbers(), using([*ACCELERATIONS, "eager"]):
        for model, points, values in cases(1):
            assert_proves(gomory.solve(model.with_rhs(points[0])), model, points[0], values[0])
