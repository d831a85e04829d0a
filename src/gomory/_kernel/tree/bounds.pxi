# A dual bound on a node that holds at every point, from the basis that its LP ended with.
#
# It is a form in the point that no solution in the node exceeds. A Farkas proof is a ray: where it
# is negative, the node is infeasible. A rough bound is a hair too high, so a tie needs an exact
# one.


@cython.final
cdef class BoundMaker(Owner):
    """Its methods return False if they find no finite bound."""

    cdef Box box
    cdef NodeLp lp
    cdef FloatBound rough
    cdef double *estimate  # A form that is never below the latest bound, however floats round.
    cdef num *exact  # After `make_exact`: a form, followed by its denominator.
    cdef double *multipliers
    cdef double *ends[2]  # By column: its limits, or its extents where it has none.

    def __init__(self, NodeLp lp):
        self.box, self.lp, self.exact = lp.box, lp, lp.basis.bound
        self.rough = FloatBound(lp.box.matrix, SMALLEST_SAFE)
        self.estimate = take_doubles(self.storage, lp.box.width + lp.box.rows + 2 * lp.box.columns)
        self.multipliers = self.estimate + lp.box.width
        self.ends[0] = self.multipliers + lp.box.rows
        self.ends[1] = self.ends[0] + lp.box.columns

    cdef bint make_rough(self, bint ray, Budget budget) except -1 nogil:
        """The bound in floats minimises, so every sign is turned on the way in and out."""
        cdef const Limits *limits = &self.lp.limits
        cdef double *form = self.estimate
        cdef double low, high
        cdef int index
        if self.lp.crossed >= 0:
            return False
        self.lp.find_multipliers(self.multipliers, ray)
        for index in range(self.box.columns):
            low, high = limits.rough[0][index], limits.rough[1][index]
            self.ends[0][index] = low if low > -INFINITY else self.box.extents.lower[index]
            self.ends[1][index] = high if high < INFINITY else self.box.extents.upper[index]
        self.rough.combine(NULL if ray else self.box.costs, self.multipliers, 1, budget)
        memset(form, 0, self.box.width * sizeof(double))
        cdef double doubt = self.rough.add_slopes(form, self.multipliers, limits, self.box.reach)
        form[0] = self.rough.dual_bound(self.ends[0], self.ends[1])
        for index in range(self.box.width):
            form[index] = -form[index]
        form[0] += raised(doubt, 8) + form_error(form, self.box)
        spend(budget, 4 * (self.box.columns + self.box.rows))
        return magnitude(form, self.box) < LARGEST_FORM

    cdef bint make_exact(self, bint ray, Budget budget) except -1 nogil:
        cdef Py_ssize_t mark = pool_mark()
        cdef const num *costs = NULL if ray else self.box.program.objective
        cdef int leaving = self.lp.leaving if ray and self.lp.crossed < 0 else -1
        cdef bint found = True
        if self.lp.crossed >= 0:
            measure_crossing(self, &self.lp.limits, self.lp.crossed)
        else:
            self.lp.give_basis()
            found = self.lp.basis.solve_dual(costs, leaving, self.lp.leaving_side, budget)
            found = found and self.lp.basis.find_bound(&self.lp.limits)
        if found:
            round_form(self.estimate, self.exact, self.exact[self.box.width], self.box.width)
            self.estimate[0] += form_error(self.estimate, self.box)
        settle_pool(mark, budget)
        return found and magnitude(self.estimate, self.box) < LARGEST_FORM


cdef int measure_crossing(BoundMaker maker, const Limits *limits, int column) except -1 nogil:
    """The ray is a column's upper limit less its lower."""
    clear_numbers(maker.exact, maker.box.width)
    add_limit(maker.exact, 1, limits.constants[1][column], limits.terms[1][column])
    add_limit(maker.exact, -1, limits.constants[0][column], limits.terms[0][column])
    return store(&maker.exact[maker.box.width], 1)
