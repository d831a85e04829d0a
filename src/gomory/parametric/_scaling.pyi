from collections.abc import Iterable
from typing import Any

from numpy.typing import NDArray

from gomory._kernel.engine import PointTable
from gomory._kernel.lp import Program
from gomory._kernel.sweep import Sweeper
from gomory.numbers.exact import Number
from gomory.points._cells import Cells
from gomory.results import Solution

class Scaler:
    def __init__(
        self,
        program: Program,
        slots: Iterable[tuple[int, Number | float, Number, int, Number | None]],
        code_count: int,
        column_scales: list[int],
        objective: tuple[Number, Number],
    ) -> None: ...
    def table(self, cells: Cells) -> PointTable | None: ...
    def floats(
        self,
        table: PointTable,
        status: NDArray[Any],
        objective: NDArray[Any],
        denominator: NDArray[Any] | None,
        x: NDArray[Any] | None,
    ) -> dict[str, NDArray[Any]]: ...
    def place_of(self, code: int) -> int: ...
    def answer(self, sweeper: Sweeper, cells: Cells) -> Solution | None: ...
