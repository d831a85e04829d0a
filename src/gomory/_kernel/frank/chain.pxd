@cython.final
cdef class Chain:
    cdef readonly CutSystem root  # Before the first cut.
    cdef readonly CutSystem last  # After the latest.
    cdef CutLog log
    cdef Group group  # The root's, for numbering residues.

    cdef int begin(self, CutSystem source, Budget budget) except -1 nogil
    cdef int64_t size(self) noexcept nogil


@cython.final
cdef class Pass(Owner):
    cdef int columns
    cdef int64_t capacity
    cdef num *bounds  # By column of the root from 0: its variable's bound, times minus its side.
    cdef num *t  # By column: the distance from that bound.
    cdef num *constants  # By cut.
    cdef num *scratch

    cdef int read_bounds(self, Chain chain, CutPoint point) except -1 nogil
    cdef bint run(self, CutLog log, int64_t count, Budget budget) except -1 nogil
    cdef int write_values(self, Chain chain, CutPoint point) except -1 nogil


cdef inline int64_t length(Chain chain) noexcept nogil:
    """The paper's K, once the chain is complete."""
    return chain.last.made - chain.root.made
