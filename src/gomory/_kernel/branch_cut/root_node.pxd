@cython.final
cdef class Root:
    cdef Arbiter arbiter
    cdef Subproblem problem
    cdef NodeSolver solver
    cdef Separator separator
    cdef Diver diver
    cdef CommonCuts common  # None unless several points have come this far.
    cdef double common_share  # Of late, their part in what cuts have added to the bound.
    cdef int rests  # Points that have gone without them.
    cdef int mechanisms
    cdef int restarts
    cdef Py_ssize_t length  # Of the trail, at the root.
    cdef double cutoff  # When the root was last looked at.

    cdef int solve(self, int64_t first_work, Budget budget) except -1 nogil
    cdef int revisit(self, Budget budget) except -1 nogil
    cdef bint is_restart_due(self) noexcept nogil
