from collections.abc import Sequence

class Program:
    @property
    def rows(self) -> int: ...
    @property
    def columns(self) -> int: ...
    @property
    def pure(self) -> bool: ...
    def __init__(
        self,
        objective: Sequence[int],
        rows: Sequence[Sequence[tuple[int, int]]],
        lower: Sequence[int | None],
        upper: Sequence[int | None],
        integer: Sequence[bool],
    ) -> None: ...
