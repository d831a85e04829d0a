# Whether the relaxation is unbounded, where each point has a program of its own.
#
# The complete searches need it to be bounded. If it is not, they are left to find any solution.


@cython.final
cdef class Unboundedness(Engine):
    cdef Arbiter arbiter  # None until it is wanted.

    name = "unboundedness"
    rests_on = 0

    cdef int prepare(self) except -1:
        self.suits = self.point.program.varies & OWN_PROGRAM
        return 0

    cdef bint applies(self) except -1 nogil:
        return has_open_gain(self.point.program)

    cdef int attempt(self, int64_t work, Budget budget) except -1 nogil:
        if self.arbiter is None:
            with gil:
                self.arbiter = arbiter_of(self.task)
        self.arbiter.take_point()
        if self.arbiter.scaled.usable and has_dual_bound(self.arbiter, budget):
            return UNDECIDED
        with gil:
            self.task.forms.forget_exact_forms()
            if self.task.forms.is_bounded(budget):
                return UNDECIDED
        self.task.is_unbounded = True
        self.point.drop_costs()
        self.incumbent.has_cutoff = self.incumbent.has_bound = False
        return SOLVED if self.incumbent.found else UNDECIDED


cdef bint has_dual_bound(Arbiter arbiter, Budget budget) except -1 nogil:
    """Whether the floats' basis gives one. It nearly always does if there is any."""
    arbiter.begin(budget)
    arbiter.solve_root(budget)
    if arbiter.first_status == LP_DUAL_INFEASIBLE:
        return False
    load_node(arbiter, arbiter.base, NULL)
    load_exactly(arbiter)
    return arbiter.exact.finds_bound(budget)
