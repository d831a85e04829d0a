"""Public models and the workloads, against their known answers."""

import pytest
from corpus import CORPUS, entries, needs_corpus, number
from oracle import assert_proves

import gomory

pytestmark = needs_corpus
SWEEPS, MODELS = entries("sweeps.json"), entries("models.json")
MIPLIB = {name: case for name, case in entries("files.json").items() if name.startswith("miplib")}


def check(model, case):
    solution = gomory.solve(model, time_limit=120)
    assert solution.status.name.lower() == case["status"]
    if case["status"] != "unbounded":
        assert_proves(solution, model, model.b, number(case["objective"]))


@pytest.mark.parametrize("name", SWEEPS)
@pytest.mark.parametrize("threads", [1, 3])
def test_workloads(name, threads):
    workload = SWEEPS[name]
    model = gomory.Model(**workload["model"])
    sweep = gomory.ValueFunction(model, threads=threads).sweep(workload["points"])
    for solution, b, value in zip(sweep, workload["points"], workload["optima"], strict=True):
        assert_proves(solution, model, b, number(value))


@pytest.mark.parametrize("name", MODELS)
def test_models(name):
    check(gomory.Model(**MODELS[name]["model"]), MODELS[name])


@pytest.mark.parametrize("name", MIPLIB)
def test_miplib(name):
    check(gomory.read(CORPUS / name), MIPLIB[name])
