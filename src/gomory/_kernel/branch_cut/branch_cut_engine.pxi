# Branch and cut as an engine. It gives up on numbers that floats cannot guide it through.
#
# Its cuts and bounds are rounded outwards, so they cannot close a tie. And behind a huge M, floats
# take a switch for whole that is not. Either way, the arbiter has to split nodes. If it often does,
# or the search gives up, a second starts on a formulation whose cuts and bounds are exact. The two
# then take turns, and share the incumbent.

cdef int LEAST_SPLITS = 3
cdef int SPLIT_PART = 50  # Of the nodes.
cdef int64_t TURN = 100_000
cdef int EXACT_SHARE = 4  # The second search's work for each unit of the first's.


@cython.final
cdef class BranchCutEngine(Engine):
    cdef BranchAndCut search  # None until it is wanted.
    # At the point in hand.
    cdef BranchAndCut exact_search  # None until there is one.
    cdef bint is_stuck  # The first search has given up.
    cdef int64_t credit  # The second search's.
    cdef long improvements  # The incumbent's count when that began, or -1.
    cdef bint had_solution
    cdef int starts

    name = "branch and cut"
    rests_on = 0

    cdef int attempt(self, int64_t work, Budget budget) except -1 nogil:
        if self.search is None or self.exact_search is not None:
            with gil:
                self.exact_search = None
                self.search = self.search or search_with(arbiter_of(self.task), self.mechanisms)
        self.is_stuck, self.improvements, self.starts = False, -1, 0
        self.search.arbiter.take_point()
        if not self.search.arbiter.scaled.usable:
            return GAVE_UP
        self.search.begin(budget)
        return self.resume(work, budget)

    cdef int resume(self, int64_t work, Budget budget) except -1 nogil:
        cdef int64_t before, last_work = budget.work + work
        cdef int progress
        while budget.work < last_work:
            before = budget.work
            if needs_exact_search(self):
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
                progress = self.search.run(last_work - before, budget)
                if progress == FINISHED:
                    return SETTLED
                self.is_stuck = progress != PAUSED
                self.credit += EXACT_SHARE * (budget.work - before)
        return UNDECIDED


cdef BranchAndCut search_with(Arbiter arbiter, int mechanisms):
    return BranchAndCut(arbiter, Pseudocosts(arbiter.program.columns), True, mechanisms)


cdef bint needs_exact_search(BranchCutEngine engine) noexcept nogil:
    """Or a new one: a better solution tightens each M, and may be a tie that cuts can close."""
    if not engine.mechanisms & EXACT_CUTS or engine.improvements == engine.incumbent.improvements:
        return False
    if engine.starts and not engine.had_solution:
        return True
    if engine.starts:
        return engine.exact_search is not None and meets_ties(engine.exact_search, engine.starts)
    return engine.mechanisms & EAGER or engine.is_stuck or meets_ties(engine.search, 0)


cdef inline bint meets_ties(BranchAndCut search, int starts) noexcept nogil:
    return search.arbiter.splits >= max(
        <int64_t>LEAST_SPLITS << min(starts, 40), search.node_count // SPLIT_PART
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
