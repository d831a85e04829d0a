# The linear program of any node at any point, in floating point. It only suggests a basis.
#
# One tableau goes from node to node. Any basis stays dual feasible when bounds move, as long as the
# columns that were branched on have two.

cdef int OLDEST = 100  # Solves after which rounding error has begun to fill the tableau in.
cdef int RELIABILITY = 8  # A split serves every later point, so it is worth more trials than usual.
cdef double WHOLE = 1e-6
cdef double LARGEST_WHOLE = 1e12  # Beyond this a float cannot tell.


@cython.final
cdef class NodeLp:
    """`start` is a tableau of the program. If that is not dual feasible, `basis` marks one."""

    def __init__(self, Box box, ExactTableau start, bytes basis):
        cdef int count = box.columns + box.rows
        cdef int index
        self.storage = Storage()
        self.box = box
        self.domain = Domain(box.indexed)
        self.brancher = Brancher(self.domain)
        self.brancher.reliability = RELIABILITY
        self.limits = <Limit *>self.storage.take(2 * count, sizeof(Limit))
        memcpy(self.limits, box.limits, 2 * count * sizeof(Limit))
        for index in range(box.rows):
            balance(&self.domain.rows[index], box.coefficients[index])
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
        self, const Node *node, const Point *point, bint afresh, Budget budget
    ) except -1 nogil:
        """Return the Verdict. `afresh` starts from a tableau that has gathered no error."""
        cdef int pivots = 100 + 10 * self.box.rows + self.box.columns
        set_limits(self, node, point, budget)
        self.age += 1
        if afresh or self.age > OLDEST or not take_limits(self, point, budget):
            spend(budget, copy(&self.tableau, &self.start))
            self.age = 0
            if not take_limits(self, point, budget):
                return STALLED
        return solve(&self.tableau, self.domain, -INFINITY, pivots, budget)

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


cdef void balance(Row *row, const double *coefficients) noexcept:
    """Scale a row by the mean of its extremes, so that a big M does not hide the other terms."""
    cdef double least = INFINITY
    cdef double most = 0
    cdef int entry
    for entry in range(row.length):
        least, most = min(least, fabs(coefficients[entry])), max(most, fabs(coefficients[entry]))
    if row.length:
        row.unit = ldexp(1 / sqrt(least * most), row.shift)


cdef inline double at_point(const Limit *limit, const Point *point) noexcept nogil:
    return limit.rough + point.rough[limit.term] if limit.term else limit.rough


cdef int set_limits(NodeLp lp, const Node *node, const Point *point, Budget budget) except -1 nogil:
    """Of the bounds on the way down to the node, take those that are tightest at the point."""
    cdef double bound
    cdef int depth = 0
    memcpy(lp.limits, lp.box.limits, 2 * lp.box.columns * sizeof(Limit))
    while node.parent:
        bound = at_point(&lp.limits[node.place], point)
        if node.bound < bound if node.place % 2 else node.bound > bound:
            lp.limits[node.place] = Limit(node.bound, node.bound, 0)
        node, depth = node.parent, depth + 1
    return spend(budget, 10 * depth + lp.box.columns)


cdef bint take_limits(NodeLp lp, const Point *point, Budget budget) except -1 nogil:
    cdef int count = lp.box.columns + lp.box.rows
    cdef int variable
    cdef Variable *state
    for variable in range(count):
        state = &lp.tableau.variables[variable]
        state.lower = lp.scales[variable] * at_point(&lp.limits[2 * variable], point)
        state.upper = lp.scales[variable] * at_point(&lp.limits[2 * variable + 1], point)
    spend(budget, 6 * count + <int64_t>lp.box.rows * lp.tableau.stride // 6)
    return reseat(&lp.tableau, lp.scratch)
