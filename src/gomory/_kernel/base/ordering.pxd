cdef enum:
    MOST_ORDERED = 2048  # Rows or columns. The pattern is kept as a square of bits.


@cython.final
cdef class PivotOrder(Owner):
    cdef int sizes[2]  # Index 0 is for the rows, and 1 for the columns.
    cdef int words  # In the bits of either.
    cdef uint64_t *bits[2]  # For each row the columns that it has, and the reverse.
    cdef int *counts[2]
    # The lines of each count are in a ring. Place `capacity + count` is its head.
    cdef int *nexts[2]
    cdef int *earlier[2]
    cdef int least[2]  # No ring below this has a line.
    cdef int *pivots[2]  # After `choose`, in order.
    cdef int capacity
    cdef int64_t work

    cdef int begin(self, int rows, int columns) except -1 nogil
    cdef int choose(self) noexcept nogil


cdef inline void mark_entry(PivotOrder order, int row, int column) noexcept nogil:
    order.bits[0][row * order.words + column // 64] |= <uint64_t>1 << column % 64
    order.bits[1][column * order.words + row // 64] |= <uint64_t>1 << row % 64
    order.counts[0][row] += 1
    order.counts[1][column] += 1
