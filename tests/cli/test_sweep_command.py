import csv
import io
import os
import pty
import resource
import signal
import termios
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import partial

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

ENDLESS = "sweep plan.lp --vary labour=0:999999 --vary paint=900:999999"


def lines(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_a_grid_includes_both_ends_and_its_last_row_varies_fastest(run, best):
    result = run("sweep plan.lp --vary Wood=27:26:-0.5 --vary labour=-1:30 --chunk-size 7")
    assert result.stdout.startswith("wood,labour,status,objective,chairs,tables,stools\n")
    points = [(wood, str(labour)) for wood in ("27", "26.5", "26") for labour in range(-1, 31)]
    assert [(line["wood"], line["labour"]) for line in lines(result.stdout)] == points
    for line in lines(result.stdout):
        wood, labour, status, *numbers = line.values()
        if (optimum := best(int(labour), Fraction(wood))) is None:
            assert (status, numbers) == ("infeasible", [""] * 4)
        else:
            objective, x, y, z = map(int, numbers)
            assert (status, objective, 4 * x + 5 * y + z) == ("optimal", optimum, optimum)
    assert result.stderr.startswith("96 points in ")
    assert result.stderr.endswith(" s: 93 optimal, 3 infeasible\n")


def test_points_from_standard_input_keep_their_other_columns(run, best):
    table = "status;WOOD;p\n=1+1;20,5;0,25\nb;8;0,75\n"
    result = run("sweep plan.lp --points - --no-solutions -q", stdin=table)
    assert result.stdout == (
        "status_,wood,p,status,objective\n"
        f'\'=1+1,20.5,"0,25",optimal,{best(wood=20.5)}\n'
        f'b,8,"0,75",optimal,{best(wood=8)}\n'
    )
    assert not result.stderr


def test_the_decimal_mark_can_be_given(run):
    line, table = "sweep plan.lp --points - --no-solutions", "wood;labour\n1.250;3\n"
    assert "--decimal" in run(line, 2, table).stderr
    assert lines(run(f"{line} --decimal comma", 0, table).stdout)[0]["wood"] == "1250"


def test_a_table_with_no_points(run):
    assert (
        run("sweep plan.lp --points - --no-solutions", 0, "wood\n").stdout
        == "wood,status,objective\n"
    )
    for output in ("none.parquet", "none/", "none/"):
        run(f"sweep plan.lp --points - -o {output}", 0, "wood\n")
        assert pq.read_table(output).shape == (0, 6)


def test_fractions_are_exact_in_both_formats(run, folder):
    (folder / "mixed.lp").write_text("max\n x + 0.1 y\nst\n a: 3 x <= 1\n b: y <= 3\ngeneral\n y")
    line = "sweep mixed.lp --vary a=0.75:1:0.25 --vary b=10/3:10/3"
    assert run(line).stdout.splitlines()[1:] == [
        "0.75,10/3,optimal,0.55,0.25,3",
        "1,10/3,optimal,19/30,1/3,3",
    ]
    run(f"{line} -o out.parquet")
    assert pq.read_table("out.parquet").to_pydict() == {
        "a": [Decimal("0.75"), 1],
        "b": ["10/3", "10/3"],
        "status": ["optimal", "optimal"],
        "objective": ["0.55", "19/30"],
        "x": ["0.25", "1/3"],
        "y": [3, 3],
    }


@pytest.mark.parametrize("output", ["out.parquet", "out/"])
def test_numbers_beyond_64_bits_late_in_a_run(run, best, output):
    run(f"sweep plan.lp --points - -o {output} --chunk-size 1", 0, f"paint\n36\n-1\n{10**30}\n36\n")
    table = pq.read_table(output).to_pydict()
    assert table["paint"] == ["36", "-1", str(10**30), "36"]
    huge = best(paint=60) + 10**30 - 60
    assert table["objective"] == [str(best()), None, str(huge), str(best())]


def test_columns_of_a_parquet_table_keep_their_types(run):
    table = pa.table({"p": [0.5], "day": pa.array([0], pa.date32()), "tags": [[1, 2]], "wood": [3]})
    pq.write_table(table, "in.parquet")
    for output in ("out.parquet", "out/", "out/"):
        run(f"sweep plan.lp --points in.parquet -o {output}")
        assert pq.read_table(output).select(table.column_names).to_pydict() == table.to_pydict()
    assert '\n0.5,1970-01-01,"[1, 2]",3,optimal' in run("sweep plan.lp --points in.parquet").stdout


@pytest.mark.parametrize("output", ["", "-o out/"])
def test_a_plot_gets_the_exact_results(run, folder, monkeypatch, output):
    pytest.importorskip("matplotlib")
    (folder / "mixed.lp").write_text("max\n x + y\nst\n a: 3 x <= 1\n b: 4 y <= 1")
    line = f"sweep mixed.lp --vary b=2:2 --vary a=-0.5:1.5:0.5 --chunk-size 2 --plot z.png {output}"
    run(line)
    assert (folder / "z.png").read_bytes().startswith(b"\x89PNG")
    drawn = []
    monkeypatch.setattr("gomory.cli.sweep_plot.plot_sweep", lambda sweep, _: drawn.append(sweep))
    run(line)
    objectives = [Fraction(1, 2) + Fraction(a, 6) for a in range(4)]
    assert [solution.objective for solution in drawn[0]] == [None, *objectives]
    assert drawn[0]._points[0].to_array().tolist() == [-0.5, 0, 0.5, 1, 1.5]


def test_a_time_limit_leaves_points_unproven(run):
    result = run("sweep plan.lp --vary wood=1:50 --time-limit 0", 1)
    assert len(lines(result.stdout)) == 50
    assert "limit" in {line["status"] for line in lines(result.stdout)}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("", "either --vary"),
        ("--vary wood=1:2 --points a.csv", "either --vary"),
        ("--vary wod=1:2", "did you mean 'wood'"),
        ("--vary wood=1", "ROW=FROM:TO"),
        ("--vary wood=1:x", "TO must be a number"),
        ("--vary wood=1:2:0", "STEP cannot be 0"),
        ("--vary wood=2:1", "negative STEP"),
        ("--vary wood=0:1e30", "at most"),
        ("--vary wood=1:2 --vary WOOD=1:2", "repeated"),
        ("--points none.csv", "cannot read none.csv"),
        ("--vary wood=1:2 -o out.xlsx", "must end in .csv or .parquet"),
        ("--vary wood=1:2 -o none/out.csv", "none/out.csv: No such file"),
        ("--vary wood=1:2 -o plan.lp", "overwrite an input"),
        ("--vary wood=1:2 -o plan.lp/", "is a file, not a folder"),
        ("--vary wood=1:2 --memory lots", "512M"),
        ("--vary wood=1:2 --vary labour=1:2 --vary paint=1:2 --plot z.png", "one or two rows"),
        ("--vary wood=1:2 --threads 0", "--threads"),
    ],
)
def test_bad_input(run, folder, arguments, cause):
    result = run(f"sweep plan.lp {arguments}", 2)
    assert cause in result.stderr
    assert (result.stdout, os.listdir(folder)) == ("", ["plan.lp"])


