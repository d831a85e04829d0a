import csv
import io
import random
from fractions import Fraction

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from gomory.formats.tables.columns import (
    INTEGER,
    TEXT,
    as_text,
    number_array,
    number_type,
    to_numbers,
)
from gomory.formats.tables.outputs import CsvStream, ParquetFile
from gomory.numbers.exact import to_text


def test_compiled_text_is_that_of_single_numbers():
    generator = random.Random(1)
    tops = [0, 1, -1, 10, 2**63 - 1, -(2**63)]
    tops += [generator.randint(-(2**bits), 2**bits) for bits in range(63)]
    bottoms = [1, 2, 3, 10, 40, 700, 2**62, 5**27, 10**18, 2**63 - 1]
    pairs = np.array([(top, bottom) for top in tops for bottom in bottoms])
    written = number_array(pairs[:, 0], pairs[:, 1], TEXT).to_pylist()
    assert written == [to_text(Fraction(top, bottom)) for top, bottom in pairs.tolist()]


@pytest.mark.parametrize("bottom", [1, 3, 8, 1000, 10**17, 10**20, 2**70])
@pytest.mark.parametrize("digits", [3, 17, 18, 19, 25, 38, 45])
def test_columns_of_any_width_go_to_text_and_back(bottom, digits):
    generator = random.Random(digits)
    tops = [generator.randint(-(10**size), 10**size) for size in range(digits + 1)]
    tops += [0, 10 * bottom, 1 - 10**digits]
    column = number_array(np.array(tops, object), bottom, TEXT)
    assert column.to_pylist() == [to_text(Fraction(top, bottom)) for top in tops]
    assert to_numbers(column[1:], str).to_array().tolist() == [
        Fraction(t, bottom) for t in tops[1:]
    ]


@pytest.mark.parametrize(
    ("top", "bottom", "wanted", "kind"),
    [
        (-6, 3, INTEGER, INTEGER),
        (-7, 2, INTEGER, TEXT),
        (2**63, 1, INTEGER, TEXT),
        (3 * 10**30, 10**30, INTEGER, INTEGER),
        (-7, 2, number_type(100), pa.decimal128(38, 2)),
        (-(2**62) - 1, 4, number_type(100), pa.decimal128(38, 2)),
        (10**36, 1, number_type(100), TEXT),
        (1, 3, number_type(100), TEXT),
    ],
)
def test_a_number_that_does_not_fit_its_type_becomes_text(top, bottom, wanted, kind):
    column = number_array(np.array([top, 0], object), bottom, wanted, np.array([True, False]))
    assert column.type == kind
    assert Fraction(column[0].as_py()) == Fraction(top, bottom)
    assert as_text(column).to_pylist() == [to_text(Fraction(top, bottom)), None]


def test_copied_text_cannot_become_a_formula():
    formulas = ["=1+1", "+A1", "-A1", "@SUM(A1)", "\t=1", " =1", "-1+2", '=HYPERLINK("a","b")']
    harmless = ["low", "-3", "+0.5", "a,b", 'say "x"', "two\nlines", "a;=1", "", "größe"]
    table = pa.table({"=name": formulas + harmless, "n": range(-17, 0)})
    file = io.BytesIO()
    CsvStream(file, table.schema, [0]).write(table)
    header, *lines = csv.reader(io.StringIO(file.getvalue().decode()))
    assert header == ["'=name", "n"]
    assert [text for text, _ in lines] == ["'" + text for text in formulas] + harmless
    assert [int(number) for _, number in lines] == list(range(-17, 0))
    assert b'"a;=1"' in file.getvalue()


def test_a_parquet_file_widens_a_column_for_a_late_large_number(tmp_path):
    path = tmp_path / "out.parquet"
    small = pa.table({"a": [1, None], "b": [3, 4]})
    output = ParquetFile(str(path), small.schema)
    for table in (small, pa.table({"a": pa.array([str(10**30)], TEXT), "b": [5]}), small):
        output.write(table)
    assert not path.exists()
    output.finish()
    assert list(tmp_path.iterdir()) == [path]
    assert pq.read_table(path).to_pydict() == {
        "a": ["1", None, str(10**30), "1", None],
        "b": [3, 4, 5, 3, 4],
    }
