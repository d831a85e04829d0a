"""Floats that are rounding errors: the rule, the option and the warning."""

import math
import pickle
import random
import warnings
from fractions import Fraction

import numpy as np
import pandas
import pytest

import gomory
from gomory import Grid, InputError, Model, ValueFunction
from gomory.numbers.floats import NumberReader, tidied

NOISY = 19.9 - 4.9
SIX = Model([1], [["2.5"]], [15], maximize=True)
quiet = warnings.catch_warnings


@pytest.mark.parametrize(
    ("value", "meant"),
    [
        (NOISY, "15"),
        (0.1 + 0.2, "0.3"),
        ((1 - 0.9) * 280, "28"),
        (1 - 0.9999, "0.0001"),
        (1000.01 - 1000, "0.01"),
        (125000.10 - 124990.05, "10.05"),
        (0.3 + 1e-9, "0.300000001"),
        (1234567.89 * 3, "3703703.67"),
        (1.1 * 1.1 * 1.1, "1.331"),
        (3e-9 * 1.1, "3.3e-9"),
        (0.1 + 0.2 - 0.3, "0"),
        (1 / 3, "1/3"),
        (1 - 1 / 3, "2/3"),
        (100 / 8760, "5/438"),
        (1 / 0.93, "100/93"),
        (1e9 / 3, "1000000000/3"),
    ],
)
def test_noise_is_read_as_what_it_means(value, meant):
    assert (tidied(value), tidied(-value)) == (Fraction(meant), -Fraction(meant))


@pytest.mark.parametrize(
    "value",
    [
        *(14.9999999999999, 0.333333333333333, 0.999999999999999, 1e-17, 1e-300, 5e-324),
        *(2.0**53 + 2, 4503599627370497.0, 1e22, 1.7976931348623157e308, 0.0),
        *(math.pi, math.e, math.sqrt(2), math.pi * 1e-20, 1 + 2**-30, 1.0000000012345678),
    ],
)
def test_other_floats_are_never_changed(value):
    assert tidied(value) == Fraction(repr(value))


def test_sums_and_products_of_typed_decimals_are_recovered():
    generator, long = random.Random(0), 0
    for _ in range(20_000):
        a, b, c = (Fraction(generator.randint(-99999, 99999), 100) for _ in range(3))
        for formula in (lambda a, b, c: a + b - c, lambda a, b, c: a * b + c):
            value = formula(float(a), float(b), float(c))
            if float(f"{value:.15g}") != value:
                long += 1
                assert tidied(value) == formula(a, b, c)
    assert long > 5000


def test_few_random_floats_move_and_none_far():
    generator = np.random.default_rng(0)
    values = generator.uniform(-1, 1, 100_000) * 10.0 ** generator.integers(-6, 9, 100_000)
    read = NumberReader(True).array(values, str)
    moved = np.array([float(read.item(k)) for k in range(len(values))]) / values - 1
    assert np.count_nonzero(moved) < 30
    assert np.abs(moved).max() < 1e-11


@pytest.mark.parametrize("tidy", [True, False])
def test_an_array_is_read_as_its_numbers_are_singly(tidy):
    generator = np.random.default_rng(1)
    typed = generator.integers(-9999, 9999, (3, 3000)) / 100
    bits = generator.integers(0, 0x7FF << 52, 3000).view(float)
    twos = 2.0 ** np.arange(-70, 70)
    for values in (
        typed[0] + typed[1] - typed[2],
        typed[0] * typed[1],
        np.arange(3000) / generator.integers(1, 50, 3000),
        generator.uniform(-1, 1, 20_000) * 10.0 ** generator.integers(-18, 19, 20_000),
        np.concatenate([twos, np.nextafter(twos, 0), np.nextafter(twos, np.inf), 2**50 + twos]),
        bits,
        generator.integers(0, 0xFF << 23, 20_000).astype(np.uint32).view(np.float32),
        twos.astype(">f4"),
    ):
        reader = NumberReader(tidy)
        read = reader.array(values, str)
        assert [read.item(k) for k in range(len(values))] == [reader.number(v, "") for v in values]


