"""Certificates of random and public models, against enumeration and published optima."""

import gzip
from fractions import Fraction
from random import Random

import pytest
from corpus import CORPUS, entries, needs_corpus, number
from extreme_models import SOURCES, random_extreme_case
from float_modes import MODES
from medium_models import KINDS, optimal_x, random_medium_case
from mixed_oracle import SHAPES, optimal_points, random_mixed_case
from oracle import SIZES, random_case
from part_models import random_parts_case
from proofs import assert_certified

import gomory
from benchmarks import planning_models, tie_models
from gomory import InputError, Model, Status

PLAN = Model([4, 5], [[3, 2], [1, 4]], [28, 27], maximize=True, offset=Fraction(1, 3))


@pytest.mark.parametrize("size", SIZES)
def test_models_of_any_shape(size):
    random, statuses = Random(size), set()
    for _ in range(120):
        model, _ = random_case(random, size)
        statuses.add("RTP infeas" in assert_certified(model, optimal_x(model, model.b)))
    assert statuses == {True, False}


@pytest.mark.sanitized
@pytest.mark.parametrize("kind", KINDS)
def test_models_that_need_cuts(kind):
    texts = []
    for seed in range(15):
        model, (b,) = random_medium_case(Random(seed), kind, 5, 1)
        mode = MODES[seed % len(MODES)]
        texts.append(assert_certified(model.with_rhs(b), optimal_x(model, b), mode))
    assert any("{ uns" in text for text in texts)


@pytest.mark.parametrize("shape", SHAPES)
def test_ties_and_long_numbers(shape):
    random = Random(shape)
    for _ in range(10):
        case = random_mixed_case(random, shape)
        points = case.points(random, 3)
        for b, x in zip(points, optimal_points(case.model, points), strict=True):
            assert_certified(case.model.with_rhs(b), x)


@pytest.mark.parametrize("source", SOURCES)
def test_extreme_numbers(source):
    for seed in range(30):
        model, points, xs = random_extreme_case(Random(seed), source, 2)
        assert_certified(model.with_rhs(points[0]), xs[0])


def test_models_in_parts():
    for seed in range(15):
        model, (b,), (x,) = random_parts_case(Random(seed), 1)
        assert_certified(model.with_rhs(b), x)


@pytest.mark.parametrize(
    ("model", "x"),
    [
        (Model([0, 0], [[2, 3]], [7], "="), [2, 1]),
        (Model([1], [], [], lower=Fraction(5, 2)), [3]),
        (Model([1], [], [], lower=Fraction(1, 3), upper=Fraction(2, 3)), None),
        (Model([1], [], [], lower=2, upper=1, integer=False), None),
        (Model([1], [[0]], [1], ">="), None),
        (Model([1, 1], [[2, -2]], [1], "=", lower=None), None),
        (Model([-1, 0], [[0, 2]], [1], "="), None),
        (Model([1, 1], [[3, 7]], [10**5000], ">=", integer=False), [0, Fraction(10**5000, 7)]),
        (Model([1, 2], [[1, 1]], [3], ">=", rows=["% a b"], columns=["é", "OBJ"]), [3, 0]),
    ],
)
def test_corners(model, x):
    assert_certified(model, x)


@pytest.mark.parametrize("kind", [*planning_models.KINDS, *tie_models.KINDS])
def test_planning_models(kind):
    model = kind(1)
    if not isinstance(model, Model):
        model = Model(**model.model).with_rhs(model.points(1)[0])
    assert_certified(model, gomory.solve(model).x)


@needs_corpus
@pytest.mark.parametrize("name", [n for n in entries("files.json") if n.startswith("miplib/")])
def test_miplib(name, tmp_path):
    if name.endswith("ej.mps"):
        pytest.skip("it needs a split on several columns at once")
    model, case = gomory.read(CORPUS / name), entries("files.json")[name]
    gomory.certify(model, tmp_path / "proof.gz")
    proven = gomory.check(model, tmp_path / "proof.gz")
    assert proven.status.name.lower() == case["status"]
    assert proven.objective == number(case["objective"])


def test_the_file_states_the_model_as_it_is(tmp_path):
    model = Model(
        ["0.5", 3],
        [["0.25", 1], [1, -1]],
        [2, 0],
        [">=", "<="],
        ranges=[None, "1.5"],
        upper=[None, "4.5"],
        integer=[False, True],
        offset=100,
    )
    assert gomory.certify(model, tmp_path / "proof").objective == Fraction(425, 4)
    assert (tmp_path / "proof").read_text().split("DER")[0].splitlines() == [
        *("VER 1.0", "VAR 2", "x1 x2", "INT 1", "1", "OBJ min", "2 0 1/2 1 3", "CON 6 3"),
        *("x1.lower G 0 1 0 1", "x2.lower G 0 1 1 1", "x2.upper L 9/2 1 1 1"),
        *("r1 G 2 2 0 1/4 1 1", "r2.low G -3/2 2 0 1 1 -1", "r2.high L 0 2 0 1 1 -1"),
        *("RTP range 25/4 25/4", "SOL 1", "optimum 2 0 1/2 1 2"),
    ]


def test_gz_is_the_same_file_compressed(tmp_path):
    for name in "proof", "proof.gz":
        gomory.certify(PLAN, tmp_path / name)
    assert (
        gzip.decompress((tmp_path / "proof.gz").read_bytes()) == (tmp_path / "proof").read_bytes()
    )


def test_no_file_is_touched_without_a_proof(tmp_path, monkeypatch):
    path = tmp_path / "proof"
    path.write_text("earlier")
    with pytest.raises(InputError, match="unbounded"):
        gomory.certify(Model([-1], [[1]], [1], ">="), path)
    assert gomory.certify(tie_models.round_lots(0), path, time_limit=0).status == Status.LIMIT

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("gomory.certificates.vipr.Lines._head", interrupt)
    with pytest.raises(KeyboardInterrupt):
        gomory.certify(PLAN, path)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["earlier"]


def test_a_limit_in_the_proof_keeps_the_answer(tmp_path):
    weights = [12223, 12224, 36674, 61119, 85569]
    model = Model([213, -1928, -11111, -2345, 9123], [weights], [89643482], "=", maximize=True)
    solution = gomory.certify(model, tmp_path / "proof", time_limit=0.5)
    assert (solution.status, solution.objective) == (Status.LIMIT, gomory.solve(model).objective)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("function", [gomory.certify, gomory.check])
def test_bad_arguments(function, tmp_path):
    with pytest.raises(InputError, match="Model"):
        function("plan.lp", tmp_path / "proof")
    for path in None, "", 1:
        with pytest.raises(InputError, match="path"):
            function(PLAN, path)
    with pytest.raises(FileNotFoundError, match="nowhere"):
        function(PLAN, tmp_path / "nowhere" / "proof")
