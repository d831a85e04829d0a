@cython.final
cdef class ResidueSearch(Passes):
    cdef int64_t residue  # The one to make up, in the group's largest factor.
    cdef uint8_t *sums  # By head: roughly the least that it costs with a tail.
    cdef int capacity
    cdef int summed  # How many of those are known at this point.
    cdef Margin after
