# One thread's answers, on their way into a job's arrays.
#
# An answer with a number beyond 62 bits goes into a block of long answers instead. A block is an
# array of the points' indices, which are -1 where it is unused, and an array of words (words.pxd)
# by point and entry: the objective, the denominator, and the columns if the job wants them.

cdef Py_ssize_t LARGEST_BLOCK = 1 << 20  # In words.


@cython.final
cdef class AnswerWriter(Owner):
    def __init__(self, Job job):
        self.job = job
        self.entries = FIRST_COLUMN + (job.columns if job.x else 0)

    cdef int write(self, int64_t index, Incumbent incumbent) except -1 nogil:
        """Write the incumbent's solution, which must exist."""
        cdef uint64_t *line = self.start_line(1)
        cdef bint is_short = True
        cdef int entry, length = 1
        for entry in range(self.entries):
            line[entry] = entry_of(incumbent, entry)
            is_short &= is_narrow(line[entry])
        if not is_short:
            for entry in range(self.entries):
                length = max(length, words_for(bit_length(entry_of(incumbent, entry))))
            line = self.start_line(length)
            for entry in range(self.entries):
                write_words(line + <Py_ssize_t>entry * length, length, entry_of(incumbent, entry))
        return self.end_line(index, length)

    cdef int write_bound(self, int64_t index, Incumbent incumbent) except -1:
        """Note what is known at a point whose solution, if any, is not proven optimal."""
        cdef const Ratio *bound = incumbent.dual_bound
        if incumbent.is_settled():
            bound = incumbent.cutoff
        if incumbent.has_bound:
            self.job.limits[index] = incumbent.found, tuple(to_list(&bound.numerator, 2))
        elif incumbent.found:
            self.job.limits[index] = True, None
        return 0

    cdef uint64_t *start_line(self, int length) except NULL nogil:
        """Room for one answer, with so many words for each entry."""
        if length > self.line_length:
            self.line = <uint64_t *>self.storage.take(<Py_ssize_t>self.entries * length, 16)
            self.line_length = 2 * length
        return self.line

    cdef int end_line(self, int64_t index, Py_ssize_t length) except -1 nogil:
        cdef uint64_t *line = self.line
        cdef Py_ssize_t columns = self.entries - FIRST_COLUMN
        cdef Py_ssize_t entry
        if length > 1:
            for entry in range(self.entries):
                if not is_one_word(line + entry * length, length):
                    return write_long(self, index, length)
            for entry in range(self.entries):
                line[entry] = line[entry * length]
        self.job.objective[index] = line[OBJECTIVE]
        if self.job.denominator:
            self.job.denominator[index] = line[DENOMINATOR]
        if columns:
            memcpy(self.job.x + index * columns, line + FIRST_COLUMN, columns * sizeof(int64_t))
        return 0


cdef inline num entry_of(Incumbent incumbent, int entry) noexcept nogil:
    if entry >= FIRST_COLUMN:
        return incumbent.x[entry - FIRST_COLUMN]
    return incumbent.value.numerator if entry == OBJECTIVE else incumbent.value.denominator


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
