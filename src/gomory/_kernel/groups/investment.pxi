# When a region gets a cache: once the work that it would have saved, over the rest of the sweep,
# nears its cost. So a short sweep pays for little, and a long one loses little by waiting.

cdef double EAGER_BUILD_WORK = 1e7  # Tests build any cache at once, short of one that takes long.
cdef double PRIOR_HITS = 20  # A kind of cache is trusted until it has missed about this often.


cdef class CacheEngine(Engine):
    rests_on = BOUNDS | OWN_PROGRAM

    cdef int prepare(self) except -1:
        self.walker, self.hits, self.tries = walker_of(self.task), PRIOR_HITS, PRIOR_HITS
        return 0

    cdef bint applies(self) except -1 nogil:
        return self.walker.location == INSIDE

    cdef bint build(self, CriticalRegion region, Budget budget) except -1 nogil:
        """False if the region can never have a better one than it now has."""
        return False


cdef inline void add_loss(CacheEngine engine, Cached *slot, double work) noexcept nogil:
    """Count work as lost for want of a cache, going by how often others of its kind have helped."""
    fetch_add(&slot.loss, <int64_t>(work * engine.hits / engine.tries))


cdef inline bint invest(
    CacheEngine engine, Cached *slot, double cost, Budget budget
) except -1 nogil:
    """Build a cache if it is due, and no other thread is doing so. True if it was tried."""
    cdef bint eager = (
        engine.mechanisms & EAGER and cost < EAGER_BUILD_WORK and not published(&slot.value)
    )
    if not (eager or engine.task.foresight * published_count(&slot.loss) >= cost):
        return False
    if published_count(&slot.claims) or fetch_add(&slot.claims, 1):
        return False
    return build_claimed(engine, slot, budget)


cdef bint build_claimed(CacheEngine engine, Cached *slot, Budget budget) except -1 nogil:
    """It serves other points too, so it is not timed as a part of this one."""
    cdef double left = budget.point_deadline - clock()
    cdef int64_t before = budget.work
    cdef bint again = True
    budget.point_deadline = INFINITY
    try:
        again = engine.build(<CriticalRegion>engine.walker.region, budget)
    finally:
        publish_count(&slot.loss, 0)
        publish_count(&slot.claims, not again)
    budget.point_deadline = clock() + left
    engine.invested += budget.work - before
    return True
