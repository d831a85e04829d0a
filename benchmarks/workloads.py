"""The nine workloads, and other members of their families."""

import itertools
import json
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from gomory import Model


@dataclass(frozen=True)
class Workload:
    """`model` has the arguments of `gomory.Model`. Points are uniform from `low` to `high`.

    With several `ticks` to a unit they are floats, which print as the exact decimals.
    """

    name: str
    about: str
    model: dict
    low: list
    high: list
    count: int
    ticks: int = 1

    def points(self, count=None, seed=0):
        shape = (self.count if count is None else count, len(self.low))
        low, high = np.multiply([self.low, self.high], self.ticks)
        drawn = np.random.default_rng(seed).integers(low, high, shape, endpoint=True)
        return drawn if self.ticks == 1 else drawn / self.ticks

    def sibling(self, seed):
        """Another model of the same kind and size."""
        family = FAMILIES["mix" if self.name.startswith("mix") else self.name]
        changes = family(self, np.random.default_rng(seed))
        sides = {key: changes.pop(key) for key in ("low", "high") if key in changes}
        return replace(self, name=f"{self.name}/{seed}", model=self.model | changes, **sides)


def _like_frank(workload, random):
    A = random.integers(1, 6, (3, 3)) * [[1, 1, 0], [1, 1, 0], [1, 1, 1]]
    c = A.T @ random.uniform(0.2, 1, 3)
    return {"A": A.tolist(), "c": np.ceil(c).astype(int).tolist()}


def _plants(workload, random):
    large, small = int(random.integers(12, 25)), int(random.integers(4, 10))
    c = [3 * large + int(random.integers(1, 9)), 4 * small + int(random.integers(1, 5)), 3, 2]
    return {"A": [[0, 0, 1, 1], [-large, 0, 1, 0], [0, -small, 0, 1]], "c": c}


def _product_mix(workload, random):
    shape = np.shape(workload.model["A"])
    A = random.integers(1, 21, shape) * (random.random(shape) < 0.7)
    A[0] += ~A.any(axis=0) * random.integers(1, 21, shape[1])
    return {"A": A.tolist(), "c": (2 * A.sum(axis=0) + random.integers(1, 25, shape[1])).tolist()}


def _cutting_stock(workload, random):
    widths = sorted(int(random.integers(low, low + 6)) for low in (42, 35, 29, 23, 17, 11))[::-1]
    patterns = [
        counts
        for counts in itertools.product(*(range(100 // width + 1) for width in widths))
        if 0 <= 100 - np.dot(counts, widths) < widths[-1]
    ]
    return {"A": np.transpose(patterns).tolist(), "c": [1] * len(patterns)}


def _equality_knapsack(workload, random):
    base = int(random.integers(12_000, 20_000))
    multiples = [1, 1, *sorted(random.integers(2, 9, 4).tolist())]
    extras = [0, 1, *random.integers(5, 30, 4).tolist()]
    weights = [base * multiple + extra for multiple, extra in zip(multiples, extras, strict=True)]
    return {"A": [weights], "c": random.integers(1, 100, 6).tolist()}


def _project_selection(workload, random):
    A = random.integers(1, 60, np.shape(workload.model["A"]))
    c = A.sum(axis=0) // len(A) + random.integers(1, 40, A.shape[1])
    total = A.sum(axis=1)
    sides = {"low": (total // 4).tolist(), "high": (3 * total // 4).tolist()}
    return {"A": A.tolist(), "c": c.tolist(), **sides}


def one_row(random, powers=(15, 25)):
    """A small knapsack or covering model with a huge right-hand side. Some columns tie."""
    top, sense = random.choice((30, 30, 100, 1000)), random.choice(("<=", ">=", "="))
    weights = [random.randint(1, top) for _ in range(random.randint(2, 8))]
    power = random.randrange(*powers)
    return Model(
        [weight if random.random() < 0.3 else random.randint(1, top) for weight in weights],
        [weights],
        [random.randint(10**power, 10 ** (power + 1))],
        sense,
        maximize=sense == "<=" or (sense == "=" and random.random() < 0.5),
        integer=[random.random() < 0.9 for _ in weights],
    )


FAMILIES = {
    "frank": _like_frank,
    "scarf": _plants,
    "mix": _product_mix,
    "cutstock": _cutting_stock,
    "eqknap": _equality_knapsack,
    "knap01": _project_selection,
}

WORKLOADS = {
    name: Workload(name, **fields)
    for name, fields in json.loads(Path(__file__).with_suffix(".json").read_text()).items()
}
