from typing import Any

from numpy.typing import NDArray

from gomory._kernel.base.budget import Budget
from gomory._kernel.frank.chain import Chain
from gomory._kernel.frank.cut_points import Batch

class ChainTable:
    def __init__(self, chain: Chain, count: int) -> None: ...
    def fill(self, batch: Batch, budget: Budget) -> None: ...
    def arrays(self) -> tuple[NDArray[Any], ...]: ...
