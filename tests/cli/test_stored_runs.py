import json
import re
import resource
import shutil
import signal
from functools import partial
from pathlib import Path

import pyarrow.parquet as pq
import pytest

pandas = pytest.importorskip("pandas")
SHORT = "sweep plan.lp --vary labour=-1:8 --vary wood=26:27:0.5"
LONG = "sweep plan.lp --vary labour=500:699 --vary wood=500:699 --vary paint=-900:1800:900"
FIXTURE = Path(__file__).parent / "stored_run"


def parts(folder):
    return sorted(Path(folder).glob("part-*.parquet"))


def snapshot(folder):
    return {
        path.name: (path.read_bytes(), path.stat().st_mtime_ns) for path in Path(folder).iterdir()
    }


def assert_same_as_plain(run, line, folder):
    run(f"{line} --no-solutions -o plain.parquet")
    plain = pandas.read_parquet("plain.parquet")
    assert pandas.read_parquet(folder)[plain.columns].equals(plain)


def test_a_finished_run_is_not_solved_again(run):
    run(f"{SHORT} -o out/")
    before = snapshot("out")
    assert "27 optimal, 3 infeasible; 30 were already stored" in run(f"{SHORT} -o out").stderr
    assert snapshot("out") == before
    assert_same_as_plain(run, SHORT, "out")
    manifest = json.loads(Path("out/_manifest.json").read_text())
    assert (manifest["format"], manifest["version"], manifest["count"]) == ("gomory-run", 1, 30)


def test_a_run_that_is_killed_and_interrupted_carries_on(run, start, wait_until):
    for number, code in [(signal.SIGKILL, -9), (signal.SIGINT, 130)]:
        count = len(parts("out"))
        process = start(f"{LONG} -o out/ --chunk-size 1")
        wait_until(
            lambda count=count: len(parts("out")) > count and list(Path("out").glob(".part*"))
        )
        assert "in use by another run" in run(f"{LONG} -o out/", 2).stderr
        process.send_signal(number)
        assert process.wait(60) == code
        assert 0 < len(pandas.read_parquet("out")) < 160_000
    assert "the same command carries on" in process.stderr.read()
    assert "already stored" in run(f"{LONG} -o out/").stderr
    assert_same_as_plain(run, LONG, "out")
    assert not list(Path("out").glob(".*"))


def test_a_run_carries_on_after_a_full_disk(run, start):
    limit = partial(resource.setrlimit, resource.RLIMIT_FSIZE, (4000, 4000))
    process = start(f"{LONG} -o out/", preexec_fn=limit)
    assert process.wait(60) == 2
    assert re.match(r"error: out/part-.*: File too large; the same command", process.stderr.read())
    assert "already stored" in run(f"{LONG} -o out/").stderr
    assert_same_as_plain(run, LONG, "out")


def test_a_time_limit_stores_only_proven_points(run):
    assert "left at the time limit" in run(f"{LONG} -o out/ --time-limit 0", 1).stderr
    run(f"{LONG} -o out/")
    assert_same_as_plain(run, LONG, "out")


@pytest.mark.parametrize("kept", [0, 400, 10**6])
def test_missing_and_damaged_parts_of_a_table_are_solved_again(run, monkeypatch, kept):
    monkeypatch.setattr("gomory.runs.sources._KEPT_BYTES", kept)
    monkeypatch.setattr("gomory.runs.stored._PART_POINTS", 7)
    monkeypatch.setattr("gomory.formats.text.BLOCK_BYTES", 64)
    Path("in.csv").write_text("name,wood\n" + "".join(f"n{i},{i}.5\n" for i in range(60)))
    line = "sweep plan.lp --points in.csv"
    run(f"{line} -o out/ --chunk-size 3")
    first, _, third, *_, last = parts("out")
    first.unlink(), last.unlink()
    third.write_bytes(third.read_bytes()[:-9])
    Path("in.csv").write_text(Path("in.csv").read_text().replace(",", ";").replace(".5", ",50"))
    assert f"{third} is damaged" in run(f"{line} -o out/ --chunk-size 5").stderr
    assert_same_as_plain(run, line, "out")


def test_a_run_killed_while_it_widened_its_parts_finishes_that(run):
    line, table = "sweep plan.lp --points - -o out/ --chunk-size 1", f"wood\n1\n{10**30}\n"
    run(line, 0, table)
    first = pq.ParquetFile(parts("out")[0])
    narrow = first.read().set_column(0, "wood", [[1]])
    pq.write_table(
        narrow.replace_schema_metadata(
            {"gomory.counts": first.metadata.metadata[b"gomory.counts"]}
        ),
        parts("out")[0],
    )
    assert "2 were already stored" in run(line, 0, table).stderr
    assert pandas.read_parquet("out")["wood"].tolist() == ["1", str(10**30)]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (SHORT.replace("plan", "other"), "a different model"),
        (SHORT.replace("-1:8", "0:9"), "different points"),
        (SHORT.replace("wood", "paint"), "different points"),
        (f"{SHORT} --no-solutions", "different columns"),
    ],
)
def test_another_run_is_refused_untouched(run, line, cause):
    Path("other.lp").write_text(Path("plan.lp").read_text().replace("36", "37"))
    run(f"{SHORT} -o out/")
    before = snapshot("out")
    assert cause in run(f"{line} -o out/", 2).stderr
    assert snapshot("out") == before


def test_a_table_with_one_other_cell_is_refused(run):
    line = "sweep plan.lp --points - -o out/"
    run(line, 0, "name,wood\na,1\nb,23\n")
    for table in ("name,wood\na,12\nb,3\n", "name,wood\na,1\nc,23\n"):
        assert "different points" in run(line, 2, table).stderr


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("notes.txt", "mine", "not empty"),
        ("_manifest.json", "[", "damaged"),
        ("_manifest.json", '{"format": "gomory-run", "version": 2}', "format version 2"),
    ],
)
def test_other_folders_are_refused_untouched(run, name, content, cause):
    Path("out").mkdir()
    Path("out", name).write_text(content)
    before = snapshot("out")
    assert cause in run(f"{SHORT} -o out/", 2).stderr
    assert snapshot("out") == before


@pytest.mark.parametrize("kind", ["grid", "table"])
def test_a_run_stored_in_format_1_still_resumes(run, kind):
    shutil.copytree(FIXTURE / kind, "out")
    line = SHORT if kind == "grid" else "sweep plan.lp --points in.csv"
    Path("in.csv").write_text("name,wood\na,1\nb,2.5\nc,-3\nd,40\n")
    assert "3 were already stored" in run(f"{line} -o out/").stderr
    assert_same_as_plain(run, line, "out")
