@cython.final
cdef class AnswerWriter(Owner):
    cdef Job job
    cdef int entries  # Of an answer.
    cdef uint64_t *line
    cdef int line_length  # The most words for each entry that it has room for.
    # The block of long answers that is being filled.
    cdef int64_t *indices
    cdef uint64_t *words
    cdef int length
    cdef Py_ssize_t room
    cdef Py_ssize_t long_count

    cdef int write(self, int64_t index, Incumbent incumbent) except -1 nogil
    cdef uint64_t *start_line(self, int length) except NULL nogil
    cdef int end_line(self, int64_t index, Py_ssize_t length) except -1 nogil
    cdef int write_bound(self, int64_t index, Incumbent incumbent) except -1
