# Gomory's cutting-plane algorithm, with the lexicographic dual simplex method.
#
# Every pivot lowers the vector of z and the variables with a priority, lexicographically, whichever
# cut caused it, and dropping a cut whose slack is basic leaves that vector alone. Gomory's own cut
# takes its first fractional entry down to a whole number, unless an earlier entry falls. So in a
# bounded region the method ends as long as his cut keeps getting turns. See recession.pxi for
# regions that are not bounded.

cdef int64_t FIRST_TURN = 128  # Cuts that a criterion chooses before Gomory's rule has a turn.


@cython.final
cdef class CuttingPlanes(Owner):
    """Solves one program at any right-hand side, for one thread.

    It asks whether the region is bounded only at a point that has taken `trusting` cuts.
    """

    def __init__(self, Program program, Budget budget, int64_t trusting=512):
        self.program, self.trusting = program, trusting
        self.bound = self.storage.numbers(1)
        self.root, self.work, self.spare = [CutSystem(program) for _ in range(3)]
        self.unbounded = not self.root.start(budget, True, NULL, False)
        if self.unbounded:
            self.root.start(budget, False, NULL, False)
        self.reset(INT64_MAX)

    cdef int reset(self, int64_t limit) except -1 nogil:
        """Begin a new point, which may take `limit` cuts."""
        self.cuts, self.bits, self.limit = 0, 0, limit
        return store(self.bound, NO_BOUND)

    cdef int run(self, CutSystem system, Rule rule, int64_t most, Budget budget) except -1 nogil:
        """Add at most `most` cuts to a lexicographically dual feasible system. Returns a Status.

        `rule` is None for Gomory's rule alone.
        """
        cdef Py_ssize_t mark = pool_mark()
        cdef int outcome = LIMIT
        cdef num bound
        while True:
            if not lexicographic_simplex(system.tableau, budget):
                outcome = INFEASIBLE
                break
            if system is self.work and not self.unbounded:
                bound = floor_div(system.tableau.entries[0], system.tableau.denominator[0])
                if compare(bound, self.bound[0]) < 0:
                    store(self.bound, bound)
            if self.watch:
                self.bits = max(self.bits, system.largest_bits())
            if not take_lexicographic_cut(system):
                outcome = OPTIMAL
                break
            if most == 0 or self.cuts >= self.limit:
                break
            if rule is not None and is_criterions_turn(system.made) and system.can_move():
                rule.choose(system, None, budget)
            if system.cut[0] and not system.can_move():
                outcome = INFEASIBLE
                break
            system.column = 0
            if self.log is not None and system is self.work:
                self.log.pivot(system, budget)
            else:
                system.pivot_on_cut(budget)
            self.cuts += 1
            most -= 1
            pool_release(mark)
        pool_release(mark)
        return outcome

    cdef int solve(self, CutPoint point, Rule rule, Budget budget) except -1 nogil:
        """Return a Status. If it is OPTIMAL, the point holds the answer."""
        if point.is_crossed:
            return INFEASIBLE
        self.work.load(self.root)
        self.work.place(point, NULL)
        cdef int outcome = self.run(self.work, rule, self.trusting, budget)
        if outcome == LIMIT and self.cuts < self.limit:
            return solve_bounded(self, point, rule, budget)
        return conclude(self, outcome, point)

    cdef int read_answer(self, CutPoint point) except -1 nogil:
        cdef Py_ssize_t mark = pool_mark()
        cdef num denominator = self.work.tableau.denominator[0]
        cdef num value
        cdef int variable
        store(point.objective, floor_div(self.work.tableau.entries[0], denominator))
        for variable in range(self.work.originals):
            value = floor_div(self.work.tableau.value(variable), denominator)
            store(&point.values[variable], value)
        pool_release(mark)
        return 0

    def solve_first(self, Batch batch, Rule rule, Budget budget):
        """Solve a batch's first point. Returns a `Status` code and x, which only OPTIMAL fills."""
        cdef CutPoint point = CutPoint(self.program)
        cdef int outcome
        with WideResults():
            with nogil:
                batch.load(0, point)
                self.reset(INT64_MAX)
                outcome = self.solve(point, rule, budget)
        return outcome, to_list(point.values, self.program.columns)

    @property
    def proven_bound(self):
        """What the objective is known not to exceed, even after OutOfTime; or None."""
        return to_python(self.bound[0]) if is_finite(self.bound[0]) else None


cdef inline bint is_criterions_turn(int64_t made) noexcept nogil:
    """The criterion has the first cuts. Then turns alternate, each as long as all before it."""
    return made < FIRST_TURN or (leading_zeros(FIRST_TURN) - leading_zeros(made)) % 2 == 1


cdef int conclude(CuttingPlanes solver, int outcome, CutPoint point) except -1 nogil:
    if outcome != OPTIMAL:
        return outcome
    if solver.unbounded:
        return UNBOUNDED
    solver.read_answer(point)
    return OPTIMAL


cdef int solve_bounded(
    CuttingPlanes solver, CutPoint point, Rule rule, Budget budget
) except -1 nogil:
    """Go on in a way that must end: show that z is bounded below, then bound the rest."""
    cdef int outcome
    if solver.region is None:
        with gil:
            if not solver.unbounded:
                solver.level_set = Recession(solver.program, True, budget)
            solver.region = Recession(solver.program, False, budget)
    if solver.region.root is not None:
        solver.spare.load(solver.region.root)
        solver.spare.place(point, solver.region.dropped)
        outcome = solver.run(solver.spare, None, INT64_MAX, budget)
        if outcome != OPTIMAL or solver.unbounded:
            return conclude(solver, outcome, point)
    if solver.unbounded or solver.level_set.root is None:
        return conclude(solver, solver.run(solver.work, rule, INT64_MAX, budget), point)
    solver.work.load(solver.level_set.root)
    solver.work.place(point, solver.level_set.dropped)
    outcome = conclude(solver, solver.run(solver.work, rule, INT64_MAX, budget), point)
    if outcome == OPTIMAL:
        with gil:
            solver.level_set.lift(point)
    return outcome
