import json

import gomory


def test_version_and_help(run, start):
    assert start("--version").communicate() == (f"gomory {gomory.__version__}\n", "")
    assert "sweep" in run("--help").stdout
    assert "No such command" in run("slove", 2).stderr


def test_report(run, best):
    lines = run("solve plan.lp --all").stdout.splitlines()
    assert lines[:2] == ["status     optimal", f"objective  {best()}"]
    assert [line.split()[0] for line in lines[3:]] == ["variable", "chairs", "tables", "stools"]


def test_json_is_exact(run):
    text = f"max\n x + y + z\nst\n 3 x <= 1\n 4 y <= 1\n z <= {10**19}\nend"
    document = json.loads(run("solve - --json", stdin=text).stdout)
    objective = f"{12 * 10**19 + 7}/12"
    assert document == {
        "status": "optimal",
        "objective": objective,
        "bound": objective,
        "x": {"x": "1/3", "y": "0.25", "z": 10**19},
    }


def test_infeasible_and_unbounded_are_answers(run):
    assert run("solve -", stdin="max\n x\nst\n x <= -1").stdout == "status     infeasible\n"
    assert json.loads(run("solve - --json", stdin="max\n x").stdout)["status"] == "unbounded"


def test_a_limit_has_its_own_exit_code(run):
    assert "limit" in run("solve plan.lp --time-limit 0", 1).stdout
    assert "seconds" in run("solve plan.lp --time-limit nan", 2).stderr


def test_errors_and_warnings_are_single_lines(run):
    assert (
        run("solve none.lp", 2).stderr == "error: cannot read none.lp: no such file or directory\n"
    )
    result = run("solve -", stdin="min\n x\ngeneral\n y")
    assert result.stderr.startswith("warning: standard input, line 4: ")
    assert result.stderr.count("\n") == 1
