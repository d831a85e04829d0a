"""Sweeps that ask for less than the optimum, checked against what each answer claims."""

import math
from collections import Counter
from fractions import Fraction

from oracle import is_feasible, objective_at
from switches import knowing

from gomory import Status
from gomory.options import Deadline
from gomory.parametric.shapes import Shape
from gomory.parametric.solver import Goal, Solver
from gomory.parametric.threads import Settings
from gomory.points.blocks import read_points
from gomory.results import limits_of
from gomory.variations import ROW

WITHIN_GAP, CUT_OFF = 5, 6


def random_goal(random, values):
    cutoff = random.choice([value for value in values if value is not None] or [0])
    cutoff = random.choice((None, cutoff, cutoff + Fraction(1, 3)))
    return Goal(cutoff, random.choice((0, Fraction(1, 100), Fraction(1, 5), 2)))


def check_goals(model, points, xs, goals, threads=1):
    """Sweep for each goal in turn with one solver, and count the statuses. `xs` are optimal."""
    denominators = [math.lcm(*(b.denominator for b in row)) for row in zip(*points, strict=True)]
    shape = Shape({(ROW, i): denominator for i, denominator in enumerate(denominators)})
    solver, statuses = Solver(model, shape, 2**30), Counter()
    block = read_points(model, points).block(0, len(points))
    known = dict(zip(map(tuple, points), xs, strict=True))
    sign = 1 if model.maximize else -1
    for goal in goals:
        with knowing(lambda _, b: known[tuple(b)]):
            settings = Settings(True, threads, Deadline(None), None, None)
            sweep = solver.sweep(block, settings, goal=goal)
        claims = sweep.status.tolist()
        sweep.status[sweep.status >= WITHIN_GAP] = Status.LIMIT
        for index, (b, x, claim) in enumerate(zip(points, xs, claims, strict=True)):
            best, answer = objective_at(model, x), sweep[index]
            if answer.x is not None:
                assert is_feasible(model, b, answer.x)
                assert objective_at(model, answer.x) == answer.objective
            if claim < WITHIN_GAP:
                assert claim == (Status.INFEASIBLE if x is None else Status.OPTIMAL)
                assert answer.objective == best
                continue
            assert x is None or sign * best <= sign * limits_of(sweep)[index][1]
            if claim == CUT_OFF:
                assert x is None or sign * best <= sign * goal.cutoff
            else:
                assert goal.gap
                assert abs(answer.bound - answer.objective) <= goal.gap * abs(answer.objective)
        statuses.update(claims)
    return statuses
