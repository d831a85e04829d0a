# Bounds on the columns that hold for every solution still wanted, and a trail that undoes them.


cdef enum Kind:
    CONTINUOUS
    IMPLIED_INTEGER  # It is whole in some optimum, but is never branched on.
    INTEGER


cdef struct Tightening:
    int column
    int side  # 1 for a lower bound, and -1 for an upper.
    double before


# The least that a sum can be: `finite` less `error`, unless some terms have no bound.
cdef struct Activity:
    double finite
    double error
    double widest  # The most that one term can vary.
    int open_ends


@cython.final
cdef class Ranges(Owner):
    cdef Matrix matrix
    cdef int rows  # The first rows of the matrix, which are propagated.
    cdef double *lower
    cdef double *upper
    cdef char *kind
    cdef Tightening *trail
    cdef Py_ssize_t length
    cdef Py_ssize_t capacity
    cdef Py_ssize_t propagated  # The length of trail whose consequences are drawn.
    cdef int *queue
    cdef char *is_queued

    cdef bint tighten(self, int column, int side, double bound) except -1 nogil
    cdef void undo(self, Py_ssize_t length) noexcept nogil
    cdef Activity least(self, Span span, int sign) noexcept nogil
    cdef bint restrict(self, Span span, int sign, double limit) except -1 nogil
    cdef bint restrict_row(self, int row) except -1 nogil
    cdef bint propagate(self, bint everything, Budget budget) except -1 nogil
