from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gomory._kernel.base import Budget

class Program:
    @property
    def rows(self) -> int: ...
    @property
    def columns(self) -> int: ...
    @property
    def pure(self) -> bool: ...
    def __init__(
        self,
        objective: Sequence[int],
        rows: Sequence[Sequence[tuple[int, int]]],
        lower: Sequence[int | None],
        upper: Sequence[int | None],
        integer: Sequence[bool],
        bounds: Sequence[tuple[int, bool]] = (),
        entries: Sequence[tuple[int, int]] = (),
        costs: Sequence[int] = (),
        loose: bool = False,
    ) -> None: ...
    def set_home(self, point: list[int | float]) -> None: ...
    def with_costs(self, costs: dict[int, int]) -> Program: ...
    def cost(self, column: int) -> int: ...

class BadStep(AssertionError): ...

class Duals:
    @property
    def prices(self) -> list[list[int]]: ...
    def __init__(self, program: Program, memory: int, budget: Budget) -> None: ...
    def locate(self, b: NDArray[Any], found: NDArray[np.int64], budget: Budget) -> None: ...
