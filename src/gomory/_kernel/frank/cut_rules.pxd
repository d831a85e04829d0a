cdef class Rule(Owner):
    cdef Group group
    cdef uint64_t state  # Of its random numbers.

    cdef int choose(self, CutSystem system, Chain chain, Budget budget) except -1 nogil
    cdef int begin(self, CutSystem system, Budget budget) except -1 nogil
    cdef int choose_first(self, CutSystem system, Budget budget) except -1 nogil
    cdef bint extend(self, Chain chain, int64_t most, int64_t *bits, Budget budget) except -1 nogil


cdef class FirstRow(Rule):
    cdef double score(self, CutSystem system, int row) except -1 nogil


cdef int take_frank_cut(CutSystem system, Group group, Budget budget) except -1 nogil
