# The cheapest group solution that keeps every variable within its bounds, from a region's lists.
#
# Passes that allow a little more each time keep dear solutions from being checked in vain. A
# subclass says how one pass meets every solution that it can afford.


cdef class Passes(CacheEngine):
    def __init__(self, Task task, double first_reach, double widening, double saving):
        Engine.__init__(self, task)
        self.first_reach, self.widening, self.saving = first_reach, widening, saving
        self.lanes = task.point.program.rows + 1
        self.start = take_int64s(self.storage, 2 * self.lanes + task.point.program.columns)
        self.values = self.start + self.lanes
        self.x = self.start + 2 * self.lanes

    cdef int attempt(self, int64_t work, Budget budget) except -1 nogil:
        """Lists that fall short grow, if that is worth its cost."""
        cdef void *region = self.walker.region
        cdef Cached *slot = self.slot_of(<CriticalRegion>region)
        cdef int64_t before
        self.walker.wants_gap = True
        grow_lists(self, slot, budget)
        self.tries += published(&slot.value) != NULL
        while published(&slot.value):
            self.work, before = work, budget.work
            if run_passes(self, <CriticalRegion>region, <Moves>published(&slot.value), budget):
                self.hits += 1
                if self.saving:
                    add_loss(self, slot, self.saving * (budget.work - before))
                return SETTLED
            if self.work <= 0:
                break
            add_loss(self, slot, self.usual)
            if not grow_lists(self, slot, budget):
                break
        return UNDECIDED

    cdef int learn(self, int64_t work) except -1 nogil:
        cdef Cached *slot = self.slot_of(<CriticalRegion>self.walker.region)
        self.walker.wants_gap = True
        if not published(&slot.value):
            add_loss(self, slot, work)
        return 0

    cdef Cached *slot_of(self, CriticalRegion region) noexcept nogil:
        """Where a region keeps its lists."""
        return NULL

    cdef double cost_of_more(self, CriticalRegion region) noexcept nogil:
        """About what `build` costs."""
        return INFINITY

    cdef bint begin(self, CriticalRegion region, Moves lists, const int64_t *b) except -1 nogil:
        """Get ready for a point's passes. False if the lists cannot serve it."""
        return False

    cdef bint scan(self, CriticalRegion region, Moves lists, Budget budget) except -1 nogil:
        """Offer the solutions from `cleared` to `affordable`. False if the work runs out."""
        return False

    cdef int offer(self, CriticalRegion region) except -1 nogil:
        """Complete `x` from `values`, which must keep their bounds. Offer it if it is whole."""
        cdef int lane, column
        for lane in range(1, self.lanes):
            column = region.tableau.basic[lane]
            if column < region.tableau.columns:
                self.x[column] = self.values[lane] // self.denominator
                if self.values[lane] % self.denominator:
                    return 0
        self.incumbent.offer(self.x, 1)
        if self.incumbent.is_settled() or not is_narrow(self.incumbent.cutoff.numerator):
            self.work = 0
        update_affordable(self)
        return 0


cdef inline bint grow_lists(Passes search, Cached *slot, Budget budget) except -1 nogil:
    """For a region's first lists, the points that other regions have seen count too."""
    cdef double cost = search.cost_of_more(<CriticalRegion>search.walker.region)
    if not published(&slot.value):
        cost -= search.usual * search.hits / search.tries
    return invest(search, slot, cost, budget)


cdef bint run_passes(
    Passes search, CriticalRegion region, Moves lists, Budget budget
) except -1 nogil:
    """Improve the incumbent and its dual bound, while the work lasts. True if that settles it."""
    cdef int64_t limit
    cdef double reach = search.first_reach * typical_cost(search.walker, region)
    cdef int lane
    search.denominator = region.tableau.denominator[0]
    if search.incumbent.has_cutoff and not is_narrow(search.incumbent.cutoff.numerator):
        return False
    for lane in range(search.lanes):
        search.start[lane] = search.walker.values[lane]
    if not search.begin(region, lists, search.point.b):
        search.work = 0
        return False
    search.cleared = cleared_by_bound(search)
    while search.cleared < lists.radius and not search.incumbent.is_settled():
        limit = max(<int64_t>min(reach, <double>NO_RADIUS), search.cleared + 1)
        limit = min(limit, lists.radius)
        search.affordable = limit - 1
        update_affordable(search)
        if not search.scan(region, lists, budget):
            break
        search.incumbent.tighten_bound(
            search.start[0] - limit, search.denominator, "a pass of lists"
        )
        search.cleared, reach = max(limit, cleared_by_bound(search)), limit * search.widening
    return search.incumbent.is_settled()


cdef inline int64_t cleared_by_bound(Passes search) noexcept nogil:
    """The cost below which nothing is left to find."""
    if not (search.incumbent.has_bound and is_narrow(search.incumbent.dual_bound.numerator)):
        return 0
    return max(0, cost_of(search, search.incumbent.dual_bound.numerator))


cdef inline int64_t cost_of(Passes search, int64_t objective) noexcept nogil:
    cdef int128 cost = search.start[0] - <int128>search.denominator * objective
    return <int64_t>max(-1, min(cost, NO_RADIUS))


cdef inline void update_affordable(Passes search) noexcept nogil:
    if search.incumbent.has_cutoff:
        search.affordable = min(
            search.affordable, cost_of(search, search.incumbent.cutoff.numerator + 1)
        )


cdef inline bint charge(Passes search, int64_t work, Budget budget) except -1 nogil:
    spend(budget, work)
    search.work -= work
    return search.work > 0


cdef inline bint is_outside(Passes search, CriticalRegion region) noexcept nogil:
    """Whether any of `values` breaks a bound."""
    cdef bint outside = False
    cdef int lane
    for lane in range(1, search.lanes):
        outside |= search.values[lane] < region.values.least[lane]
        outside |= search.values[lane] > region.values.most[lane]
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
