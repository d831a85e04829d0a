# The same prices as in lp/duals.pyx, for a medium program: floats first, and with no tableau.
#
# Once a point is solved, only the bounds that are met matter to an infinitesimal. So each row in
# turn is loosened by 1 in the cone of those bounds. Its price is then the least that it can be, and
# stays so when the bounds that are no longer met are dropped.

cdef Py_ssize_t FEW_POINTS = 16  # More are quicker along cached pivots,
cdef double LARGEST_TABLEAU = 1e6  # unless each of those is this large,
cdef int LONGEST_DENOMINATOR = 62  # or has longer numbers than so many bits.


def locate_prices(
    Program program, b, found, list prices, int64_t memory, int mechanisms, Budget budget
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
    Program program, dict multiples, b, found, list prices, int mechanisms, Budget budget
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


@cython.final
cdef class SparseDuals:
    """It is used as `Duals` is, but lists prices for each point that has an optimum."""

    cdef Arbiter arbiter
    cdef readonly list prices

    def __init__(self, ScaledProgram scaled):
        self.arbiter, self.prices = Arbiter(scaled, Incumbent(scaled.program)), []

    def locate(self, b, found, Budget budget):
        cdef Storage storage = Storage()
        cdef num *point = storage.numbers(self.arbiter.program.rows)
        cdef Py_ssize_t mark = pool_mark()
        cdef ExactLp exact
        cdef int row
        for index in range(len(found)):
            try:
                for row, value in enumerate(b[index].tolist()):
                    store(point + row, from_python(value))
                with nogil:
                    self.arbiter.begin(point, NULL, budget)
            finally:
                pool_release(mark)
            if self.arbiter.solve_relaxation(budget) == BEST:
                exact = self.arbiter.exact
                take_least_prices(exact, self.arbiter.base.lp, budget)
                found[index] = len(self.prices)
                prices = [exact.reduced_denominator, *exact.reduced[exact.columns:]]
                self.prices.append([int(price) for price in prices])


cdef int take_least_prices(ExactLp exact, DualSimplex lp, Budget budget) except -1:
    cdef int doubts = keep_met_bounds(exact)
    cdef int variable
    for variable in range(exact.columns, exact.count):
        if not doubts:
            break
        price = exact.reduced[variable]
        if not price:
            exact.lower[variable] = exact.upper[variable] = None
            continue
        (exact.upper if price > 0 else exact.lower)[variable] = 1 if price > 0 else -1
        if not exact.finds_point(budget):
            suggest_basis(exact, lp, budget)
            exact.solve(budget)
        doubts = keep_met_bounds(exact)
    return 0


cdef int keep_met_bounds(ExactLp exact) except -1:
    """Move them to 0, drop the others, and return how many basic variables still have one."""
    cdef int count = 0
    cdef int variable
    cdef list bounds
    for bounds in (exact.lower, exact.upper):
        for variable in range(exact.count):
            bound = bounds[variable]
            if bound is not None:
                if exact.values[variable] == (bound * exact.denominator if bound else 0):
                    bounds[variable], count = 0, count + exact.is_basic[variable]
                else:
                    bounds[variable] = None
    return count


cdef int suggest_basis(ExactLp exact, DualSimplex lp, Budget budget) except -1:
    """Only one bound is not 0, so the scale of the floats does not matter."""
    cdef double low, high
    cdef int variable, sign
    for variable in range(exact.count):
        low = -INFINITY if exact.lower[variable] is None else <double>exact.lower[variable]
        high = INFINITY if exact.upper[variable] is None else <double>exact.upper[variable]
        sign = 1 if variable < exact.columns else -1
        lp.lower[variable] = low if sign > 0 else -high
        lp.upper[variable] = high if sign > 0 else -low
        lp.is_factored &= lp.state.is_basic[variable] == exact.is_basic[variable]
        lp.state.is_basic[variable] = exact.is_basic[variable]
        lp.state.side[variable] = sign * exact.side[variable]
    with nogil:
        lp.perturb(0)
        lp.solve(INFINITY, pivot_limit(lp), budget)
    exact.take_basis(lp)
    return 0
