@cython.final
cdef class LeafProver:
    cdef Storage storage
    cdef Incumbent incumbent
    cdef ExactBasis basis
    cdef Limits limits

    cdef int take_solutions(self, const Light *light, Budget budget) except -1 nogil
    cdef bint closes_all(self, const Light *light, Budget budget) except -1 nogil
