"""A workshop's best profit at each of a million levels of labour and timber, all proven."""

import time

import gomory

model = gomory.Model(
    c=[4, 5, 1],
    A=[[3, 2, 0], [1, 4, 0], [3, 3, 1]],
    b=[28, 27, 1500],
    maximize=True,
    rows=["labour", "timber", "space"],
    columns=["tables", "desks", "stools"],
)
grid = gomory.Grid({"labour": range(1, 1001), "timber": range(1, 1001)})

start = time.perf_counter()
z = gomory.ValueFunction(model)
sweep = z.sweep(grid)
seconds = time.perf_counter() - start

print(sweep)
print(f"\n{len(sweep):,} integer programs solved exactly in {seconds:.3f} s.\n")
print(z.marginals({"labour": 30, "space": 36}))
