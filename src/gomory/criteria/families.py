"""Seeded random models for studies of criteria."""

from __future__ import annotations

import itertools
import math
import random
from collections.abc import Callable, Iterator
from dataclasses import KW_ONLY, dataclass
from typing import overload

from gomory.errors import InputError, choice
from gomory.model import Model, check_size, counted
from gomory.numbers.containers import as_list
from gomory.options import whole_number


@dataclass(frozen=True)
class Family:
    """`count` random models of one kind, each made on demand from `seed` and its position.

    `variables` is the number of non-basic variables that can move; or of periods in
    "production-planning", or of vertices in "max-cut". `rows` applies to "packing", "covering",
    "product-mix" and "binary-packing". `determinant` is the least and greatest D of a "group"
    problem. `edges` is for "max-cut": by default three for each vertex, or all if those are fewer.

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
    edges: int | None = None

    def __post_init__(self) -> None:
        choice(self.kind, KINDS, "kind")
        for name, least in (("count", 0), ("variables", 1), ("rows", 1), ("seed", 0)):
            object.__setattr__(self, name, whole_number(getattr(self, name), name, least))
        if self.edges is not None:
            object.__setattr__(self, "edges", whole_number(self.edges, "edges", 1))
        check_size(_cells(self))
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


def _cells(family: Family) -> int:
    """Return rows times columns, since a study's tableau is dense."""
    if family.kind == "production-planning":
        return 6 * family.variables**2
    if family.kind == "max-cut":
        edges = _edge_count(family)
        return 2 * edges * (family.variables + edges)
    return family.rows * family.variables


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


def _binary_packing(family: Family, rng: random.Random) -> Model:
    n = family.variables
    A = [_draw(rng, 5, 30, n) for _ in range(family.rows)]
    c, b = _draw(rng, 1, 10, n), _draw(rng, 10 * n, 20 * n, family.rows)
    return Model(c, A, b, maximize=True, upper=1)


def _row(size: int, entries: dict[int, int]) -> list[int]:
    return [entries.get(j, 0) for j in range(size)]


def _production_planning(family: Family, rng: random.Random) -> Model:
    """Lots of at most 100, each with a set-up. Stock starts at 0 and ends at 20."""
    T = family.variables
    costs, demand = _draw(rng, 1, 10, 3 * T), _draw(rng, 1, 10, T)
    balances = [{t: 1, 2 * T + t: -1} | ({2 * T + t - 1: 1} if t else {}) for t in range(T)]
    lots = [{t: 1, T + t: -100} for t in range(T)]
    return Model(
        costs,
        [_row(3 * T, entries) for entries in balances + lots],
        demand + [0] * T,
        ["="] * T + ["<="] * T,
        lower=[0] * (3 * T - 1) + [20],
        upper=[None] * T + [1] * T + [None] * (T - 1) + [20],
        columns=[f"{name}{t + 1}" for name in ("make", "setup", "stock") for t in range(T)],
        rows=[f"{name}{t + 1}" for name in ("demand", "lot") for t in range(T)],
    )


def _edge_count(family: Family) -> int:
    most = math.comb(family.variables, 2)
    if (family.edges or 1) > most:
        raise InputError(
            f"with variables={family.variables}, a graph has at most {counted(most, 'edge')}, "
            f"and this one needs {family.edges or 1:,}"
        )
    return family.edges or min(3 * family.variables, most)


def _max_cut(family: Family, rng: random.Random) -> Model:
    """An edge can be cut only if its ends are neither both on one side nor both on the other."""
    n, count = family.variables, _edge_count(family)
    edges = sorted(rng.sample(list(itertools.combinations(range(n), 2)), count))
    rows = [{n + k: 1, u: sign, v: sign} for k, (u, v) in enumerate(edges) for sign in (-1, 1)]
    return Model(
        [0] * n + _draw(rng, 0, 10, count),
        [_row(n + count, entries) for entries in rows],
        [0, 2] * count,
        maximize=True,
        upper=1,
        columns=[f"side{u + 1}" for u in range(n)] + [f"cut{u + 1}_{v + 1}" for u, v in edges],
    )


KINDS: dict[str, Callable[[Family, random.Random], Model]] = {
    "group": _group,
    "knapsack": _knapsack,
    "packing": _packing,
    "covering": _covering,
    "product-mix": _product_mix,
    "binary-packing": _binary_packing,
    "production-planning": _production_planning,
    "max-cut": _max_cut,
}
