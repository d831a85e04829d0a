"""The compiled criteria, by name."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from gomory._kernel.criteria import bound_rules, lookahead
from gomory._kernel.frank import cut_rules
from gomory._kernel.frank.cut_rules import Rule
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
    "lookahead": lookahead.Lookahead,
    "best": lookahead.Best,
    "greatest-bound": bound_rules.GreatestBound,
    "greatest-group-bound": bound_rules.GreatestGroupBound,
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
    except lookahead.TooLarge:
        raise InputError(
            "the criterion 'best' tries every sequence of cuts, so it needs a determinant of at "
            f"most {lookahead.BEST_DETERMINANT}, and gives up after "
            f"{lookahead.BEST_CHAINS:,} sequences; 'lookahead' has no such limits"
        ) from None
