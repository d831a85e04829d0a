cdef bint improve(DualSimplex lp, Budget budget) except -1 nogil
