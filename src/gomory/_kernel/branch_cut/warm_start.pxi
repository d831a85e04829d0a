# A search that goes on from point to point, with one presolve and the last solution.
#
# Its linear program starts in one of two ways, whichever has been quicker: with the last point's
# cuts, made again from their recipes, or from the last basis without any. A point that turns out
# hard is handed on to the search that starts cold.

# Good cuts gather over several points. So each way has a streak, whose start is not counted.
cdef int STREAK = 8
cdef int UNCOUNTED = 3
cdef double LOOSEST_ASSUMPTION = 1000  # Times what the last point would have assumed.


@cython.final
cdef class WarmStart:
    cdef Arbiter arbiter
    cdef Survey survey  # Or None.
    cdef BranchAndCut search
    cdef Subproblem plain  # It never has cuts.
    cdef RangePresolve presolve
    cdef Tour tour
    cdef MethodTally tally  # Of starts without the last cuts, and with them.
    cdef bint favours_cuts
    cdef int streak
    cdef bint is_whole  # The search was not stopped in the middle of a step.
    cdef double last_cost  # Of the last point's optimum, or infinity.

    def __init__(self, BranchAndCut cold, Survey survey):
        self.arbiter, self.survey, self.last_cost = cold.arbiter, survey, INFINITY
        self.search = BranchAndCut(cold.arbiter, cold.pseudocosts, True, cold.mechanisms)
        self.search.is_warm = True
        equip(self.search)
        self.search.root.separator.keep_recipes()
        self.tour = Tour()
        self.plain = Subproblem(cold.arbiter.scaled, cold.arbiter.base)
        self.plain.allow(cold.mechanisms)
        self.presolve = RangePresolve(cold.arbiter.base, self.plain, cold.mechanisms)

    cdef int begin(self, Budget budget) except -1 nogil:
        """At a point that the presolve has been shown. Returns the Progress."""
        cdef bint is_kept = self.is_whole and self.presolve.is_valid and suits_assumption(self)
        self.is_whole = False
        reset(self.search, budget.work)
        self.arbiter.begin(budget)
        note_use(WARM_START)
        if not is_kept and not reduce_for_range(self, budget):
            return HANDED_ON
        if self.presolve.cutoff < self.arbiter.cutoff:
            self.arbiter.assume(self.presolve.cutoff)
        self.search.root.has_old_cuts = is_kept and renews_cuts(self)
        if not (start_with_cuts if self.search.root.has_old_cuts else start_plain)(self, budget):
            self.is_whole = is_kept
            return HANDED_ON if self.arbiter.drop_assumption() else FINISHED
        self.search.root.has_guess = self.last_cost < INFINITY
        return AT_ROOT

    cdef void note_work(self, double work) noexcept nogil:
        """That its last point took."""
        self.streak = (self.streak + 1) % STREAK
        if not 0 < self.streak <= UNCOUNTED or self.search.mechanisms & EAGER:
            record_method(&self.tally, self.search.root.has_old_cuts, work)


cdef inline bint renews_cuts(WarmStart warm) noexcept nogil:
    if not warm.search.mechanisms & RECIPES:
        return False
    if warm.search.mechanisms & EAGER:
        return warm.tally.uses[True] <= 2 * warm.tally.uses[False]
    if not warm.streak:
        warm.favours_cuts = pick_method(&warm.tally)
    return warm.favours_cuts


cdef bint start_with_cuts(WarmStart warm, Budget budget) except -1 nogil:
    """False if the point has no solution, like the next."""
    if not warm.presolve.move_to_point(warm.search.problem, budget):
        return False
    warm.search.root.separator.recipes.renew_cuts(budget)
    warm.search.problem.follow_ranges()
    reoptimise(warm.search.problem.lp, PERTURBATION, budget)
    return True


cdef bint start_plain(WarmStart warm, Budget budget) except -1 nogil:
    if not warm.presolve.move_to_point(warm.plain, budget):
        return False
    warm.plain.follow_ranges()
    if warm.arbiter.program.varies & OWN_PROGRAM or not warm.plain.lp.is_placed:
        warm.plain.lp.perturb(PERTURBATION)
    warm.plain.lp.solve(INFINITY, pivot_limit(warm.plain.lp), budget)
    warm.search.root.separator.recipes.clear()
    warm.search.problem.load(warm.plain)
    warm.search.problem.lp.take_solve(warm.plain.lp)
    warm.search.problem.survey()
    spend(budget, 15 * <int64_t>entry_count(warm.plain.matrix))
    return True


cdef bint reduce_for_range(WarmStart warm, Budget budget) except -1 nogil:
    """A survey of the points to come spares it many new starts."""
    cdef double now, scale
    cdef int row, columns = warm.arbiter.program.columns
    for row in range(0 if warm.survey is None else warm.arbiter.program.rows):
        if warm.survey.varies[row]:
            now = approximate(warm.arbiter.point.b[row], 1)
            scale = ldexp(1, warm.arbiter.scaled.shift[columns + row])
            warm.presolve.expect(
                row, scale * (now - warm.survey.least[row]), scale * (warm.survey.most[row] - now)
            )
    return warm.presolve.reduce(assumption_for_range(warm, budget), budget)


cdef double assumption_for_range(WarmStart warm, Budget budget) except? -1 nogil:
    if warm.arbiter.program.varies & OWN_PROGRAM:
        return INFINITY
    warm.arbiter.solve_root(budget)
    if warm.arbiter.first_status != LP_OPTIMAL:
        return INFINITY
    return generous_cutoff(warm.arbiter.base, warm.arbiter.base.lp.objective)


cdef bint suits_assumption(WarmStart warm) noexcept nogil:
    """Whether the last point's optimum was within it, and not by very far."""
    cdef double cost = warm.last_cost, room = warm.presolve.cutoff - cost
    return warm.presolve.cutoff == INFINITY or cost == INFINITY or (
        0 < room < LOOSEST_ASSUMPTION * (generous_cutoff(warm.arbiter.base, cost) - cost)
    )
