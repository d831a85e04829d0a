import gzip
import io
import random
import warnings
import zipfile
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from gomory import InputError, Model
from gomory.formats import text
from gomory.formats.tables import workbook
from gomory.formats.tables.scenarios import open_scenarios
from gomory.points.inputs import Inputs

MODEL = Model([1], [[1], [1], [1]], [7, 8, 9], rows=["labour", "wood", "café"])
CLEAN = "name,labour,café\nlow,22,1234.5\nhigh,-3,1000000\n"
VALUES = {"name": ["low", "high"], "labour": [22, -3], "café": [Fraction(2469, 2), 10**6]}


@pytest.fixture
def table(tmp_path):
    def table(content, name="a.csv", model=MODEL, warns=None, **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        expected = (
            pytest.warns(UserWarning, match=warns)
            if warns
            else warnings.catch_warnings(action="error")
        )
        with expected, open_scenarios(str(path), Inputs(model).headings, **options) as opened:
            columns = {heading: [] for heading in opened.headings}
            for batch in opened.batches():
                for values, row, column in zip(columns.values(), opened.rows, batch, strict=True):
                    values += column.to_array().tolist() if row else column.to_pylist()
        return columns

    return table


def saved(save, *arguments):
    file = io.BytesIO()
    save(file, *arguments)
    return file.getvalue()


def parquet(**columns):
    return saved(lambda file: pq.write_table(pa.table(columns), file))


def xlsx(**sheets):
    book = pytest.importorskip("openpyxl").Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.rstrip(),
        *(CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        gzip.compress(CLEAN.encode()),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ";"),
        CLEAN.replace(",", " , "),
        CLEAN.replace("\n", ",,\n"),
        CLEAN.replace("\n", "\n\n  \n,,\n"),
        CLEAN.replace("\n", "\n,,\n"),
        CLEAN.replace("labour,café", " LABOUR ,Cafe\u0301"),
        "Scenarios for labour, 2025\n\nlabour\n" + CLEAN,
        'An "unclosed title\n' + CLEAN,
        "sep=;\n" + CLEAN.replace(",", ";"),
        "name;labour;café\nlow;22;1234,5\nhigh;-3;1000000\n",
        "name;labour;café\nlow;22,0;1.234,5\nhigh;\u22123;1.000.000\n",
        "name;labour;café\nlow;+22;1\u202f234,50\nhigh;-3;1 000 000\n",
        "name;labour;café\nlow;22;1'234.5\nhigh;-3;1E+06\n",
        'name,labour,café\nlow,22,"1,234.5"\nhigh,-3,"10,00,000"\n',
        '"name", "labour", "café"\n"low" , "22", "1234,5"\n"high", "-6/2", "1000000"\n',
        ",name,labour,café\n,low,22,1234.5\n,high,-3,1000000\n",
    ],
    ids=lambda value: "",
)
@pytest.mark.parametrize("block", [2**20, 48])
def test_a_table_saved_another_way_is_the_same(table, monkeypatch, content, block):
    monkeypatch.setattr(text, "BLOCK_BYTES", block)
    assert table(content) == VALUES


def test_no_header(table):
    expected = {"labour": [1, 4], "wood": [Fraction(5, 2), 5], "café": [3, 6]}
    assert table("1,2.5,3\n4,5,6\n") == table("1;2,5;3\n4;5;6\n") == expected


def test_one_column(table):
    assert table("wood\n1\n\n2.125\n") == {"wood": [1, 2.125]}
    assert table("wood\n1\n2,5\n", warns="one column") == {"wood": [1, 2.5]}


def test_other_columns_are_carried(table):
    assert table(",wood,p\n0,1,0.50\n") == {"column 1": ["0"], "wood": [1], "p": ["0.50"]}
    assert table("labor,wood\n1,2\n", warns="'labor' .* did you mean 'labour'")["labor"] == ["1"]
    assert table("kind,wood\nlabour,1\nwood,2\n") == {"kind": ["labour", "wood"], "wood": [1, 2]}


def test_a_line_of_totals_is_pointed_out(table):
    assert table("name,wood\na,1\nTotal,1\n", warns="line 3 looks like .* totals")["wood"] == [1, 1]


def test_other_code_pages_are_not_garbled_silently(table):
    assert table(b"name,wood\n\xcc\xee\xf1\xea\xe2\xe0,1\n", warns="another code page")["wood"] == [
        1
    ]
    with pytest.raises(InputError, match="line 4 is not UTF-8"):
        table(CLEAN.encode() + b"caf\xe9,1,2\n")


