from collections.abc import Sequence

from gomory._kernel.base.budget import Budget
from gomory._kernel.frank.cut_system import CutSystem

class CutForms:
    def __init__(self, system: CutSystem, budget: Budget) -> None: ...
    def inequality(self, cut: Sequence[int], budget: Budget) -> tuple[list[int], int]: ...
