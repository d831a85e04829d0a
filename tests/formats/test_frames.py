"""pandas, Polars and Arrow tables as `points`."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pyarrow as pa
import pytest

from gomory import InputError, Model
from gomory.points.blocks import read_points

pandas, polars = pytest.importorskip("pandas"), pytest.importorskip("polars")
MODEL = Model([1], [[1], [1]], [7, 8], rows=["labour", "wood"])
every_library = pytest.mark.parametrize(
    "frame",
    [
        lambda data: pa.table(data).to_pandas(types_mapper={pa.int64(): pandas.Int64Dtype()}.get),
        lambda data: pa.table(data).to_pandas(types_mapper=pandas.ArrowDtype),
        lambda data: polars.from_arrow(pa.table(data)),
        lambda data: polars.from_arrow(pa.table(data)).lazy(),
        pa.table,
        pa.record_batch,
    ],
    ids=["pandas", "pandas-arrow", "polars", "polars-lazy", "arrow", "arrow-batch"],
)


def values(points):
    read = read_points(MODEL, points)
    return [column.to_array().tolist() for column in read.block(0, read.count).columns]


@every_library
@pytest.mark.parametrize(
    ("column", "expected"),
    [
        (pa.array([2**63 - 1, -1]), [2**63 - 1, -1]),
        (pa.array([2**64 - 1, 0], pa.uint64()), [2**64 - 1, 0]),
        (pa.array([0.1, 1e-20]), [Fraction(1, 10), Fraction(1, 10**20)]),
        (pa.array([0.1, 3], pa.float32()), [Fraction(1, 10), 3]),
        (pa.array([Decimal("0.10"), Decimal(10**30 + 1)]), [Fraction(1, 10), 10**30 + 1]),
        (pa.array(["2/3", "1.5"]), [Fraction(2, 3), 1.5]),
        (pa.array(["4", "4"]).dictionary_encode(), [4, 4]),
    ],
    ids=lambda value: str(getattr(value, "type", "")),
)
def test_columns_stay_exact(frame, column, expected):
    assert values(frame({"label": ["a", "b"], " Wood": column})) == [[7, 7], expected]


@every_library
@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ({"wood": [2**60 + 1, None]}, "point 1, row 'wood' is missing"),
        ({"wood": pa.array([1], pa.duration("ns"))}, "not a date or a time"),
        ({"labor": [1]}, "did you mean 'labour'"),
        ({"labor": [1], "wood": [1]}, "did you mean 'labour'"),
        ({"Wood": [1], "wood": [1]}, "repeated"),
    ],
)
def test_refusals(frame, data, cause):
    with pytest.raises(InputError, match=cause):
        values(frame(data))


@every_library
def test_numbers_that_might_be_meant_for_a_missing_row_are_not_ignored_silently(frame):
    with pytest.warns(UserWarning, match="'hours' is not a row"):
        assert values(frame({"hours": [1], "wood": [2]})) == [[7], [2]]


def test_particular_frames():
    array = np.array([[1, 2], [3, 4]])
    assert values(pandas.DataFrame(array)) == values(polars.DataFrame(array)) == [[1, 3], [2, 4]]
    indexed = pandas.DataFrame({"labour": [1], "wood": [10**30]}).set_index("labour")
    assert values(indexed) == [[1], [10**30]]
    wide = polars.Series([2**100 + 1], dtype=polars.Int128)
    assert values(polars.DataFrame({"wood": wide})) == values({"wood": wide}) == [[7], [2**100 + 1]]
