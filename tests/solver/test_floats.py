"""`x_float`, the lazy `x`, and frames of floats. Python's own division is the reference."""

import pickle
import random
from fractions import Fraction

import numpy as np
import pytest

import gomory
from gomory import Model, ValueFunction
from gomory.numbers.exact import to_float
from gomory.numbers.floats import AS_PRINTED
from gomory.numbers.rationals import to_floats
from gomory.numbers.solutions import Solutions

THIRDS = Model([1, 5], [[3, 0], [1, -10]], [0, 0], ["=", "<="], upper=[None, 1], integer=[0, 1])


def test_x_float_is_nan_without_a_solution_and_x_keeps_its_types():
    sweep = ValueFunction(THIRDS).sweep({"r1": [1, -1, 6]})
    assert np.array_equal(sweep.x_float, [[1 / 3, 1], [np.nan] * 2, [2, 1]], equal_nan=True)
    assert sweep[0].x == (Fraction(1, 3), 1)
    assert "x" not in vars(sweep)
    assert sweep.x.tolist() == [[Fraction(1, 3), 1], [0, 0], [2, 1]]
    assert [type(value) for value in sweep.x.flat] == [Fraction] + [int] * 5
    assert ValueFunction(THIRDS).sweep({"r1": [3, 6]}).x.dtype == np.int64
    assert ValueFunction(THIRDS).sweep({"r1": [3]}, solutions=False).x_float is None
    assert ValueFunction(THIRDS).sweep(np.empty((0, 2))).x_float.shape == (0, 2)


@pytest.mark.parametrize("method", ["auto", "frank"])
def test_pure_models_have_it_too(method):
    z = ValueFunction(Model([1], [[2]], [0], maximize=True))
    sweep = z.sweep([7, -1, 2**61 + 7, 10**30, 10**400], method=method)
    expected = [3, np.nan, float(2**60 + 3), 5e29, np.inf]
    assert np.array_equal(sweep.x_float[:, 0], expected, equal_nan=True)
    assert sweep.x[:, 0].tolist() == [3, 0, 2**60 + 3, 10**30 // 2, 10**400 // 2]


def test_x_does_not_depend_on_arrays_that_the_user_may_change():
    points = np.array([[1, 0], [2, 0]] * 20)
    sweep = ValueFunction(THIRDS).sweep(points)
    points[:], sweep.denominator[:], sweep.numerator[:] = 9, 9, 9
    assert sweep.x[-2:, 0].tolist() == [Fraction(1, 3), Fraction(2, 3)]


def test_pickles_keep_long_answers():
    sweep = ValueFunction(THIRDS).sweep({"r1": [1, Fraction(1, 10**30), Fraction(2, 10**70)]})
    twin = pickle.loads(pickle.dumps(sweep))
    assert list(twin) == list(sweep)
    assert twin.x_float[:, 0].tolist() == [1 / 3, 1 / (3 * 10**30), 2 / (3 * 10**70)]


def awkward(generator, bits):
    """Numbers of any length up to this, many of them beside a power of two or a rounding border."""
    length = generator.randint(1, bits)
    near = generator.getrandbits(min(length, 54)) << max(length - 54, 0)
    value = generator.choice((generator.getrandbits(length), 1 << length - 1, near))
    return max(1, min(value + generator.randint(-1, 1), 2**bits - 1))


@pytest.mark.parametrize("words", [1, 2, 3, 20])
def test_floats_are_the_nearest(words):
    generator, bits, scales = random.Random(words), 64 * words - 2, [1, 3, 10**18]
    lines = []
    for _ in range(3000):
        bottom = generator.choice((1, awkward(generator, bits)))
        lines.append(
            [bottom, *(generator.choice((-1, 1, 1, 0)) * awkward(generator, bits) for _ in scales)]
        )
    if words == 1:
        table = np.array(lines)
        solutions = Solutions(table[:, 1:], table[:, 0], scales)
        assert to_floats(table[:, 1], table[:, 0]).tolist() == [n / d for d, n, *_ in lines]
    else:
        data = b"".join(
            n.to_bytes(8 * words, "little", signed=True) for line in lines for n in line
        )
        block = np.arange(len(lines)), np.frombuffer(data, np.uint64).reshape(len(lines), 4, words)
        empty = np.zeros((len(lines), 3), np.int64)
        solutions = Solutions(empty, np.ones(len(lines), np.int64), scales, [block])
    exact = [[Fraction(n, d * s) for n, s in zip(tops, scales, strict=True)] for d, *tops in lines]
    assert solutions.exact().tolist() == exact
    assert list(solutions.line(17)) == exact[17]
    floats = solutions.floats(np.ones(len(lines), bool))
    assert floats.tolist() == [list(map(to_float, line)) for line in exact]


def test_long_arrays_are_converted_on_several_threads():
    tops = np.arange(3 * 2**19).reshape(-1, 3)
    floats = Solutions(tops, np.full(len(tops), 7), [1, 1, 1], threads=3).floats(tops[:, 0] >= 0)
    assert np.array_equal(floats, tops / 7)


def test_arrays_of_floats_are_read_as_they_print():
    generator = np.random.default_rng(0)
    for places in range(18):
        for size in (1, 1e3, 1e14, 1e17):
            values = np.round(generator.uniform(-size, size, 40), places)
            read = AS_PRINTED.array(values[::2], str)
            assert read.to_array().tolist() == [Fraction(str(value)) for value in values[::2]]


def test_columns_that_keep_one_value_are_still_checked():
    points = np.array([[1, np.nan], [2, np.nan]])
    with pytest.raises(gomory.InputError, match="point 0, row 'r2' is NaN"):
        ValueFunction(THIRDS).sweep(points)
    points = np.tile([3, 0.5], (1000, 1))
    points[-1, 1] = -10
    assert ValueFunction(THIRDS).sweep(points).status[-2:].tolist() == [0, 2]


def test_a_late_point_may_have_more_decimals_than_the_first():
    points = np.column_stack([np.arange(200_000) % 30, np.zeros(200_000)])
    points[-1, 0] = 1.125
    sweep = ValueFunction(THIRDS, threads=2).sweep(points)
    assert [sweep[i].x[0] for i in (1, -1)] == [Fraction(1, 3), Fraction(3, 8)]


def test_a_frame_of_floats_has_types_that_follow_from_the_model():
    pytest.importorskip("pandas")
    frame = ValueFunction(THIRDS).sweep({"r1": [1.5, -1, 6]}).to_frame(exact=False)
    kinds = ["float64", "int64", "category", "float64", "float64", "Int64"]
    assert list(map(str, frame.dtypes)) == kinds
    assert frame.iloc[0].tolist() == [1.5, 0, "optimal", 5.5, 0.5, 1]
    assert frame.iloc[1, 3:].isna().all()
    whole = ValueFunction(THIRDS).sweep({"r1": [6]}).to_frame(exact=False)
    assert list(map(str, whole.dtypes))[1:] == kinds[1:]
    pure = ValueFunction(Model([1], [[2]], [0], maximize=True)).sweep([7, 10**30])
    assert pure.to_frame(exact=False).equals(pure.to_frame())
