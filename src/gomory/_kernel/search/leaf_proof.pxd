@cython.final
cdef class LeafProver:
    cdef Storage storage
    cdef IndexedProgram indexed
    cdef Program program
    cdef Incumbent incumbent
    cdef SparseSystem system
    cdef num *line  # By column: a solution, or reduced costs.

    cdef int take_solutions(self, const Light *light, Budget budget) except -1 nogil
    cdef bint closes_all(self, const Light *light, Budget budget) except -1 nogil
