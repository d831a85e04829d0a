# The search for a certificate: a plain tree, in which every leaf is closed by exact multipliers.
#
# The optimum is known, so the order of the nodes does not matter and the search is depth first.
# It makes no deduction other than by branching, since each would have to be written down.

cdef int DEEPEST = 100_000
cdef int CERTIFIER_RELIABILITY = 4


class TooDeep(Exception):
    """Branching on single columns does not seem to end."""


def search_for_certificate(Program program, cutoff, bint is_strict, scribe, Budget budget):
    """Show that no objective is above a cutoff, or if `is_strict` that none reaches it.

    The cutoff is a top and a bottom. Without one, show that nothing is feasible. The scribe is told
    of each step in turn: `assume(column, is_upper, bound)`, then the proof below it, and after both
    sides `unsplit()`. For a `leaf(weights, denominator)`, the variables times their weights add up
    to so many objectives.
    """
    with DefaultFloatMode(), WideResults():
        Certifier(program, cutoff, is_strict, scribe, budget).run()


@cython.final
cdef class Certifier:
    cdef Arbiter arbiter
    cdef Subproblem problem
    cdef NodeSolver solver
    cdef Chooser chooser
    cdef ExactSimplex exact  # Its limits are the node's.
    cdef object cutoff
    cdef bint is_strict
    cdef object scribe
    cdef Budget budget

    def __init__(self, Program program, cutoff, bint is_strict, scribe, Budget budget):
        cdef double cost = INFINITY
        self.cutoff, self.is_strict, self.scribe, self.budget = cutoff, is_strict, scribe, budget
        self.arbiter = lone_arbiter(ScaledProgram(program))
        self.arbiter.take_point()
        self.problem = self.arbiter.base
        self.problem.ranges.rows = 0
        self.problem.lp.perturb(PERTURBATION)
        if cutoff is not None:
            cost = cutoff_above(
                from_python(cutoff[0]), from_python(cutoff[1]), self.arbiter.scaled.objective_shift
            )
            cost += 2 * TIE * (1 + fabs(cost)) * is_strict
        self.arbiter.assume(cost)
        self.solver = NodeSolver(self.arbiter, self.problem, False, 0)
        self.chooser = Chooser(self.solver, Pseudocosts(program.columns))
        self.chooser.reliability = CERTIFIER_RELIABILITY
        load_exactly(self.arbiter)
        self.exact = self.arbiter.exact

    def run(self):
        cdef Py_ssize_t mark = pool_mark()
        cdef list path = []
        cdef Branch branch = None
        while True:
            if (branch := self.examine(branch)) is not None:
                if len(path) == DEEPEST:
                    raise TooDeep
                path.append(branch)
            while branch is None:
                if not path:
                    return
                branch = path[len(path) - 1]
                self.set_limit(branch.column, branch.is_upper, branch.before)
                if branch.is_second:
                    path.pop()
                    self.scribe.unsplit()
                    branch = None
                else:
                    branch.is_second, branch.is_upper = True, not branch.is_upper
            bound = branch.floor + (not branch.is_upper)
            branch.before = self.set_limit(branch.column, branch.is_upper, bound)
            self.scribe.assume(branch.column, branch.is_upper, bound)
            settle_pool(mark, self.budget)

    cdef object set_limit(self, int column, bint is_upper, bound):
        """Return the one that it had. None is no limit."""
        cdef num *slot = self.exact.limits.constants[is_upper] + column
        before = to_python(slot[0]) if is_finite(slot[0]) else None
        store(slot, (2 * is_upper - 1) * NO_BOUND if bound is None else from_python(bound))
        (self.problem.ranges.upper if is_upper else self.problem.ranges.lower)[column] = outward(
            slot[0], 0, 1 - 2 * is_upper
        )
        return before

    cdef Branch examine(self, Branch parent):
        """Close the node, or else return how to split it."""
        cdef int status = LP_UNFINISHED
        cdef Split split
        if self.arbiter.scaled.usable:
            self.problem.follow_ranges()
            with nogil:
                status = self.solve_in_floats(self.solver.lp_cutoff())
            if parent is not None and status != LP_INFEASIBLE and status != LP_UNFINISHED:
                parent.learn(self.chooser.pseudocosts, self.problem.lp.objective)
        if status == LP_OPTIMAL:
            self.solver.measure()
            if self.solver.fractional > 0 and self.solver.cost < self.arbiter.soft_cutoff:
                with nogil:
                    self.chooser.choose(&split, self.budget)
                return Branch(
                    split.column, int(split.floor), split.side < 0, split.fraction,
                    self.problem.lp.objective,
                )
        return self.examine_exactly(status)

    cdef int solve_in_floats(self, double cutoff) except -1 nogil:
        return self.problem.lp.solve(cutoff, pivot_limit(self.problem.lp), self.budget)

    cdef Branch examine_exactly(self, int status):
        suggest_basis(self.problem.lp, self.exact)
        if status == LP_INFEASIBLE:
            if self.exact.proves_infeasible(self.problem.lp.leaving, self.budget):
                return self.close(False)
        elif status != LP_UNFINISHED and self.exact.finds_bound(self.budget) and self.is_closed():
            return self.close(True)
        if self.arbiter.scaled.usable:
            self.problem.lp.perturb(0)
            self.solve_in_floats(INFINITY)
            suggest_basis(self.problem.lp, self.exact)
            self.problem.lp.perturb(PERTURBATION)
        status = self.exact.solve(self.budget)
        if status == LP_INFEASIBLE or (status == LP_OPTIMAL and self.is_closed()):
            return self.close(status == LP_OPTIMAL)
        solution = to_list(self.exact.basis.forms, FIRST_COLUMN + self.problem.lp.columns)
        bottom, best, branch = solution[DENOMINATOR], 0, None
        for column in range(self.problem.lp.columns if status == LP_OPTIMAL else 0):
            whole, rest = divmod(solution[FIRST_COLUMN + column], bottom)
            if self.arbiter.program.integer[column] and min(rest, bottom - rest) > best:
                best, branch = min(rest, bottom - rest), Branch(column, whole, True, 0, 0)
        if branch is None:
            raise ArithmeticError("the answer that was to be certified is not the optimum")
        return branch

    cdef bint is_closed(self) except -1:
        if self.cutoff is None:
            return False
        top, bottom = to_list(self.exact.basis.bound, 2)
        return top * self.cutoff[1] + self.is_strict <= self.cutoff[0] * bottom

    cdef Branch close(self, bint by_objective):
        weights = to_list(self.exact.basis.reduced, self.exact.count + 1)
        denominator = weights.pop()
        self.scribe.leaf(weights, denominator if by_objective else 0)
        return None


@cython.final
cdef class Branch:
    """A split on the way to the node in hand, and the side of it that is being searched."""

    cdef int column
    cdef object floor
    cdef bint is_upper
    cdef bint is_second
    cdef object before  # The limit that this side has replaced.
    cdef double fraction  # As in a Split.
    cdef double cost

    def __init__(self, int column, floor, bint is_upper, double fraction, double cost):
        self.column, self.floor, self.is_upper = column, floor, is_upper
        self.fraction, self.cost = fraction, cost

    cdef void learn(self, Pseudocosts pseudocosts, double cost) noexcept:
        cdef double distance = self.fraction if self.is_upper else 1 - self.fraction
        if self.fraction and cost < INFINITY:
            note_loss(
                pseudocosts, self.column, 1 - 2 * self.is_upper, cost - self.cost,
                max(distance, LEAST_DISTANCE),
            )
