cdef enum:
    NEIGHBOURS = 4


@cython.final
cdef class Memo:
    cdef Storage storage
    cdef Program program
    cdef Allowance allowance
    cdef int64_t admitted  # The bytes that it has drawn, and pays back in the end.
    cdef int64_t *entries
    cdef Py_ssize_t width
    cdef Py_ssize_t size
    cdef int64_t *recent[NEIGHBOURS]
    cdef int64_t remembered

    cdef bint recall(self, const int64_t *b, Incumbent incumbent) except -1 nogil
    cdef int remember(self, const int64_t *b, Incumbent incumbent) except -1 nogil
