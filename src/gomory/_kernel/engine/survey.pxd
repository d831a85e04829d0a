@cython.final
cdef class Survey(Owner):
    cdef int size
    cdef long long count  # Of the points announced.
    cdef num *first
    cdef bint *varies
    cdef double *least
    cdef double *most

    cdef int widen(self, int place, num least, num most) except -1
    cdef int show_point(self, const num *b) except -1