def test_case_matters_only_where_it_must(table):
    model = Model([1], [[1], [1]], [0, 0], rows=["ab", "AB"])
    assert table("AB, ab \n1,2\n", model=model) == {"AB": [1], "ab": [2]}
    with pytest.raises(InputError, match="'Ab' could be row 'ab' or 'AB'"):
        table("Ab\n1\n", model=model)


def test_the_decimal_mark_comes_from_anywhere_in_the_table(table, monkeypatch):
    monkeypatch.setattr(text, "BLOCK_BYTES", 32)
    start = "labour;wood\n1.250;1\n" + "1;1\n" * 50
    assert table(start + "1;0,5\n")["labour"][0] == 1250
    assert table(start + "1;0.5\n")["labour"][0] == 1.25
    assert table(start, decimal=",")["labour"][0] == 1250
    assert table(start, decimal=".")["labour"][0] == 1.25
    assert table("labour,wood\n1.250,1\n")["labour"] == [1.25]


def test_numbers_stay_exact(table):
    cells = ["0.1", "2/3", "-.5", str(2**63), "-" + "1" * 30 + ".25", "1e-30", "7" * 60, "007"]
    for column in [cells, *([cell, "1"] for cell in cells)]:
        assert table("\n".join(["wood", *column]))["wood"] == list(map(Fraction, column))


def test_quoted_cells_may_span_lines_and_blocks(table, monkeypatch):
    monkeypatch.setattr(text, "BLOCK_BYTES", 16)
    label = 'a, "b" ,\n' * 9 + "c"
    line = '"' + label.replace('"', '""') + '",1\n'
    assert table("name,wood\n" + line * 3 + '5" pipe,2\n')["name"] == [label] * 3 + ['5" pipe']
    with pytest.raises(InputError, match="line 32, column 'wood'"):
        table("name,wood\n" + line * 3 + "x,\n")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("labour,wood\n1,2\n\n,\n3,\n", r"a\.csv: line 5, column 'wood' is empty"),
        ('wood\n1\n""\n2\n', "line 3, column 'wood' is empty"),
        ("labour;wood\n1;1.234\n", "line 2, column 'wood' is '1.234', which is ambiguous"),
        ("labour\twood\n1\t1,234\n", "ambiguous"),
        ('labour,wood\n1,"1,234"\n', "ambiguous"),
        ("labour;wood\n1.5;1\n1;2,5\n", "line 3, column 'wood' is '2,5', but .* '1.5' shows"),
        ("labour,wood\n1,2\n1,2,5\n", "line 3 has 3 cells"),
        ("labour,wood,p\n1,2,3\n1,2\n", "line 3 has 2 cells"),
        ("labour,wood\n1,12 34\n", "must be a number"),
        ("labour,wood\n1,0x10\n", "must be a number"),
        ("labour,wood\n1.5,-\n", "must be a number"),
        ("labour,wood\n1.5,.\n", "must be a number"),
        ("labour,wood\n1.5,1.2.3\n", "must be a number"),
        ('"labour","wood"\n"1","2"\n"",""\n"3",""\n', "line 4, column 'wood' is empty"),
        ("labour,wood\n1,NaN\n", "must be a number"),
        ("labour,wood\n1,15%\n", "must be a number"),
        ("labour,wood\n1,1/0\n", "line 2, column 'wood' .* divides by zero"),
        ("labour,wood\n1,1e999999999\n", "line 2, column 'wood' .* exponent"),
        ("labour,wood\n1," + "9" * 20_000, "digits"),
        ('name,wood\n"a,1\nb,2\n', "line 2 opens a quote"),
        ('name,wood\n"a,1\n"b",2\n', "line 2 has a stray quote"),
        ("labor,timber\n1,2\n", "no row named 'labor'; did you mean 'labour'"),
        ("My title\na;b;c\n1;2;3\n", "line 2: the model has no row named 'a' or 'b' or 'c'"),
        ("wood,Wood\n1,2\n", "'wood' is repeated"),
        ("1,2\n3,4\n", "one column for each of the model's 3 rows"),
        ("1,x,3\n4,5,6\n", "no row named"),
        ("\n\n", "empty"),
        (b"PAR1\x15 and no more", "not a readable Parquet"),
        (b"PK\x03\x04 and no more", "not a readable xlsx"),
        (b"\xd0\xcf\x11\xe0", "old .xls"),
    ],
    ids=lambda value: "",
)
def test_refusals(table, content, cause):
    with pytest.raises(InputError, match=cause):
        table(content)


def test_an_endless_line_is_refused(table):
    with pytest.raises(InputError, match="line is longer than the limit"):
        table(gzip.compress(b"1" * 2**20) * 20)


