from threading import RLock

from gomory._kernel.base.budget import Budget
from gomory._kernel.frank.cut_rules import Rule
from gomory._kernel.frank.cut_system import CutSystem

class GapSteps:
    @property
    def finished(self) -> bool: ...
    def __init__(self, start: CutSystem) -> None: ...
    def run(
        self, rule: Rule, cuts: int, seed: int, stride: int, turn: RLock, budget: Budget
    ) -> None: ...
    def record(self) -> list[tuple[int, int, int]]: ...
