@cython.final
cdef class CuttingPlanes(Owner):
    cdef Program program
    cdef CutSystem root  # Dual feasible, with no cuts.
    cdef CutSystem work
    cdef CutSystem spare
    cdef bint unbounded  # The LP is, wherever it is feasible. The root then has no objective.
    cdef int64_t trusting
    cdef Recession region  # These two are found when first needed.
    cdef Recession level_set
    cdef CutLog log  # Takes the cuts of `work`, unless it is None.
    cdef readonly int64_t cuts  # Since `reset`, as are the next four.
    cdef int64_t limit
    cdef num *bound  # NO_BOUND until there is one.
    cdef bint watch
    cdef int64_t bits  # The longest number's, if `watch`.

    cdef int reset(self, int64_t limit) except -1 nogil
    cdef int run(self, CutSystem system, Rule rule, int64_t most, Budget budget) except -1 nogil
    cdef int solve(self, CutPoint point, Rule rule, Budget budget) except -1 nogil
    cdef int read_answer(self, CutPoint point) except -1 nogil
