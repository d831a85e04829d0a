from gomory.formats.models._parts import Column, Decimals, Row
from gomory.numbers.exact import Number

class PlainLines:
    position: int
    line: int
    column_name: str
    in_marker: bool
    def __init__(
        self,
        text: str,
        decimals: Decimals,
        fixed: bool,
        rows: list[Row],
        rows_by_name: dict[str, Row],
        columns: dict[str, Column],
    ) -> None: ...
    def take(self) -> str | None: ...
    def read_rows(self) -> None: ...
    def read_columns(self) -> None: ...
    def read_sides(self, set_name: str, values: dict[str, Number | float]) -> None: ...
    def read_bounds(self, set_name: str) -> None: ...
