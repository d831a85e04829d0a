from collections.abc import Sequence
from typing import TypeAlias

from gomory._kernel.lp.program import Program

_Row: TypeAlias = tuple[dict[int, float], float, float]

def strengthened(
    program: Program, b: Sequence[int], mechanisms: int, rounds: int
) -> tuple[list[_Row], list[_Row]] | None: ...
