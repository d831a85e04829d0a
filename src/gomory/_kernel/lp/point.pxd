# The one kind of point: the values of all the numbers that vary in a program.


cdef class Point(Owner):
    cdef Margin before
    cdef Program program  # With the point's own costs.
    cdef int size
    cdef num *b  # Each right-hand side, and then the bounds and costs that the program lists.
    cdef const uint8_t *pinched  # By row, or NULL if no row is: its far side comes 1 closer.
    cdef bint is_crossed  # Some variable's bounds leave it no value.
    cdef num *lower  # By variable. Those of the rows are set by `find_row_bounds`.
    cdef num *upper
    cdef Margin after

    cdef int take_bounds(self, const uint8_t *pinched) except -1 nogil
    cdef int find_row_bounds(self) except -1 nogil
    cdef bint admits(self, const num *x, num denominator) except -1 nogil
    cdef int64_t magnitude(self) noexcept nogil