def test_an_output_replaces_the_file_behind_a_link_and_keeps_its_mode(run, folder):
    (folder / "real.csv").touch(0o600)
    (folder / "out.csv").symlink_to("real.csv")
    run("sweep plan.lp --vary wood=1:2 -o out.csv")
    assert (folder / "real.csv").read_text() == run("sweep plan.lp --vary wood=1:2").stdout
    assert (folder / "real.csv").stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("output", ["out.csv", "out.parquet"])
@pytest.mark.parametrize("failure", ["interrupt", "full disk"])
def test_a_failed_run_leaves_the_old_file(start, wait_until, folder, output, failure):
    (folder / output).write_text("old")
    if failure == "full disk":
        limit = partial(resource.setrlimit, resource.RLIMIT_FSIZE, (10**4, 10**4))
        process, expected = (
            start(f"{ENDLESS} -o {output}", preexec_fn=limit),
            (2, f"error: {output}: File too large\n"),
        )
    else:
        process, expected = start(f"{ENDLESS} -o {output}"), (130, "interrupted\n")
        wait_until(lambda: any(path.stat().st_size > 100 for path in folder.glob(".*.tmp")))
        process.send_signal(signal.SIGINT if output == "out.csv" else signal.SIGTERM)
    assert (process.wait(60), process.stderr.read()) == expected
    assert (folder / output).read_text() == "old"
    assert sorted(os.listdir(folder)) == [output, "plan.lp"]


def test_a_closed_pipe_ends_quietly(start):
    process = start(ENDLESS)
    assert process.stdout.readline().startswith("labour,paint,status")
    process.stdout.close()
    assert (process.wait(60), process.stderr.read()) == (0, "")


def test_closed_standard_streams(start):
    process = start("sweep plan.lp --points -", preexec_fn=partial(os.closerange, 0, 2))
    assert (process.wait(60), process.stderr.read()) == (
        2,
        "error: standard input: the table is empty\n",
    )


def test_a_terminal_gets_a_table_and_a_progress_bar(start, best):
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 100))
    process = start(
        "sweep plan.lp --vary wood=-1:27:28 --no-solutions", stdout=theirs, stderr=theirs
    )
    os.close(theirs)
    screen = ""
    with suppress(OSError), open(ours, "rb", buffering=0) as terminal:
        while data := terminal.read(4096):
            screen += data.decode(errors="replace")
    assert process.wait(60) == 0
    assert "0%|" in screen
    table = f"wood      status  objective\n  -1  infeasible\n  27     optimal         {best()}\n"
    assert table in screen.replace("\r\n", "\n")
