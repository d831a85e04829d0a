# Presolve once, and then only move the limits. See range_presolve.pxd.

cdef double SPARE_RANGE = 2  # Times the spread of a limit, on the side where a point has passed it.


@cython.final
cdef class RangePresolve(Owner):
    """The point is whichever the base has. Its coefficients must not vary."""

    def __init__(self, Subproblem base, Subproblem problem, Mechanisms mechanisms):
        cdef int columns = base.matrix.columns, rows = base.matrix.rows
        self.base, self.problem, self.mechanisms, self.is_empty = base, problem, mechanisms, True
        self.range[0] = take_doubles(self.storage, 2 * (columns + rows))
        self.range[1] = self.range[0] + columns + rows
        self.varies = take_chars(self.storage, columns + rows)
        self.limits = take_doubles(self.storage, 4 * columns + 2 * rows)
        self.sources = take_ints(self.storage, rows)
        self.taken = take_doubles(self.storage, 2 * rows)

    cdef void widen(self) noexcept nogil:
        """Take the point into the range."""
        cdef int columns = self.base.matrix.columns
        take_limits_in(self, 0, self.base.ranges.lower, self.base.ranges.upper, columns)
        take_limits_in(
            self, columns, self.base.matrix.low, self.base.matrix.high, self.base.matrix.rows
        )
        self.is_empty = False

    cdef void expect(self, int row, double below, double above) noexcept nogil:
        """Before `reduce`: a row's limits will move so far from the point's, either way."""
        cdef int variable = self.base.matrix.columns + row
        cdef double low = self.base.matrix.low[row] - below
        cdef double high = self.base.matrix.high[row] + above
        self.varies[variable] = True
        self.range[0][variable] = min(self.range[0][variable], -safe_upper(-low))
        self.range[1][variable] = max(self.range[1][variable], safe_upper(high))

    cdef bint reduce(self, double cutoff, Budget budget) except -1 nogil:
        """False if nothing is left. The cutoff is used only if some column has no bounds."""
        self.is_valid, self.cutoff = False, INFINITY
        load_range(self, self.problem)
        if not self.problem.propagate(True, budget):
            return False
        if cutoff < INFINITY and has_open_ranges(self.problem):
            self.cutoff = cutoff
            if not bound_columns(self.problem, cutoff, budget):
                return False
        free_varying_rows(self, self.problem.matrix)
        if not presolve(self.problem, INFINITY, False, self.mechanisms, budget):
            return False
        add_varying_rows(self, self.problem)
        exchange_limits(self, self.problem, False)
        self.is_valid = True
        return True

    cdef bint move_to_point(self, Subproblem problem, Budget budget) except -1 nogil:
        """Its own problem or a copy. False if it has no solution. Any cuts no longer hold."""
        if problem.known is not self.base.known:
            with gil:
                problem.known = self.base.known
        exchange_limits(self, problem, True)
        take_point_costs(problem, self.base)
        spend(budget, 30 * <int64_t>problem.lp.count)
        cdef bint feasible = take_point_limits(self, problem, budget)
        if wants_optimum(self.base, self.cutoff):
            if not (feasible and holds_optimum_but_for_cuts(problem)):
                report_loss("the presolve for a range")
        return feasible


cdef void take_limits_in(
    RangePresolve once, int first, const double *lower, const double *upper, int count
) noexcept nogil:
    cdef double *low = once.range[0] + first
    cdef double *high = once.range[1] + first
    cdef int index
    if once.is_empty:
        memcpy(low, lower, count * sizeof(double))
        memcpy(high, upper, count * sizeof(double))
    for index in range(count):
        if lower[index] != low[index] or upper[index] != high[index]:
            once.is_valid &= once.varies[first + index] != 0
            once.varies[first + index] = True
        if lower[index] < low[index]:
            low[index], once.is_valid = -beyond(-lower[index], -low[index], -high[index]), False
        if upper[index] > high[index]:
            high[index], once.is_valid = beyond(upper[index], high[index], low[index]), False


cdef inline double beyond(double value, double high, double low) noexcept nogil:
    """An upper limit for a range that must now hold a value. A whole value gets a whole one."""
    cdef double spread = value - low if low > -INFINITY else max(value - high, fabs(value) / 8)
    spread = ceil(SPARE_RANGE * spread) if value == floor(value) else SPARE_RANGE * spread
    return safe_upper(value + spread)


cdef inline double safe_upper(double limit) noexcept nogil:
    if not fabs(limit) < LARGEST_BOUND:
        return INFINITY
    return SMALLEST_BOUND if 0 < fabs(limit) < SMALLEST_BOUND else limit


cdef int load_range(RangePresolve once, Subproblem problem) except -1 nogil:
    """Whether a column is an implied integer depends on the point."""
    cdef int column, row, columns = once.base.matrix.columns
    problem.load(once.base)
    for column in range(columns):
        problem.lp.lower[column] = problem.ranges.lower[column] = once.range[0][column]
        problem.lp.upper[column] = problem.ranges.upper[column] = once.range[1][column]
        if problem.ranges.kind[column] == IMPLIED_INTEGER:
            problem.ranges.kind[column] = CONTINUOUS
    for row in range(problem.matrix.rows):
        problem.matrix.low[row] = once.range[0][columns + row]
        problem.matrix.high[row] = once.range[1][columns + row]
    problem.lp.take_limits(0)
    return 0


