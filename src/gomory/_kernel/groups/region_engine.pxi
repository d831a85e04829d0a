# The walk to a point's region. It settles a point whose relaxation is infeasible, and it tells the
# engines after it where to start.


cdef enum:
    RECENT_POINTS = 8  # Running means follow about this many, as neighbours are alike.


@cython.final
cdef class RegionEngine(Engine):
    cdef Walker walker

    name = "critical region"
    rests_on = BOUNDS | OWN_PROGRAM

    cdef int prepare(self) except -1:
        cdef Caches caches = self.task.caches
        if Atlas not in caches.kept:
            caches.kept.setdefault(Atlas, Atlas(self.task.forms.start, caches.allowance))
        self.walker = walker_of(self.task)
        self.walker.atlas = caches.kept[Atlas]
        self.walker.region = <void *>self.walker.atlas.root
        return 0

    cdef bint begin_job(self) except -1:
        self.walker.building_work = self.walker.expected_work = 0
        return False

    cdef int attempt(self, int64_t work, Budget budget) except -1 nogil:
        if self.task.hint:
            self.walker.region = self.task.hint
        note_use(REGIONS)
        self.walker.size, self.walker.wants_gap = self.point.magnitude(), False
        self.walker.location = self.walker.locate(self.point.b, budget)
        return SOLVED if self.walker.location == NOWHERE else UNDECIDED

    cdef int learn(self, int64_t work) except -1 nogil:
        if self.walker.wants_gap and self.incumbent.found:
            note_gap(
                self.walker, <CriticalRegion>self.walker.region, self.incumbent.value.numerator
            )
        return 0

    cdef int arrange(
        self, Pending *points, int count, Pending *spare, Job job, Budget budget
    ) except -1 nogil:
        """Put each region's points together, which keeps its lists in the processor's cache."""
        cdef int direction = -1 if loosens(self.point.program, job, points[0].index) else 1
        cdef int index
        self.walker.expected_work = <int64_t>(count * self.usual)
        for index in range(count):
            load_point(job, points[index].index, self.point)
            self.walker.size = self.point.magnitude()
            self.walker.locate(self.point.b, budget)
            points[index].hint = self.walker.region
            points[index].rank = (
                (<CriticalRegion>self.walker.region).serial * 2 * count + direction * index
            )
        qsort(points, count, sizeof(Pending), by_rank)
        return 0


cdef int by_rank(const void *first, const void *second) noexcept nogil:
    cdef int64_t difference = (<const Pending *>first).rank - (<const Pending *>second).rank
    return (difference > 0) - (difference < 0)


cdef bint loosens(Program program, Job job, int64_t index) except -1 nogil:
    """Whether the next point relaxes this one. The looser goes first: it gives a bound."""
    cdef const int64_t *upper = program.upper + job.columns
    cdef int row, order
    for row in range(job.rows):
        order = compare(side_at(&job.sides[row], index + 1), side_at(&job.sides[row], index))
        if order and (order > 0) != (upper[row] == 0):
            return False
    return True


cdef inline double typical_cost(Walker walker, CriticalRegion region) noexcept nogil:
    cdef int64_t cost = published_count(&region.typical_cost)
    return cost if cost else walker.gap * region.tableau.denominator[0]


cdef void note_gap(Walker walker, CriticalRegion region, num optimum) noexcept nogil:
    cdef double denominator = region.tableau.denominator[0]
    cdef double gap = walker.values[0] / denominator - optimum
    cdef double total
    if 0 <= gap * denominator < WIDE:
        walker.gap += (gap - walker.gap) / RECENT_POINTS if walker.gap else gap
        total = (RECENT_POINTS - 1) * typical_cost(walker, region) + gap * denominator
        publish_count(&region.typical_cost, <int64_t>(total / RECENT_POINTS))
