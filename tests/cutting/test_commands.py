"""`gomory explain` and `gomory study`."""

import csv
from pathlib import Path

import pytest
from click.testing import CliRunner

from gomory.cli import main

PAPER = """Maximize
 z: 4 t1 + 5 t2 + t3
Subject To
 x1: 3 t1 + 2 t2 <= {}
 x2: t1 + 4 t2 <= 27
 x3: 3 t1 + 3 t2 + t3 <= 36
General
 t1 t2 t3
End
"""
RULES = """
def table_4(tableau):
    return tableau.cut({"t3": 2}) if tableau.determinant == 10 else tableau.choose()

def last(tableau):
    return list(tableau.cuts())[-1]
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("paper.lp").write_text(PAPER.format(28))
    Path("tight.lp").write_text(PAPER.format(26))
    Path("mixed.lp").write_text(PAPER.format(28).replace(" t1 t2 t3", " t1 t2"))
    Path("parity.lp").write_text(
        "Minimize\n z: x\nSubject To\n r: 2 x + 4 y = 5\nGeneral\n x y\nEnd\n"
    )
    Path("rules.py").write_text(RULES)
    Path("faulty.py").write_text("1 / 0")

    def invoke(line, code=0):
        result = CliRunner().invoke(main, line.split(), catch_exceptions=False)
        assert result.exit_code == code, result.output
        return " ".join(result.output.split())

    return invoke


def test_explain_follows_the_paper(run):
    text = run("explain paper.lp")
    for part in (
        "z 52 4/10 2/10 4/10 1",
        "The fractional parts of (row t3) give the cut s1 = (-7 + x1 + 7 x2)/10 >= 0",
        "which says t1 + 3 t2 <= 21",
        "s1 -7/10 -1/10 -7/10* 0",
        "cost 2 through x1, 4/7 through x2. So x2 enters",
        "optimal: z = 52 at t1 = 6, t2 = 5, t3 = 3.",
        "eta0_1 = (b1 + 7*b2) % 10",
    ):
        assert part in text
    assert "Repair" not in text
    assert r"\begin{aligned}" in run("explain paper.lp --latex --criterion lookahead")


def test_explain_repairs_an_invalid_point(run):
    text = run("explain tight.lp --criterion rules.py:table_4")
    assert "x1 -2 -7 4 0" in text.partition("Repair")[0]
    assert "optimal: z = 51" in text.partition("Repair")[2]


def test_explain_shows_why_there_is_no_solution(run):
    text = run("explain parity.lp")
    assert "test of divisibility" in text
    assert "There is no integer solution." in text


def test_study_takes_files_families_and_functions(run):
    text = run(
        "study paper.lp --family group --family covering --count 4 --determinant 8:12 "
        "--criterion frank,best --criterion rules.py:last -o out.csv --plot out.svg --max-cuts 0",
        code=1,
    )
    assert "Study of 9 models" in text
    with open("out.csv", newline="") as file:
        lines = list(csv.DictReader(file))
    assert [line["criterion"] for line in lines] == ["frank", "best", "last"] * 9
    assert [line["instance"] for line in lines[:6:3]] == ["paper.lp", "group 0"]
    assert "<svg" in Path("out.svg").read_text()
    assert "greatest-improvement" in run("study --count 3 --variables 2")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("explain mixed.lp", "'t3' is continuous"),
        ("explain missing.lp", "missing.lp"),
        ("explain paper.lp --criterion franck", "must be one of frank,"),
        ("explain paper.lp --criterion rules.py:none", "no function named 'none'"),
        ("explain paper.lp --criterion faulty.py:rule", "raised ZeroDivisionError"),
        ("explain paper.lp --criterion missing.py:rule", "missing.py"),
        ("study mixed.lp", "mixed.lp: column 't3'"),
        ("study --determinant ten", "LOW:HIGH"),
        ("study --count 0", "at least one model"),
        ("study -o out.xlsx", "must end in .csv"),
        ("study -o nowhere/out.csv", "folder does not exist"),
        ("study --plot out.doc", "must end in .png"),
    ],
)
def test_bad_input(run, line, message):
    assert message in run(line, code=2)


def test_study_of_the_gap(run):
    pytest.importorskip("matplotlib")
    text = run("study --gap paper.lp parity.lp --cuts 9 -o gap.csv --plot gap.png")
    assert "Gap closed by 9 cuts on 1 model (set aside: 1 infeasible)" in text
    assert "greatest-bound 100.0%" in text
    assert len(Path("gap.csv").read_text().splitlines()) == 1 + 5 * 10 + 1
    assert Path("gap.png").stat().st_size
    family = "--family max-cut --count 3 --variables 5 --edges 9"
    text = run(f"study --gap {family} --cuts 2 --criterion rules.py:last")
    assert "last" in text
    assert "deepest" not in text
    assert "set aside: 3 not proven" in run("study --gap --count 3 --time-limit 0", 1)
    assert "--cuts needs --gap" in run("study --cuts 5", 2)
    assert "--max-cuts does not apply" in run("study --gap --max-cuts 5", 2)
    assert "'t3' is continuous" in run("study --gap mixed.lp", 2)
