cdef extern from *:
    const double LEAST_DISTANCE "1e-3"  # A shorter move counts as this.


@cython.final
cdef class Chooser(Owner):
    cdef NodeSolver solver
    cdef Subproblem problem
    cdef Pseudocosts pseudocosts
    cdef Ranked *order
    cdef Snapshot snapshot
    cdef int reliability  # Try both children of a column until it has been seen this often.
    cdef long long trial_work

    cdef bint choose(self, Split *split, Budget budget) except -1 nogil
