"""The compiled criteria, by name."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from gomory._kernel import criteria, frank
from gomory._kernel.frank import Rule
from gomory.cutting.layout import Layout
from gomory.errors import InputError, choice
from gomory.options import whole_number

RULES: dict[str, type[Rule]] = {
    "frank": Rule,
    "first-fractional": frank.FirstRow,
    "most-fractional": frank.MostFractional,
    "deepest": frank.Deepest,
    "smallest-pivot": frank.SmallestPivot,
    "greatest-improvement": frank.GreatestImprovement,
    "random": frank.Random,
    "lexicographic": frank.Lexicographic,
    "lookahead": criteria.Lookahead,
    "best": criteria.Best,
    "greatest-bound": criteria.GreatestBound,
    "greatest-group-bound": criteria.GreatestGroupBound,
}
CLASSIC = tuple(RULES)[:7]
"""The criteria that a study compares by default."""
ROW_RULES = ("first-fractional", "most-fractional", "deepest", "lexicographic", "greatest-bound")
"""Those that take the cut of a single row, which a study of the gap compares by default."""


def named_rule(name: object, layout: Layout, seed: int) -> Rule:
    """Return a new compiled rule, for one thread."""
    return RULES[choice(name, RULES, "criterion")](layout.program, whole_number(seed, "seed", 0))


@contextmanager
def choosing() -> Iterator[None]:
    """Explain the exhaustive search's refusal."""
    try:
        yield
    except criteria.TooLarge:
        raise InputError(
            "the criterion 'best' tries every sequence of cuts, so it needs a determinant of at "
            f"most {criteria.BEST_DETERMINANT}, and gives up after "
            f"{criteria.BEST_CHAINS:,} sequences; 'lookahead' has no such limits"
        ) from None
