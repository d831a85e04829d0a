# The cheapest correction that keeps every variable within its bounds, from a chamber's lists.
#
# Passes that allow a little more each time keep dear solutions from being checked in vain. A
# subclass says how one pass meets every solution that it can afford.


cdef class Passes:
    def __init__(self, Incumbent incumbent, double first_reach, double widening):
        self.storage = Storage()
        self.incumbent = incumbent
        self.first_reach, self.widening = first_reach, widening
        self.lanes = incumbent.program.rows + 1
        self.start = take_int64s(self.storage, 2 * self.lanes + incumbent.program.columns)
        self.values = self.start + self.lanes
        self.x = self.start + 2 * self.lanes

    cdef bint search(
        self,
        Chamber chamber,
        Moves lists,
        const int64_t *b,
        const int64_t *values,
        double gap,
        int64_t work,
        Budget budget,
    ) except -1 nogil:
        """Improve the incumbent and its ceiling, within `work`. True if that settles the point.

        `values` are the chamber's basic values at b, and `gap` is the cost of a typical optimum.
        """
        cdef int64_t limit
        cdef double reach = self.first_reach * gap
        cdef int lane
        self.denominator, self.work = chamber.tableau.denominator[0], work
        if self.incumbent.found and not is_narrow(self.incumbent.value.numerator):
            return False
        for lane in range(self.lanes):
            self.start[lane] = values[lane]
        if not self.begin(chamber, lists, b):
            self.work = 0
            return False
        self.cleared = cleared_by_ceiling(self)
        while self.cleared < lists.radius and not self.incumbent.is_optimal():
            limit = max(<int64_t>min(reach, <double>NO_RADIUS), self.cleared + 1)
            limit = min(limit, lists.radius)
            self.affordable = limit - 1
            update_affordable(self)
            if not self.scan(chamber, lists, budget):
                break
            self.incumbent.lower_ceiling(self.start[0] - limit, self.denominator, "a pass of lists")
            self.cleared, reach = max(limit, cleared_by_ceiling(self)), limit * self.widening
        return self.incumbent.is_optimal()

    cdef bint begin(self, Chamber chamber, Moves lists, const int64_t *b) except -1 nogil:
        """Get ready for a point's passes. False if the lists cannot serve it."""
        return False

    cdef bint scan(self, Chamber chamber, Moves lists, Budget budget) except -1 nogil:
        """Offer the solutions from `cleared` to `affordable`. False if the work runs out."""
        return False

    cdef int offer(self, Chamber chamber) except -1 nogil:
        """Complete `x` from `values`, which must keep their bounds. Offer it if it is whole."""
        cdef int lane, column
        for lane in range(1, self.lanes):
            column = chamber.tableau.basic[lane]
            if column < chamber.tableau.columns:
                self.x[column] = self.values[lane] // self.denominator
                if self.values[lane] % self.denominator:
                    return 0
        self.incumbent.offer(self.x, 1)
        if self.incumbent.is_optimal() or not is_narrow(self.incumbent.value.numerator):
            self.work = 0
        update_affordable(self)
        return 0


cdef inline int64_t cleared_by_ceiling(Passes search) noexcept nogil:
    """The cost below which nothing is left to find."""
    if not (search.incumbent.bounded and is_narrow(search.incumbent.ceiling.numerator)):
        return 0
    return max(0, cost_of(search, search.incumbent.ceiling.numerator))


cdef inline int64_t cost_of(Passes search, int64_t objective) noexcept nogil:
    cdef int128 cost = search.start[0] - <int128>search.denominator * objective
    return <int64_t>max(-1, min(cost, NO_RADIUS))


cdef inline void update_affordable(Passes search) noexcept nogil:
    if search.incumbent.found:
        search.affordable = min(
            search.affordable, cost_of(search, search.incumbent.value.numerator + 1)
        )
