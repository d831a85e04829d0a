# The linear program of any node at any point, in floating point. It only suggests a basis.
#
# One tableau goes from node to node. Any basis stays dual feasible when bounds move, as long as the
# columns that were branched on have two.

cdef int OLDEST = 100  # Solves after which rounding error has begun to fill the tableau in.
cdef int RELIABILITY = 8  # A split serves every later point, so it is worth more trials than usual.
cdef double WHOLE = 1e-6
cdef double LARGEST_WHOLE = 1e12  # Beyond this a float cannot tell.


@cython.final
cdef class NodeLp(Owner):
    """`start` is a tableau of the program. If that is not dual feasible, `basis` marks one."""

    cdef Margin before
    cdef Box box
    cdef Domain domain  # Only for the units of the rows.
    cdef Brancher brancher
    cdef FloatTableau start
    cdef FloatTableau tableau
    cdef int age  # Solves since the tableau was last a copy of `start`.
    cdef Limits limits  # Those of the node.
    cdef int crossed  # A column whose limits there leave it no value at the point, or -1.
    cdef ExactBasis basis
    cdef double *scales  # By variable: its value in the tableau over its true one.
    cdef double objective_scale
    cdef double *scratch
    cdef Margin after

    def __init__(self, Box box, ExactTableau start, bytes basis):
        cdef int count = box.columns + box.rows
        cdef int index
        self.box = box
        self.domain = Domain(box.indexed)
        self.brancher = Brancher(self.domain)
        self.brancher.reliability = RELIABILITY
        self.basis = ExactBasis(box.indexed.program, box.width)
        take_limits(&self.limits, count, self.storage)
        copy_limits(self, count)
        for index in range(box.rows):
            balance(&self.domain.rows[index], row_at(box.matrix, index))
        self.scales = take_doubles(self.storage, count)
        for index in range(count):
            self.scales[index] = scale_of(self.domain, index)
        self.objective_scale = ldexp(box.indexed.objective.unit, -box.indexed.objective.shift)
        reserve(&self.start, box.columns, box.rows, self.storage)
        reserve(&self.tableau, box.columns, box.rows, self.storage)
        convert(&self.start, start, self.domain)
        if basis is not None:
            adopt_basis(&self.start, self.domain, basis)
        self.scratch = take_doubles(self.storage, self.start.stride)
        self.age = OLDEST

    cdef int solve_at(
        self, const Node *node, const Coordinates *point, bint afresh, Budget budget
    ) except -1 nogil:
        """Return the LpStatus. `afresh` starts from a tableau that has gathered no error."""
        cdef int pivots = 100 + 10 * self.box.rows + self.box.columns
        set_limits(self, node, point, budget)
        if self.crossed >= 0:
            return LP_INFEASIBLE
        self.age += 1
        if afresh or self.age > OLDEST or not seat_at(self, point, budget):
            spend(budget, copy(&self.tableau, &self.start))
            self.age = 0
            if not seat_at(self, point, budget):
                return LP_UNFINISHED
        return solve(&self.tableau, self.domain, -INFINITY, pivots, budget)

    cdef void give_basis(self) noexcept nogil:
        """Set the exact basis to the tableau's."""
        cdef int variable
        for variable in range(self.box.columns + self.box.rows):
            self.basis.is_basic[variable] = self.tableau.variables[variable].place > 0

    cdef bint is_whole(self) noexcept nogil:
        """Whether the integer columns seem to be."""
        cdef int column
        cdef double value
        for column in range(self.box.columns):
            if self.box.indexed.program.integer[column]:
                value = self.tableau.variables[column].value
                if not (fabs(value - rint(value)) <= WHOLE and fabs(value) < LARGEST_WHOLE):
                    return False
        return True

    cdef bint choose_split(self, Branch *branch, double cutoff, Budget budget) except -1 nogil:
        """Choose a column and a narrow floor. False if none would cut the solution off."""
        cdef int column
        cdef double value, distance
        cdef double largest = 0
        self.brancher.choose(branch, &self.tableau, cutoff * self.objective_scale, budget)
        if branch.variable >= 0:
            branch.floor = machine_value(branch.floor)
            return divides(self, branch.variable, branch.floor)
        for column in range(self.box.columns):  # With a big M, a switch can be on by a millionth.
            value = self.tableau.variables[column].value
            distance = fabs(value - rint(value))
            if self.box.indexed.program.integer[column] and distance > largest:
                if fabs(value) < LARGEST_WHOLE and divides(self, column, floor(value)):
                    largest, branch.variable, branch.floor = distance, column, <int64_t>floor(value)
        return largest > 0


cdef inline bint divides(NodeLp lp, int column, double whole) noexcept nogil:
    return lp.tableau.variables[column].lower <= whole < lp.tableau.variables[column].upper


cdef void balance(Row *row, Span span) noexcept:
    """Scale a row by the mean of its extremes, so that a big M does not hide the other terms."""
    cdef double least = INFINITY
    cdef double most = 0
    cdef int entry
    for entry in range(row.length):
        least, most = min(least, fabs(span.value[entry])), max(most, fabs(span.value[entry]))
    if row.length:
        row.unit = ldexp(1 / sqrt(least * most), row.shift)


cdef inline double at_point(
    NodeLp lp, int variable, bint upper, const Coordinates *point
) noexcept nogil:
    cdef int term = lp.limits.terms[upper][variable]
    return lp.limits.rough[upper][variable] + (point.rough[term] if term else 0)


cdef inline int copy_limits(NodeLp lp, int count) except -1 nogil:
    """Give the first variables the box's own."""
    cdef int side
    for side in range(2):
        copy_numbers(lp.limits.constants[side], lp.box.limits.constants[side], count)
        memcpy(lp.limits.rough[side], lp.box.limits.rough[side], count * sizeof(double))
        memcpy(lp.limits.terms[side], lp.box.limits.terms[side], count * sizeof(int))
    return 0


cdef int set_limits(
    NodeLp lp, const Node *node, const Coordinates *point, Budget budget
) except -1 nogil:
    """Of the bounds on the way down to the node, take those that are tightest at the point."""
    cdef double bound
    cdef int index, column, upper, depth = 0
    copy_limits(lp, lp.box.columns)
    while node.parent:
        column, upper = node.place // 2, node.place % 2
        bound = at_point(lp, column, upper, point)
        if node.bound < bound if upper else node.bound > bound:
            store(&lp.limits.constants[upper][column], node.bound)
            lp.limits.rough[upper][column], lp.limits.terms[upper][column] = node.bound, 0
        node, depth = node.parent, depth + 1
    lp.crossed = -1
    for index in range(lp.box.indexed.program.bound_count):
        column = lp.box.indexed.program.places[index] // 2
        if at_point(lp, column, False, point) > at_point(lp, column, True, point):
            lp.crossed = column
    return spend(budget, 10 * depth + lp.box.columns)


cdef bint seat_at(NodeLp lp, const Coordinates *point, Budget budget) except -1 nogil:
    cdef int count = lp.box.columns + lp.box.rows
    cdef int variable
    cdef Variable *state
    for variable in range(count):
        state = &lp.tableau.variables[variable]
        state.lower = lp.scales[variable] * at_point(lp, variable, False, point)
        state.upper = lp.scales[variable] * at_point(lp, variable, True, point)
    spend(budget, 6 * count + <int64_t>lp.box.rows * lp.tableau.stride // 6)
    return reseat(&lp.tableau, lp.scratch)


cdef inline double objective_of(NodeLp lp) noexcept nogil:
    return lp.tableau.objective / lp.objective_scale
