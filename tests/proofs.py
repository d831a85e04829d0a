"""A certificate written and read again, against an optimum that is known."""

import tempfile
from pathlib import Path

from float_modes import float_mode
from oracle import assert_proves, objective_at

import gomory


def assert_certified(model, x, mode="nearest"):
    """`x` is optimal, or None if nothing is feasible. Returns the text of the certificate."""
    with tempfile.TemporaryDirectory() as folder, float_mode(mode):
        path = Path(folder) / "proof.vipr"
        for solution in gomory.certify(model, path, time_limit=60), gomory.check(model, path):
            assert_proves(solution, model, model.b, objective_at(model, x))
        return path.read_text()
