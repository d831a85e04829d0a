# Branch and cut as an engine. It gives up on numbers that floats cannot guide it through.
#
# Its cuts and bounds are rounded outwards, so they cannot close a tie. And behind a huge M, floats
# take a switch for whole that is not. Either way, the arbiter has to split nodes. If it often does,
# or the search gives up, a second starts on a formulation whose cuts and bounds are exact. The two
# then take turns, and share the incumbent.

# A single optimum may need a chain of splits too, of up to one for each whole column.
cdef double CHAINS = 1.5
cdef int LEAST_SPLITS = 10
cdef int SPLIT_PART = 20  # Of the nodes.
cdef int64_t SETTLING_WORK = 10_000  # For each entry. An exact formulation takes a few times that.
cdef int RESTART_SPLITS = 3  # Of the second search. It doubles with each start.
cdef int64_t TURN = 100_000
cdef int EXACT_SHARE = 4  # The second search's work for each unit of the first's.


@cython.final
cdef class BranchCutEngine(Engine):
    cdef Starter first  # None until it is wanted.
    # At the point in hand.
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
        if self.first is None or self.exact_search is not None:
            with gil:
                self.exact_search = None
                self.first = self.first or Starter(
                    search_with(arbiter_of(self.task), self.mechanisms), self.task.caches
                )
        self.is_stuck, self.improvements, self.starts = False, -1, 0
        self.first.cold.arbiter.take_point()
        if not self.first.cold.arbiter.scaled.usable:
            return GAVE_UP
        return SETTLED if self.first.begin(budget) == FINISHED else self.resume(work, budget)

    cdef int resume(self, int64_t work, Budget budget) except -1 nogil:
        cdef int64_t before = budget.work
        cdef int attempt = self.take_turns(work, budget)
        self.first.note_turn(budget.work - before, attempt == SETTLED and self.incumbent.found)
        return attempt

    cdef int arrange(
        self, Pending *points, int count, Pending *spare, Job job, Budget budget
    ) except -1 nogil:
        if self.first is None or self.first.warm is None:
            return 0
        return self.first.warm.tour.arrange(points, count, spare, job, budget)

    cdef int take_turns(self, int64_t work, Budget budget) except -1 nogil:
        cdef int64_t before, last_work = budget.work + work
        cdef int progress
        while budget.work < last_work:
            before = budget.work
            if needs_exact_search(self, budget):
                self.first.cold.arbiter.confirm(False, budget)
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
                progress = self.first.run(last_work - before, budget)
                if progress == FINISHED:
                    return SETTLED
                self.is_stuck = progress != PAUSED
                self.credit += EXACT_SHARE * (budget.work - before)
        return UNDECIDED


cdef BranchAndCut search_with(Arbiter arbiter, Mechanisms mechanisms):
    return BranchAndCut(arbiter, Pseudocosts(arbiter.program.columns), True, mechanisms)


cdef bint needs_exact_search(BranchCutEngine engine, Budget budget) noexcept nogil:
    """Or a new one: a better solution tightens each M, and may be a tie that cuts can close."""
    if not engine.mechanisms & EXACT_CUTS or engine.improvements == engine.incumbent.improvements:
        return False
    if not engine.starts:
        return (
            engine.mechanisms & EAGER or engine.is_stuck or meets_ties(engine.first.search, budget)
        )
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
    engine.exact_search, engine.credit = None, budget.work - engine.first.search.first_work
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
