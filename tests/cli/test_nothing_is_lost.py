"""No command spoils an input or an earlier output, mixes two tables, or ends in a traceback."""

import json
import resource
import shutil
import signal
import subprocess
import sys
from functools import partial
from pathlib import Path

import pandas
import pytest

from gomory.runs.streaming import Job

GRID = "sweep plan.lp --vary labour=1:30"


@pytest.mark.parametrize(
    ("line", "stream"),
    [
        ("sweep plan.lp --points - -o p.csv", "stdin"),
        ("sweep plan.lp --points p.csv", "stdout"),
        ("sweep plan.lp --points p.csv --plot link.png", None),
        ("study m.csv -o m.csv", None),
        ("study plan.lp --criterion p.csv:rule -o p.csv", None),
    ],
)
def test_an_input_is_never_overwritten(start, line, stream):
    Path("p.csv").write_text("labour\n22\n23\n")
    Path("link.png").symlink_to("p.csv")
    shutil.copy("plan.lp", "m.csv")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    with open("p.csv", "a" if stream == "stdout" else "r") as file:
        process = start(line, **{stream: file} if stream else {})
        assert process.wait(60) == 2
    assert "would overwrite an input" in process.stderr.read()
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize(
    "line",
    [f"{GRID} --plot old.png", "study --count 30 -o old.csv", "study --count 3 --plot old.png"],
)
def test_a_full_disk_leaves_the_old_file_and_names_it(start, line):
    import matplotlib.font_manager  # noqa: F401  # Its cache must not be what fills the disk.

    old = Path(line.split()[-1])
    old.write_text("kept")
    process = start(line, preexec_fn=partial(resource.setrlimit, resource.RLIMIT_FSIZE, (900, 900)))
    assert process.communicate(timeout=120)[1].endswith(f"error: {old}: File too large\n")
    assert (process.returncode, old.read_text()) == (2, "kept")
    assert sorted(path.name for path in Path().iterdir()) == [old.name, "plan.lp"]


def test_a_name_in_a_study_cannot_become_a_formula(run):
    shutil.copy("plan.lp", "=1+1.lp")
    run("study =1+1.lp --criterion frank -o out.csv")
    assert pandas.read_csv("out.csv").instance.tolist() == ["'=1+1.lp"]


def test_a_name_cannot_command_the_terminal(run):
    Path("a.mps").write_text("ROWS\n N z\nCOLUMNS\n a\x07b z 1\nBOUNDS\n FX B a\x07b 1\nENDATA\n")
    assert "a b" in run("solve a.mps").stdout


def test_a_folder_stays_readable_as_one_table(run):
    assert "inside the run's folder" in run(f"{GRID} -o run/ --plot run/z.png", 2).stderr
    assert not Path("run").exists()
    run(f"{GRID} -o run/")
    run(f"{GRID} -o run/ --plot run/_z.png")
    assert len(pandas.read_parquet("run")) == 30
    part = next(Path("run").glob("part-*"))
    shutil.copy(part, part.with_stem(f"{part.stem} (1)"))
    assert "(1).parquet', which is no part of the run" in run(f"{GRID} -o run/ -q").stderr


@pytest.mark.parametrize("output", ["out.csv", "run/"])
@pytest.mark.parametrize("kept", [0, 10**6])
def test_points_that_are_saved_again_stop_the_run(run, monkeypatch, output, kept):
    monkeypatch.setattr("gomory.runs.sources._KEPT_BYTES", kept)
    Path("p.csv").write_text("labour\n" + "22\n" * 40)
    answer = Job.answer

    def saving(job, z, piece):
        if piece.start == 10:
            Path("p.csv").write_text("labour\n" + "333\n" * 40)
        return answer(job, z, piece)

    monkeypatch.setattr(Job, "answer", saving)
    line = f"sweep plan.lp --points p.csv --chunk-size 10 -o {output}"
    assert "p.csv changed while it was being read" in run(line, 2).stderr
    assert not Path("out.csv").exists()
    if output == "run/":
        assert pandas.read_parquet("run").labour.tolist() == [22] * 20
        assert "different points" in run(line, 2).stderr


