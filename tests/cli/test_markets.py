"""`--rows`, `gomory curve`, `gomory sweep --prices`, and numbers on a terminal."""

import json
from pathlib import Path

import pyarrow.parquet as pq
import pytest

MARKET = """Minimize
 cost: 531 on + 3.07 own + 90 bought
Subject To
 size: own - 307 on <= 0
 demand(1,a): 7 own + 7 bought = 1000
Binary
 on
End
"""


@pytest.fixture(autouse=True)
def market(folder):
    Path("market.lp").write_text(MARKET)


@pytest.fixture
def terminal(monkeypatch):
    for module in ("curve", "sweep_run", "common"):
        monkeypatch.setattr(f"gomory.cli.{module}.is_terminal", lambda: True)


def test_rows_narrow_the_table_and_add_hull_prices(run):
    output = run("prices market.lp --rows demand(1,a)").stdout
    assert "size" not in output
    assert "147349/214900" in output
    document = json.loads(run("prices market.lp --rows dem*,demand(1,a) --json").stdout)
    assert list(document["rows"]) == ["demand(1,a)"]
    assert document["rows"]["demand(1,a)"]["hull"] == "147349/214900"
    owed = {"columns": ["on", "own"], "uplift": document["hull"]["uplift"]}
    assert owed in document["hull"]["participants"]
    assert "hull" not in run("prices market.lp").stdout
    assert "did you mean 'size'" in run("prices market.lp --rows sise", 2).stderr


def test_a_large_model_gets_a_hint(run):
    rows = "".join(f" r{i}: x <= {i + 1}\n" for i in range(16))
    Path("large.lp").write_text(f"Maximize\n x\nSubject To\n{rows}End\n")
    assert "--rows" in run("prices large.lp").stderr
    assert not run("prices large.lp --rows r0").stderr


@pytest.mark.parametrize(
    ("line", "exact"),
    [
        ("prices market.lp --rows demand*", "147349/214900"),
        ("solve market.lp", "6787/7"),
        ("sweep market.lp --vary demand(1,a)=1001:1002", "339657/350"),
        ("curve market.lp --vary demand(1,a)=0:1000", "371700/8693"),
    ],
)
def test_a_terminal_gets_long_fractions_rounded(run, request, line, exact):
    piped = run(line).stdout
    assert exact in piped
    assert "~" not in piped
    request.getfixturevalue("terminal")
    shown = run(line).output
    assert ("~" in shown) == (len(exact) > 8) == ("--exact" in shown) == (exact not in shown)
    assert exact in run(f"{line} --exact").stdout


def test_curve_files(run):
    line = "curve plan.lp --vary Labour=-1:4"
    assert run(line).stdout.splitlines() == [
        "low,high,includes_low,includes_high,status,at_low,at_high,slope,chairs,tables,stools",
        "-1,0,True,False,infeasible,,,,,,",
        "0,2,True,False,optimal,36,36,0,0,0,36",
        "2,4,True,False,optimal,38,38,0,0,1,33",
        "4,4,True,True,optimal,40,40,0,0,2,30",
    ]
    run(f"{line} -o c.csv")
    run(f"{line} -o c.json")
    assert Path("c.csv").read_text() == run(line).stdout
    assert Path("c.json").read_text() == run(f"{line} --json").stdout
    piece = json.loads(Path("c.json").read_text())["pieces"][2]
    assert (piece["status"], piece["at_low"], piece["whole"]["tables"]) == ("optimal", 38, 1)
    assert "/" not in run("curve market.lp --vary demand(1,a)=0:1000 --floats").stdout
    assert len(run("curve plan.lp --parameter g=1:paint=36 --vary g=0:0.1").stdout.split()) == 5
    pytest.importorskip("matplotlib")
    run(f"{line} --plot c.png")
    assert Path("c.png").stat().st_size


@pytest.mark.parametrize(
    ("options", "code", "message"),
    [
        ("--vary labour=0:9:1", 2, "a curve has no step"),
        ("--vary labor=0:9", 2, "did you mean 'labour'"),
        ("--vary chairs.cost=0:9", 2, "moves a cost"),
        ("--vary paint=0:1e9 --max-pieces 20", 2, "raise --max-pieces"),
        ("--vary paint=0:9 -o c.xlsx", 2, "must end in .json or .csv"),
        ("--vary paint=0:9 -o plan.lp", 2, "would overwrite an input"),
        ("--vary paint=0:9 --time-limit 0", 1, "raise --time-limit"),
    ],
)
def test_curve_refusals(run, options, code, message):
    assert message in run(f"curve plan.lp {options}", code).stderr


def test_sweep_prices(run):
    line = "sweep market.lp --vary demand(1,a)=-7:77:42 --prices demand*"
    assert run(f"{line} --no-solutions").stdout.splitlines() == [
        '"demand(1,a)",status,objective,"price demand(1,a)"',
        "-7,infeasible,,",
        "35,optimal,450,90/7",
        "77,optimal,564.77,307/700",
    ]
    run(f"{line} --floats -o out/")
    table = pq.read_table("out")
    assert table.column_names[-2:] == ["bought", "price demand(1,a)"]
    assert table.column(-1).to_pylist() == [None, 90 / 7, 307 / 700]
    assert "other --prices" in run(f"{line},size --floats -o out/", 2).stderr
