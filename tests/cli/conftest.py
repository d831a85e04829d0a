import subprocess
import sys
import time

import pytest
from click.testing import CliRunner

from gomory.cli import main

PLAN = """Maximize
 profit: 4 chairs + 5 tables + stools
Subject To
 labour: 3 chairs + 2 tables <= 28
 wood: chairs + 4 tables <= 27
 paint: 3 chairs + 3 tables + stools <= 36
General
 chairs tables stools
End
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each test runs in a folder of its own that holds plan.lp."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "plan.lp").write_text(PLAN)
    return tmp_path


@pytest.fixture
def run():
    """Run a command line in this process, and check its exit code."""

    def run(line, code=0, stdin=None):
        result = CliRunner().invoke(main, line.split(), input=stdin, catch_exceptions=False)
        assert result.exit_code == code, result.stderr
        return result

    return run


@pytest.fixture
def start():
    """Start a command line as a process, which does not outlive the test."""
    processes = []

    def start(line, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
        command = [sys.executable, "-m", "gomory", *line.split()]
        processes.append(subprocess.Popen(command, **options))
        return processes[-1]

    yield start
    for process in processes:
        with process:
            process.kill()


@pytest.fixture
def wait_until():
    def wait_until(condition):
        deadline = time.monotonic() + 60
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.005)

    return wait_until


@pytest.fixture
def best():
    """The optimum of plan.lp by enumeration; None where it is infeasible."""

    def best(labour=28, wood=27, paint=36):
        return max(
            (
                4 * x + 5 * y + int(paint - 3 * x - 3 * y)
                for x in range(int(paint) // 3 + 1)
                for y in range(int(paint) // 3 + 1 - x)
                if 3 * x + 2 * y <= labour and x + 4 * y <= wood
            ),
            default=None,
        )

    return best
