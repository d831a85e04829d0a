# The smallest engine: a point at which some variable's bounds cross is infeasible.


@cython.final
cdef class CrossedBounds(Engine):
    name = "crossed bounds"
    rests_on = 0

    cdef bint applies(self) except -1 nogil:
        return self.point.is_crossed

    cdef int attempt(self, int64_t work, Budget budget) except -1 nogil:
        return SOLVED
