"""Each derived cut, bound and row holds at every solution in its scope, by enumeration."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest
from medium_models import KINDS, best_by_whole_values, linear_optimum, random_medium_case
from oracle import dot, inequalities

from gomory import Model
from gomory._kernel.base import MECHANISMS, Budget
from gomory._kernel.branch_cut import instance_of, strengthen
from gomory._kernel.derivations.formulation import Instance
from gomory._kernel.derivations.rules import Bound, Division, Dominance, Path, Rounding
from gomory.transforms.integer_form import IntegerForm

FAMILIES = sum(MECHANISMS[name] for name in ("cuts", "rounding cuts", "path cuts", "covers"))


def as_model(instance):
    """Its cutoff is one more row."""
    count = len(instance.integer)
    rows = []
    for entries, low, high in zip(
        instance.rows, instance.lower[count:], instance.upper[count:], strict=True
    ):
        row = [entries.get(j, 0) for j in range(count)]
        rows += [
            (row, side, sense) for side, sense in ((low, ">="), (high, "<=")) if side is not None
        ]
    if instance.cutoff is not None:
        rows.append((instance.objective, Fraction(*instance.cutoff), ">="))
    bounds = {"lower": instance.lower[:count], "upper": instance.upper[:count]}
    columns = zip(*rows, strict=True) if rows else ([], [], [])
    return Model(instance.objective, *columns, maximize=True, integer=instance.integer, **bounds)


def solutions_of(instance):
    """The model, and the best x for each feasible value of its whole columns."""
    model = as_model(instance)
    return model, best_by_whole_values(model, model.b)


def assert_hold(instance, constraints):
    """Each is maximised over the continuous columns, within a box far wider than the data."""
    model, solutions = solutions_of(instance)
    whole = [j for j, flag in enumerate(model.integer) if flag]
    rest = [j for j, flag in enumerate(model.integer) if not flag]
    box = [([sign * (j == k) for k in rest], 10**40) for j in rest for sign in (1, -1)]
    for x in solutions:
        system = [
            ([row[j] for j in rest], limit - dot([row[j] for j in whole], x))
            for row, limit in inequalities(model, model.b)
            if any(row[j] for j in rest)
        ]
        for entries, limit in constraints:
            costs = [entries.get(j, 0) for j in rest]
            most = linear_optimum(costs, system + box) if any(costs) else 0
            assert most + dot([entries.get(j, 0) for j in whole], x) <= limit


def random_instance(random, kind):
    model, (b,) = random_medium_case(random, kind, 3, 1)
    form = IntegerForm(model.with_rhs(b), reduce=False)
    return instance_of(form.program, form.right_hand_side(b))


def moved(random, instance):
    """Other right-hand sides, and other bounds on some columns."""
    lower, upper, count = list(instance.lower), list(instance.upper), len(instance.integer)
    for v, (low, high) in enumerate(zip(instance.lower, instance.upper, strict=True)):
        size = max(abs(low or 0), abs(high or 0), 3) if v >= count else 1
        if random.random() < (0.6 if v >= count else 0.2):
            step = random.randint(-size, size)
            lower[v] = None if low is None else low + step * (v >= count)
            upper[v] = None if high is None else high + step
    return replace(instance, lower=lower, upper=upper, cutoff=None)


def some_derived(random, formulation, known):
    """A few of each rule."""
    by_rule = {}
    for number, derivation in formulation.derivations.items():
        if number in known:
            by_rule.setdefault(type(derivation), []).append(known[number])
    return {rule: random.sample(found, min(len(found), 3)) for rule, found in by_rule.items()}


@pytest.mark.parametrize("kind", KINDS)
def test_derived_constraints_hold_here_and_at_other_points(kind):
    checked = Counter()
    for seed in range(24):
        random = Random(seed)
        instance = random_instance(random, kind)
        formulation = strengthen(instance, FAMILIES, Budget())
        assert formulation.at(instance) == formulation.known
        for point in instance, moved(random, instance), moved(random, instance):
            for rule, constraints in some_derived(
                random, formulation, formulation.at(point)
            ).items():
                assert_hold(point, constraints)
                checked[rule] += len(constraints)
    assert checked[Rounding] >= 5
    assert checked[Bound] >= 10
    assert checked[Path] >= 10 or kind != "lot sizing"


@pytest.mark.parametrize("kind", KINDS)
def test_what_rests_on_a_cutoff_is_out_of_scope_without_it(kind):
    resting = 0
    for seed in range(6):
        random = Random(seed)
        instance = random_instance(random, kind)
        model, solutions = solutions_of(instance)
        values = sorted(dot(model.c, x) for x in solutions.values())
        if values:
            wanted = replace(instance, cutoff=values[len(values) // 2].as_integer_ratio())
            formulation = strengthen(wanted, FAMILIES, Budget())
            for point in wanted, instance:
                for constraints in some_derived(
                    random, formulation, formulation.at(point)
                ).values():
                    assert_hold(point, constraints)
            lost = formulation.derivations.keys() - formulation.at(instance).keys()
            assert all(map(formulation.needs_cutoff, lost))
            resting += len(lost)
    assert resting


@pytest.mark.parametrize("kind", KINDS)
def test_dominance_keeps_the_optimum_and_is_out_of_scope_elsewhere(kind):
    def best(instance):
        model, solutions = solutions_of(instance)
        return max((dot(model.c, x) for x in solutions.values()), default=None)

    count = 0
    for seed in range(12):
        instance = random_instance(Random(seed), kind)
        formulation = strengthen(instance, 0, Budget(), by_dominance=True)
        lower, upper = list(instance.lower), list(instance.upper)
        for number, derivation in formulation.derivations.items():
            if isinstance(derivation, Dominance):
                entries, limit = formulation.known[number]
                sign, count = entries[derivation.column], count + 1
                (upper if sign > 0 else lower)[derivation.column] = sign * limit
                assert number not in formulation.at(instance)
        assert best(replace(instance, lower=lower, upper=upper)) == best(instance)
    assert count or kind == "lot sizing"


def test_a_big_m_follows_the_bound_that_tightens_it():
    instance = Instance([1, -1], [{0: 1, 1: -(10**15)}], [0, 0, None], [3, 1, 0], [False, True])
    formulation = strengthen(instance, 0, Budget())
    row = formulation.limits[2][1]
    assert formulation.known[row] == ({0: 1, 1: -3}, 0)
    assert formulation.at(replace(instance, upper=[70, 1, 0]))[row] == ({0: 1, 1: -70}, 0)
    assert row not in formulation.at(replace(instance, upper=[None, 1, 0]))


def test_a_whole_row_is_rounded_at_each_point():
    instance = Instance([1, 1], [{0: 2, 1: -4}], [None] * 3, [None, None, 7], [True, True])
    formulation = strengthen(instance, 0, Budget())
    ((row, derivation),) = formulation.derivations.items()
    assert isinstance(derivation, Division)
    for side, rounded in (7, 3), (8, 4), (-1, -1):
        at = formulation.at(replace(instance, upper=[None, None, side]))
        assert at[row] == ({0: 1, 1: -2}, rounded)


def test_rows_that_are_scaled_beyond_floats_are_no_trouble():
    size = 10**400
    rows = [{0: 3 * size + 1, 1: 2 * size}, {0: -3 * size, 1: 2 * size + 1}]
    instance = Instance([0, 1], rows, [0, 0, None, None], [4, 4, 6 * size, 0], [True, True])
    formulation = strengthen(instance, MECHANISMS["cuts"], Budget())
    assert formulation.derivations
    assert_hold(instance, [formulation.known[number] for number in formulation.derivations])
