@cython.final
cdef class Shift:
    cdef Storage storage
    cdef Program program
    cdef ExactTableau start
    cdef ExactTableau tableau
    cdef int64_t margin  # Some optimum is this near the relaxation's, in each column; or 0.
    cdef num *x  # The whole point that has been taken out,
    cdef num *kept  # and b as it was.
    cdef num *bounds  # Two slots.

    cdef bint apply(self, num *b, const uint8_t *pinched, Budget budget) except -1 nogil
    cdef int undo(self, num *b, Incumbent incumbent) except -1 nogil
    cdef KnownOptimum follow(self, KnownOptimum known, const num *b, const uint8_t *pinched)
