from gomory._kernel.base.budget import Budget
from gomory._kernel.frank.cut_points import Batch
from gomory._kernel.frank.cut_rules import Rule
from gomory._kernel.lp.program import Program

class CuttingPlanes:
    @property
    def cuts(self) -> int: ...
    @property
    def proven_bound(self) -> int | None: ...
    def __init__(self, program: Program, budget: Budget, trusting: int = 512) -> None: ...
    def solve_first(
        self, batch: Batch, rule: Rule | None, budget: Budget
    ) -> tuple[int, list[int]]: ...