def test_a_run_whose_table_is_now_read_differently_says_how_to_resume(run):
    frame = pandas.DataFrame({"labour": [(1 - 0.9) * 280], "wood": [26], "paint": [33]})
    frame.to_excel("p.xlsx", index=False)
    assert run("sweep plan.lp --points p.xlsx --no-solutions").stdout.endswith(",optimal,49\n")
    line = "sweep plan.lp --points p.xlsx -o run/"
    run(f"{line} --no-tidy")  # As version 0.1.0 stored it.
    assert "did not tidy its floats: add --no-tidy to resume" in run(line, 2).stderr
    assert "1 were already stored" in run(f"{line} --no-tidy").stderr

    frame.to_csv("p.csv", index=False)
    run("sweep plan.lp --points p.csv -o tidy/ --tidy")
    assert "with --tidy: add it" in run("sweep plan.lp --points p.csv -o tidy/", 2).stderr

    Path("p.csv").write_text("labour,wood,paint\n0,1,2\n22,25,36\n")
    run("sweep plan.lp --points p.csv -o counted/")
    Path("p.csv").write_text("0,1,2\n22,25,36\n")
    assert "put a header" in run("sweep plan.lp --points p.csv -o counted/", 2).stderr


@pytest.mark.parametrize("command", ["solve", "prices", "explain", "study", "sweep --vary r=1:2"])
def test_every_command_can_tidy_its_model(run, command):
    Path("a.lp").write_text("max\n x\nst\n r: 2.5 x <= 14.999999999999998\ngen\n x\nend\n")
    assert run(f"{command} a.lp").stderr.count("--tidy corrects such numbers") == 1
    assert "warning" not in run(f"{command} a.lp --tidy").stderr
    assert "warning" not in run(f"{command} a.lp --no-tidy").stderr
    assert json.loads(run("solve a.lp --tidy --json").stdout)["objective"] == 6


def test_lp_prices_that_ran_out_of_time_are_marked_so(run, monkeypatch):
    from gomory.parametric import lp_prices

    def out_of_time(*_):
        raise lp_prices.OutOfTime

    monkeypatch.setattr(lp_prices, "locate_prices", out_of_time)
    row = json.loads(run("prices plan.lp --json", 1).stdout)["rows"]["labour"]
    assert row["up"] == 0
    assert not {"lp", "psi"} & row.keys()
    header, first = (line.split() for line in run("prices plan.lp", 1).stdout.splitlines()[4:6])
    assert (header[4:6], first[5:7]) == (["lp", "psi"], ["limit", "limit"])


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize("line", ["--help", "--version", "sweep --help", "solve plan.lp", GRID])
def test_standard_output_is_full(start, line):
    with open("/dev/full", "w") as full:
        process = start(line, stdout=full)
    assert process.wait(60) == 2
    assert process.stderr.read() == "error: No space left on device\n"


@pytest.mark.parametrize(
    "line",
    [
        *(f"{GRID} --{option}" for option in ("chunk-size", "threads")),
        *(f"study --{option}" for option in ("count", "variables", "residues", "max-cuts")),
        *(f"study --{option}" for option in ("threads", "determinant", "family packing --rows")),
    ],
)
def test_a_vast_count_is_refused(run, line):
    assert "rror" in run(f"{line} {10**19}", 2).stderr


@pytest.mark.parametrize("module", ["click", "numpy", "gomory.model", "pyarrow"])
def test_ctrl_c_during_start_up(module):
    code = f"""
import os, runpy, signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
class Finder:
    def find_spec(self, name, *_):
        if name == {module!r}:
            os.kill(os.getpid(), {signal.SIGINT.value})
sys.meta_path.insert(0, Finder())
runpy.run_module("gomory", run_name="__main__")
"""
    command = [sys.executable, "-c", code, *GRID.split()]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stderr) == (130, "interrupted\n")
