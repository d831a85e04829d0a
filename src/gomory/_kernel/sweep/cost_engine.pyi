from typing import Any

from numpy.typing import NDArray

from gomory._kernel.base.budget import Budget
from gomory._kernel.lp.program import Program
from gomory._kernel.search.sharing import Board
from gomory._kernel.sweep.job import Job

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
