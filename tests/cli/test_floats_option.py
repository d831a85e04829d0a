"""Mixed models in files: exact text by default, as the release wrote it, and `--floats`."""

import json
import random
import shutil
import struct
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import gomory
from gomory.formats.tables.columns import TEXT, decimal_text, number_array
from gomory.numbers.exact import to_text

RELEASED = Path(__file__).parent / "stored_run"
MIXED = """Minimize
 cost: 2.5 make + 7 on
Subject To
 demand: 3 make >= 1
 link: make - 10 on <= 0
Binary
 on
End
"""
SWEEP = "sweep mixed.lp --vary demand=0:40:0.5"
DEMANDS = [Fraction(k, 2) for k in range(81)]
AMOUNTS = [demand / 3 if demand <= 30 else None for demand in DEMANDS]
COSTS = [None if make is None else make * 5 / 2 + 7 * (make > 0) for make in AMOUNTS]


def floats(values):
    return [None if value is None else float(value) for value in values]


@pytest.fixture(autouse=True)
def mixed(folder):
    Path("mixed.lp").write_text(MIXED)


def test_default_outputs_are_as_released_and_the_summary_says_what_they_hold(run):
    assert "fractions such as 2/3: --floats" in run(f"{SWEEP} -o out.csv").stderr
    assert Path("out.csv").read_bytes() == (RELEASED / "mixed.csv").read_bytes()
    assert "'objective' and 1 more are text" in run(f"{SWEEP} -o out.parquet").stderr
    assert pq.read_table("out.parquet").equals(pq.read_table(RELEASED / "mixed.parquet"))
    assert "--floats" not in run("sweep mixed.lp --vary demand=0:30:3 -o out.csv").stderr
    assert "--floats" not in run("sweep plan.lp --vary wood=1:9:0.5 -o out.parquet").stderr


def test_a_mixed_run_stored_by_the_release_resumes(run):
    shutil.copytree(RELEASED / "mixed", "out")
    assert "one of the two runs has --floats" in run(f"{SWEEP} -o out/ --floats", 2).stderr
    assert "3 were already stored" in run(f"{SWEEP} -o out/").stderr
    assert pq.read_table("out").to_pydict() == pq.read_table(RELEASED / "mixed.parquet").to_pydict()


@pytest.mark.parametrize("output", ["out.parquet", "out/"])
def test_parquet_gets_doubles(run, output):
    assert "text" not in run(f"{SWEEP} -o {output} --floats --chunk-size 7").stderr
    table = pq.read_table(output)
    kinds = [str(table[name].type) for name in ("demand", "objective", "make", "on")]
    assert kinds == ["double", "double", "double", "int64"]
    assert table["demand"].to_pylist() == floats(DEMANDS)
    assert table["objective"].to_pylist() == floats(COSTS)
    assert table["make"].to_pylist() == floats(AMOUNTS)


def test_a_folder_of_floats_resumes_only_as_floats(run):
    run(f"{SWEEP} -o out/ --floats --chunk-size 7")
    assert json.loads(Path("out/_manifest.json").read_text())["floats"] is True
    max(Path("out").glob("part-*")).unlink()
    assert "one of the two runs has --floats" in run(f"{SWEEP} -o out/", 2).stderr
    assert "were already stored" in run(f"{SWEEP} -o out/ --floats").stderr
    assert pq.read_table("out")["make"].to_pylist() == floats(AMOUNTS)


def test_csv_gets_decimals_and_copied_text_stays(run):
    Path("in.csv").write_text("day,demand\n1/2,1/3\nb,0.00000003\nc,99\nd,6\n")
    result = run("sweep mixed.lp --points in.csv --floats")
    assert result.stdout.splitlines()[1:] == [
        f"1/2,{1 / 3},optimal,{131 / 18},{1 / 9},1",
        "b,0.00000003,optimal,7.000000025,0.00000001,1",
        "c,99,infeasible,,,",
        "d,6,optimal,12,2,1",
    ]
    assert "fractions" not in result.stderr


def test_a_plot_can_be_drawn_from_floats(run):
    pytest.importorskip("matplotlib")
    run("sweep mixed.lp --vary demand=0:40:1/3 --floats -o out.csv --plot z.png")
    assert Path("z.png").read_bytes().startswith(b"\x89PNG")


def test_doubles_of_any_size_are_written_as_plain_decimals_that_read_back():
    generator = random.Random(0)
    values = [struct.unpack("d", generator.randbytes(8))[0] for _ in range(2000)]
    values += [
        sign * m * 10.0**e for e in range(-9, 23) for m in (1, 1.5, 1 / 3) for sign in (1, -1)
    ]
    values = [value for value in values if np.isfinite(value)] + [5e-324, 0.0]
    *texts, missing = decimal_text(pa.array([1.0, *values, None])[1:]).to_pylist()
    assert missing is None
    assert texts == [f"{Decimal(repr(value)).normalize():f}" for value in values]


def test_long_fractions_are_written_as_single_numbers_are():
    generator = random.Random(1)
    bottoms = [generator.choice((1, 3, 2**70, 10**25, 7**30, 5**900, 3**2000)) for _ in range(500)]
    tops = [generator.randint(-9, 9) * generator.choice((1, 7**31, 10**30, d)) for d in bottoms]
    column = number_array(np.array(tops, object), np.array(bottoms, object), TEXT)
    assert column.to_pylist() == [
        to_text(Fraction(n, d)) for n, d in zip(tops, bottoms, strict=True)
    ]


def test_dask_frames_of_floats():
    pytest.importorskip("dask.dataframe")
    points = {"demand": DEMANDS}
    frame = gomory.adapters.dask.sweep(gomory.read("mixed.lp"), points, size=1, exact=False)
    computed = frame.compute()
    assert computed.dtypes.equals(frame.dtypes)
    assert [str(frame[name].dtype) for name in ("demand", "make", "on")] == ["float64"] * 2 + [
        "Int64"
    ]
    assert computed.demand.tolist() == floats(DEMANDS)
    assert computed.make.dropna().tolist() == floats(AMOUNTS[:61])
    assert frame.objective.max().compute() == 32