FORMS = {
    "array": lambda z: z.sweep(np.array([[15.0], [NOISY]]))[1],
    "repeated": lambda z: z.sweep(np.array([[NOISY], [NOISY]]))[1],
    "list": lambda z: z.sweep([Fraction(1, 3), NOISY])[1],
    "constant": lambda z: z.sweep({"r1": NOISY})[0],
    "frame": lambda z: z.sweep(pandas.DataFrame({"r1": [1, NOISY]}))[1],
    "grid": lambda z: z.sweep(pickle.loads(pickle.dumps(Grid({"r1": [1, NOISY]}))))[1],
    "chunks": lambda z: list(z.chunks([NOISY] * 5, size=2))[-1][0],
    "call": lambda z: z([NOISY]),
    "warm call": lambda z: z([1]) and z({"r1": NOISY}),
    "marginals": lambda z: z.marginals([NOISY]),
}


@pytest.mark.parametrize("form", FORMS)
def test_points_in_every_form(form):
    with quiet(action="error"):
        assert FORMS[form](pickle.loads(pickle.dumps(ValueFunction(SIX, tidy=True)))).objective == 6
        assert FORMS[form](ValueFunction(SIX, tidy=False)).objective == 5
    z = ValueFunction(SIX)
    with pytest.warns(UserWarning, match=r"is 14\.999999999999998, .* of 15 .*tidy=True") as caught:
        assert [FORMS[form](z).objective for _ in range(2)] == [5, 5]
    assert [warning.filename for warning in caught] == [__file__]


def test_every_part_of_a_model():
    third, numbers = 1 / 3, {"upper": NOISY, "lower": -NOISY, "ranges": NOISY, "offset": NOISY}
    with quiet(action="error"):
        model = Model([third], np.array([[third]]), [NOISY], **numbers, tidy=True)
        assert model.with_rhs([0.1 + 0.2]).b == (Fraction("0.3"),)
    assert model == Model(["1/3"], [["1/3"]], [15], upper=15, lower=-15, ranges=15, offset=15)
    with pytest.warns(UserWarning, match="c of column 'x1' is 0.333.* of 1/3") as caught:
        assert Model([third], [[third]], [NOISY], **numbers).b == (Fraction(repr(NOISY)),)
    assert len(caught) == 1
    assert Model([1], [[1]], [repr(NOISY)], tidy=True).b == (Fraction(repr(NOISY)),)
    with pytest.raises(InputError, match="tidy must be True or False"):
        Model([1], [[1]], [1], tidy="yes")


def test_random_data_draws_no_warning():
    generator = np.random.default_rng(0)
    with quiet(action="error"):
        Model(generator.normal(size=100), generator.normal(size=(60, 100)), [1] * 60)
        ValueFunction(SIX).sweep(generator.uniform(0, 100, 100_000))


@pytest.mark.parametrize("written", [repr(NOISY), f"{NOISY:.18e}", "15.000000000000000555"[:19]])
def test_model_files(tmp_path, written):
    lp, mps = tmp_path / "a.lp", tmp_path / "a.mps"
    lp.write_text(f"max\n x\nst\n c: 0.10000000000000001 x <= {written}\nend")
    mps.write_text(f"ROWS\n N z\n L c\nCOLUMNS\n x c 0.1\nRHS\n b c {written}\nENDATA")
    for path in (lp, mps):
        with quiet(action="error"):
            model = gomory.read(path, tidy=True)
        assert (model.A, model.b) == (((Fraction(1, 10),),), (15,))
    with pytest.warns(UserWarning, match="line 4: .* 0.10000000000000001, .*tidy=True") as caught:
        assert gomory.read(lp).b == (Fraction(written),)
    assert len(caught) == 1
