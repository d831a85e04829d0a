cdef enum:
    LANES = 8  # Dense arrays are padded with zeros to a multiple of this.
    COARSE_BITS = 30


# A row, exactly and in small integers: coarse[j] is the floor of exact[j] / 2^shift.
cdef struct Row:
    const num *exact
    int64_t *coarse
    int64_t size  # At least 1, and at least every |coarse[j]|; at most 2^COARSE_BITS.
    int shift
    bint integer  # The activity is an integer.
    double unit  # The float tableau's variable is activity / 2^shift * unit.
    int *support  # The columns whose coefficient is not zero.
    int length


@cython.final
cdef class IndexedProgram(Owner):
    cdef Program program
    cdef int stride
    cdef Row *rows  # The program's rows, then its objective.
    cdef Row *objective


cdef int fill_row(Row *row, const num *exact, Program program, Storage storage) except -1 nogil


cdef inline int padded(int count) noexcept nogil:
    return (count + LANES - 1) // LANES * LANES
