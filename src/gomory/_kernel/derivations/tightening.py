"""Exact presolve: whole rows are rounded, bounds are propagated, and each big M is tightened."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from gomory._kernel.derivations.constraints import Constraint, Vector
from gomory._kernel.derivations.formulation import Formulation
from gomory._kernel.derivations.rules import Bound, Division, Dominance, Rounding, bound_from

_VISITS = 8  # For each row, on average.
_WORTHWHILE = 20  # A new bound takes off one part in so many. Smaller steps could go on for ever.
_ENTRY_WORK = 400


class _Activity(NamedTuple):
    """The least that a sum can be, apart from the columns that have no bound for that."""

    least: int
    bounds: Vector
    open_ends: list[int]


def tighten(formulation: Formulation, spend: Callable[[int], object], by_dominance: bool) -> None:
    """It stops at a conflict. `spend` is told the work, and may raise."""
    _divide_rows(formulation)
    _propagate(formulation, spend)
    if by_dominance and formulation.conflict is None and _cap_columns(formulation, spend):
        _propagate(formulation, spend)
    for variable in range(formulation.columns, len(formulation.limits)):
        if formulation.conflict is None:
            spend(_ENTRY_WORK * simplify_row(formulation, formulation.limits[variable]))
    formulation.drop_free_rows()


def _divide_rows(formulation: Formulation) -> None:
    known = formulation.known
    for variable in range(formulation.columns, len(formulation.limits)):
        pair = formulation.limits[variable]
        for side, number in enumerate(pair):
            entries = {} if number is None else known[number].entries
            if number is not None and known.is_whole(entries) and math.gcd(*entries.values()) > 1:
                pair[side] = formulation.add(rule := Division(number), rule.derive(known))
        formulation.compare_limits(variable)


def _activity(formulation: Formulation, entries: Vector, sign: int) -> _Activity:
    least, bounds, open_ends = 0, {}, []
    for j, a in entries.items():
        if (number := formulation.limits[j][sign * a < 0]) is None:
            open_ends.append(j)
        else:
            least -= abs(a) * formulation.known[number].limit
            bounds[j] = number
    return _Activity(least, bounds, open_ends)


def _rows(formulation: Formulation) -> tuple[list[int], list[list[int]]]:
    """Return them with the cutoff, and for each bound of a column those whose least it sets."""
    known = formulation.known
    rows = [k for pair in formulation.limits[formulation.columns :] for k in pair if k is not None]
    if (cutoff := formulation.instance.cutoff_number) in known:
        rows.insert(0, cutoff)
    users: list[list[int]] = [[] for _ in range(2 * formulation.columns)]
    for row in rows:
        for j, a in known[row].entries.items():
            users[2 * j + (a < 0)].append(row)
    return rows, users


def _propagate(formulation: Formulation, spend: Callable[[int], object]) -> None:
    known, (rows, users) = formulation.known, _rows(formulation)
    queue, queued = deque(rows), set(rows)
    for _ in range(_VISITS * len(rows)):
        if not queue or formulation.conflict is not None:
            break
        queued.remove(row := queue.popleft())
        for bound in _restrict(formulation, row):
            queue += (user for user in users[bound] if user not in queued)
            queued.update(users[bound])
        spend(_ENTRY_WORK * (3 + len(known[row].entries)))


def _restrict(formulation: Formulation, row: int) -> list[int]:
    """Tighten the columns of one row. Returns twice each that gained, plus 1 for an upper bound."""
    known, moved = formulation.known, []
    entries, limit = known[row]
    least, bounds, open_ends = _activity(formulation, entries, 1)
    for j in () if len(open_ends) > 1 else open_ends or entries:
        a = entries[j]
        near = None if open_ends else -known[bounds[j]].limit
        new = bound_from(known, j, a, limit - least + abs(a) * (near or 0))
        if (number := formulation.limits[j][a > 0]) is not None:
            far = known[number].limit
            if _WORTHWHILE * (far - new.limit) <= (abs(far) if near is None else far - near):
                continue
        formulation.limits[j][a > 0] = formulation.add(Bound(row, j, bounds), new)
        formulation.compare_limits(j)
        moved.append(2 * j + (a > 0))
    return moved


def _cap_columns(formulation: Formulation, spend: Callable[[int], object]) -> bool:
    """A flow need never be more than the largest demand that it serves. Returns whether any gained.

    Each column goes no further, against its cost, than makes all the rows that it helps redundant.
    """
    known, users = formulation.known, _rows(formulation)[1]
    costs, before = formulation.instance.objective, len(known)
    queue = deque(k for k in reversed(range(len(users))) if (2 * (k % 2) - 1) * costs[k // 2] <= 0)
    allowed, queued = set(queue), set(queue)
    worst: dict[int, _Activity] = {}
    for _ in range(_VISITS * len(queue)):
        if not queue:
            break
        queued.remove(bound := queue.popleft())
        j, is_upper = divmod(bound, 2)
        for row in users[bound]:
            if row not in worst:
                worst[row] = _activity(formulation, known[row].entries, -1)
                spend(_ENTRY_WORK * len(known[row].entries))
        spend(_ENTRY_WORK * (2 + len(users[bound])))
        cap = _enough(formulation, bound, {row: worst[row] for row in users[bound]})
        if cap is not None:
            formulation.limits[j][is_upper] = formulation.add(Dominance(j), cap)
            for row in users[bound ^ 1]:
                if worst.pop(row, None):
                    others = {2 * k + (a < 0) for k, a in known[row].entries.items()}
                    queue += sorted(others := (others & allowed) - queued)
                    queued |= others
    return len(known) > before


def _enough(formulation: Formulation, bound: int, rows: dict[int, _Activity]) -> Constraint | None:
    """Return a much tighter bound, from the worst case of each row that the column helps."""
    known, (j, is_upper) = formulation.known, divmod(bound, 2)
    if (start := formulation.limits[j][not is_upper]) is None:
        return None
    near = most = -known[start].limit
    for row, (least, bounds, open_ends) in rows.items():
        if open_ends:
            return None
        entries, limit = known[row]
        most = max(most, -known[bounds[j]].limit - (least + limit) // abs(entries[j]))
    far = formulation.limits[j][is_upper]
    if far is not None and 2 * (most - near) >= known[far].limit - near:
        return None
    return Constraint({j: 2 * is_upper - 1}, most)


def simplify_row(formulation: Formulation, pair: list[int | None]) -> int:
    """Drop each limit that the bounds imply, and tighten the one that is left. Returns the work."""
    known, length = formulation.known, 0
    worst: dict[int, tuple[int, int, Vector]] = {}
    for side, number in enumerate(pair):
        if number is not None:
            entries, limit = known[number]
            least, bounds, open_ends = _activity(formulation, entries, -1)
            length += len(entries)
            if not open_ends and -least <= limit:
                pair[side] = None
            elif not open_ends:
                worst[side] = number, -least - limit, bounds
    for side, (number, excess, bounds) in worst.items() if None in pair else ():
        if rule := _big_m_rule(formulation, known[number], number, excess, bounds):
            pair[side] = formulation.add(rule, rule.derive(known))
    return length


def _big_m_rule(
    formulation: Formulation, row: Constraint, number: int, excess: int, bounds: Vector
) -> Rounding | None:
    """One step of a whole column from its worst bound need only just make the row redundant."""
    integer = formulation.known.integer
    big = {bounds[j]: abs(a) for j, a in row.entries.items() if integer[j] and abs(a) > excess}
    return Rounding({number: 1}, bounds, frozenset(big), max(big.values())) if big else None
