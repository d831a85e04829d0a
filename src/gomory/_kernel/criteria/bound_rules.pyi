from gomory._kernel.frank.cut_rules import FirstRow
from gomory._kernel.lp.program import Program

class GreatestBound(FirstRow):
    def __init__(self, program: Program, seed: int = 0, listed: int = 0) -> None: ...

class GreatestGroupBound(GreatestBound):
    def __init__(self, program: Program, seed: int = 0) -> None: ...
