cdef bint improve(DualSimplex lp, Budget budget) except -1 nogil
cdef int reoptimise(DualSimplex lp, double share, Budget budget) except -1 nogil
