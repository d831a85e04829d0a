import json

import pytest

import gomory


@pytest.mark.parametrize("name", ["plan.vipr", "plan.vipr.gz"])
def test_a_certificate_is_written_and_checked(run, best, name):
    solved = run(f"solve plan.lp --certificate {name}").stdout
    assert run(f"check plan.lp {name}").stdout == solved == run("solve plan.lp").stdout
    assert json.loads(run(f"check plan.lp {name} --json").stdout)["objective"] == best()


def test_a_certificate_of_another_model_is_refused(run, folder):
    run("solve plan.lp --certificate plan.vipr")
    (folder / "more.lp").write_text((folder / "plan.lp").read_text().replace("28", "29"))
    assert "plan.vipr: line 12: " in run("check more.lp plan.vipr", 2).stderr
    assert "line 1: expected VER" in run("check plan.lp plan.lp", 2).stderr
    assert "missing.vipr" in run("check plan.lp missing.vipr", 2).stderr


def test_no_certificate_without_a_proof(run, folder):
    endless = "max\n x\nst\n x >= 1\nend"
    assert "unbounded" in run("solve - --certificate p", 2, stdin=endless).stderr
    assert "no certificate" in run("solve plan.lp --certificate p --time-limit 0", 1).stderr
    assert "--tolerance" in run("solve plan.lp --certificate p --tolerance 1e-9", 2).stderr
    assert "plan.lp" in run("solve plan.lp --certificate plan.lp", 2).stderr
    assert [path.name for path in folder.iterdir()] == ["plan.lp"]


@pytest.mark.parametrize("output", ["", "-o out.csv", "-o out.parquet", "-o out/", "--floats"])
@pytest.mark.parametrize(
    "varied", ["labour=-2:9", "chairs.cost=0:5.5:0.5", "tables.upper=0:11", "chairs.in.wood=0:11"]
)
def test_an_audit_agrees_with_a_sweep(run, varied, output):
    report = run(f"sweep plan.lp --vary {varied} --audit 5 {output}").stderr
    assert report.endswith("audit of 5 points: 5 certified and checked\n")


def test_an_audit_of_a_table_with_an_unbounded_point(run, folder):
    (folder / "points.csv").write_text("name,wood,stools.in.paint,chairs.upper\na,3,0,\nb,9,1,2\n")
    report = run("sweep plan.lp --points points.csv --audit 9").stderr
    assert "audit of 2 points: 1 unbounded, which no certificate can state, 1 certified" in report


def test_an_audit_finds_a_wrong_answer(run, monkeypatch):
    def off_by_one(model, path):
        proven = gomory.check(model, path)
        return gomory.Solution(proven.status, proven.objective + 1)

    monkeypatch.setattr("gomory.cli.sweep_audit.check", off_by_one)
    report = run("sweep plan.lp --vary labour=28:28 --audit 1 --quiet", 1).stderr
    assert "have 52 at point 1, but its certificate proves 53" in report
