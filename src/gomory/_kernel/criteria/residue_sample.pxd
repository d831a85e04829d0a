cdef enum Verdict:
    NON_NEGATIVE
    NEGATIVE
    IMPOSSIBLE  # The residue fails a test of divisibility.


@cython.final
cdef class ResidueSample:
    cdef Storage storage
    cdef Group group
    cdef Pass work
    cdef int64_t count
    cdef bint complete  # It has each of the D residues once.
    cdef int64_t capacity
    cdef num *digits  # For each residue, its entries in the group's leading columns.

    cdef int take(self, Group group, int64_t most, uint64_t seed, Budget budget) except -1 nogil
    cdef int select(self, int64_t index) except -1 nogil
    cdef int judge(self, int64_t index, CutLog log, int64_t cuts, Budget budget) except -1 nogil
