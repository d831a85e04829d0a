"""The checker accepts true proofs that others might write, and nothing false."""

import gzip
import re
from fractions import Fraction
from random import Random

import pytest
from medium_models import KINDS, enumerated_optimum, optimal_x, random_medium_case
from oracle import is_feasible, objective_at
from proofs import assert_certified

import gomory
from gomory import InputError, Model, Status

# Maximise x, where 2 x <= 5.
HEAD = """VER 1.0
VAR 1 x
INT {whole}
OBJ max 1 0 1
CON 2 1
low G 0 1 0 1
row L 5 1 0 2
RTP range {value} {value}
SOL 1 best 1 0 {value}
"""


def half(is_whole):
    return Model([1], [[2]], [5], maximize=True, integer=is_whole)


def proof(is_whole, value, *lines):
    head = HEAD.format(whole="1 0" if is_whole else "0", value=value)
    return head + f"DER {len(lines)}\n" + "".join(f"d {line} -1\n" for line in lines)


@pytest.fixture
def check(tmp_path):
    def check(model, text):
        (tmp_path / "proof").write_bytes(text if isinstance(text, bytes) else text.encode())
        return gomory.check(model, tmp_path / "proof")

    return check


SPLIT = (
    "L 2 1 0 1 { asm }",
    "G 3 1 0 1 { asm }",
    "G 1 0 { lin 2 3 2 1 -1 }",
    "L 2 OBJ { uns 2 2 4 3 }",
)
ROUNDED = proof(True, 2, "L 2 OBJ { rnd 1 1 0.5 }")


@pytest.mark.parametrize(
    "text",
    [
        ROUNDED,
        proof(True, 2, *SPLIT),
        proof(True, 2, "G 3 OBJ { sol }", "G 1 0 { lin 2 2 2 1 -1 }", "L 2 OBJ { lin 1 3 1 }"),
        "% A comment.\n" + ROUNDED.replace(" ", "\r\n"),
        gzip.compress(ROUNDED.encode()),
    ],
)
def test_true_proofs(check, text):
    assert check(half(True), text) == gomory.Solution(Status.OPTIMAL, 2, (2,), 2)


def test_a_gap_is_no_optimum(check):
    text = proof(True, 1, "L 5/2 OBJ { lin 1 1 1/2 }").replace("range 1 1", "range 1 5/2")
    assert check(half(True), text) == gomory.Solution(Status.LIMIT, 1, (1,), Fraction(5, 2))


@pytest.mark.parametrize(
    ("is_whole", "value", "lines", "line", "cause"),
    [
        (True, 1, ["L 1 OBJ { sol }"], 11, "no solution gives this cutoff"),
        (True, 1, ["G 3 OBJ { sol }"], 11, "no solution gives this cutoff"),
        (False, 2, ["G 3 OBJ { sol }"], 11, "no solution gives this cutoff"),
        (False, 2, ["L 2 OBJ { rnd 1 1 1/2 }"], 11, "need not be whole"),
        (True, 1, ["L 1/2 1 0 1/2 { rnd 1 1 1/4 }"], 11, "need not be whole"),
        (False, 2, SPLIT, 14, "not a whole split"),
        (
            True,
            1,
            ["L 3/2 OBJ { asm }", "G 5/2 OBJ { asm }", "L 1 OBJ { uns 2 2 3 3 }"],
            13,
            "not a whole split",
        ),
        (True, 1, ["L 1 OBJ { asm }", *SPLIT[1:3], "L 1 OBJ { uns 2 2 4 3 }"], 14, "whole split"),
        (True, 1, [*SPLIT[:3], "L 1 OBJ { uns 2 2 4 3 }"], 14, "a side of the split"),
        (True, 2, [*SPLIT[:3], "L 2 OBJ { uns 2 3 4 2 }"], 14, "rests on an assumption"),
        (True, 1, ["L 1 OBJ { asm }"], 11, "rests on an assumption"),
        (True, 0, ["L 0 OBJ { lin 1 0 1 }"], 11, "does not give"),
        (True, 0, ["L 0 OBJ { lin 2 0 3 1 -1 }"], 11, "does not give"),
        (True, 1, ["L 1 OBJ { lin 2 0 3/5 1 1/5 }"], 11, "both senses"),
        (True, 1, ["L 1 OBJ { lin 1 2 1 }"], 11, "must be below 2"),
        (True, 1, ["L 2 OBJ { rnd 1 1 1/2 }"], 11, "not what it ends on"),
        (True, 1, [], 10, "not what it ends on"),
        (True, 3, ["L 3 OBJ { rnd 1 1 1/2 }"], 9, "breaks constraint 1"),
        (True, "5/2", ["L 5/2 OBJ { lin 1 1 1/2 }"], 9, "not whole"),
        (True, 2, ["L 2 OBJ { rnd 1 1 1/0 }"], 11, "expected a number"),
        (True, 2, ["L 2 OBJ { rnd 2 1 1/4 1 1/4 }"], 11, "comes twice"),
        (True, 2, ["L 2 OBJ { rnd 99999999999999 1 1/2 }"], 11, "ends too soon"),
    ],
)
def test_false_proofs(check, is_whole, value, lines, line, cause):
    with pytest.raises(InputError, match=f"line {line}: .*{cause}"):
        check(half(is_whole), proof(is_whole, value, *lines))


