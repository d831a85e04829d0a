@cython.final
cdef class CutPoint(Point):
    cdef num *values  # By variable: an answer.
    cdef num *objective

    cdef int shift(self, const uint8_t *pinched) except -1 nogil
    cdef bint is_feasible(self) except -1 nogil
    cdef num slack(self, int row) except? -1 nogil


@cython.final
cdef class Batch:
    cdef object array
    cdef object flags
    cdef readonly Py_ssize_t count
    cdef int rows
    cdef const int64_t *narrow  # NULL if the array holds objects.
    cdef const uint8_t *pinched

    cdef int load(self, Py_ssize_t index, CutPoint point) except -1 nogil
