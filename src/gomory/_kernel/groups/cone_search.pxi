# Passes over a region's cone lists.
#
# The loops only rule points out, with every rounding made outwards. A point that they leave is
# worked out afresh from the exact tableau.


cdef extern from "groups/cone_search_simd.h" nogil:
    ctypedef int (*ConeVisit)(void *context, int solution, const ConeLanes *lanes) except -1 nogil
    int scan_cone(const Cone *cone, ConePoint *point, ConeVisit visit, void *context) except -1


cdef double LARGEST_SUM = 2.0**28  # A coordinate's rounding errors are then below 2^-21.
cdef int64_t MOST_WORK = 50_000_000  # The loops do not look at the clock.
cdef double FIRST_REACH = 1.35  # Far, since the first group solutions hold most solutions.
cdef double WIDENING = 1.4


@cython.final
cdef class ConeSearch(Passes):
    name = "cone search"

    def __init__(self, Task task):
        Passes.__init__(self, task, FIRST_REACH, WIDENING, 0)

    cdef bint applies(self) except -1 nogil:
        return self.walker.location == INSIDE and (<CriticalRegion>self.walker.region).suits_cone

    cdef Cached *slot_of(self, CriticalRegion region) noexcept nogil:
        return &region.cone

    cdef double cost_of_more(self, CriticalRegion region) noexcept nogil:
        return 20_000 + 200.0 * next_capacity(region) if self.walker.gap else INFINITY

    cdef bint build(self, CriticalRegion region, Budget budget) except -1 nogil:
        return build_cone(region, self.point.program, typical_cost(self.walker, region), budget)

    cdef bint begin(self, CriticalRegion region, Moves lists, const int64_t *b) except -1 nogil:
        note_use(CONE_SEARCH)
        self.region, self.lists = <void *>region, <void *>lists
        self.work = min(self.work, MOST_WORK)
        return find_origin(self, <ConeLists>lists, b)

    cdef bint scan(self, CriticalRegion region, Moves lists, Budget budget) except -1 nogil:
        cdef int64_t work = self.work
        if not aim(self, <ConeLists>lists):
            return True
        self.cone_point.work_left = work
        scan_cone(&(<ConeLists>lists).cone, &self.cone_point, visit, <void *>self)
        return charge(self, 100 + work - self.cone_point.work_left, budget)


cdef bint find_origin(ConeSearch search, ConeLists lists, const int64_t *b) noexcept nogil:
    """Round the relaxation's coordinates down. False if they are too large for doubles."""
    cdef ConePoint *point = &search.cone_point
    cdef double scale = 1.0 / search.denominator
    cdef double value, term, size, whole
    cdef int index, basic
    point.origin = lists.resting
    for index in range(lists.cone.size):
        value = size = 0
        for basic in range(lists.cone.size):
            term = lists.coordinates[index][basic] * search.start[lists.basics[basic]]
            value, size = value + term, size + fabs(term)
        if not size * scale < LARGEST_SUM:
            return False
        value *= scale
        whole = floor(value)
        point.middle[index] = <int32_t>((value - whole) * (1 << FRACTION_BITS))
        add_multiple(&point.origin, <int64_t>whole, &lists.cone.steps[index])
        point.origin.lanes[index + 1] -= <uint32_t>(
            lists.sides[index + 1] * b[lists.binding[index + 1]]
        )
    for index in range(lists.cone.size, CONE_LANES):
        point.middle[index] = 0
    search.objective = point.origin.lanes[0]
    return True


cdef bint aim(ConeSearch search, ConeLists lists) noexcept nogil:
    """Tell the loops what is affordable. False if no whole objective is."""
    cdef int64_t least = search.start[0] - search.affordable
    cdef int64_t wanted = least // search.denominator
    wanted += wanted * search.denominator < least
    cdef int64_t cost = search.start[0] - wanted * search.denominator
    search.cone_point.origin.lanes[0] = search.objective - <uint32_t>wanted
    search.cone_point.allowance = (cost >> lists.rough_shift) + 1 if cost >= search.cleared else -1
    return cost >= search.cleared


cdef int visit(void *search, int solution, const ConeLanes *lanes) except -1 nogil:
    return try_point(
        <ConeSearch>search,
        <CriticalRegion>(<ConeSearch>search).region,
        <ConeLists>(<ConeSearch>search).lists,
        solution,
        lanes.lanes,
    )


cdef inline int try_point(
    ConeSearch search, CriticalRegion region, ConeLists lists, int solution, const uint32_t *slacks
) except -1 nogil:
    """Offer the point that a group solution and these slacks reach, if it is within its bounds."""
    cdef int origin = lists.solution_origins[solution]
    cdef int64_t *values = search.values
    cdef int lanes = search.lanes
    cdef int index
    search.cone_point.work_left -= 30 + 8 * lanes
    for index in range(lanes):
        values[index] = search.start[index]
    for index in range(1, lists.cone.size + 1):
        if slacks[index] > lists.most_slack[index]:
            return 0
        if slacks[index]:
            add_steps(values, lanes, lists.slacks[index], slacks[index])
    add_lanes(values, lanes, lists.moves, lists.origins, origin)
    if search.start[0] - values[0] > search.affordable or is_outside(search, region):
        return 0
    for index in range(region.tableau.columns):
        search.x[index] = lists.start[index]
    add_columns(search.x, region.tableau.columns, lists.moves, lists.origins, origin)
    search.offer(region)
    search.cone_point.work_left -= 100 + 20 * lanes
    if search.work <= 0 or not aim(search, lists):
        search.cone_point.allowance = -1
    return 0
