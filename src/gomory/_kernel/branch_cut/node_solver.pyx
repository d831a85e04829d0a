"""One node: solve its linear program in floats, close it with a safe bound, or ask the arbiter."""

cimport cython
from libc.math cimport INFINITY, fabs, floor, fmod

from gomory._kernel.base.budget cimport Budget, spend
from gomory._kernel.base.mechanisms cimport FIXING, GUIDE, PROPAGATION
from gomory._kernel.branch_cut.arbiter cimport BEYOND_FLOATS, CLOSED, OPEN, Arbiter, Split
from gomory._kernel.presolve.ranges cimport CONTINUOUS
from gomory._kernel.presolve.subproblem cimport Subproblem
from gomory._kernel.sparse.dual_simplex cimport NO_POINT, OPTIMUM, TOO_COSTLY, pivot_limit
from gomory._kernel.sparse.matrix cimport ROUNDING

cdef double MARGIN = 1e-7  # Past the cutoff, so that the proof has something to lose.
cdef double FEW_UNITS = 10
cdef double LARGEST_WHOLE = 1e9  # Beyond this a float cannot tell whether a value is whole.


@cython.final
cdef class NodeSolver:
    def __init__(self, Arbiter arbiter, Subproblem problem, bint is_proof, int mechanisms):
        self.arbiter, self.problem, self.is_proof, self.mechanisms = (
            arbiter, problem, is_proof, mechanisms
        )

    cdef int evaluate(self, Split *split, Budget budget) except -1 nogil:
        """Return the Ruling at the present ranges."""
        cdef long long limit = pivot_limit(self.problem.lp)
        self.least = -INFINITY
        self.problem.follow_ranges()
        cdef int ending = self.problem.lp.solve(self.lp_cutoff(), limit, budget)
        if ending == TOO_COSTLY:
            if self.is_closed_by(ending, budget):
                return CLOSED
            ending = self.problem.lp.solve(INFINITY, limit, budget)
        if ending != OPTIMUM or not self.mechanisms & GUIDE:
            return CLOSED if self.is_closed_by(ending, budget) else refer(self, split, budget)
        self.measure()
        spend(budget, 100 + 6 * self.problem.lp.columns)
        self.problem.safe.combine(False, budget)
        self.least = self.problem.safe_least()
        if self.fractional < 0:
            return BEYOND_FLOATS if self.is_proof else CLOSED
        if not self.fractional and self.cost < self.arbiter.goal:
            self.arbiter.offer(self.problem, self.problem.lp.state.value, False, budget)
        if self.least > self.arbiter.cutoff:
            return CLOSED
        if not self.fractional or (self.cost >= self.arbiter.goal and self.arbiter.has_solution):
            return refer(self, split, budget)
        return OPEN

    cdef bint is_settled_at_once(self, Budget budget) except -1 nogil:
        """Whether the arbiter's first solve at a point settles it, as it often does in a sweep."""
        cdef Split split
        if self.arbiter.first_ending != OPTIMUM:
            return self.arbiter.first_ending == NO_POINT and self.is_closed_by(NO_POINT, budget)
        self.measure()
        if self.fractional:
            return False
        if self.arbiter.all_whole:
            self.problem.safe.combine(False, budget)
            self.least = self.problem.safe_least()
            self.arbiter.offer(self.problem, self.problem.lp.state.value, False, budget)
            return self.least > self.arbiter.cutoff
        return self.arbiter.settle(self.problem, &split, budget) == CLOSED

    cdef void narrow_rows(self) noexcept nogil:
        """At the root, let a row of whole columns go only as slack as the gap pays for."""
        cdef const double *prices = self.problem.lp.state.reduced + self.problem.lp.columns
        cdef double *low = self.problem.matrix.low
        cdef double *high = self.problem.matrix.high
        cdef double gap = self.arbiter.cutoff - self.least
        cdef double unit, units
        cdef int row
        gap += 4 * ROUNDING * (fabs(self.arbiter.cutoff) + fabs(self.least))
        for row in range(
            self.problem.ranges.rows if self.mechanisms & FIXING and gap < INFINITY else 0
        ):
            unit = self.problem.matrix.unit[row]
            if unit and fabs(prices[row]) > 1e-9 and gap < FEW_UNITS * unit * fabs(prices[row]):
                units = floor(gap / (unit * fabs(prices[row])) * (1 + 8 * ROUNDING))
                if prices[row] > 0 and is_exact_sum(high[row], -units, unit):
                    low[row] = max(low[row], high[row] - units * unit)
                elif prices[row] < 0 and is_exact_sum(low[row], units, unit):
                    high[row] = min(high[row], low[row] + units * unit)
        self.problem.lp.take_limits(0)

    cdef bint propagate(self, Budget budget) except -1 nogil:
        """False if the latest bounds leave no point."""
        return not self.mechanisms & PROPAGATION or self.problem.ranges.propagate(False, budget)

    cdef double lp_cutoff(self) noexcept nogil:
        cdef double cutoff = self.arbiter.cutoff if self.is_proof else self.arbiter.goal
        cutoff -= self.problem.offset
        return cutoff + MARGIN * (fabs(cutoff) + 1)

    cdef bint is_closed_by(self, int ending, Budget budget) except -1 nogil:
        """Whether the last solve, which ended so, proves that nothing wanted is left."""
        if ending != TOO_COSTLY and ending != NO_POINT:
            return False
        if not self.is_proof:
            return True
        self.problem.safe.combine(ending == NO_POINT, budget)
        if ending == NO_POINT:
            return self.problem.safe.least(self.problem.ranges.lower, self.problem.ranges.upper) > 0
        return self.problem.safe_least() > self.arbiter.cutoff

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
        cdef double gap = self.arbiter.cutoff - self.least
        cdef const double *reduced = self.problem.safe.reduced
        cdef double *lower = self.problem.ranges.lower
        cdef double *upper = self.problem.ranges.upper
        cdef double slope, reach, near
        cdef int column, side
        if not (self.mechanisms & FIXING and gap < INFINITY):
            return True
        gap += 4 * ROUNDING * (fabs(self.arbiter.cutoff) + fabs(self.least))
        for column in range(self.problem.lp.columns):
            slope = fabs(reduced[column]) - self.problem.safe.error[column]
            if not slope * (upper[column] - lower[column]) > gap:
                continue
            side = 1 if reduced[column] > 0 else -1
            near, reach = (
                lower[column] if side > 0 else -upper[column], gap / slope * (1 + 4 * ROUNDING)
            )
            if self.problem.ranges.kind[column] != CONTINUOUS:
                reach = near + floor(reach)
            elif all_kinds and reach < 0.5 * (upper[column] - lower[column]):
                reach = near + reach + 1e-7 * (fabs(near) + reach + 1)
            else:
                continue
            if fabs(reach) < 1e15 and not self.problem.ranges.tighten(column, -side, side * reach):
                return False
        return True


cdef inline bint is_exact_sum(double limit, double units, double unit) noexcept nogil:
    return fabs(limit) < 2.0**40 * unit and not fmod(limit + units * unit, unit)


cdef inline int refer(NodeSolver solver, Split *split, Budget budget) except -1 nogil:
    return solver.arbiter.settle(solver.problem, split, budget) if solver.is_proof else CLOSED
