from collections.abc import Sequence
from typing import Protocol, TypeAlias

from gomory._kernel.base import Budget
from gomory._kernel.derivations.formulation import Formulation, Instance
from gomory._kernel.lp import Program

_Row: TypeAlias = tuple[dict[int, float], float, float]

def strengthened(
    program: Program, b: Sequence[int], mechanisms: int, rounds: int
) -> tuple[list[_Row], list[_Row]] | None: ...
def instance_of(program: Program, b: list[int]) -> Instance: ...
def strengthen(
    instance: Instance,
    mechanisms: int,
    budget: Budget,
    goal: tuple[int, int] | None = None,
    by_dominance: bool = False,
) -> Formulation: ...

class TooDeep(Exception): ...

class _Scribe(Protocol):
    def assume(self, column: int, is_upper: bool, bound: int) -> None: ...
    def leaf(self, weights: list[int], denominator: int) -> None: ...
    def unsplit(self) -> None: ...

def search_for_certificate(
    program: Program,
    cutoff: tuple[int, int] | None,
    is_strict: bool,
    scribe: _Scribe,
    budget: Budget,
) -> None: ...
