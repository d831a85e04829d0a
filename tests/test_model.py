import pickle
from decimal import Decimal
from fractions import Fraction

import gmpy2
import numpy as np
import pytest
import scipy.sparse

from gomory import InputError, Model
from gomory.numbers.exact import exact, to_text


@pytest.mark.parametrize(
    ("given", "value"),
    [
        (0.1, Fraction(1, 10)),
        (np.float32(0.1), Fraction(1, 10)),
        (1e23, 10**23),
        ("2/3", Fraction(2, 3)),
        (" -.5e1 ", -5),
        (Decimal("0.15"), Fraction(3, 20)),
        (gmpy2.mpz(10) ** 30, 10**30),
        (gmpy2.mpq(4, 2), 2),
        (np.uint64(2**64 - 1), 2**64 - 1),
        pytest.param("9" * 5000, 10**5000 - 1, id="long"),
    ],
)
def test_numbers_are_read_exactly(given, value):
    number = exact(given, "it")
    assert number == value
    assert type(number) is type(value)
    assert exact(to_text(number), "it") == value


def test_one_value_serves_every_row_or_column():
    model = Model([1, 2], np.array([[1, 0.5]]), [3], upper=[np.inf, "7/2"], lower=-np.inf)
    assert model.A == ((1, Fraction(1, 2)),)
    assert (model.lower, model.upper) == ((None, None), (None, Fraction(7, 2)))
    assert (model.senses, model.integer, model.ranges) == (("<=",), (True, True), (None,))


def test_sparse_matrices_sum_repeats_exactly():
    matrix = scipy.sparse.coo_array(([0.1, 0.2], ([0, 0], [1, 1])), shape=(1, 2))
    assert Model([1, 1], matrix, [1]).A == ((0, Fraction(3, 10)),)


def test_a_model_is_immutable_and_picklable():
    model = Model([1, 2], [[1, 1], [2, 0]], [3, 4], rows=["a", "b"])
    with pytest.raises(AttributeError, match="immutable"):
        model.b = (1, 2)
    assert pickle.loads(pickle.dumps(model)) == model
    assert model.with_rhs({"b": 0.5}).b == (3, Fraction(1, 2))
    assert model.b == (3, 4)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"A": [[1, 2, 3]]}, "row 'r1' of A has 3 values, but c has 2"),
        ({"A": [[1, 2], [3, 4]]}, "A has 2 rows, but b has 1 value"),
        ({"A": [1]}, "row 'r1' of A must be a sequence"),
        ({"A": [[1, float("nan")]]}, "A at row 'r1', column 'x2' is NaN"),
        ({"b": [float("inf")]}, "b of row 'r1' is infinite"),
        ({"c": [1, "1e999999999"]}, "exponent beyond"),
        ({"c": [1, "1/0"]}, "divides by zero"),
        ({"c": [1, None]}, "c of column 'x2' must be a number"),
        ({"senses": "<"}, "senses must be"),
        ({"lower": [0]}, "lower has 1 value, but the model has 2 columns"),
        ({"lower": float("inf")}, "lower is infinite"),
        ({"integer": [1, 2]}, "integer of column 'x2' must be True or False"),
        ({"columns": ["a", "a"]}, "the column name 'a' is repeated"),
        ({"ranges": -1}, "cannot be negative"),
        ({"ranges": 1, "senses": "="}, "cannot have a range"),
    ],
)
def test_bad_models_name_the_cause(change, message):
    with pytest.raises(InputError, match=message):
        Model(**{"c": [1, 2], "A": [[1, 2]], "b": [3]} | change)
