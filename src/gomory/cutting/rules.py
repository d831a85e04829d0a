"""The compiled criteria, by name."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from gomory._kernel import cut_planner, cut_rules
from gomory._kernel.cut_rules import Rule
from gomory.cutting.layout import Layout
from gomory.errors import InputError, choice
from gomory.options import whole_number

RULES: dict[str, type[Rule]] = {
    "frank": Rule,
    "first-fractional": cut_rules.FirstRow,
    "most-fractional": cut_rules.MostFractional,
    "deepest": cut_rules.Deepest,
    "smallest-pivot": cut_rules.SmallestPivot,
    "greatest-improvement": cut_rules.GreatestImprovement,
    "random": cut_rules.Random,
    "lexicographic": cut_rules.Lexicographic,
    "lookahead": cut_planner.Lookahead,
    "best": cut_planner.Best,
}
CLASSIC = tuple(RULES)[:7]
"""The criteria that a study compares by default."""


def named_rule(name: object, layout: Layout, seed: int) -> Rule:
    """Return a new compiled rule, for one thread."""
    return RULES[choice(name, RULES, "criterion")](layout.program, whole_number(seed, "seed", 0))


@contextmanager
def choosing() -> Iterator[None]:
    """Explain the exhaustive search's refusal."""
    try:
        yield
    except cut_planner.TooLarge:
        raise InputError(
            "the criterion 'best' tries every sequence of cuts, so it needs a determinant of at "
            f"most {cut_planner.BEST_DETERMINANT}, and gives up after "
            f"{cut_planner.BEST_CHAINS:,} sequences; 'lookahead' has no such limits"
        ) from None
