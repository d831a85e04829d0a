from collections.abc import Sequence
from typing import TypeAlias

from gomory._kernel.base import Budget
from gomory._kernel.lp import Program

def guess_relaxation(program: Program, b: list[int], budget: Budget) -> list[float] | None: ...

_Row: TypeAlias = tuple[dict[int, float], float, float]

def strengthened(
    program: Program, b: Sequence[int], mechanisms: int, rounds: int
) -> tuple[list[_Row], list[_Row]] | None: ...
