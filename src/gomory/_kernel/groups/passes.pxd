# A solution's cost is D times its distance below the relaxation.
cdef class Passes(CacheEngine):
    cdef Storage storage
    cdef double saving  # Longer lists would save about this part of a search that succeeds.
    cdef double first_reach  # What the first pass allows, as a share of a typical optimum's cost.
    cdef double widening
    cdef int lanes
    cdef int64_t *start  # The chamber's basic values at the point,
    cdef int64_t *values  # and after a correction.
    cdef int64_t *x
    cdef int64_t denominator
    cdef int64_t cleared  # No solution that is wanted costs less,
    cdef int64_t affordable  # and this pass wants none that costs more.
    cdef int64_t work  # What is left to spend.

    cdef Cached *slot_of(self, Chamber chamber) noexcept nogil
    cdef double cost_of_more(self, Chamber chamber) noexcept nogil
    cdef bint begin(self, Chamber chamber, Moves lists, const int64_t *b) except -1 nogil
    cdef bint scan(self, Chamber chamber, Moves lists, Budget budget) except -1 nogil
    cdef int offer(self, Chamber chamber) except -1 nogil


cdef inline bint charge(Passes search, int64_t work, Budget budget) except -1 nogil:
    spend(budget, work)
    search.work -= work
    return search.work > 0


cdef inline bint is_outside(Passes search, Chamber chamber) noexcept nogil:
    """Whether any of `values` breaks a bound."""
    cdef bint outside = False
    cdef int lane
    for lane in range(1, search.lanes):
        outside |= search.values[lane] < chamber.values.least[lane]
        outside |= search.values[lane] > chamber.values.most[lane]
    return outside


cdef inline void add_steps(
    int64_t *values, int lanes, const Move *move, int64_t steps
) noexcept nogil:
    cdef const int64_t *step = move.lanes
    cdef int lane
    for lane in range(lanes):
        values[lane] += steps * step[lane]


cdef inline void add_lanes(
    int64_t *values, int lanes, const Move *moves, const Origin *origins, int origin
) noexcept nogil:
    while origin:
        add_steps(values, lanes, &moves[origins[origin].move], origins[origin].steps)
        origin = origins[origin].parent


cdef inline void add_columns(
    int64_t *x, int columns, const Move *moves, const Origin *origins, int origin
) noexcept nogil:
    cdef const Move *move
    while origin:
        move = &moves[origins[origin].move]
        if move.variable < columns:
            x[move.variable] += move.side * origins[origin].steps
        origin = origins[origin].parent
