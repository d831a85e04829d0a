# A problem with its linear program and its ranges. See subproblem.pxd.

# The linear program takes a larger bound of a whole column for none.
cdef double LARGEST_SEEN = 1e9
cdef double NOISE = 1e-13  # In a multiplier.


@cython.final
cdef class Subproblem(Owner):
    """It starts as the whole program, with no bounds set. `base` is one that stays so."""

    def __init__(self, ScaledProgram scaled, Subproblem base=None):
        cdef int columns = scaled.program.columns
        cdef int column
        self.scaled, self.matrix = scaled, Matrix(columns)
        self.model = self.matrix if base is None else base.matrix
        self.point = None if base is None else base.point
        self.matrix.load(scaled.matrix)
        self.matrix.index_columns()
        self.lp = DualSimplex(self.matrix)
        self.lp.resize()
        self.safe = FloatBound(self.matrix, NOISE)
        self.ranges = Ranges(self.matrix, self.matrix.rows)
        self.ranges.rows = self.matrix.rows
        self.origin = take_ints(self.storage, 5 * columns)
        self.wholes, self.locks = self.origin + columns, self.origin + 2 * columns
        self.held = take_doubles(self.storage, 3 * columns)
        self.spare_index, self.spare_value = self.origin + 4 * columns, self.held + columns
        for column in range(self.lp.count):
            self.lp.state.is_basic[column] = column >= columns
            self.lp.state.side[column], self.lp.state.weight[column] = 1, 1
        for column in range(columns):
            self.origin[column], self.lp.cost[column] = column, scaled.cost[column]

    cdef int load(self, Subproblem source) except -1 nogil:
        """Become a copy, with the same basis, at the source's present ranges."""
        cdef int columns = source.matrix.columns
        cdef int count = source.lp.count
        self.matrix.load(source.matrix)
        self.matrix.index_columns()
        self.lp.resize()
        memcpy(self.lp.cost, source.lp.cost, columns * sizeof(double))
        memcpy(self.lp.lower, source.lp.lower, count * sizeof(double))
        memcpy(self.lp.upper, source.lp.upper, count * sizeof(double))
        memcpy(self.lp.state.weight, source.lp.state.weight, count * sizeof(double))
        memcpy(self.lp.state.is_basic, source.lp.state.is_basic, count)
        memcpy(self.lp.state.side, source.lp.state.side, count)
        memcpy(self.ranges.lower, source.ranges.lower, columns * sizeof(double))
        memcpy(self.ranges.upper, source.ranges.upper, columns * sizeof(double))
        memcpy(self.ranges.kind, source.ranges.kind, columns)
        memcpy(self.origin, source.origin, columns * sizeof(int))
        memcpy(self.held, source.held, self.scaled.program.columns * sizeof(double))
        self.ranges.rows, self.offset = source.ranges.rows, source.offset
        self.ranges.length = self.ranges.propagated = 0
        if self.known is not source.known:
            with gil:
                self.known = source.known
        return 0

    cdef int take_entries(self) except -1 nogil:
        """In one that is the whole program: follow its coefficients, and keep the basis."""
        self.matrix.take_pattern(self.scaled.program)
        memcpy(
            self.matrix.value, self.scaled.matrix.value, entry_count(self.matrix) * sizeof(double)
        )
        self.matrix.index_columns()
        self.lp.resize()
        self.survey()
        return 0

    cdef void allow(self, Mechanisms mechanisms) noexcept:
        """Long coefficients may nearly cancel by design, and a tableau takes that for error."""
        self.lp.mechanisms = mechanisms if self.scaled.is_exact else mechanisms & ~TABLEAU

    cdef void survey(self) noexcept nogil:
        """List the integer columns, and count the locks."""
        cdef int row, column, entry
        cdef bint rises
        cdef Span span
        self.whole_count = 0
        for column in range(self.matrix.columns):
            if self.ranges.kind[column] == INTEGER:
                self.wholes[self.whole_count] = column
                self.whole_count += 1
        memset(self.locks, 0, 2 * self.matrix.columns * sizeof(int))
        for row in range(self.ranges.rows):
            span = row_at(self.matrix, row)
            for entry in range(span.length):
                column, rises = span.index[entry], span.value[entry] > 0
                self.locks[2 * column + rises] += self.matrix.high[row] < INFINITY
                self.locks[2 * column + 1 - rises] += self.matrix.low[row] > -INFINITY

    cdef void follow_ranges(self) noexcept nogil:
        cdef double low, high
        cdef int index, column
        for index in range(self.whole_count):
            column = self.wholes[index]
            low, high = self.ranges.lower[column], self.ranges.upper[column]
            self.lp.lower[column] = low if low > -LARGEST_SEEN else -INFINITY
            self.lp.upper[column] = high if high < LARGEST_SEEN else INFINITY

    cdef double dual_bound(self) noexcept nogil:
        """No solution within the ranges costs less, by the prices that were last combined."""
        cdef double bound = self.safe.dual_bound(self.ranges.lower, self.ranges.upper)
        return bound + self.offset - rounding_error(fabs(bound) + fabs(self.offset), 2)

    cdef bint restrict_cost(self, double cutoff) except -1 nogil:
        """Tighten the ranges by what may be spent."""
        cdef Span costs = Span(0, self.spare_index, self.spare_value)
        cdef double limit = cutoff - self.offset + rounding_error(
            fabs(cutoff) + fabs(self.offset), 2
        )
        cdef bint held = wants_optimum(self, cutoff)
        cdef int column
        for column in range(self.matrix.columns):
            if self.lp.cost[column]:
                costs.index[costs.length], costs.value[costs.length] = column, self.lp.cost[column]
                costs.length += 1
        cdef bint feasible = self.ranges.restrict(costs, 1, limit)
        return check_step(self, held, "propagation of the cutoff", feasible)

    cdef bint propagate(self, bint everything, Budget budget) except -1 nogil:
        """As `Ranges.propagate`."""
        cdef bint held = holds_optimum(self)
        return check_step(self, held, "propagation", self.ranges.propagate(everything, budget))
