@cython.final
cdef class AnswerWriter:
    cdef Storage storage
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
    cdef int write_piece(
        self, int64_t index, const Piece *piece, const Point *point
    ) except -1 nogil
    cdef int write_limit(self, int64_t index, Incumbent incumbent) except -1
