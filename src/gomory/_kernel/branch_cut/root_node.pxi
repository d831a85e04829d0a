# The root of a tree: presolve, a bound for every column, rounds of cuts, and a first solution.

cdef double ASSUMED_GAP = 20  # Times the size of the relaxation's cost and of one of each column.
cdef int MOST_ROUNDS = 60
cdef int INNER_ROUNDS = 5  # In a search that proves nothing.
cdef int MOST_STALLS = 3
cdef double STALL = 0.02  # Of what the rounds have gained so far,
cdef double GAP_STALL = 0.001  # or of the gap.
# Rounding is tried whenever cuts leave this share of the fractional columns.
cdef double FEWER = 0.4
cdef int PURE_DIVES = 2  # With no continuous columns to make up for it, rounding does poorly.
cdef double RESTART_SHARE = 0.2  # Of the integer columns.
cdef int MOST_RESTARTS = 12


@cython.final
cdef class Root:
    cdef Arbiter arbiter
    cdef Subproblem problem
    cdef NodeSolver solver
    cdef Separator separator
    cdef Diver diver
    cdef Mechanisms mechanisms
    cdef bint is_warm  # Its problem comes presolved.
    cdef bint has_guess  # The arbiter still holds the last point's optimum,
    cdef bint has_old_cuts  # and the problem its cuts.
    cdef double cut_gain  # In cost, at the last root that had none.
    cdef int restarts
    cdef Py_ssize_t length  # Of the trail, at the root.
    cdef double cutoff  # When the root was last looked at.

    def __init__(self, NodeSolver solver, Diver diver):
        self.solver, self.arbiter, self.problem = solver, solver.arbiter, solver.problem
        self.diver, self.mechanisms = diver, solver.mechanisms
        self.separator = Separator(self.problem, self.mechanisms)

    cdef int solve(self, int64_t first_work, Budget budget) except -1 nogil:
        """Reduce and strengthen the problem in place, and return the Ruling on it."""
        cdef bint rounds = self.mechanisms & HEURISTICS and not self.restarts
        if not reduce_problem(self, budget):
            return CLOSED
        self.separator.start()
        cdef int ruling = evaluate(self, budget)
        if ruling == OPEN and rounds and not self.is_warm:
            self.diver.round(budget)
        if ruling == OPEN and has_open_ranges(self.problem):
            ruling = bound_all_columns(self, budget)
        if ruling == OPEN and self.mechanisms & ANY_CUTS:
            ruling = add_cuts(self, budget)
        if ruling == OPEN and rounds and find_solution(self, budget.work - first_work, budget):
            ruling = evaluate(self, budget)
        self.length, self.cutoff = self.problem.ranges.length, self.arbiter.cutoff
        return ruling

    cdef int revisit(self, Budget budget) except -1 nogil:
        """The same after a better solution, from the root's ranges."""
        if not self.problem.restrict_cost(self.arbiter.cutoff):
            return CLOSED
        cdef int ruling = evaluate(self, budget)
        self.length, self.cutoff = self.problem.ranges.length, self.arbiter.cutoff
        return ruling

    cdef bint is_restart_due(self) noexcept nogil:
        """Whether enough columns have become fixed to presolve again."""
        cdef int fixed = 0
        cdef int index, column
        for index in range(self.problem.whole_count):
            column = self.problem.wholes[index]
            fixed += self.problem.ranges.lower[column] == self.problem.ranges.upper[column]
        return self.restarts < MOST_RESTARTS and fixed > RESTART_SHARE * self.problem.whole_count


cdef inline bint reduce_problem(Root root, Budget budget) except -1 nogil:
    if root.is_warm:
        return root.problem.restrict_cost(root.arbiter.cutoff) and root.solver.propagate(budget)
    if not presolve(root.problem, root.arbiter.cutoff, True, root.mechanisms, budget):
        return False
    root.problem.lp.perturb(PERTURBATION)
    return True


cdef int evaluate(Root root, Budget budget) except -1 nogil:
    """And tighten its ranges by the reduced costs, which leaves its solution as it is."""
    cdef Split split
    cdef int ruling = root.solver.evaluate(&split, budget)
    if ruling != OPEN and ruling != SPLIT:
        return ruling
    if root.solver.is_proof:
        root.arbiter.publish_bound(root.solver.dual_bound)
    if not (root.solver.fix_by_costs(True) and root.solver.propagate(budget)):
        return CLOSED
    return ruling


cdef inline bint find_solution(Root root, int64_t work, Budget budget) except -1 nogil:
    cdef bint has_improved = False
    cdef int _
    if root.has_guess and not root.arbiter.has_solution:
        has_improved = root.diver.try_last_best(budget)
    has_improved |= root.diver.round(budget)
    for _ in range(PURE_DIVES if root.arbiter.program.pure else not root.arbiter.has_solution):
        has_improved |= root.diver.dive(work, budget)
    return has_improved


cdef double generous_cutoff(Subproblem problem, double cost) noexcept nogil:
    cdef double size = fabs(cost) + 1
    cdef int column
    for column in range(problem.lp.columns):
        size += fabs(problem.lp.cost[column])
    return cost + ASSUMED_GAP * size


cdef int bound_all_columns(Root root, Budget budget) except -1 nogil:
    """That takes a cutoff. Without a solution, a generous one is assumed for now."""
    if root.arbiter.cutoff == INFINITY and root.arbiter.may_hope:
        root.arbiter.assume(generous_cutoff(root.problem, root.solver.cost))
    if root.arbiter.cutoff == INFINITY:
        return OPEN
    if not bound_columns(root.problem, root.arbiter.cutoff, budget):
        return CLOSED
    root.problem.lp.perturb(PERTURBATION)
    return evaluate(root, budget)


cdef int add_cuts(Root root, Budget budget) except -1 nogil:
    """Rounds, for as long as they move the bound."""
    cdef double first = root.solver.cost - (root.cut_gain if root.has_old_cuts else 0)
    cdef int fractional = root.solver.fractional
    cdef int stalls = 0
    cdef double before
    cdef int ruling, _
    for _ in range(MOST_ROUNDS if root.solver.is_proof else INNER_ROUNDS):
        before = root.solver.cost
        if not root.separator.add_cuts(0, budget):
            break
        ruling = evaluate(root, budget)
        root.separator.note_binding_cuts()
        if ruling == OPEN and root.solver.fractional < FEWER * fractional:
            fractional = root.solver.fractional
            if root.mechanisms & HEURISTICS and root.diver.round(budget):
                ruling = evaluate(root, budget)
                stalls = MOST_STALLS if root.is_restart_due() else stalls
        if ruling != OPEN:
            return ruling
        if stalls < MOST_STALLS:
            stalls = stalls + 1 if has_stalled(root, first, before) else 0
        if stalls >= (1 if root.restarts else MOST_STALLS):
            break
    if not root.has_old_cuts:
        root.cut_gain = root.solver.cost - first
    root.separator.pool.shelve_slack_cuts(0)
    return evaluate(root, budget)


cdef inline bint has_stalled(Root root, double first, double before) noexcept nogil:
    cdef double gap = min(root.arbiter.cutoff - first, fabs(first))
    cdef double gain = root.solver.cost - first
    return not root.solver.cost - before > max(STALL * gain, GAP_STALL * gap, 1e-9 * fabs(first))
