from gomory._kernel.base import Budget
from gomory._kernel.lp import Program

def guess_relaxation(program: Program, b: list[int], budget: Budget) -> list[float] | None: ...
