"""Compare sweeps with enumeration at very many (model, b) pairs: `make compare`.

Too long for the test suite. It stops at the first disagreement, and names its seed.
"""

import argparse
import random
from collections import Counter

import numpy as np
from box_oracle import check_box_case, random_box_case
from medium_models import KINDS, enumerated_optimum, random_medium_case
from mixed_oracle import SHAPES, check_sweep, random_mixed_case
from oracle import SIZES, assert_proves, optimum, random_case
from scenarios import LAYOUTS, check_scenarios, random_scenarios
from switches import ACCELERATIONS, using

import gomory


def compare(seed):
    """Long sweeps of a pure and of a planning model, and short ones of any shape and size."""
    generator = random.Random(seed)
    some = [name for name in (*ACCELERATIONS, "eager") if generator.random() < 0.8]
    names = some if seed % 2 else ACCELERATIONS
    routes = Counter()
    with using([*names, "all sparse"]):
        model, points = random_medium_case(generator, KINDS[seed % len(KINDS)], 4)
        values = [enumerated_optimum(model, b) for b in points]
        routes.update(check_sweep(gomory.ValueFunction(model), points, values))
    with using([*names, "all sparse"] if seed % 5 == 0 else names):
        case = random_box_case(np.random.default_rng(seed), 600)
        routes.update(check_box_case(*case, threads=generator.randint(1, 3)))
        for size in SIZES:
            model, points = random_case(generator, size)
            sweep = gomory.ValueFunction(model).sweep(points)
            for solution, b in zip(sweep, points, strict=True):
                assert_proves(solution, model, b, optimum(model, b))
            routes.update(sweep.routes)
        case = random_mixed_case(generator, SHAPES[seed % len(SHAPES)])
        memory = generator.choice((2**30, 2**30, 2**30, 8000))
        z = gomory.ValueFunction(case.model, threads=generator.randint(1, 3), memory=memory)
        for count, stretch in ((300, 1), (100, generator.choice((1, 1, 30, 10**12)))):
            routes.update(check_sweep(z, case.points(generator, count, stretch=stretch)))
        model = case.model if seed % 3 else random_case(generator, SIZES[seed % len(SIZES)])[0]
        parameters, table = random_scenarios(generator, model, generator.choice(LAYOUTS), 40)
        z = gomory.ValueFunction(model, parameters=parameters, memory=memory)
        check_scenarios(z, table, range(0, 40, 4))
    return routes


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pairs", type=int, default=1_000_000)
    parser.add_argument("--seed", type=int, default=0, help="the first seed")
    options = parser.parse_args()
    routes, seed = Counter(), options.seed
    while routes.total() < options.pairs:
        try:
            routes += compare(seed)
        except AssertionError as error:
            raise SystemExit(f"disagreement at seed {seed}: {error}") from error
        seed += 1
    models = (seed - options.seed) * (3 + len(SIZES))
    print(f"{routes.total():,} pairs of {models:,} models, no disagreement; {dict(routes)}")


if __name__ == "__main__":
    main()