@pytest.mark.parametrize(
    ("changes", "line"),
    [
        ({"c": [1, 0], "A": [[2, 0]]}, 2),
        ({"integer": False}, 3),
        ({"maximize": False}, 4),
        ({"c": [2]}, 4),
        ({"lower": -1}, 6),
        ({"b": [6]}, 7),
        ({"A": [[1]]}, 7),
        ({"senses": ">="}, 7),
        ({"senses": "="}, 7),
        ({"upper": 1}, 7),
        ({"ranges": [1]}, 7),
    ],
)
def test_a_proof_of_another_model(check, changes, line):
    with pytest.raises(InputError, match=f"line {line}: "):
        check(Model(**{"c": [1], "A": [[2]], "b": [5], "maximize": True} | changes), ROUNDED)


def test_damaged_files(check):
    text = proof(True, 2, *SPLIT).encode()
    packed = gzip.compress(text)
    damaged = [text[:end] for end in range(len(text) - 2)]
    damaged += [packed[:end] for end in range(len(packed))]
    for content in [*damaged, text + b"more", text.decode().encode("utf-16"), bytes(range(256))]:
        with pytest.raises(InputError, match=r"line \d+: "):
            check(half(True), content)


def certified(kind, seed):
    model, (b,) = random_medium_case(Random(seed), kind, 4, 1)
    model = model.with_rhs(b)
    x = optimal_x(model, b)
    return model, objective_at(model, x), assert_certified(model, x)


def changed(random, text):
    lines = text.splitlines()
    place = random.randrange(len(lines))
    words = lines[place].split() or [""]
    at = random.randrange(len(words))
    if random.random() < 0.1:
        lines[place] = random.choice(["", *lines])
    else:
        others = [random.choice(text.split()), "-" + words[at], words[at][1:], words[at] + "1"]
        words[at] = random.choice([*others, *"01LGE", "OBJ", "inf", "-inf", "asm", "rnd", "sol"])
        lines[place] = " ".join(words)
    return "\n".join(lines)


@pytest.mark.parametrize("kind", KINDS)
def test_whatever_a_changed_file_proves_is_true(check, kind):
    rejected = 0
    for seed in range(4):
        (model, value, text), random = certified(kind, seed), Random(seed)
        sign = 1 if model.maximize else -1
        for _ in range(150):
            try:
                proven = check(model, changed(random, text))
            except InputError:
                rejected += 1
                continue
            assert value is None or proven.status != Status.INFEASIBLE
            assert proven.x is None or is_feasible(model, model.b, proven.x)
            assert None in (value, proven.bound) or sign * proven.bound >= sign * value
    assert rejected > 400


@pytest.mark.parametrize("kind", KINDS)
def test_a_proof_does_not_pass_for_a_looser_model(check, kind):
    """The file states the looser model, and its solution is still feasible. Only a step fails."""
    tried = 0
    for seed in range(8):
        model, value, text = certified(kind, seed)
        for i, sense in enumerate(model.senses):
            b = list(model.b)
            b[i] += {"<=": 3, ">=": -3, "=": 0}[sense]
            if b[i] != model.b[i] and enumerated_optimum(model, b) != value:
                looser = re.sub(rf"(?m)^({model.rows[i]} .) \S+", rf"\1 {b[i]}", text)
                with pytest.raises(InputError, match="the sum does not give"):
                    check(model.with_rhs(b), looser)
                tried += 1
    assert tried >= 2