def test_parquet(table):
    decimals = pa.array([Decimal("1234.50"), Decimal(10**6)])
    names = pa.array(["low", "high"]).dictionary_encode()
    assert table(parquet(name=names, Labour=[22, -3], café=decimals), "a.PARQUET") == VALUES
    columns = table(
        parquet(
            wood=pa.array([0.1], pa.float32()),
            café=["2/3"],
            labour=pa.array([2**64 - 1], pa.uint64()),
            p=[0.5],
        )
    )
    assert columns == {
        "wood": [Fraction(1, 10)],
        "café": [Fraction(2, 3)],
        "labour": [2**64 - 1],
        "p": [0.5],
    }
    for values, cause in [
        ([1, None], "is empty"),
        ([1, np.nan], "is NaN"),
        (["1", None], "is empty"),
    ]:
        with pytest.raises(InputError, match=f"point 1, column 'wood' {cause}"):
            table(parquet(wood=values))


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("dtype", ["<i8", ">i2", "f8", "f4", "f2", "U4"])
def test_npy(table, order, dtype):
    array = np.array([[1, 2, 3], [4, 5, 6]], dtype, order=order)
    assert table(saved(np.save, array), "a.npy") == {
        "labour": [1, 4],
        "wood": [2, 5],
        "café": [3, 6],
    }


def test_npy_records_and_refusals(table):
    records = np.array([("low", 0.1)], [("name", "U8"), ("wood", "f4")])
    assert table(saved(np.save, records)) == {"name": ["low"], "wood": [Fraction(1, 10)]}
    for content, cause in [
        (saved(np.save, np.zeros((2, 2))), r"shape \(2, 2\)"),
        (saved(np.save, np.zeros((2, 3), object)), "pickled"),
        (saved(np.save, np.zeros((2, 3), complex)), "complex"),
        (saved(np.save, np.zeros((2, 3)))[:-1], "too short"),
    ]:
        with pytest.raises(InputError, match=cause):
            table(content, "a.npy")


def test_xlsx(table):
    rows = [
        ["Plan"],
        [],
        [None, "name", "Labour", "café"],
        [None, "low", 22, 1234.5],
        [],
        [None, "high", "-3", 1e6],
    ]
    assert table(xlsx(notes=[["Read me"]], data=rows), "a.XLSX") == VALUES
    mixed = xlsx(data=[["wood", "p"], [1.234, 0.25], ["2,5"]])
    assert table(mixed) == {"wood": [Fraction("1.234"), 2.5], "p": ["0.25", ""]}
    two = xlsx(first=[["wood"], [1]], second=[["wood"], [2]])
    assert table(two, warns="'first' is read, not 'second'") == {"wood": [1]}
    assert table(two, sheet="second") == {"wood": [2]}
    assert table(xlsx(data=[["wood"], [1], ["=A2+1"]]), warns="line 3 has formulas") == {
        "wood": [1]
    }
    for cell, cause in [
        (None, "is empty"),
        ("#DIV/0!", "must be a number"),
        ("1.234", "is .* ambiguous"),
    ]:
        with pytest.raises(InputError, match=f"line 2, column 'wood' {cause}"):
            table(xlsx(data=[["wood", "labour"], [cell, 1]]))


def test_a_workbook_too_large_once_unpacked_is_refused(table, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_WORKBOOK_BYTES", 2**16)
    file = io.BytesIO(xlsx(data=[["wood"], [1]]))
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(2**16))
    with pytest.raises(InputError, match="once unpacked"):
        table(file.getvalue())


@pytest.mark.parametrize("kind", ["csv", "parquet", "npy", "xlsx"])
def test_a_damaged_table_gives_values_or_an_input_error(tmp_path, kind):
    content = {
        "csv": lambda: (CLEAN + '"a,b",1,"2"\n').encode(),
        "parquet": lambda: parquet(name=["a", "b"], wood=[1.5, 2]),
        "npy": lambda: saved(np.save, np.ones((2, 3))),
        "xlsx": lambda: xlsx(data=[["wood"], [1]]),
    }[kind]()
    generator, path, refused = random.Random(3), tmp_path / f"a.{kind}", 0
    for _ in range(150):
        data = bytearray(content)
        for _ in range(2):
            data[generator.randrange(len(data))] = generator.choice(b'",;\n 1.\x00\xff(a')
        path.unlink(missing_ok=True)
        path.write_bytes(data)
        try:
            with (
                warnings.catch_warnings(action="ignore"),
                open_scenarios(str(path), Inputs(MODEL).headings) as opened,
            ):
                list(opened.batches())
        except InputError:
            refused += 1
    assert 0 < refused < 150
