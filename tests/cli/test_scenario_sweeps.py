"""Bounds, costs and parameters on the command line, in folders and in Dask."""

import json
from fractions import Fraction
from pathlib import Path

import pyarrow.parquet as pq
import pytest

import gomory

GROWTH = "--parameter growth=1:labour=28,wood=27,chairs.cost=-2"
PARAMETERS = {"growth": gomory.Parameter(1, {"labour": 28, "wood": 27}, costs={"chairs": -2})}
TABLE = "case,growth,Tables.Upper,stools.cost\nlow,0.5,9,1\nhigh,1.25,2,1.5\nshut,1,-1,1\n"
POINTS = {"growth": [0.5, 1.25, 1], "tables.upper": [9, 2, -1], "stools.cost": [1, 1.5, 1]}


def objectives(points):
    z = gomory.ValueFunction(gomory.read("plan.lp"), parameters=PARAMETERS)
    return [solution.objective for solution in z.sweep(points)]


def test_vary(run, best):
    lines = run("sweep plan.lp --vary chairs.upper=0:1 --vary tables.cost=0:10:10").stdout.split()
    assert lines[0] == "chairs.upper,tables.cost,status,objective,chairs,tables,stools"
    assert [line.split(",")[3] for line in lines[1:]] == ["36", "78", "37", "79"]
    lines = run("sweep plan.lp --parameter g=1:labour=28,wood=27 --vary g=0:1:0.5").stdout.split()
    assert [int(line.split(",")[2]) for line in lines[1:]] == [best(0, 0), best(14, 13.5), best()]


def test_a_table_to_parquet_and_a_plot(run):
    run(f"sweep plan.lp {GROWTH} --points - -o out.parquet", stdin=TABLE)
    table = pq.read_table("out.parquet")
    assert table.column_names[:4] == ["case", *POINTS]
    assert [v and Fraction(v) for v in table["objective"].to_pylist()] == objectives(POINTS)
    assert str(table["objective"].type).startswith("decimal")
    pytest.importorskip("matplotlib")
    run(f"sweep plan.lp {GROWTH} --vary growth=0:2:0.1 --plot z.png -q")
    assert Path("z.png").stat().st_size


def test_a_folder_resumes_only_with_the_same_parameters(run):
    line = f"sweep plan.lp {GROWTH} --vary growth=0:2:0.25 -o out/"
    run(line)
    assert "9 were already stored" in run(line).stderr
    assert "different parameters" in run(line.replace("wood=27", "wood=26"), 2).stderr


def test_coefficients_in_a_table_and_in_a_grid(run):
    model = gomory.read("plan.lp")
    expected = [gomory.ValueFunction(model)({"chairs.in.labour": a}).objective for a in (1, 2.5, 4)]
    assert len(set(expected)) > 1
    Path("uses.csv").write_text("Chairs.In.Labour (h)\n1\n2.5\n4\n")
    for points in ("--points uses.csv", "--vary chairs.in.labour=1:4:1.5"):
        run(f"sweep plan.lp {points} --prices labour -o out.parquet")
        assert pq.read_table("out.parquet")["objective"].to_pylist() == expected
    wrong = run("sweep plan.lp --vary chairs.in.labor=1:2", code=2)
    assert "did you mean 'chairs.in.labour'" in wrong.stderr
    wrong = run("sweep plan.lp --parameter g=1:chairs.in.wood=1 --vary g=0:1", code=2)
    assert "is a coefficient" in wrong.stderr


def test_a_run_that_only_copied_a_coefficient_goes_on_so(run, best):
    Path("old.csv").write_text("labour,chairs.upper,chairs.in.labour\n20,99,9\n")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("gomory.points.row_names.entry_parts", lambda _: [])
        run("sweep plan.lp --points old.csv -o out/")
    next(Path("out").glob("part-*")).unlink()
    assert "so it goes on that way" in run("sweep plan.lp --points old.csv -o out/").stderr
    assert pq.read_table("out")["objective"].to_pylist() == [best(labour=20)]
    for _ in range(2):
        assert "copied" not in run("sweep plan.lp --points old.csv -o new/").stderr
    assert pq.read_table("new")["objective"].to_pylist() < [best(labour=20)]


def test_a_run_that_only_copied_such_a_column_goes_on_so(run, best):
    Path("old.csv").write_text("labour,chairs.cost\n20,9\n")
    Path("same.csv").write_text("labour,chairs.costs\n20,9\n")
    stored = Path("out/_manifest.json")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("gomory.points.row_names._ENDINGS", ())
        run("sweep plan.lp --points old.csv -o out/")
    assert "others" not in json.loads(stored.read_text())
    next(Path("out").glob("part-*")).unlink()
    assert "so it goes on that way" in run("sweep plan.lp --points old.csv -o out/").stderr
    assert pq.read_table("out")["objective"].to_pylist() == [best(labour=20)]
    assert "did you mean 'chairs.cost'" in run("sweep plan.lp --points same.csv").stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--vary chairs.uper=0:1", "did you mean 'chairs.upper'"),
        ("--parameter g=1 --vary g=0:1", "expected NAME=VALUE:TARGET=COEFFICIENT"),
        ("--parameter g=1:wood=1,labour --vary g=0:1", "expected NAME=VALUE"),
        ("--parameter g=x:wood=1 --vary g=0:1", "VALUE must be a number"),
        ("--parameter g=1:wod=1 --vary g=0:1", "did you mean 'wood'"),
        ("--parameter g=1:wood=1,wood=2 --vary g=0:1", "'wood' is repeated"),
        ("--parameter g=1:chairs.upper=1 --vary g=0:1", "which has none"),
        ("--parameter wood=1:labour=1 --vary wood=0:1", "has the name of a row"),
    ],
)
def test_bad_options(run, options, message):
    assert message in run(f"sweep plan.lp {options}", 2).stderr


@pytest.mark.parametrize("exact", [True, False])
def test_dask(exact):
    frames, pandas = pytest.importorskip("dask.dataframe"), pytest.importorskip("pandas")
    model, table = gomory.read("plan.lp"), pandas.DataFrame(POINTS)
    for points in (POINTS, frames.from_pandas(table, 2), gomory.Grid(POINTS)):
        lazy = gomory.adapters.dask.sweep(model, points, size=2, exact=exact, parameters=PARAMETERS)
        frame = lazy.compute(scheduler="threads")
        expected = objectives(points if isinstance(points, gomory.Grid) else POINTS)
        assert frame["objective"].dropna().tolist() == [v for v in expected if v is not None]
        assert frame.dtypes.equals(lazy.dtypes)
        assert list(frame)[:4] == [*POINTS, "labour"]
