from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gomory._kernel.base import Budget
from gomory._kernel.lp import Program
from gomory._kernel.search import Board

class Job:
    threads: int
    optima: list[list[Fraction] | None] | None
    @property
    def count(self) -> int: ...
    @property
    def claimed(self) -> int: ...
    @property
    def done(self) -> int: ...
    @property
    def long_answers(self) -> list[tuple[NDArray[np.int64], NDArray[np.uint64]]]: ...
    @property
    def limits(self) -> dict[int, tuple[bool, tuple[int, int] | None]]: ...
    def __init__(
        self,
        program: Program,
        b: NDArray[Any] | list[tuple[NDArray[Any], int]],
        pinched: NDArray[np.bool_] | None,
        status: NDArray[np.uint8],
        objective: NDArray[np.int64],
        denominator: NDArray[np.int64] | None,
        x: NDArray[np.int64] | None,
        seconds: float | None,
    ) -> None: ...

def locate_prices(
    program: Program,
    b: NDArray[Any],
    found: NDArray[np.int64],
    prices: list[list[int]],
    memory: int,
    mechanisms: int,
    budget: Budget,
) -> None: ...
def locate_prices_at_costs(
    program: Program,
    multiples: dict[int, list[int]],
    b: NDArray[Any],
    found: NDArray[np.int64],
    prices: list[list[int]],
    mechanisms: int,
    budget: Budget,
) -> None: ...

class TightRows:
    @property
    def words(self) -> int: ...
    def __init__(
        self, tests: list[tuple[list[tuple[int, int]], NDArray[Any], int]], points: int
    ) -> None: ...
    def mark(
        self,
        x: NDArray[np.int64],
        denominators: NDArray[np.int64],
        first: int,
        bits: NDArray[np.int64],
    ) -> None: ...
    def mark_long(
        self, points: NDArray[np.int64], lines: NDArray[Any], bits: NDArray[np.int64]
    ) -> None: ...

class CostEngine:
    def __init__(
        self,
        program: Program,
        multiples: dict[int, tuple[NDArray[Any], int]],
        count: int,
        mechanisms: int,
    ) -> None: ...
    def expect(self, job: Job) -> None: ...
    def run(self, job: Job, budget: Budget, board: Board | None = None) -> list[int]: ...
    def assist(self, board: Board, budget: Budget) -> bool: ...
