"""Frank's recursion: cuts recorded once, then used at any right-hand side."""

from __future__ import annotations

import threading
from functools import cached_property
from typing import Any

from gomory._kernel.base import Budget
from gomory._kernel.frank import Callback, Chain, PhiCache
from gomory.cutting.criterion import Criterion, criterion_name, make_rule
from gomory.cutting.evaluation import Evaluation
from gomory.cutting.formula import Formula
from gomory.cutting.layout import Layout
from gomory.cutting.phi import CacheInfo, Phi, PhiTable, phi_at, uniform_bound
from gomory.cutting.rules import choosing
from gomory.cutting.tableau import Cut, Tableau, optimal_system
from gomory.errors import InputError
from gomory.model import Model, counted, right_hand_side
from gomory.numbers.exact import Number, to_text
from gomory.options import whole_number
from gomory.points.blocks import read_points


class Recursion:
    """The K cuts that take the determinant of a model's LP basis to 1: equations (11) to (15).

    `criterion` is a name, or a function from a tableau to one of its cuts. `seed` is for those
    that draw at random. More than `max_cuts` cuts is an error. `memory` limits phi's cache.

    >>> model = Model([4, 5, 1], [[3, 2, 0], [1, 4, 0], [3, 3, 1]], [28, 27, 36], maximize=True)
    >>> table = Recursion(model).evaluate({"r1": [27, 28]})
    >>> table.objective.tolist(), table.valid.tolist()
    ([51, 52], [True, True])
    """

    def __init__(
        self,
        model: Model,
        criterion: Criterion = "frank",
        *,
        seed: int = 0,
        max_cuts: int = 10_000,
        memory: int = 2**28,
    ) -> None:
        layout, budget = Layout(model), Budget()
        name, rule = criterion_name(criterion), make_rule(criterion, layout, seed)
        limit, memory = whole_number(max_cuts, "max_cuts", 0), whole_number(memory, "memory", 0)
        tableau = Tableau(layout, optimal_system(layout, budget))
        with choosing():
            chain = rule.record(tableau._system, limit, budget)
        if chain is None:
            raise InputError(
                f"the criterion {name!r} needs more than max_cuts = {limit:,} cuts to take the "
                f"determinant {to_text(tableau.determinant)} to 1; raise max_cuts"
                + ("" if name == "smallest-pivot" else ", or try 'smallest-pivot'")
            )
        self._adopt(tableau, name, chain, memory)

    def _adopt(self, tableau: Tableau, name: str, chain: Chain, memory: int) -> None:
        self.model = tableau._layout.model
        self.tableau = tableau
        self.criterion = name
        self._chain = chain
        self._cache = PhiCache(chain, memory)
        self._lock = threading.Lock()

    def __getstate__(self) -> tuple[Any, ...]:
        return self.tableau, self.criterion, self._chain.steps(), self._cache.memory

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        tableau, name, steps, memory = state
        replay = Callback(lambda system: steps[system.made])
        chain = replay.record(tableau._system, len(steps), Budget())
        assert chain is not None
        self._adopt(tableau, name, chain, memory)

    @cached_property
    def cuts(self) -> tuple[Cut, ...]:
        """The K recorded cuts, at the model's own b. Each has the tableau that it was made from."""
        cuts, tableau = [], self.tableau
        for entries, column in self._chain.steps():
            cuts.append(Cut(tableau, entries, column=column))
            tableau = tableau.pivot(cuts[-1])
        return tuple(cuts)

    @cached_property
    def final(self) -> Tableau:
        """The tableau (10) after the last cut, whose determinant is 1."""
        return Tableau(self.tableau._layout, self._chain.last)

    def evaluate(self, points: Any) -> Evaluation:
        """Run the recursion at each point. `points` is as for `ValueFunction.sweep`."""
        source = read_points(self.model, points)
        if source.others:
            raise InputError(
                f"a recursion is in the rows alone, so {source.others[0]!r} cannot vary"
            )
        return Evaluation(self.tableau._layout, self._chain, source)

    def phi(self, b: Any = None) -> Phi:
        """Return the phi functions (18) at `b`, which is the model's own by default."""
        point = self.model.b if b is None else right_hand_side(self.model, b)
        batch = self.tableau._layout.point(point)
        with self._lock:
            distances, bounds, _ = self._cache.distances(batch, Budget())
        return phi_at(self.tableau, point, distances, bounds)

    def phi_table(self) -> PhiTable:
        """Return the phi functions at all D residues."""
        return PhiTable(self.tableau, self._chain)

    @cached_property
    def phi_bound(self) -> Number | None:
        """The limit (21) on the size of `phi(b).z` at every b; None where it does not apply."""
        return uniform_bound(self.tableau)

    def cache_info(self) -> CacheInfo:
        """Return the counts of phi's cache."""
        with self._lock:
            cache = self._cache
            return CacheInfo(cache.hits, cache.misses, cache.count, cache.bytes)

    def formula(self) -> Formula:
        """Return the matrix E and the closed forms (16) to (18)."""
        return Formula(self.tableau, self.cuts, self.final)

    def __repr__(self) -> str:
        return (
            f"<Recursion: D = {to_text(self.tableau.determinant)}, "
            f"{counted(len(self._chain), 'cut')} by {self.criterion}>"
        )
