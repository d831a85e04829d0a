cdef extern from *:
    const double TIE "1e-9"  # Costs that differ by this part may be equal.


cdef enum Ruling:
    CLOSED
    OPEN
    SPLIT  # It is open, and must be split as given.
    BEYOND_FLOATS  # Its whole columns are too large for this search.


# The children are column <= floor and column >= floor + 1.
cdef struct Split:
    int column
    int side  # Of the bound that the first child gains: 1 for the upper child.
    double floor
    double fraction  # The value less its floor, or 0 if nothing is to be learnt from the children.


@cython.final
cdef class Arbiter(Owner):
    cdef Program program
    cdef ScaledProgram scaled
    cdef Point point
    cdef Incumbent incumbent
    cdef Subproblem base  # The whole program: nothing removed, and no cuts.
    cdef ExactSimplex exact  # None until it is needed.
    cdef Snapshot root  # The base's basis at the last point.
    cdef bint at_root  # It still has that basis, and the point's bounds.
    cdef int first_status  # Of its solve at this point.
    cdef int64_t edition  # Of the point that it has taken.
    cdef int changes  # The kinds that have changed since that solve,
    cdef int solved_changes  # and those that had before it.
    cdef num *node_lower  # By variable: the point's, with the integer bounds of a node.
    cdef num *node_upper
    cdef num *rounded
    cdef double *trial  # By the program's columns.
    cdef double *best  # The integer columns of the best solution. It may be a hopeful one.
    cdef bint has_solution
    cdef long finds  # Counts the times that `best` has changed.
    cdef double proved_cutoff  # The incumbent's.
    # The work at which `best` was found, if it is yet to be confirmed; or -1.
    cdef int64_t hopeful_since
    cdef int64_t exact_work  # That the last confirmation took.
    cdef bint may_hope
    cdef int64_t splits  # At this point, of nodes that floats took for whole or for closed.
    cdef int64_t settling_work  # On such nodes.
    cdef long improvements  # The incumbent's count when it was last read.
    cdef double cutoff  # No solution that costs more is wanted.
    cdef double soft_cutoff  # One that costs about this much or more is unlikely to be.
    cdef double step  # Some optimum costs a multiple of this; or 0.
    cdef bint all_whole  # Some optimum has every column whole.

    cdef int take_point(self) except -1 nogil
    cdef int begin(self, Budget budget) except -1 nogil
    cdef int solve_root(self, Budget budget) except -1 nogil
    cdef int start_from(self, const char *states) except -1 nogil
    cdef int restore_base(self) except -1 nogil
    cdef int read_incumbent(self) except -1 nogil
    cdef void assume(self, double cutoff) noexcept nogil
    cdef bint drop_assumption(self) except -1 nogil
    cdef double round_up(self, double bound) noexcept nogil
    cdef int publish_bound(self, double bound) except -1 nogil
    cdef bint offer(
        self, Subproblem problem, const double *x, bint may_wait, Budget budget
    ) except -1 nogil
    cdef int confirm(self, bint if_due, Budget budget) except -1 nogil
    cdef int solve_relaxation(self, Budget budget) except -1 nogil


cdef Arbiter arbiter_of(Task task)
cdef Arbiter lone_arbiter(ScaledProgram scaled)
cdef double cutoff_above(num top, num bottom, int shift) except? -1 nogil
cdef int load_exactly(Arbiter arbiter) except -1 nogil
cdef int solve_base(Arbiter arbiter, Budget budget) except -1 nogil
