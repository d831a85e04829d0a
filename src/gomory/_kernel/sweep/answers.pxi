# One thread's answers, on their way into a job's arrays.
#
# An answer with a number beyond 62 bits goes into a block of long answers instead. A block is an
# array of the points' indices, which are -1 where it is unused, and an array of words (words.pxd)
# by point and entry: the objective, the denominator, and the columns if the job wants them.

cdef Py_ssize_t LARGEST_BLOCK = 1 << 20  # In words.


@cython.final
cdef class AnswerWriter:
    def __init__(self, Job job):
        self.storage = Storage()
        self.job = job
        self.entries = FIRST_COLUMN + (job.columns if job.x else 0)

    cdef int write(self, int64_t index, Incumbent incumbent) except -1 nogil:
        """Write the incumbent's solution, which must exist."""
        cdef int length = 1
        cdef int entry
        cdef num value
        for entry in range(self.entries):
            if not is_narrow(entry_of(incumbent, entry)):
                length = max(length, words_for(bit_length(entry_of(incumbent, entry))))
        reserve_line(self, length)
        for entry in range(self.entries):
            value = entry_of(incumbent, entry)
            if length == 1 and is_narrow(value):
                self.line[entry] = value
            else:
                write_words(self.line + <Py_ssize_t>entry * length, length, value)
        return write_line(self, index, length)

    cdef int write_piece(
        self, int64_t index, const Piece *piece, const Point *point
    ) except -1 nogil:
        """Write a piece's answer at a short point."""
        reserve_line(self, piece.length)
        answer_in_words(piece, point, self.job.columns, self.job.x != NULL, self.line)
        return write_line(self, index, piece.length)

    cdef int write_limit(self, int64_t index, Incumbent incumbent) except -1:
        """Write what is known at a point whose search was stopped."""
        cdef Ratio *bound = incumbent.ceiling
        if incumbent.found:
            self.write(index, incumbent)
        if incumbent.is_optimal():
            self.job.status[index] = OPTIMAL
        elif incumbent.bounded:
            self.job.limits[index] = (
                incumbent.found, (to_python(bound.numerator), to_python(bound.denominator))
            )
        elif incumbent.found:
            self.job.limits[index] = (True, None)
        return 0


cdef inline num entry_of(Incumbent incumbent, int entry) noexcept nogil:
    if entry >= FIRST_COLUMN:
        return incumbent.x[entry - FIRST_COLUMN]
    return incumbent.value.numerator if entry == OBJECTIVE else incumbent.value.denominator


cdef inline int reserve_line(AnswerWriter writer, int length) except -1 nogil:
    if length > writer.line_length:
        writer.line = <uint64_t *>writer.storage.take(<Py_ssize_t>writer.entries * length, 16)
        writer.line_length = 2 * length
    return 0


cdef inline int write_line(AnswerWriter writer, int64_t index, Py_ssize_t length) except -1 nogil:
    cdef uint64_t *line = writer.line
    cdef Py_ssize_t columns = writer.entries - FIRST_COLUMN
    cdef Py_ssize_t entry
    if length > 1:
        for entry in range(writer.entries):
            if not is_one_word(line + entry * length, length):
                return write_long(writer, index, length)
        for entry in range(writer.entries):
            line[entry] = line[entry * length]
    writer.job.objective[index] = line[OBJECTIVE]
    if writer.job.denominator:
        writer.job.denominator[index] = line[DENOMINATOR]
    if columns:
        memcpy(writer.job.x + index * columns, line + FIRST_COLUMN, columns * sizeof(int64_t))
    return 0


cdef int write_long(AnswerWriter writer, int64_t index, Py_ssize_t length) except -1 nogil:
    cdef const uint64_t *source = writer.line
    cdef Py_ssize_t _, word
    if not writer.room or length > writer.length:
        with gil:
            open_block(writer, length)
    for _ in range(writer.entries):
        for word in range(writer.length):
            writer.words[word] = source[word] if word < length else sign_word(source[length - 1])
        source += length
        writer.words += writer.length
    writer.indices[0] = index
    writer.indices += 1
    writer.room -= 1
    writer.long_count += 1
    return 0


cdef int open_block(AnswerWriter writer, Py_ssize_t length) except -1:
    """Each is as large as all before it, up to a limit."""
    cdef Py_ssize_t size = writer.entries * length
    cdef Py_ssize_t room = max(min(writer.long_count, LARGEST_BLOCK // size), 1)
    indices = np.full(room, -1, np.int64)
    words = np.zeros((room, writer.entries, length), np.uint64)
    writer.job.long_answers.append((indices, words))
    writer.indices = <int64_t *>address(indices, 8, room)
    writer.words = <uint64_t *>address(words, 8, room * size)
    writer.room, writer.length = room, length
    return 0
