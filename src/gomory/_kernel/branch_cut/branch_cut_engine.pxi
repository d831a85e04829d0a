# Branch and cut as an engine. It gives up on numbers that floats cannot guide it through.
#
# Its cuts and bounds are rounded outwards, so they cannot close a tie. And behind a huge M, floats
# take a switch for whole that is not. Either way, the arbiter has to split nodes. If it often does,
# or the search gives up, a second starts on a formulation whose cuts and bounds are exact. The two
# then take turns, and share the incumbent.

# Even a single optimum is closed by a chain of splits, of up to one for each whole column.
cdef double CHAINS = 1.5
cdef int LEAST_SPLITS = 10
cdef int SPLIT_PART = 20  # Of the nodes.
cdef int64_t SETTLING_WORK = 10_000  # For each entry. An exact formulation takes a few times that.
cdef int RESTART_SPLITS = 3  # Of the second search. It doubles with each start.
cdef int COLD_POINTS = 3  # They show which numbers vary, and how far.
cdef double LEAST_WARM_POINTS = 8
cdef int64_t TURN = 100_000
cdef int EXACT_SHARE = 4  # The second search's work for each unit of the first's.


@cython.final
cdef class BranchCutEngine(Engine):
    cdef BranchAndCut cold  # None until it is wanted,
    cdef WarmStart warm  # like this.
    cdef MethodTally tally  # Of cold and warm starts.
    cdef int64_t points
    # At the point in hand.
    cdef bint started_warm
    cdef int64_t spent
    cdef BranchAndCut search  # One of those two.
    cdef BranchAndCut exact_search  # None until there is one.
    cdef bint is_stuck  # The first search has given up.
    cdef int64_t credit  # The second search's.
    cdef long improvements  # The incumbent's count when that began, or -1.
    cdef bint had_solution
    cdef int starts

    name = "branch and cut"
    rests_on = 0

    cdef int prepare(self) except -1:
        if not self.task.forms.is_small and self.task.caches.survey is None:
            if self.mechanisms & WARM_START and not self.point.program.is_linear:
                self.task.caches.survey = Survey(self.point.size)
        return 0

    cdef int attempt(self, int64_t work, Budget budget) except -1 nogil:
        cdef int64_t before = budget.work
        if self.cold is None or self.exact_search is not None:
            with gil:
                self.exact_search = None
                self.cold = self.cold or search_with(arbiter_of(self.task), self.mechanisms)
        if self.spent:
            record_method(&self.tally, self.started_warm, self.spent)
            if self.started_warm:
                self.warm.note_work(self.spent)
        self.is_stuck, self.improvements, self.starts, self.spent = False, -1, 0, 0
        self.cold.arbiter.take_point()
        if not self.cold.arbiter.scaled.usable:
            return GAVE_UP
        cdef int progress = begin_search(self, budget)
        self.spent = budget.work - before
        return SETTLED if progress == FINISHED else self.resume(work, budget)

    cdef int resume(self, int64_t work, Budget budget) except -1 nogil:
        cdef int64_t before = budget.work
        cdef int attempt = self.take_turns(work, budget)
        self.spent += budget.work - before
        if self.warm is not None and attempt == SETTLED and self.incumbent.found:
            self.warm.last_cost = self.cold.arbiter.proved_cutoff
        return attempt

    cdef int arrange(
        self, Pending *points, int count, Pending *spare, Job job, Budget budget
    ) except -1 nogil:
        return 0 if self.warm is None else self.warm.tour.arrange(points, count, spare, job, budget)

    cdef int take_turns(self, int64_t work, Budget budget) except -1 nogil:
        cdef int64_t before, last_work = budget.work + work
        cdef int progress
        while budget.work < last_work:
            before = budget.work
            if needs_exact_search(self, budget):
                self.search.arbiter.confirm(False, budget)
                with gil:
                    if not start_exact_search(self, budget):
                        return SETTLED
            elif self.exact_search is not None and (self.credit > 0 or self.is_stuck):
                progress = self.exact_search.run(TURN, budget)
                if progress == FINISHED:
                    return SETTLED
                if progress != PAUSED:
                    with gil:
                        self.exact_search = None
                self.credit -= budget.work - before
            elif self.is_stuck:
                return GAVE_UP
            else:
                progress = run_search(self, last_work - before, budget)
                if progress == FINISHED:
                    return SETTLED
                self.is_stuck = progress != PAUSED
                self.credit += EXACT_SHARE * (budget.work - before)
        return UNDECIDED


