@cython.final
cdef class Directions:
    cdef Storage storage
    cdef int count  # Directions that are not plain columns.
    cdef Row *rows
    cdef bint small  # No row's coefficients had to be rounded.
    cdef int order_length
    cdef int *order  # Thinnest first: a column, or direction i as the variable after i more rows.


cdef int64_t reduction_work(IndexedProgram indexed) noexcept nogil
cdef Directions thin_directions(IndexedProgram indexed, const double *widths, Budget budget)
