"""One of each public object. Run under a release, this writes that release's pickles:

    python tests/released/stored_objects.py FOLDER

It uses public names alone, so the test can make the same objects with today's code.
"""

import pickle
import sys
from fractions import Fraction
from pathlib import Path

import gomory

PURE = gomory.Model([4, 5, 1], [[3, 2, 0], [1, 4, 0], [3, 3, 1]], [28, 27, 36], maximize=True)
MIXED = gomory.Model(
    [53, 30, "3.5", 2],
    [[0, 0, 3, 1], [-16, 0, 1, 0], [0, -7, 0, 1]],
    [61, 0, 0],
    ["=", "<=", "<="],
    upper=[6, 5, None, None],
    integer=[1, 1, 0, 0],
    offset=Fraction(1, 3),
    rows=["demand", "large", "small"],
)
POINTS = {"r1": [-1, 27, 28.5, 10**30]}
DEMANDS = {"demand": [1, 35.5, 61, 400]}


def used(thing, *names):
    """The object after these attributes have been read, which fills its caches."""
    for name in names:
        getattr(thing, name)
    return thing


def refusal():
    try:
        gomory.Model([1], [[1, 2]], [1])
    except gomory.InputError as error:
        return error


def tableau():
    first = gomory.relax(PURE)
    return first.pivot(first.choose())


def study():
    family = gomory.Family("knapsack", 4, variables=3)
    return gomory.study(family, ["frank", "deepest"], threads=1)


MAKERS = {
    "model": lambda: used(MIXED, "A"),
    "value_function": lambda: gomory.ValueFunction(PURE, threads=2, memory=2**20),
    "solution": lambda: gomory.solve(MIXED),
    "status": lambda: gomory.Status.INFEASIBLE,
    "error": refusal,
    "grid": lambda: gomory.Grid({"r1": range(22, 32), "r2": [27, 27.5]}),
    "sweep": lambda: gomory.ValueFunction(PURE).sweep(POINTS),
    "sweep_without_x": lambda: gomory.ValueFunction(PURE).sweep(POINTS, solutions=False),
    "mixed_sweep": lambda: gomory.ValueFunction(MIXED).sweep(DEMANDS),
    "used_sweep": lambda: used(gomory.ValueFunction(MIXED).sweep(DEMANDS), "objective", "x"),
    "marginals": lambda: gomory.ValueFunction(PURE).marginals(),
    "marginal_sweep": lambda: used(gomory.ValueFunction(MIXED).marginal_sweep(DEMANDS), "up"),
    "tableau": tableau,
    "cut": lambda: used(tableau().choose(), "multipliers", "inequality"),
    "inequality": lambda: tableau().choose().inequality,
    "recursion": lambda: gomory.Recursion(PURE),
    "evaluation": lambda: gomory.Recursion(PURE).evaluate({"r1": [27, 28]}),
    "phi": lambda: gomory.Recursion(PURE).phi(),
    "phi_table": lambda: gomory.Recursion(PURE).phi_table(),
    "cache_info": lambda: gomory.Recursion(PURE).cache_info(),
    "formula": lambda: gomory.Recursion(PURE).formula(),
    "next_steps": lambda: gomory.next_steps(PURE),
    "tariff": lambda: gomory.two_part_tariff(PURE),
    "baumol_prices": lambda: gomory.baumol_prices(PURE),
    "fixed_integer_prices": lambda: gomory.fixed_integer_prices(MIXED),
    "family": lambda: gomory.Family("group", 3, variables=2),
    "study": lambda: used(study(), "summary"),
    "names": lambda: {n: getattr(gomory, n) for n in gomory.__all__ if n != "adapters"},
}

if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir(exist_ok=True)
    for name, make in MAKERS.items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(make()))
