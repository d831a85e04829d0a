# The linear program of any node at any point, in floating point. It only suggests a basis.
#
# Any basis stays dual feasible when bounds move, as long as the columns that were branched on have
# two. A subclass has the simplex method.

cdef int RELIABILITY = 8  # A split serves every later point, so it is worth more trials than usual.
cdef double WHOLE = 1e-6
cdef double LARGEST_WHOLE = 1e12  # Beyond this a float cannot tell.
cdef double NOISE = 1e-13  # A smaller multiplier is taken for zero.


cdef class NodeLp(Owner):
    cdef Margin before
    cdef Box box
    cdef Limits limits  # Those of the node.
    cdef int crossed  # A column whose limits there leave it no value at the point, or -1.
    cdef ExactBasis basis
    cdef int *wholes  # The integer columns,
    cdef int whole_count
    cdef double *values  # and by column their values, after a solve.
    cdef double objective
    # After LP_INFEASIBLE: a variable that is below its limits (side 1), or above them.
    cdef int leaving
    cdef int leaving_side
    cdef Margin after

    def __init__(self, Box box):
        cdef int variable, count = box.columns + box.rows
        self.box, self.basis = box, ExactBasis(box.program, box.width)
        self.wholes = take_ints(self.storage, box.columns)
        self.values = take_doubles(self.storage, box.columns)
        take_limits(&self.limits, count, self.storage)
        for variable in range(count):
            copy_limits(self, variable)
            if is_whole(box, variable):
                self.wholes[self.whole_count] = variable
                self.whole_count += 1

    cdef int solve_at(
        self, const Node *node, const Coordinates *point, bint afresh, Budget budget
    ) except -1 nogil:
        """Return the LpStatus. `afresh` starts from numbers that have gathered no error."""
        set_limits(self, node, point, budget)
        return LP_INFEASIBLE if self.crossed >= 0 else self.solve(node, point, afresh, budget)

    cdef bint is_whole(self) noexcept nogil:
        """Whether the integer columns seem to be."""
        cdef int index
        cdef double value
        for index in range(self.whole_count):
            value = self.values[self.wholes[index]]
            if not (fabs(value - rint(value)) <= WHOLE and fabs(value) < LARGEST_WHOLE):
                return False
        return True

    cdef int choose_split(
        self, const Coordinates *point, double cutoff, Budget budget
    ) except -2 nogil:
        """Return a column to split at its value, or -1 if none would cut the solution off."""
        cdef int index, column, chosen = self.choose(cutoff, budget)
        cdef double distance, largest = 0
        if chosen >= 0:
            return chosen if divides(self, chosen, point) else -1
        for index in range(self.whole_count):  # With a big M, a switch can be on by a millionth.
            column = self.wholes[index]
            distance = fabs(self.values[column] - rint(self.values[column]))
            if distance > largest and divides(self, column, point):
                largest, chosen = distance, column
        return chosen

    cdef int solve(
        self, const Node *node, const Coordinates *point, bint afresh, Budget budget
    ) except -1 nogil:
        return LP_UNFINISHED

    cdef int choose(self, double cutoff, Budget budget) except -2 nogil:
        """The best of the columns that are clearly fractional, or -1."""
        return -1

    cdef void give_basis(self) noexcept nogil:
        """Set the exact basis to that of the floats."""

    cdef bint is_at_upper(self, int variable) noexcept nogil:
        return False

    cdef void find_multipliers(self, double *multipliers, bint ray) noexcept nogil:
        """By row, for a bound that minimises, or for a Farkas proof."""


cdef inline bint is_whole(Box box, int variable) noexcept nogil:
    return variable < box.columns and box.program.integer[variable]


cdef inline bint divides(NodeLp lp, int column, const Coordinates *point) noexcept nogil:
    cdef double whole = floor(lp.values[column])
    return fabs(whole) < LARGEST_WHOLE and (
        at_point(lp, column, False, point) <= whole < at_point(lp, column, True, point)
    )


cdef inline double at_point(
    NodeLp lp, int variable, bint upper, const Coordinates *point
) noexcept nogil:
    cdef int term = lp.limits.terms[upper][variable]
    return lp.limits.rough[upper][variable] + (point.rough[term] if term else 0)


cdef inline int copy_limits(NodeLp lp, int variable) except -1 nogil:
    """Give a variable the box's own."""
    cdef int side
    for side in range(2):
        store(&lp.limits.constants[side][variable], lp.box.limits.constants[side][variable])
        lp.limits.rough[side][variable] = lp.box.limits.rough[side][variable]
        lp.limits.terms[side][variable] = lp.box.limits.terms[side][variable]
    return 0


cdef int set_limits(
    NodeLp lp, const Node *node, const Coordinates *point, Budget budget
) except -1 nogil:
    """Of the bounds on the way down to the node, take those that are tightest at the point."""
    cdef double bound
    cdef int index, column, upper, depth = 0
    for index in range(lp.whole_count):
        copy_limits(lp, lp.wholes[index])
    while node.parent:
        column, upper = node.place // 2, node.place % 2
        bound = at_point(lp, column, upper, point)
        if node.bound < bound if upper else node.bound > bound:
            store(&lp.limits.constants[upper][column], node.bound)
            lp.limits.rough[upper][column], lp.limits.terms[upper][column] = node.bound, 0
        node, depth = node.parent, depth + 1
    lp.crossed = -1
    for index in range(lp.box.program.bound_count):
        column = lp.box.program.places[index] // 2
        if at_point(lp, column, False, point) > at_point(lp, column, True, point):
            lp.crossed = column
    return spend(budget, 10 * depth + 4 * lp.whole_count)
