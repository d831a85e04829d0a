"""A year of hourly demand on six power stations: which run, at what cost, all proven.

A station that is on pays for standing ready, and runs between its least and its greatest output.
The stations that are on must also keep a reserve.
"""

import time

import numpy as np

import gomory

# Least and greatest output in MW, the cost of being on for an hour, and of each MWh.
STATIONS = {
    "coal": (150, 455, 1000, 16.19),
    "lignite": (120, 400, 970, 17.26),
    "gas_north": (25, 162, 450, 19.7),
    "gas_south": (20, 130, 680, 16.5),
    "peaker": (20, 80, 370, 22.26),
    "diesel": (10, 55, 660, 25.92),
}
least, most, standing, fuel = np.array(list(STATIONS.values())).T
count, each = len(STATIONS), np.eye(len(STATIONS))

model = gomory.Model(
    c=[*standing, *fuel],
    A=np.block(
        [
            [np.zeros(count), np.ones(count)],  # Output meets demand.
            [most, -np.ones(count)],  # What is on and unused covers the reserve.
            [-each * most, each],
            [-each * least, each],
        ]
    ),
    b=np.zeros(2 + 2 * count),
    senses=["=", ">="] + ["<="] * count + [">="] * count,
    upper=[1] * count + [None] * count,
    integer=[True] * count + [False] * count,
    rows=[
        "demand",
        "reserve",
        *(f"{side}_{name}" for side in ("most", "least") for name in STATIONS),
    ],
    columns=[*(f"on_{name}" for name in STATIONS), *STATIONS],
)

hours = np.arange(365 * 24)
season, day = np.cos(2 * np.pi * hours / len(hours)), np.cos(2 * np.pi * (hours - 15) / 24)
demand = (
    720 + 130 * season + 210 * day + np.random.default_rng(0).normal(0, 25, len(hours))
).round(1)
reserve = (demand / 10).round(1)

start = time.perf_counter()
year = gomory.ValueFunction(model).sweep({"demand": demand, "reserve": reserve})
on, output = np.hsplit(year.x_float, 2)
seconds = time.perf_counter() - start

optimal = np.sum(year.status == gomory.Status.OPTIMAL)
print(f"{optimal:,} of {len(year):,} hours are optimal, proven in {seconds:.3f} s.")
print(f"The year costs {year.objective.sum():,.0f},", end=" ")
print(f"with {len(np.unique(on, axis=0))} different sets of stations.\n")
print(f"{'station':<10} {'hours on':>9} {'GWh':>8}")
for name, running, energy in zip(STATIONS, on.sum(axis=0), output.sum(axis=0), strict=True):
    print(f"{name:<10} {running:>9,.0f} {energy / 1000:>8,.1f}")
