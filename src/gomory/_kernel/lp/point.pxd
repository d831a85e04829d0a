# The one kind of point: the values of all the numbers that vary in a program.


cdef class Point(Owner):
    cdef Margin before
    cdef Program program  # The point's own, if more than rows and tighter bounds vary.
    cdef int size
    cdef num *b  # Each right-hand side, and then the other numbers that the program lists.
    cdef const uint8_t *pinched  # By row, or NULL if no row is: its far side comes 1 closer.
    cdef bint is_crossed  # Some variable's bounds leave it no value.
    cdef num *lower  # By variable. Those of the rows are set by `find_row_bounds`.
    cdef num *upper
    # What `notice` has seen.
    cdef num *last
    cdef bint was_pinched
    cdef int64_t edition
    cdef int64_t editions[4]  # By the bit of each kind: the edition in which it last changed.
    cdef int stale  # Kinds that count as changed next time, whatever their numbers are.
    cdef Margin after

    cdef int take_bounds(self, const uint8_t *pinched) except -1 nogil
    cdef int notice(self) except -1 nogil
    cdef int drop_costs(self) except -1 nogil
    cdef int find_row_bounds(self) except -1 nogil
    cdef bint admits(self, const num *x, num denominator) except -1 nogil
    cdef int64_t magnitude(self) noexcept nogil


cdef inline int changes_since(Point point, int64_t *edition) noexcept nogil:
    """The kinds of number that have changed since an edition, which then becomes the latest."""
    cdef int bit, kinds = 0
    for bit in range(4):
        kinds |= (point.editions[bit] > edition[0]) << bit
    edition[0] = point.edition
    return kinds


cdef inline int64_t changed_at(Point point, int kind) noexcept nogil:
    return point.editions[trailing_zeros(kind)]
