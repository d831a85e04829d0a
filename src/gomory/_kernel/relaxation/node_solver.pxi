# One node: solve its linear program in floats, close it with a safe bound, or ask the arbiter.

cdef double MARGIN = 1e-7  # Past the cutoff, so that the proof has something to lose.


@cython.final
cdef class NodeSolver:
    def __init__(self, Arbiter arbiter, Subproblem problem, bint is_proof, Mechanisms mechanisms):
        self.arbiter, self.problem, self.is_proof, self.mechanisms = (
            arbiter, problem, is_proof, mechanisms
        )
        problem.allow(mechanisms)
        arbiter.base.allow(mechanisms)

    cdef int evaluate(self, Split *split, Budget budget) except -1 nogil:
        """Return the Ruling at the present ranges."""
        cdef long long limit = pivot_limit(self.problem.lp)
        self.dual_bound = -INFINITY
        self.problem.follow_ranges()
        cdef int status = self.problem.lp.solve(self.lp_cutoff(), limit, budget)
        if status == LP_CUT_OFF:
            if self.is_closed_by(status, budget):
                return CLOSED
            status = self.problem.lp.solve(INFINITY, limit, budget)
        if status != LP_OPTIMAL or not self.mechanisms & GUIDE:
            return CLOSED if self.is_closed_by(status, budget) else refer(self, split, budget)
        self.measure()
        spend(budget, 100 + 6 * self.problem.lp.columns)
        self.dual_bound = self.safe_bound(budget)
        if self.fractional < 0:
            return BEYOND_FLOATS if self.is_proof else CLOSED
        if not self.fractional and self.cost < self.arbiter.soft_cutoff:
            self.arbiter.offer(self.problem, self.problem.lp.state.value, False, budget)
        if self.dual_bound > self.arbiter.cutoff:
            return CLOSED
        if (
            not self.fractional
            or (self.cost >= self.arbiter.soft_cutoff and self.arbiter.has_solution)
        ):
            if not self.fractional and not isolate(self, budget):
                return CLOSED
            return refer(self, split, budget)
        return OPEN

    cdef bint propagate(self, Budget budget) except -1 nogil:
        """False if the latest bounds leave no point."""
        return not self.mechanisms & PROPAGATION or self.problem.propagate(False, budget)

    cdef double lp_cutoff(self) noexcept nogil:
        cdef double cutoff = self.arbiter.cutoff if self.is_proof else self.arbiter.soft_cutoff
        cutoff -= self.problem.offset
        return cutoff + MARGIN * (fabs(cutoff) + 1)

    cdef bint is_closed_by(self, int status, Budget budget) except -1 nogil:
        """Whether the last solve, which ended so, proves that nothing wanted is left."""
        if status != LP_CUT_OFF and status != LP_INFEASIBLE:
            return False
        if not self.is_proof:
            return True
        if status == LP_CUT_OFF:
            return self.safe_bound(budget) > self.arbiter.cutoff
        self.problem.safe.combine(NULL, self.problem.lp.ray, 1, budget)
        cdef double bound = self.problem.safe.dual_bound(
            self.problem.ranges.lower, self.problem.ranges.upper
        )
        if bound > 0 and holds_optimum(self.problem):
            report_loss("a proof of infeasibility")
        return bound > 0

    cdef double safe_bound(self, Budget budget) except? -1 nogil:
        """By the prices of the last solve."""
        combine_prices(self.problem, budget)
        cdef double bound = self.problem.dual_bound()
        check_bound(self.problem, bound, "a node's safe bound")
        return bound

    cdef void measure(self) noexcept nogil:
        """Set `cost`, and `fractional`, which is negative if floats cannot tell."""
        cdef const double *x = self.problem.lp.state.value
        cdef double cost = self.problem.offset
        cdef double largest = 0
        cdef int index
        for index in range(self.problem.lp.columns):
            cost += self.problem.lp.cost[index] * x[index]
        self.cost, self.fractional = cost, 0
        for index in range(self.problem.whole_count):
            largest = max(largest, fabs(x[self.problem.wholes[index]]))
            self.fractional += is_fractional(x[self.problem.wholes[index]])
        if not largest < LARGEST_WHOLE:
            self.fractional = -1

    cdef bint fix_by_costs(self, bint all_kinds) except -1 nogil:
        """At an open node, let each column move only as far as the gap pays for."""
        cdef bint held = wants_optimum(self.problem, self.arbiter.cutoff)
        return check_step(self.problem, held, "reduced-cost fixing", fix_columns(self, all_kinds))


cdef inline bint fix_columns(NodeSolver solver, bint all_kinds) except -1 nogil:
    cdef double gap = solver.arbiter.cutoff - solver.dual_bound
    cdef const double *reduced = solver.problem.safe.reduced
    cdef double *lower = solver.problem.ranges.lower
    cdef double *upper = solver.problem.ranges.upper
    cdef double slope, reach, near
    cdef int column, side
    if not (solver.mechanisms & FIXING and gap < INFINITY):
        return True
    gap += rounding_error(fabs(solver.arbiter.cutoff) + fabs(solver.dual_bound), 4)
    for column in range(solver.problem.lp.columns):
        slope = fabs(reduced[column]) - solver.problem.safe.error[column]
        if not slope * (upper[column] - lower[column]) > gap:
            continue
        side = 1 if reduced[column] > 0 else -1
        near, reach = lower[column] if side > 0 else -upper[column], raised(gap / slope, 4)
        if solver.problem.ranges.kind[column] != CONTINUOUS:
            reach = near + floor(reach)
        elif all_kinds and reach < 0.5 * (upper[column] - lower[column]):
            reach = near + reach + 1e-7 * (fabs(near) + reach + 1)
        else:
            continue
        if fabs(reach) < 1e15 and not solver.problem.ranges.tighten(column, -side, side * reach):
            return False
    return True


cdef bint isolate(NodeSolver solver, Budget budget) except -1 nogil:
    """At a whole solution, fix what columns it can. False if the node has closed."""
    cdef double tilt = TILT * (1 + fabs(solver.cost))
    cdef bint has_cuts = solver.problem.matrix.rows > solver.problem.ranges.rows, is_left = True
    if not (has_cuts and solver.is_proof and solver.mechanisms & FIXING):
        return True
    solver.arbiter.confirm(False, budget)
    if not solver.arbiter.cutoff - solver.cost < tilt / 2:
        return True
    if solve_tilted(solver.problem, tilt, budget):
        solver.dual_bound = solver.safe_bound(budget)
        is_left = solver.dual_bound <= solver.arbiter.cutoff and solver.fix_by_costs(False)
    solver.problem.lp.perturb(PERTURBATION)
    return is_left


cdef inline int refer(NodeSolver solver, Split *split, Budget budget) except -1 nogil:
    if not solver.is_proof:
        return CLOSED
    cdef int ruling = settle(solver.arbiter, solver.problem, split, budget)
    if ruling == CLOSED and holds_optimum(solver.problem):
        if solver.arbiter.incumbent.is_short_of_known():
            report_loss("the exact solve of a node")
    return ruling
