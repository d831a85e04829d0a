"""Compare sweeps with enumeration at very many (model, b) pairs: `make compare`.

Each step of the solver is checked against the enumerated optimum too. Some models have extreme
numbers, each seed has one of the floating-point modes, and some points are certified. It is too
long for the test suite. It stops at the first disagreement, and names its seed.
"""

import argparse
import random
from collections import Counter

import numpy as np
from box_oracle import check_box_case, random_box_case
from calls import check_calls
from extreme_models import SOURCES, random_extreme_case
from float_modes import MODES, float_mode
from goals import check_goals, random_goal
from medium_models import KINDS, optimal_x, random_medium_case
from mixed_oracle import SHAPES, check_steps, optimal_points, random_mixed_case
from oracle import SIZES, objective_at, random_case
from part_models import random_parts_case
from proofs import assert_certified
from scenarios import LAYOUTS, check_scenarios, random_scenarios
from switches import ACCELERATIONS, ENGINES, using
from unit_models import random_unit_case

import gomory

MODELS = 6 + len(SIZES) + len(SOURCES)  # For each seed.


def check(model, points, xs, mode, **options):
    with float_mode(mode):
        return check_steps(gomory.ValueFunction(model, **options), points, xs)


def compare_extremes(generator, mode):
    """Each model is swept by two engines, and its points are counted once."""
    routes = Counter()
    for source in SOURCES:
        case = random_extreme_case(generator, source, 40)
        for engine in generator.sample(list(ENGINES), 2):
            with using(ENGINES[engine]):
                found = check(*case, mode, threads=generator.randint(1, 2))
        routes.update(found)
        assert_certified(case[0].with_rhs(case[1][0]), case[2][0], mode)
    return routes


def compare(seed, generator, mode):
    """Long sweeps of a pure and of a planning model, and short ones of any shape and size."""
    some = [name for name in (*ACCELERATIONS, "eager") if generator.random() < 0.8]
    names = some if seed % 2 else ACCELERATIONS
    routes = Counter()
    with using([*names, "all sparse"]):
        model, points = random_medium_case(generator, KINDS[seed % len(KINDS)], 4)
        routes.update(check(model, points, [optimal_x(model, b) for b in points], mode))
        assert_certified(model.with_rhs(points[0]), optimal_x(model, points[0]), mode)
    with using({*ENGINES["warm start"]} - {generator.choice(ACCELERATIONS)} | {"branch and cut"}):
        model, points = random_medium_case(generator, KINDS[seed % len(KINDS)], 3, 20)
        routes.update(check(model, points, [optimal_x(model, b) for b in points], mode))
    with using(ENGINES["fixed charges"]):
        routes.update(check(*random_unit_case(generator, 3, seed % 3 == 0), mode))
    with using(ENGINES["parts"] if seed % 2 else names):
        routes.update(check(*random_parts_case(generator, 6), mode))
    with using([*names, "all sparse"] if seed % 5 == 0 else names):
        case, threads = random_box_case(np.random.default_rng(seed), 600), generator.randint(1, 3)
        with float_mode(mode):
            routes.update(check_box_case(*case, steps=True, threads=threads))
        for size in SIZES:
            model, points = random_case(generator, size)
            routes.update(check(model, points, [optimal_x(model, b) for b in points], mode))
        case = random_mixed_case(generator, SHAPES[seed % len(SHAPES)])
        memory = generator.choice((2**30, 2**30, 2**30, 8000))
        z = gomory.ValueFunction(case.model, threads=generator.randint(1, 3), memory=memory)
        for count, stretch in ((300, 1), (100, generator.choice((1, 1, 30, 10**12)))):
            points = case.points(generator, count, stretch=stretch)
            xs = optimal_points(case.model, points)
            with float_mode(mode):
                routes.update(check_steps(z, points, xs))
        values = [objective_at(case.model, x) for x in xs]
        goals = [random_goal(generator, values), None]
        check_goals(case.model, points[:20], xs[:20], goals, generator.randint(1, 2))
        model = case.model if seed % 3 else random_case(generator, SIZES[seed % len(SIZES)])[0]
        parameters, table = random_scenarios(generator, model, generator.choice(LAYOUTS), 40)
        z = gomory.ValueFunction(model, parameters=parameters, memory=memory)
        check_scenarios(z, table, range(0, 40, 4))
        check_calls(generator, gomory.ValueFunction(model, memory=memory))
    return routes


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pairs", type=int, default=1_000_000)
    parser.add_argument("--seed", type=int, default=0, help="the first seed")
    options = parser.parse_args()
    routes, extremes, seed = Counter(), Counter(), options.seed
    while routes.total() + extremes.total() < options.pairs:
        generator = random.Random(seed)
        mode = generator.choice(MODES)
        try:
            routes += compare(seed, generator, mode)
            extremes += compare_extremes(generator, mode)
        except AssertionError as error:
            raise SystemExit(f"disagreement at seed {seed}: {error!r}") from error
        seed += 1
    routes += extremes
    print(f"{routes.total():,} pairs of {(seed - options.seed) * MODELS:,} models: {dict(routes)}")
    print(f"{extremes.total():,} with extreme numbers: {dict(extremes)}")
    print("no disagreement")


if __name__ == "__main__":
    main()
