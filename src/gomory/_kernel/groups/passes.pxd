# A solution's cost is D times its distance below the relaxation.
cdef class Passes(CacheEngine):
    cdef double saving  # Longer lists would save about this part of a search that succeeds.
    cdef double first_reach  # What the first pass allows, as a share of a typical optimum's cost.
    cdef double widening
    cdef int lanes
    cdef int64_t *start  # The region's basic values at the point,
    cdef int64_t *values  # and after a group solution.
    cdef int64_t *x
    cdef int64_t denominator
    cdef int64_t cleared  # No solution that is wanted costs less,
    cdef int64_t affordable  # and this pass wants none that costs more.
    cdef int64_t work  # What is left to spend.

    cdef Cached *slot_of(self, CriticalRegion region) noexcept nogil
    cdef double cost_of_more(self, CriticalRegion region) noexcept nogil
    cdef bint begin(self, CriticalRegion region, Moves lists, const int64_t *b) except -1 nogil
    cdef bint scan(self, CriticalRegion region, Moves lists, Budget budget) except -1 nogil
    cdef int offer(self, CriticalRegion region) except -1 nogil
