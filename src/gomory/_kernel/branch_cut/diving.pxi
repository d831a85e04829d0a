# Looking for a solution from an open node, which is left as it was. The arbiter checks each.


cdef enum Rule:
    NEAREST
    LENGTH  # Round the costly way, where that costs least for each row that it serves.
    LOSSES
    GUIDED  # Towards the incumbent.
    RULES


@cython.final
cdef class Diver(Owner):
    cdef NodeSolver solver
    cdef Subproblem problem
    cdef Arbiter arbiter
    cdef Pseudocosts pseudocosts
    cdef Snapshot snapshot
    cdef double *x
    cdef int dives

    def __init__(self, NodeSolver solver, Pseudocosts pseudocosts):
        self.solver, self.problem, self.arbiter = solver, solver.problem, solver.arbiter
        self.pseudocosts = pseudocosts
        self.x = take_doubles(self.storage, self.problem.lp.most_columns)

    cdef bint round(self, Budget budget) except -1 nogil:
        """Round each column the way that fewer rows object to. True on a better solution."""
        cdef const double *values = self.problem.lp.state.value
        cdef const int *locks = self.problem.locks
        cdef Py_ssize_t length = self.problem.ranges.length
        cdef bint feasible = True
        cdef int index, column, side
        cdef double value
        note_use(HEURISTICS)
        for index in range(self.problem.whole_count):
            column = self.problem.wholes[index]
            value = values[column]
            if feasible and fabs(value - rint(value)) > 1e-9:
                side = 1 if value - floor(value) > 0.5 else -1
                if (locks[2 * column] == 0) != (locks[2 * column + 1] == 0):
                    side = 1 if locks[2 * column] else -1
                feasible = (
                    step(self, column, value, side, budget)
                    or step(self, column, value, -side, budget)
                )
        for column in range(self.problem.lp.columns):
            self.x[column] = within(self, column, values[column])
        self.problem.ranges.undo(length)
        spend(budget, 10 * self.problem.lp.columns)
        return feasible and self.arbiter.offer(self.problem, self.x, True, budget)

    cdef bint try_last_best(self, Budget budget) except -1 nogil:
        """The arbiter's best solution at an earlier point, brought within the ranges."""
        cdef int column
        for column in range(self.problem.lp.columns):
            self.x[column] = within(self, column, self.arbiter.best[self.problem.origin[column]])
        return self.arbiter.offer(self.problem, self.x, True, budget)

    cdef bint dive(self, long long work, Budget budget) except -1 nogil:
        """Round one column at a time and solve again, by the next rule in turn."""
        cdef Py_ssize_t length = self.problem.ranges.length
        cdef long long last_work = budget.work + work
        cdef int rule = self.dives % (RULES if self.arbiter.has_solution else GUIDED)
        cdef bint improved = False
        cdef Py_ssize_t before
        cdef int column, side
        cdef double value
        self.dives += 1
        self.problem.lp.save(&self.snapshot)
        while budget.work < last_work:
            column = pick(self, rule, &side)
            if column < 0:
                improved = self.arbiter.offer(
                    self.problem, self.problem.lp.state.value, True, budget
                )
                break
            value, before = self.problem.lp.state.value[column], self.problem.ranges.length
            if not (step(self, column, value, side, budget) and is_solved(self, budget)):
                self.problem.ranges.undo(before)
                if not (step(self, column, value, -side, budget) and is_solved(self, budget)):
                    break
        self.problem.ranges.undo(length)
        self.problem.follow_ranges()
        self.problem.lp.restore(&self.snapshot)
        return improved


cdef inline double within(Diver diver, int column, double value) noexcept nogil:
    return max(diver.problem.ranges.lower[column], min(value, diver.problem.ranges.upper[column]))


cdef bint step(Diver diver, int column, double value, int side, Budget budget) except -1 nogil:
    """Round a column one way. If that proves impossible, nothing is changed."""
    cdef Py_ssize_t length = diver.problem.ranges.length
    if diver.problem.ranges.tighten(column, side, floor(value) + (side > 0)):
        if diver.problem.propagate(False, budget):
            return True
    diver.problem.ranges.undo(length)
    return False


cdef inline bint is_solved(Diver diver, Budget budget) except -1 nogil:
    diver.problem.follow_ranges()
    spend(budget, 8 * diver.problem.whole_count)
    return (
        diver.problem.lp.solve(
            diver.arbiter.soft_cutoff - diver.problem.offset, 500, budget
        ) == LP_OPTIMAL
    )


cdef int pick(Diver diver, int rule, int *side) noexcept nogil:
    """The fractional column with the least score, or -1."""
    cdef double best = INFINITY
    cdef double value, fraction, score, down, up
    cdef int chosen = -1
    cdef int index, column, way
    for index in range(diver.problem.whole_count):
        column = diver.problem.wholes[index]
        value = diver.problem.lp.state.value[column]
        if not is_fractional(value):
            continue
        fraction = value - floor(value)
        if rule == NEAREST:
            way = 1 if fraction > 0.2 else -1
            score = 1 - fraction if way > 0 else 1 + fraction
        elif rule == LENGTH:
            way = 1 if diver.problem.lp.cost[column] >= 0 else -1
            score = (1 - fraction if way > 0 else fraction) * (
                fabs(diver.problem.lp.cost[column]) + 1e-3
            )
            score /= column_at(diver.problem.matrix, column).length + 1
        elif rule == LOSSES:
            down = fraction * loss_of(diver.pseudocosts, diver.problem.origin[column], -1) + 1e-9
            up = (1 - fraction) * loss_of(diver.pseudocosts, diver.problem.origin[column], 1) + 1e-9
            way, score = 1 if up < down else -1, min(up, down) / max(up, down)
        else:
            way = 1 if diver.arbiter.best[diver.problem.origin[column]] > value else -1
            score = 1 - fraction if way > 0 else fraction
        if score < best:
            best, chosen, side[0] = score, column, way
    return chosen
