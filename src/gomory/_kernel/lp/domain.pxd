cdef struct Change:
    int variable
    int side
    int64_t coarse


@cython.final
cdef class Domain(Owner):
    cdef IndexedProgram indexed
    cdef int columns
    cdef int row_count  # The program's rows and those added to them.
    cdef int row_capacity
    cdef Row *rows
    cdef num *lower  # By variable, as in a tableau.
    cdef num *upper
    # The same bounds in each row's coarse units, relaxed outwards. A column's are below 2^44 in
    # size and a row's below 2^62, or else they are NO_BOUND with a sign.
    cdef int64_t *low
    cdef int64_t *high
    cdef Change *trail
    cdef num *replaced  # The bound that each change replaced.
    cdef Py_ssize_t length
    cdef Py_ssize_t trail_capacity
    cdef int *queue
    cdef bint *queued

    cdef int reserve(self, int rows) except -1 nogil
    cdef int reset(self, int variable, num lower, num upper) except -1 nogil
    cdef int add_row(self, const Row *row, num lower, num upper) except -1 nogil
    cdef bint tighten(self, int variable, int side, num bound) except -1 nogil
    cdef int undo(self, Py_ssize_t length) except -1 nogil
    cdef bint propagate(self, Py_ssize_t start, Budget budget) except -1 nogil
    cdef bint propagate_row(self, const Row *row, int sign, int64_t limit) except -1 nogil


cdef inline bint is_integer(Domain domain, int variable) noexcept nogil:
    if variable < domain.columns:
        return domain.indexed.program.integer[variable]
    return domain.rows[variable - domain.columns].integer
