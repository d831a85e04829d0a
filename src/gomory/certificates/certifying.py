"""Solving a model, and proving the answer again in steps that a certificate can state."""

from __future__ import annotations

import math
import os
import tempfile
from dataclasses import replace
from fractions import Fraction
from typing import IO

from gomory._kernel.base import Budget, OutOfTime
from gomory._kernel.branch_cut import TooDeep, instance_of, search_for_certificate, strengthen
from gomory.atomic import whole_file
from gomory.certificates.scribe import Scribe
from gomory.certificates.vipr import FALSEHOOD, Lines
from gomory.errors import InputError
from gomory.model import Model, check_model
from gomory.options import Deadline, file_name, seconds
from gomory.parametric import solver
from gomory.results import Solution, Status
from gomory.solving import solve
from gomory.transforms.integer_form import IntegerForm


class _Unfinished(Exception):
    """The time is up, so the file is not to appear."""


def certify(
    model: Model, path: str | os.PathLike[str], *, time_limit: float | None = None
) -> Solution:
    """Solve a model, and write a proof of the answer that `check` or any VIPR checker can read.

    The file is in the format VIPR 1.0, and a `path` that ends in .gz is compressed. It appears
    whole or not at all. After `time_limit` seconds the status is LIMIT, and there is no file. An
    unbounded model is an InputError, since the format cannot state that.
    """
    model, name = check_model(model), file_name(path)
    deadline = Deadline(seconds(time_limit, "time_limit"))
    try:
        with whole_file(name) as file:
            solution = solve(model, time_limit=deadline.left())
            if solution.status == Status.UNBOUNDED:
                raise InputError(
                    "the model is unbounded, and a certificate can only prove an optimum or that "
                    "there is no solution"
                )
            if solution.status == Status.LIMIT:
                raise _Unfinished
            write_certificate(model, solution, file, name.endswith(".gz"), deadline)
    except (_Unfinished, OutOfTime):
        return replace(solution, status=Status.LIMIT)
    return solution


def write_certificate(
    model: Model, solution: Solution, file: IO[bytes], is_compressed: bool, deadline: Deadline
) -> None:
    """Prove that a solution is optimal, or the model infeasible. It may raise OutOfTime."""
    with tempfile.TemporaryFile() as scratch:
        lines, form = Lines(model, scratch), IntegerForm(model, reduce=False)
        try:
            _cross_bounds(model, lines) if form.empty else _prove(form, solution, lines, deadline)
        except TooDeep:
            raise InputError(
                "no certificate was found for this model, since branching on its columns does not "
                "end; give its whole columns tighter bounds"
            ) from None
        lines.write(file, solution, is_compressed)


def _prove(form: IntegerForm, solution: Solution, lines: Lines, deadline: Deadline) -> None:
    budget, b = Budget(deadline.left()), form.right_hand_side(form.model.b)
    assert b is not None
    instance, optimum, goal = instance_of(form.program, b), None, None
    if solution.objective is None:
        instance = replace(instance, objective=[0] * len(instance.objective))
    else:
        optimum = solution.objective - form.model.offset
        pairs = zip(instance.objective, instance.integer, strict=True)
        if all(is_whole for cost, is_whole in pairs if cost) and any(instance.objective):
            step = math.gcd(*instance.objective)
            form.objective_scale = Fraction(form.objective_scale, step)
            goal = int(optimum * form.objective_scale) + 1, 1
            costs = [cost // step for cost in instance.objective]
            instance = replace(instance, objective=costs, cutoff=goal)
        else:
            goal = (optimum * form.objective_scale).as_integer_ratio()
    formulation = strengthen(instance, solver.mechanisms, budget, goal)
    scribe = Scribe(lines, form, formulation, optimum)
    if formulation.conflict is not None:
        scribe.conflict(*formulation.conflict)
    else:
        is_strict = instance.cutoff is not None
        search_for_certificate(formulation.program(), goal, is_strict, scribe, budget)
    scribe.finish()


def _cross_bounds(model: Model, lines: Lines) -> None:
    """Some column has no value between its bounds."""
    for j, (low, high) in enumerate(zip(model.lower, model.upper, strict=True)):
        if low is None or high is None:
            continue
        if low > (math.floor(high) if model.integer[j] else high):
            upper = lines.limits[j, True]
            if model.integer[j]:
                upper = lines.combine(f"L {math.floor(high)} 1 {j} 1", {upper: 1}, True)
            lines.combine(FALSEHOOD, {upper: 1, lines.limits[j, False]: -1}, False)
            return
