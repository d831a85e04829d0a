"""Seeded random models for studies of criteria."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterator
from dataclasses import KW_ONLY, dataclass
from typing import overload

from gomory.errors import InputError, choice
from gomory.model import Model, check_size
from gomory.numbers.containers import as_list
from gomory.options import whole_number


@dataclass(frozen=True)
class Family:
    """`count` random models of one kind, each made on demand from `seed` and its position.

    `variables` is the number of non-basic variables that can move. `rows` applies to "packing",
    "covering" and "product-mix". `determinant` is the least and greatest D of a "group" problem.

    >>> Family("knapsack", 10, variables=3)[0]
    <Model: maximize, 1 row, 3 columns (3 integer)>
    """

    kind: str
    count: int = 100
    _: KW_ONLY
    variables: int = 5
    rows: int = 3
    determinant: tuple[int, int] = (10, 100)
    seed: int = 0

    def __post_init__(self) -> None:
        choice(self.kind, KINDS, "kind")
        for name, least in (("count", 0), ("variables", 1), ("rows", 1), ("seed", 0)):
            object.__setattr__(self, name, whole_number(getattr(self, name), name, least))
        check_size(self.rows * self.variables)
        ends = tuple(
            whole_number(end, "determinant", 2) for end in as_list(self.determinant, "determinant")
        )
        if len(ends) != 2 or ends[0] > ends[1]:
            raise InputError(f"determinant must be a pair, least and greatest, not {ends}")
        object.__setattr__(self, "determinant", ends)

    def __len__(self) -> int:
        return self.count

    def __iter__(self) -> Iterator[Model]:
        return (self[position] for position in range(self.count))

    @overload
    def __getitem__(self, index: int) -> Model: ...
    @overload
    def __getitem__(self, index: slice) -> list[Model]: ...
    def __getitem__(self, index: int | slice) -> Model | list[Model]:
        if isinstance(index, slice):
            return [self[position] for position in range(self.count)[index]]
        rng = random.Random(f"{self.kind} {self.seed} {range(self.count)[index]}")
        return KINDS[self.kind](self, rng)


def _draw(rng: random.Random, low: int, high: int, count: int) -> list[int]:
    return [rng.randint(low, high) for _ in range(count)]


def _group(family: Family, rng: random.Random) -> Model:
    """Minimise c . t with a . t = b modulo D, where a generates the whole cyclic group."""
    n, D = family.variables, rng.randint(*family.determinant)
    steps = _draw(rng, 1, D - 1, n)
    while math.gcd(D, *steps) > 1:
        steps = _draw(rng, 1, D - 1, n)
    c, b = _draw(rng, 1, 20, n), _draw(rng, 1, D - 1, 1)
    return Model([*c, 0], [[*steps, D]], b, "=", lower=[0] * n + [None])


def _knapsack(family: Family, rng: random.Random) -> Model:
    """One capacity, any number of each item, and values close to the weights."""
    weights = _draw(rng, 10, 100, family.variables)
    values = [weight + rng.randint(-5, 10) for weight in weights]
    return Model(values, [weights], _draw(rng, 500, 1000, 1), maximize=True)


def _sparse(family: Family, rng: random.Random) -> list[list[int]]:
    """About half the entries are 1 to 9 and the rest 0, with no empty row or column."""
    m, n = family.rows, family.variables
    A = [[rng.randint(1, 9) * rng.randint(0, 1) for _ in range(n)] for _ in range(m)]
    for k in range(max(m, n)):
        A[k % m][k % n] = A[k % m][k % n] or rng.randint(1, 9)
    return A


def _packing(family: Family, rng: random.Random) -> Model:
    c, b = _draw(rng, 1, 20, family.variables), _draw(rng, 20, 100, family.rows)
    return Model(c, _sparse(family, rng), b, maximize=True)


def _covering(family: Family, rng: random.Random) -> Model:
    c, b = _draw(rng, 1, 20, family.variables), _draw(rng, 20, 100, family.rows)
    return Model(c, _sparse(family, rng), b, ">=")


def _product_mix(family: Family, rng: random.Random) -> Model:
    """Every product uses every resource, and earns about what it uses."""
    A = [_draw(rng, 1, 9, family.variables) for _ in range(family.rows)]
    profits = [sum(column) + rng.randint(0, 4) for column in zip(*A, strict=True)]
    return Model(profits, A, _draw(rng, 400, 600, family.rows), maximize=True)


KINDS: dict[str, Callable[[Family, random.Random], Model]] = {
    "group": _group,
    "knapsack": _knapsack,
    "packing": _packing,
    "covering": _covering,
    "product-mix": _product_mix,
}
