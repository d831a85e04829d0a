"""Seeded pure-integer models with sparse rows, for single solves. Each maker takes a generator."""

import numpy as np

import gomory


def one_each(items, places):
    """Rows that put each item in one place. Column `item * places + place` says so."""
    return np.kron(np.eye(items, dtype=int), np.ones(places, int))


def loads(sizes):
    """A row for each place: the sum of the sizes, by item and place, of what is put there."""
    return np.hstack([np.diag(line) for line in sizes])


def placing(costs, sizes, extra, limits, upper=1):
    """Each item goes in one place, whose load plus its `extra` columns is within its limit."""
    items, places = sizes.shape
    A = np.block(
        [[one_each(items, places), np.zeros((items, extra.shape[1]), int)], [loads(sizes), extra]]
    )
    return gomory.Model(
        costs, A, [1] * items + limits, ["="] * items + ["<="] * places, upper=upper
    )


def bin_packing(rng, items=40, room=150):
    sizes = rng.integers(20, 70, (items, 1))
    bins = int(sizes.sum()) // room + 3
    opened = -room * np.eye(bins, dtype=int)
    return placing([0] * (items * bins) + [1] * bins, sizes.repeat(bins, 1), opened, [0] * bins)


def assignment(rng, items=40, agents=6):
    sizes, costs = rng.integers(5, 25, (items, agents)), rng.integers(10, 50, items * agents)
    limits = (0.8 * sizes.sum(0) / agents).astype(int).tolist()
    return placing(costs, sizes, np.zeros((agents, 0), int), limits)


def makespan(rng, items=40, machines=8):
    sizes, count = rng.integers(5, 100, (items, 1)).repeat(machines, 1), items * machines
    span = -np.ones((machines, 1), int)
    return placing([0] * count + [1], sizes, span, [0] * machines, [1] * count + [None])


def airline(rng, routes=8, types=7):
    seats = rng.integers(20, 400, types)
    A = np.vstack(
        [one_each(routes, types) * np.tile(seats, routes), loads(np.ones((routes, types), int))]
    )
    b = [*rng.integers(300, 1500, routes), *rng.integers(6, 14, types)]
    costs = (np.tile(seats, routes) * rng.uniform(8, 12, routes * types) + 200).astype(int)
    return gomory.Model(costs, A, b, [">="] * routes + ["<="] * types, upper=12)


def covering(rng, rows=30, columns=60):
    A = rng.integers(1, 9, (rows, columns)) * (rng.random((rows, columns)) < 0.15)
    A += np.eye(rows, columns, dtype=int)
    return gomory.Model(rng.integers(10, 40, columns), A, rng.integers(20, 60, rows), ">=")


def packing(rng, rows=20):
    A = rng.integers(1, 30, (rows, 2 * rows)) * (rng.random((rows, 2 * rows)) < 0.2)
    A += np.tile(np.eye(rows, dtype=int), 2)
    profits = (A.sum(0) * rng.uniform(1, 1.5, 2 * rows)).astype(int)
    return gomory.Model(profits, A, rng.integers(100, 400, rows), maximize=True)


def roster(rng, slots=48):
    """Shifts of three lengths, each with a break in the middle."""
    since = (np.arange(slots)[:, None] - np.arange(slots)) % slots
    A = np.hstack([(since < length) & (since != length // 2) for length in (9, 13, 17)]).astype(int)
    costs = np.repeat([41, 59, 75], slots) + rng.integers(0, 4, 3 * slots)
    return gomory.Model(costs, A, rng.integers(5, 30, slots), ">=")


KINDS = {
    kind.__name__: kind
    for kind in (bin_packing, assignment, makespan, airline, covering, packing, roster)
}
