# LP prices at many points, along cached pivots or by a sparse solve of each.

cdef Py_ssize_t FEW_POINTS = 16  # More are quicker along cached pivots,
cdef double LARGEST_TABLEAU = 1e6  # unless each of those is this large,
cdef int LONGEST_DENOMINATOR = 62  # or has longer numbers than so many bits.


def locate_prices(
    Program program, b, found, list prices, int64_t memory, Mechanisms mechanisms, Budget budget
):
    """Do as `Duals.locate` does, by whichever method suits, and add to `prices`."""
    cdef Py_ssize_t count = len(found)
    cdef Py_ssize_t done = 0
    cdef ScaledProgram scaled = None if is_small(program, mechanisms) else ScaledProgram(program)
    if scaled is not None and scaled.usable:
        sparse = SparseDuals(scaled)
        done = min(count, FEW_POINTS // 4 if count > FEW_POINTS else count)
        locate_with(sparse, b[:done], found[:done], prices, budget)
        longest = max([line[0].bit_length() for line in prices[-done:]], default=0)
        if (
            longest > LONGEST_DENOMINATOR
            or <double>program.rows * program.columns > LARGEST_TABLEAU
        ):
            return locate_with(SparseDuals(scaled), b[done:], found[done:], prices, budget)
    if done < count:
        locate_with(Duals(program, memory, budget), b[done:], found[done:], prices, budget)


def locate_prices_at_costs(
    Program program, dict multiples, b, found, list prices, Mechanisms mechanisms, Budget budget
):
    """The same, where some columns cost a multiple of the program's at each point."""
    cdef Py_ssize_t start = 0
    cdef Py_ssize_t stop
    cdef list lines = list(zip(*multiples.values()))
    cdef list units = [program.cost(column) for column in multiples]
    for stop in range(1, len(lines) + 1):
        if stop == len(lines) or lines[stop] != lines[start]:
            costs = {j: unit * times for j, unit, times in zip(multiples, units, lines[start])}
            part = slice(start, stop)
            locate_prices(
                program.with_costs(costs), b[part], found[part], prices, 1 << 24, mechanisms, budget
            )
            start = stop


cdef locate_with(duals, b, found, list prices, Budget budget):
    """What is found before the time runs out is kept."""
    try:
        duals.locate(b, found, budget)
    finally:
        if prices:
            found[found >= 0] += len(prices)
        prices += duals.prices