cdef void free_varying_rows(RangePresolve once, Matrix matrix) noexcept nogil:
    cdef int row
    for row in range(matrix.rows):
        if once.varies[matrix.columns + row]:
            matrix.low[row], matrix.high[row] = -INFINITY, INFINITY


cdef int add_varying_rows(RangePresolve once, Subproblem problem) except -1 nogil:
    cdef Span own, span = Span(0, problem.spare_index, problem.spare_value)
    cdef int *places = problem.locks
    cdef int row, entry, column, count = 0, columns = once.base.matrix.columns
    cdef double total, size, term
    memset(places, 255, columns * sizeof(int))
    for column in range(problem.matrix.columns):
        places[problem.origin[column]] = column
    once.first_varying = problem.matrix.rows
    for row in range(once.base.matrix.rows):
        if once.varies[columns + row]:
            own, span.length, total, size = row_at(once.base.matrix, row), 0, 0, 0
            for entry in range(own.length):
                column = span.index[span.length] = places[own.index[entry]]
                span.value[span.length] = own.value[entry]
                span.length += column >= 0
                term = 0 if column >= 0 else own.value[entry] * problem.held[own.index[entry]]
                total, size = total + term, size + fabs(term)
            once.sources[count], once.taken[2 * count] = row, total
            once.taken[2 * count + 1], count = rounding_error(size, own.length + 4), count + 1
            problem.matrix.add_row(span, -INFINITY, INFINITY)
    problem.ranges.rows = problem.matrix.rows
    problem.lp.take_new_rows()
    set_varying_rows(once, problem)
    problem.survey()
    return 0


cdef void set_varying_rows(RangePresolve once, Subproblem problem) noexcept nogil:
    cdef int index, row
    for row in range(once.first_varying, problem.ranges.rows):
        index = row - once.first_varying
        problem.matrix.low[row] = once.base.matrix.low[once.sources[index]]
        problem.matrix.high[row] = once.base.matrix.high[once.sources[index]]
        if once.taken[2 * index + 1]:
            take_from_limits(
                problem.matrix, row, once.taken[2 * index], once.taken[2 * index + 1]
            )


cdef void exchange_limits(RangePresolve once, Subproblem problem, bint restores) noexcept nogil:
    """Save those of the reduced problem, or else restore them."""
    cdef double *arrays[6]
    cdef double *saved = once.limits
    cdef int index, count
    arrays[0], arrays[1] = problem.ranges.lower, problem.ranges.upper
    arrays[2], arrays[3] = problem.lp.lower, problem.lp.upper
    arrays[4], arrays[5] = problem.matrix.low, problem.matrix.high
    for index in range(6):
        count = problem.matrix.columns if index < 4 else once.first_varying
        if restores:
            memcpy(arrays[index], saved, count * sizeof(double))
        else:
            memcpy(saved, arrays[index], count * sizeof(double))
        saved += count
    problem.ranges.length = problem.ranges.propagated = 0


cdef void take_point_costs(Subproblem problem, Subproblem base) noexcept nogil:
    cdef double term, total = 0, size = 0
    cdef int column, own = 0
    for column in range(base.matrix.columns):
        if own < problem.matrix.columns and problem.origin[own] == column:
            problem.lp.cost[own], own = base.lp.cost[column], own + 1
        else:
            term = base.lp.cost[column] * problem.held[column]
            total, size = total + term, size + fabs(term)
    problem.offset = total - rounding_error(size, base.matrix.columns + 4)


cdef bint take_point_limits(RangePresolve once, Subproblem problem, Budget budget) except -1 nogil:
    cdef int row, column
    cdef bint feasible = True
    set_varying_rows(once, problem)
    for column in range(problem.matrix.columns):
        feasible &= take_point_bounds(problem, column, once.base)
    find_units(problem)
    for row in range(once.first_varying, problem.ranges.rows):
        feasible = feasible and problem.ranges.restrict_row(row)
    problem.lp.take_limits(0)
    feasible = feasible and has_no_crossed_limits(problem.matrix, problem.ranges.rows)
    return feasible and problem.ranges.propagate(False, budget)


cdef inline bint take_point_bounds(Subproblem problem, int own, Subproblem base) except -1 nogil:
    cdef int column = problem.origin[own]
    cdef double low = base.ranges.lower[column], high = base.ranges.upper[column]
    problem.ranges.kind[own] = base.ranges.kind[column]
    problem.lp.lower[own] = max(problem.lp.lower[own], low)
    problem.lp.upper[own] = min(problem.lp.upper[own], high)
    if problem.ranges.kind[own] == IMPLIED_INTEGER:
        low = ceil(max(low, problem.ranges.lower[own]))
        high = floor(min(high, problem.ranges.upper[own]))
    if low <= problem.ranges.lower[own] and high >= problem.ranges.upper[own]:
        return True
    return problem.ranges.tighten(own, 1, low) and problem.ranges.tighten(own, -1, high)
