# The search at each point of a sweep starts cold or warm, whichever has been quicker.

cdef int COLD_POINTS = 3  # They show which numbers vary, and how far.
cdef double LEAST_WARM_POINTS = 50  # Fewer cannot pay for finding out.


@cython.final
cdef class Starter:
    cdef Caches caches
    cdef BranchAndCut cold
    cdef WarmStart warm  # None until it is wanted.
    cdef MethodTally tally
    cdef int64_t points
    # At the point in hand.
    cdef BranchAndCut search  # One of those two.
    cdef bint started_warm
    cdef int64_t spent

    def __init__(self, BranchAndCut cold, Caches caches):
        self.search = self.cold = cold
        self.caches = caches

    cdef int begin(self, Budget budget) except -1 nogil:
        """On the arbiter's point. Returns the Progress."""
        cdef int64_t before = budget.work
        cdef int progress = HANDED_ON
        if self.spent:
            record_method(&self.tally, self.started_warm, self.spent)
            if self.started_warm:
                self.warm.note_work(self.spent)
        self.points, self.spent = self.points + 1, 0
        self.started_warm = starts_warm(self)
        if self.started_warm:
            progress = self.warm.begin(budget)
        if progress == HANDED_ON:
            use_search(self, self.cold)
            self.cold.begin(budget)
        else:
            use_search(self, self.warm.search)
        self.spent = budget.work - before
        return progress

    cdef int run(self, int64_t work, Budget budget) except -1 nogil:
        """As a search does. A warm one that hands on has either restarted, or proved nothing."""
        if not self.search.is_warm:
            return self.cold.run(work, budget)
        self.warm.is_whole = False
        cdef int progress = self.search.run(work, budget)
        self.warm.is_whole = True
        if progress != HANDED_ON:
            return progress
        if self.search.root.restarts:
            start_from(self.cold, self.search.problem, self.search.first_work)
            self.cold.root.restarts = 1
        else:
            start_from(self.cold, self.cold.arbiter.base, self.search.first_work)
        use_search(self, self.cold)
        return PAUSED

    cdef void note_turn(self, int64_t work, bint has_optimum) noexcept nogil:
        self.spent += work
        if has_optimum and self.warm is not None:
            self.warm.last_cost = self.cold.arbiter.proved_cutoff


cdef bint starts_warm(Starter starter) except -1 nogil:
    """From its second point on, a warm start is shown each, whether or not it is used."""
    cdef bint is_eager = starter.cold.mechanisms & EAGER != 0
    if starter.warm is None:
        if not starter.cold.mechanisms & WARM_START or starter.cold.problem is None:
            return False
        if starter.cold.arbiter.program.varies & ENTRIES:
            return False
        if not is_eager and starter.caches.points < LEAST_WARM_POINTS:
            return False
        with gil:
            starter.warm = WarmStart(starter.cold, starter.caches.survey)
    starter.warm.presolve.widen()
    return is_eager or (starter.points > COLD_POINTS and pick_method(&starter.tally))


cdef inline int use_search(Starter starter, BranchAndCut search) except -1 nogil:
    if starter.search is not search:
        with gil:
            starter.search = search
    return 0
