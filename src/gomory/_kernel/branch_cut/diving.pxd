@cython.final
cdef class Diver:
    cdef Storage storage
    cdef NodeSolver solver
    cdef Subproblem problem
    cdef Arbiter arbiter
    cdef History history
    cdef Snapshot snapshot
    cdef double *x
    cdef int dives

    cdef bint round(self, Budget budget) except -1 nogil
    cdef bint dive(self, long long work, Budget budget) except -1 nogil
