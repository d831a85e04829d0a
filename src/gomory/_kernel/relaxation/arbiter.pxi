# The exact side of the search: it alone accepts solutions, and it decides what floats cannot.
#
# It works on the program itself, and takes nothing from a subproblem but bounds on integer columns.
# So a tie is proved without the cuts of floats, each of which has been loosened by its rounding.

cdef double LARGEST_COST = LARGEST_SAFE * LARGEST_SAFE
cdef double HOPE_MARGIN = 1e-7
cdef double BASE_PERTURBATION = 1e-7
cdef int CONFIRMING_PATIENCE = 10


# What a variable does in a basis of the floats.
cdef enum:
    BASIC
    AT_LOWER
    AT_UPPER
    AT_ZERO  # A column, whether or not that is one of its bounds.


@cython.final
cdef class Arbiter(Owner):
    def __init__(self, ScaledProgram scaled, Point point, Incumbent incumbent):
        cdef int count = scaled.program.columns + scaled.program.rows
        cdef int column
        self.program, self.scaled, self.incumbent = scaled.program, scaled, incumbent
        self.point, self.base = point, Subproblem(scaled)
        self.base.point = point
        self.node_lower = self.storage.numbers(3 * <Py_ssize_t>count)
        self.node_upper, self.rounded = self.node_lower + count, self.node_lower + 2 * count
        self.best = take_doubles(self.storage, 2 * self.program.columns)
        self.trial = self.best + self.program.columns
        self.changes, self.edition = ROWS | BOUNDS, point.edition
        for column in range(count):
            set_bounds(self, column)
        for column in range(self.program.columns):
            self.base.ranges.kind[column] = INTEGER if self.program.integer[column] else CONTINUOUS
        self.base.survey()
        # A column that one point has shut need not jump to a bound when the next opens it.
        self.base.lp.rests_at_zero = self.program.is_linear and self.program.bound_count

    cdef int take_point(self) except -1 nogil:
        """Give the base whatever has changed. `scaled.usable` then says if floats serve."""
        cdef int index
        if not self.program.varies & OWN_PROGRAM:
            self.point.notice()
        cdef int changes = changes_since(self.point, &self.edition)
        self.changes |= changes & (ROWS | BOUNDS)
        self.point.find_row_bounds()
        for index in range(self.program.rows if self.changes & ROWS else 0):
            update_bounds(self, self.program.columns + index)
        for index in range(self.program.bound_count if self.changes & BOUNDS else 0):
            update_bounds(self, self.program.places[index] // 2)
        changes &= self.program.varies | COSTS * (self.program.varies & OWN_PROGRAM != 0)
        if changes & ENTRIES:
            self.scaled.take_entries()
            self.base.take_entries()
        if changes & (ENTRIES | COSTS):
            self.scaled.take_costs()
            memcpy(self.base.lp.cost, self.scaled.cost, self.program.columns * sizeof(double))
            self.changes |= COSTS | changes
        return 0

    cdef int begin(self, Budget budget) except -1 nogil:
        """After `take_point`, start a search with what the incumbent holds."""
        cdef Py_ssize_t mark = pool_mark()
        classify_columns(self)
        if self.incumbent.known is not None or self.base.known is not None:
            take_known_optimum(self)
        settle_pool(mark, budget)
        self.improvements, self.hopeful_since, self.has_solution, self.may_hope = (
            -1, -1, False, True
        )
        self.cutoff = self.proved_cutoff = self.soft_cutoff = INFINITY
        self.splits = self.settling_work = 0
        return self.read_incumbent()

    cdef int solve_root(self, Budget budget) except -1 nogil:
        """Solve the base at the point from the last basis, unless that has been done."""
        cdef bint was_optimal = self.at_root and self.first_status == LP_OPTIMAL
        cdef int changes = self.changes
        if self.at_root and not changes:
            return 0
        cdef bint is_warm = was_optimal and self.program.is_linear
        if is_warm and (changes & COSTS or self.base.lp.is_perturbed):
            self.base.lp.perturb(0)  # Few pivots are needed, and perturbed costs would add some.
        elif self.at_root and changes & COSTS:
            self.base.lp.perturb(BASE_PERTURBATION)
        self.restore_base()
        self.at_root, self.changes, self.solved_changes = False, 0, changes
        self.first_status = LP_UNFINISHED
        if changes == COSTS and was_optimal and improve(self.base.lp, budget):
            self.first_status = LP_OPTIMAL
        elif is_warm:
            self.first_status = self.base.lp.solve(INFINITY, 100 + self.base.lp.count, budget)
        if self.first_status == LP_UNFINISHED:
            if not self.base.lp.is_perturbed:
                self.base.lp.perturb(BASE_PERTURBATION)
            self.first_status = self.base.lp.solve(INFINITY, pivot_limit(self.base.lp), budget)
        self.at_root = self.first_status != LP_UNFINISHED
        return spend(budget, 40 * <int64_t>self.program.rows + 4 * self.program.columns)

    cdef int start_from(self, const char *states) except -1 nogil:
        """Give the base another basis: for each variable, what it does."""
        cdef int variable
        self.restore_base()
        for variable in range(self.base.lp.count):
            self.base.lp.state.is_basic[variable] = states[variable] == BASIC
            self.base.lp.state.side[variable] = -1 if states[variable] == AT_UPPER else 1
            self.base.lp.state.value[variable] = states[variable] != AT_ZERO
        self.base.lp.is_factored = self.base.lp.has_solution = False
        self.changes |= BOUNDS
        return 0

    cdef int restore_base(self) except -1 nogil:
        """Give the base the point's own bounds again, and the basis that it had with them."""
        cdef Py_ssize_t size = self.program.columns * sizeof(double)
        if not self.at_root:
            memcpy(self.base.lp.lower, self.base.ranges.lower, size)
            memcpy(self.base.lp.upper, self.base.ranges.upper, size)
            self.base.lp.take_limits(0)
            if self.root.bytes:
                self.base.lp.restore(&self.root)
            self.base.lp.perturb(BASE_PERTURBATION)
            self.at_root, self.changes = True, self.changes | BOUNDS
        return 0

    cdef int read_incumbent(self) except -1 nogil:
        cdef num top = self.incumbent.cutoff.numerator
        cdef num bottom = self.incumbent.cutoff.denominator
        cdef double cost
        cdef int column
        if not self.incumbent.has_cutoff or self.improvements == self.incumbent.improvements:
            return 0
        self.improvements = self.incumbent.improvements
        if self.step:
            top, bottom = add(floor_div(top, bottom), 1), 1
        cost = self.proved_cutoff = cutoff_above(top, bottom, self.scaled.objective_shift)
        if self.base.known is not None and self.incumbent.is_short_of_known():
            if not self.base.known.costs_at_most(cost):
                report_loss("the incumbent's cutoff")
        if cost < self.cutoff:
            self.assume(cost)
            self.hopeful_since = -1
        if self.hopeful_since < 0 and self.incumbent.found:
            self.has_solution, self.finds = True, self.finds + 1
            for column in range(self.program.columns):
                if self.program.integer[column]:
                    self.best[column] = approximate(
                        self.incumbent.x[column], self.incumbent.value.denominator
                    )
        return 0

    cdef void assume(self, double cutoff) noexcept nogil:
        """Want only solutions that cost no more than this."""
        cdef double tie = TIE * (1 + fabs(cutoff))
        self.cutoff = cutoff
        self.soft_cutoff = (
            cutoff + 0.01 * self.step
            if self.step > 1000 * tie or cutoff == INFINITY
            else cutoff - tie
        )

    cdef bint drop_assumption(self) except -1 nogil:
        """After a search: True if it rested on a cutoff that no solution has borne out."""
        if not self.cutoff < self.proved_cutoff:
            return False
        self.publish_bound(self.cutoff)
        self.assume(self.proved_cutoff)
        self.has_solution, self.may_hope = self.incumbent.found, False
        self.restore_base()
        return True

    cdef double round_up(self, double bound) noexcept nogil:
        """Raise a bound to the next cost that an optimum can have. The step is a power of two."""
        if not fabs(bound) < 2.0**52 * self.step:  # It is a multiple already, or there is no step.
            return bound
        return ceil(bound / self.step) * self.step

    cdef int publish_bound(self, double bound) except -1 nogil:
        """Tell the incumbent that nothing better than itself costs less."""
        cdef int exponent
        if self.cutoff < self.proved_cutoff:
            bound = min(bound, self.cutoff)
        if not fabs(bound) < INFINITY:
            return 0
        cdef num top = from_machine(<int64_t>ldexp(frexp(-bound, &exponent), 53))
        exponent -= 53 + self.scaled.objective_shift
        if exponent >= 0:
            top, exponent = mul(top, power_of_two(exponent)), 0
        elif exponent < -40:  # Round up, so that it stays narrow.
            top, exponent = add(floor_div(top, power_of_two(-40 - exponent)), 1), -40
        return self.incumbent.tighten_bound(top, power_of_two(-exponent), "the least open node")

    cdef bint offer(
        self, Subproblem problem, const double *x, bint may_wait, Budget budget
    ) except -1 nogil:
        """Round the integer columns, complete them exactly, and keep that if it is better.

        If it `may_wait`, it can stay a hope for now, in case a better one comes. Its cost is
        assumed.
        """
        cdef Py_ssize_t mark = pool_mark()
        cdef long before = self.finds
        cdef int column
        memcpy(self.trial, problem.held, self.program.columns * sizeof(double))
        for column in range(problem.matrix.columns):
            self.trial[problem.origin[column]] = x[column]
        spend(budget, 10 * self.program.columns + 3 * entry_count(self.base.matrix))
        if self.all_whole and is_whole_solution(self, self.trial):
            self.incumbent.offer(self.rounded, 1)
        elif not self.program.pure and solve_with(self, self.trial, budget):
            if self.base.lp.objective < self.soft_cutoff or not self.has_solution:
                complete(self, may_wait and self.may_hope and self.exact_work > 0, budget)
        self.read_incumbent()
        settle_pool(mark, budget)
        return self.finds != before

    cdef int confirm(self, bint if_due, Budget budget) except -1 nogil:
        """Complete a hopeful solution exactly. It is due once the wait has cost far more."""
        cdef Py_ssize_t mark = pool_mark()
        cdef int64_t since = self.hopeful_since
        if since < 0 or (if_due and budget.work - since < CONFIRMING_PATIENCE * self.exact_work):
            return 0
        self.hopeful_since = -1
        if solve_with(self, self.best, budget):
            complete(self, False, budget)
        self.read_incumbent()
        return settle_pool(mark, budget)

    cdef int solve_relaxation(self, Budget budget) except -1 nogil:
        """Return the LpStatus at the point. The caller may then change `exact` and the base."""
        load_node(self, self.base, NULL)
        if is_infeasible(self, solve_base(self, budget), budget):
            return LP_INFEASIBLE
        return self.exact.solve(budget)


cdef Arbiter arbiter_of(Task task):
    """The engines of one thread share it, and so the basis of its last solve."""
    if Arbiter not in task.kept:
        task.kept[Arbiter] = Arbiter(task.forms.in_floats(), task.point, task.incumbent)
    return task.kept[Arbiter]


cdef Arbiter lone_arbiter(ScaledProgram scaled):
    """One that serves no engine. Store the right-hand sides in its point."""
    return Arbiter(scaled, Point(scaled.program), Incumbent(scaled.program))


cdef double cutoff_above(num top, num bottom, int shift) except? -1 nogil:
    """No less than the cost that goes with the objective `top / bottom`, whatever its size."""
    cdef double cost = max(-scaled_quotient(top, bottom, shift), -LARGEST_COST)
    return raised(cost, 4) + UNDERFLOW if cost < LARGEST_COST else INFINITY


cdef inline int update_bounds(Arbiter arbiter, int variable) except -1 nogil:
    """A node may have changed those of an integer column."""
    if (
        arbiter.node_lower[variable] != arbiter.point.lower[variable]
        or arbiter.node_upper[variable] != arbiter.point.upper[variable]
        or (variable < arbiter.program.columns and arbiter.program.integer[variable])
    ):
        set_bounds(arbiter, variable)
    return 0


cdef inline int set_bounds(Arbiter arbiter, int variable) except -1 nogil:
    cdef num lower = arbiter.point.lower[variable], upper = arbiter.point.upper[variable]
    store(arbiter.node_lower + variable, lower)
    store(arbiter.node_upper + variable, upper)
    cdef double low = outward(lower, arbiter.scaled.shift[variable], 1)
    cdef double high = outward(upper, arbiter.scaled.shift[variable], -1)
    cdef int row = variable - arbiter.program.columns
    if row < 0:
        arbiter.base.lp.lower[variable] = arbiter.base.ranges.lower[variable] = low
        arbiter.base.lp.upper[variable] = arbiter.base.ranges.upper[variable] = high
    else:
        arbiter.base.matrix.low[row], arbiter.base.lp.upper[variable] = low, -low
        arbiter.base.matrix.high[row], arbiter.base.lp.lower[variable] = high, -high
    return 0


cdef int classify_columns(Arbiter arbiter) except -1 nogil:
    """Such a column is an implied integer if it also divides the limits of its rows."""
    cdef int columns = arbiter.program.columns
    cdef const int *start = arbiter.scaled.matrix.column_start
    cdef char *kinds = arbiter.base.ranges.kind
    cdef int column, entry, row
    cdef num own, low, high
    arbiter.step, arbiter.all_whole = ldexp(1, arbiter.scaled.objective_shift), True
    for column in range(columns):
        if kinds[column] == INTEGER:
            continue
        kinds[column] = IMPLIED_INTEGER if arbiter.scaled.may_be_implied[column] else CONTINUOUS
        for entry in range(
            start[column], start[column + 1] if kinds[column] == IMPLIED_INTEGER else 0
        ):
            own = llabs(arbiter.program.column_values[entry])
            row = columns + arbiter.scaled.matrix.column_row[entry]
            low, high = arbiter.point.lower[row], arbiter.point.upper[row]
            if (is_finite(low) and mod(low, own)) or (is_finite(high) and mod(high, own)):
                kinds[column] = CONTINUOUS
        if kinds[column] == CONTINUOUS:
            arbiter.all_whole = False
            if arbiter.program.objective[column]:
                arbiter.step = 0
    return 0


cdef int take_known_optimum(Arbiter arbiter) except -1 with gil:
    """Only some optimum has its implied integers whole, so the known one is rounded to match."""
    cdef ScaledOptimum known = None
    cdef int column
    if arbiter.incumbent.known is not None:
        known = ScaledOptimum(arbiter.incumbent.known, arbiter.scaled)
        for column in range(arbiter.program.columns):
            if arbiter.base.ranges.kind[column] == IMPLIED_INTEGER and known.x[column] % 1:
                known.exchange(column, known.x[column] // 1, "an implied integer")
    arbiter.base.known = known
    return check_step(arbiter.base, known is not None, "rounding the model to floats", True)


cdef bint load_node(Arbiter arbiter, Subproblem problem, const double *x) except -1 nogil:
    """Give the integer columns a problem's ranges, or else the values `x`. False if they cross."""
    cdef int own = 0
    cdef int column
    cdef double low, high
    cdef num lower, upper
    if arbiter.at_root:
        arbiter.base.lp.save(&arbiter.root)
        arbiter.at_root = False
    for column in range(arbiter.program.columns):
        low = high = problem.held[column]
        if own < problem.matrix.columns and problem.origin[own] == column:
            low = rint(x[own]) if x else problem.ranges.lower[own]
            high = low if x else problem.ranges.upper[own]
            own += 1
        if arbiter.program.integer[column]:
            lower, upper = arbiter.point.lower[column], arbiter.point.upper[column]
            if x and not fabs(low) < 2.0**53:
                return False
            if fabs(low) < 2.0**53 and compare(from_machine(<int64_t>low), lower) > 0:
                lower = from_machine(<int64_t>low)
            if fabs(high) < 2.0**53 and compare(from_machine(<int64_t>high), upper) < 0:
                upper = from_machine(<int64_t>high)
            if compare(lower, upper) > 0:
                return False
            store(&arbiter.node_lower[column], lower)
            store(&arbiter.node_upper[column], upper)
            arbiter.base.lp.lower[column] = outward(lower, 0, 1)
            arbiter.base.lp.upper[column] = outward(upper, 0, -1)
    return True


cdef bint is_whole_solution(Arbiter arbiter, const double *x) except -1 nogil:
    """Whether these values of all columns are feasible once rounded. They are left in `rounded`."""
    cdef int column
    for column in range(arbiter.program.columns):
        if not fabs(x[column]) < 2.0**52:
            return False
        store(
            &arbiter.rounded[column], from_machine(<int64_t>(x[column] + copysign(0.5, x[column])))
        )
    return arbiter.point.admits(arbiter.rounded, 1)


cdef bint solve_with(Arbiter arbiter, const double *x, Budget budget) except -1 nogil:
    """Whether the base seems to have an optimum with the integer columns rounded from these."""
    spend(budget, 20 * arbiter.program.columns)
    return load_node(arbiter, arbiter.base, x) and solve_base(arbiter, budget) == LP_OPTIMAL


cdef int complete(Arbiter arbiter, bint waits, Budget budget) except -1 nogil:
    """The base has been solved with its integer columns fixed."""
    cdef const double *x = arbiter.base.lp.state.value
    cdef double cost = arbiter.base.lp.objective
    cdef double margin = HOPE_MARGIN * (1 + fabs(cost))
    cdef int64_t before = budget.work
    if arbiter.all_whole and is_whole_solution(arbiter, x):
        return arbiter.incumbent.offer(arbiter.rounded, 1)
    if waits and not arbiter.all_whole:
        memcpy(arbiter.best, x, arbiter.program.columns * sizeof(double))
        arbiter.has_solution, arbiter.finds, arbiter.hopeful_since = True, arbiter.finds + 1, before
        margin -= arbiter.step if arbiter.step > 100 * margin else 0
        arbiter.assume(min(cost + margin, arbiter.cutoff))
        arbiter.soft_cutoff = min(arbiter.soft_cutoff, cost - TIE * (1 + fabs(cost)))
        return 0
    load_exactly(arbiter)
    if arbiter.exact.finds_point(budget) or arbiter.exact.solve(budget) == LP_OPTIMAL:
        offer_exact_point(arbiter)
    arbiter.exact_work = budget.work - before
    return 0


cdef int solve_base(Arbiter arbiter, Budget budget) except -1 nogil:
    """With the true costs, so that the basis has a chance of being exactly optimal."""
    cdef int64_t limit = pivot_limit(arbiter.base.lp)
    arbiter.base.lp.perturb(0)
    cdef int status = arbiter.base.lp.solve(INFINITY, 100 + arbiter.base.lp.count, budget)
    if status == LP_UNFINISHED:
        arbiter.base.lp.perturb(BASE_PERTURBATION)
        arbiter.base.lp.solve(INFINITY, limit, budget)
        arbiter.base.lp.perturb(0)
        status = arbiter.base.lp.solve(INFINITY, limit, budget)
    return status


cdef int load_exactly(Arbiter arbiter) except -1 nogil:
    if arbiter.exact is None:
        with gil:
            arbiter.exact = ExactSimplex(arbiter.program)
    copy_numbers(arbiter.exact.limits.constants[0], arbiter.node_lower, arbiter.exact.count)
    copy_numbers(arbiter.exact.limits.constants[1], arbiter.node_upper, arbiter.exact.count)
    suggest_basis(arbiter.base.lp, arbiter.exact)
    return 0


cdef bint is_infeasible(Arbiter arbiter, int status, Budget budget) except -1 nogil:
    """Load the base's basis, and try for a Farkas proof if its solve ended so."""
    load_exactly(arbiter)
    cdef int leaving = arbiter.base.lp.leaving
    return status == LP_INFEASIBLE and arbiter.exact.proves_infeasible(leaving, budget)


cdef inline int offer_exact_point(Arbiter arbiter) except -1 nogil:
    cdef const num *solution = arbiter.exact.basis.forms
    return arbiter.incumbent.offer(solution + FIRST_COLUMN, solution[DENOMINATOR])
