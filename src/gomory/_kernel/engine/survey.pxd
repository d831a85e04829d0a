# The values of one number whose sizes are within a factor of 256.
cdef struct SizeClass:
    double weight  # How many points they stand for.
    double least
    double most


@cython.final
cdef class Survey(Owner):
    cdef int size
    cdef long long count  # Of the points announced.
    cdef num *first
    cdef bint *varies
    cdef double *least
    cdef double *most
    cdef SizeClass *classes

    cdef int widen(self, int place, num least, num most, double weight) except -1
    cdef int show_point(self, const num *b) except -1
