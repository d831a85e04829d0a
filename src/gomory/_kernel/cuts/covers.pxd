cdef enum:
    MOST_PROFIT = 200


@cython.final
cdef class Coverer(Owner):
    cdef Knapsack knapsack
    cdef Ranked *order
    cdef double *sums
    cdef int room
    cdef int count  # Of the 0-1 terms, which `order` lists.
    cdef int cover  # So many of them, from the first, are the cover.
    cdef double excess  # Of its weight over the capacity.
    cdef double lightest[MOST_PROFIT + 1]  # By profit: the least weight that earns as much.
    cdef int top  # The highest profit there.

    cdef bint find_cover(self) except -1 nogil
    cdef bint lift_flow_cover(self) noexcept nogil
    cdef bint lift_cover(self) noexcept nogil