cdef int begin_search(BranchCutEngine engine, Budget budget) except -1 nogil:
    """Warm or cold, by what has been quicker. Returns the Progress."""
    cdef int progress = HANDED_ON
    engine.points, engine.started_warm = engine.points + 1, False
    if engine.warm is None and may_start_warm(engine):
        with gil:
            engine.warm = WarmStart(engine.cold, engine.task.caches.survey)
    if engine.warm is not None:
        engine.warm.presolve.widen()
        engine.started_warm = engine.mechanisms & EAGER or (
            engine.points > COLD_POINTS and pick_method(&engine.tally)
        )
    if engine.started_warm:
        progress = engine.warm.begin(budget)
    if progress == HANDED_ON:
        use_search(engine, engine.cold)
        engine.cold.begin(budget)
    else:
        use_search(engine, engine.warm.search)
    return progress


cdef inline bint may_start_warm(BranchCutEngine engine) noexcept nogil:
    if not engine.mechanisms & WARM_START or engine.point.program.varies & ENTRIES:
        return False
    return engine.cold.problem is not None and (
        engine.mechanisms & EAGER or engine.task.caches.points >= LEAST_WARM_POINTS
    )


cdef inline int use_search(BranchCutEngine engine, BranchAndCut search) except -1 nogil:
    if engine.search is not search:
        with gil:
            engine.search = search
    return 0


cdef int run_search(BranchCutEngine engine, int64_t work, Budget budget) except -1 nogil:
    """Returns the Progress. A warm search that hands on has either restarted, or proved nothing."""
    if not engine.search.is_warm:
        return engine.search.run(work, budget)
    engine.warm.is_whole = False
    cdef int progress = engine.search.run(work, budget)
    engine.warm.is_whole = True
    if progress != HANDED_ON:
        return progress
    if engine.search.root.restarts:
        start_from(engine.cold, engine.search.problem, engine.search.first_work)
        engine.cold.root.restarts = 1
    else:
        start_from(engine.cold, engine.cold.arbiter.base, engine.search.first_work)
    use_search(engine, engine.cold)
    return PAUSED


cdef BranchAndCut search_with(Arbiter arbiter, Mechanisms mechanisms):
    return BranchAndCut(arbiter, Pseudocosts(arbiter.program.columns), True, mechanisms)


cdef bint needs_exact_search(BranchCutEngine engine, Budget budget) noexcept nogil:
    """Or a new one: a better solution tightens each M, and may be a tie that cuts can close."""
    if not engine.mechanisms & EXACT_CUTS or engine.improvements == engine.incumbent.improvements:
        return False
    if not engine.starts:
        return engine.mechanisms & EAGER or engine.is_stuck or meets_ties(engine.search, budget)
    return not engine.had_solution or (
        engine.exact_search is not None
        and engine.exact_search.arbiter.splits >> min(engine.starts, 40) >= RESTART_SPLITS
    )


cdef inline bint meets_ties(BranchAndCut search, Budget budget) noexcept nogil:
    """Whether the arbiter makes many splits, or takes most of the work."""
    cdef int64_t splits = search.arbiter.splits, work = search.arbiter.settling_work
    if splits > LEAST_SPLITS + CHAINS * search.problem.whole_count:
        if SPLIT_PART * splits > search.node_count:
            return True
    return (
        work > SETTLING_WORK * entry_count(search.arbiter.base.matrix)
        and 2 * work > budget.work - search.first_work
    )


cdef bint start_exact_search(BranchCutEngine engine, Budget budget) except -1:
    """False if no solution is left."""
    note_use(EXACT_CUTS)
    engine.improvements, engine.starts = engine.incumbent.improvements, engine.starts + 1
    engine.had_solution = engine.incumbent.found
    engine.exact_search, engine.credit = None, budget.work - engine.search.first_work
    instance = instance_at(engine.point, engine.incumbent)
    formulation = strengthen(instance, engine.mechanisms, budget, by_dominance=True)
    if engine.incumbent.known is not None:
        follow_dominance(engine.incumbent.known, formulation)
    if formulation.conflict is not None:
        return False
    cdef ScaledProgram scaled = ScaledProgram(formulation.program())
    cdef Arbiter arbiter = Arbiter(scaled, Point(scaled.program), engine.incumbent)
    if scaled.usable:
        engine.exact_search = search_with(arbiter, engine.mechanisms & ~ANY_CUTS)
        arbiter.take_point()
        engine.exact_search.begin(budget)
    return True


cdef int follow_dominance(KnownOptimum known, formulation) except -1:
    for number, derivation in formulation.derivations.items():
        if isinstance(derivation, Dominance):
            entries, limit = formulation.known[number]
            sign = entries[derivation.column]
            if sign * known.x[derivation.column] > limit:
                known.exchange(derivation.column, sign * limit, "a dominated bound")
    return 0
