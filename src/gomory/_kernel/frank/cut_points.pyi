from typing import Any

from numpy.typing import NDArray

from gomory._kernel.lp.program import Program

class Batch:
    @property
    def count(self) -> int: ...
    def __init__(
        self, program: Program, b: NDArray[Any], pinched: NDArray[Any] | None = None
    ) -> None: ...
