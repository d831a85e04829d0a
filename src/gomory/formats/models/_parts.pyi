from collections.abc import Callable

from gomory.numbers.exact import Number

class Row:
    name: str | None
    line: int
    sense: str
    b: Number | float
    width: Number | None
    entries: dict[int, Number]
    def __init__(self, name: str | None, line: int, sense: str = "=") -> None: ...

class Column:
    index: int
    line: int
    integer: bool
    lower: Number | float | None
    upper: Number | float | None
    def __init__(self, index: int, line: int) -> None: ...

class Decimals:
    is_looking: bool
    def __init__(self, read_long: Callable[[str, int], Number]) -> None: ...

def described(
    columns: dict[str, Column],
) -> tuple[list[Number | None], list[Number | None], list[bool]]: ...
def below_their_default(columns: dict[str, Column]) -> list[str]: ...
def with_large_sides(rows: list[Row], limit: int) -> list[Row]: ...
def bound_plain_binaries(binaries: dict[str, int], columns: dict[str, Column]) -> list[str]: ...
