"""The forms that points take, and what a sweep returns."""

import itertools
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas
import pytest
from oracle import assert_proves, optimum

from gomory import Grid, InputError, Model, Status, ValueFunction

MODEL = Model(
    [4, "0.5"],
    [[3, 2], ["0.1", "0.4"]],
    [12, 1],
    maximize=True,
    upper=4,
    offset=1,
    rows=["labour", "wood"],
    columns=["tables", "desks"],
)
LABOUR = [Fraction(-1), Fraction(0), Fraction(29, 10), Fraction(3), Fraction(25, 2)]


@pytest.mark.parametrize(
    "points",
    [
        [[value, 1] for value in LABOUR],
        np.array([[float(value), 1] for value in LABOUR]),
        np.array([[float(value), 1] for value in LABOUR], np.float32),
        {"labour": ["-1", 0, Decimal("2.9"), 3.0, "25/2"]},
        {"wood": 1, "labour": LABOUR},
        pandas.DataFrame({"wood": [1] * 5, "labour": [-1, 0, 2.9, 3, 12.5]}),
        Grid({"labour": LABOUR}),
    ],
)
def test_every_form_of_points_gives_the_same_answers(points):
    for solution, value in zip(ValueFunction(MODEL).sweep(points), LABOUR, strict=True):
        assert_proves(solution, MODEL, [value, 1], optimum(MODEL, [value, 1]))


def test_a_float_is_the_decimal_that_prints_it():
    z = ValueFunction(Model([1], [["0.1"]], [0], maximize=True))
    assert z.sweep(np.array([0.3, 0.1 + 0.2, 0.29999999999999993])).numerator.tolist() == [3, 3, 2]
    assert z.sweep([2**53 + 1, 0.5]).numerator.tolist() == [10 * (2**53 + 1), 5]
    assert z.sweep(np.array([2**64 - 1], np.uint64)).numerator.tolist() == [10 * (2**64 - 1)]
    assert z.sweep(np.array([-(2**63), 2**63 - 1])).status.tolist() == [2, 0]


@pytest.mark.parametrize("size", [1, 5, 7, 100])
def test_a_grid_varies_its_last_row_fastest_in_any_chunks(size):
    axes = {"wood": [2, "0.5", 0], "labour": range(11, -2, -3)}
    frames = [chunk.to_frame() for chunk in ValueFunction(MODEL).chunks(Grid(axes), size=size)]
    frame = pandas.concat(frames)
    expected = [(Fraction(wood), labour) for wood, labour in itertools.product(*axes.values())]
    assert list(zip(frame.wood, frame.labour, strict=True)) == expected
    for (wood, labour), value in zip(expected, frame.objective, strict=True):
        assert (None if pandas.isna(value) else value) == optimum(MODEL, [labour, wood])


def test_a_sweep_has_exact_arrays_and_prints():
    sweep = ValueFunction(MODEL).sweep({"labour": [-1, 5]})
    assert (sweep.status.dtype, sweep.numerator.dtype, sweep.x.dtype) == (np.uint8, "i8", "i8")
    assert np.array_equal(sweep.objective, [np.nan, 5.5], equal_nan=True)
    assert (sweep.numerator[0], sweep.x[0].tolist()) == (0, [0, 0])
    assert sweep[-1] == pickle.loads(pickle.dumps(sweep))[1]
    assert repr(sweep[1]) == "<Solution: optimal, objective=5.5, x=(1, 1)>"
    assert repr(sweep).splitlines()[0] == "Sweep of 2 points: 1 optimal, 1 infeasible"
    assert "<td>5.5</td>" in sweep._repr_html_()
    assert ValueFunction(MODEL).sweep([[5, 1]], solutions=False).x is None
    with pytest.raises(IndexError):
        sweep[2]


def test_large_and_fractional_values_make_object_arrays():
    z = ValueFunction(Model([1], [[3]], [0], maximize=True, integer=False))
    assert z.sweep([3, 6]).x.dtype == np.int64
    assert z.sweep([3, "0.5"]).x.tolist() == [[1], [Fraction(1, 6)]]
    sweep = z.sweep([3 * 10**400])
    assert (sweep.numerator[0], sweep.objective[0]) == (10**400, np.inf)


def test_no_points_no_rows_and_no_columns():
    assert len(ValueFunction(MODEL).sweep([])) == len(
        ValueFunction(MODEL).sweep(Grid({"wood": []}))
    )
    assert list(ValueFunction(MODEL).chunks([])) == []
    assert ValueFunction(Model([1], [], [], upper=3, maximize=True)).sweep([[]] * 900)[-1].x == (3,)
    assert ValueFunction(Model([], [[]], [0])).sweep([1, -1] * 900).status.tolist() == [0, 2] * 900


def test_unbounded_and_infeasible_points_are_told_apart():
    z = ValueFunction(Model([1, 1], [[2, -2]], [0], "=", maximize=True))
    assert z.sweep([2, 3]).status.tolist() == [Status.UNBOUNDED, Status.INFEASIBLE]
    assert [z([b]).status for b in (2, 3)] == [Status.UNBOUNDED, Status.INFEASIBLE]


@pytest.mark.parametrize(
    ("points", "message"),
    [
        ([1, 2], r"shape \(2,\)"),
        ([[1, 2, 3]], r"shape \(1, 3\)"),
        ([[1, 2], [3]], "point 1 has 1 value"),
        (np.array([[1, 2], [3, np.nan]]), "point 1, row 'wood' is NaN"),
        ([[np.inf, 1]], "point 0, row 'labour' is infinite"),
        ([[1, None]], "must be a number"),
        ({"labor": [1]}, "no row named 'labor'; did you mean 'labour'"),
        ({"labour": [1], "wood": [1, 2]}, "same number of values"),
        (pandas.DataFrame([[1, 2]], columns=["wood", "wood"]), "'wood' is repeated"),
        ("points.csv", "not str"),
    ],
)
def test_bad_points_name_the_cause(points, message):
    with pytest.raises(InputError, match=message):
        ValueFunction(MODEL).sweep(points)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ValueFunction("plan.mps"), "expected a gomory.Model"),
        (lambda: ValueFunction(MODEL, threads=0), "threads must be"),
        (lambda: ValueFunction(MODEL, memory="1G"), "memory must be"),
        (lambda: ValueFunction(MODEL).sweep([], method="fast"), "method must be one of"),
        (lambda: ValueFunction(MODEL).chunks([], size=0), "size must be"),
        (lambda: ValueFunction(MODEL)([1]), "b has 1 value"),
        (lambda: Grid({}), "at least one row"),
        (lambda: Grid({"a": range(10**10), "b": range(10**10)}), "at most"),
    ],
)
def test_bad_options_name_the_cause(call, message):
    with pytest.raises(InputError, match=message):
        call()
