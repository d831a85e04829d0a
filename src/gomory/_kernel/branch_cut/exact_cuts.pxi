# Rounds of cuts that keep their derivations, and so are exact.
#
# The usual separators work on a linear program in floats. For each cut that is chosen, the exact
# one is derived, and its rounded copy takes its place. Floats prove nothing here, so they may be
# given bounds that the program lacks, and a smaller M.

cdef int EXACT_ROUNDS = 100
cdef int EXACT_STALLS = 4
cdef int EXACT_PATIENCE = 2  # Rounds for which a slack cut is kept.
cdef double EXACT_STALL = 0.01  # Of the gap that is left; without a cutoff, of the gain so far.
cdef int LONGEST_CUT_BITS = 300
cdef double WIDEST_CUT = 1e9  # Its largest coefficient over its smallest, in floats.
cdef double PRETENDED_RANGE = 1e3  # Times the largest finite limit.
cdef int TERM_WORK = 1000


cdef object instance_at(Point point, Incumbent incumbent):
    """With an incumbent that has a solution, its objective is the cutoff."""
    cdef Program program = point.program
    cdef int row, entry, column, count = program.columns + program.rows
    point.find_row_bounds()
    rows = [
        {
            program.index[entry]: to_python(program.values[entry])
            for entry in range(program.start[row], program.start[row + 1])
        }
        for row in range(program.rows)
    ]
    integer = [program.integer[column] for column in range(program.columns)]
    has_cutoff = incumbent is not None and incumbent.found
    return Instance(
        to_list(program.objective, program.columns), rows, limits_in(point.lower, count),
        limits_in(point.upper, count), integer,
        tuple(to_list(&incumbent.value.numerator, 2)) if has_cutoff else None,
    )


cdef list limits_in(const num *limits, int count):
    cdef int index
    return [limit_or_none(limits[index]) for index in range(count)]


def instance_of(Program program, list b):
    """Return a program at a right-hand side, for `strengthen`."""
    cdef Point point = Point(program)
    with WideResults():
        store_list(point.b, b)
        return instance_at(point, None)


def strengthen(instance, Mechanisms mechanisms, Budget budget, goal=None, bint by_dominance=False):
    """Return a Formulation with tighter bounds and rows, and with cuts.

    The cuts stop at a `goal`, which is the top and bottom of an objective that is known to be met.
    `by_dominance` lets it keep only some of the optima, by steps that have no proof.
    """
    formulation = Formulation(instance)
    tighten(formulation, budget.spend, by_dominance)
    if formulation.conflict is None and mechanisms & ANY_CUTS and any(instance.integer):
        with DefaultFloatMode(), WideResults():
            ExactCutter(formulation, mechanisms, budget).run(goal or instance.cutoff)
    return formulation


@cython.final
cdef class ExactCutter:
    """The rows of its problem are those of the formulation, in order."""

    cdef object formulation
    cdef Subproblem problem
    cdef Separator separator
    cdef Budget budget
    cdef list shifts  # By variable, as in a ScaledProgram.

    def __init__(self, formulation, Mechanisms mechanisms, Budget budget):
        cdef Arbiter arbiter = lone_arbiter(ScaledProgram(formulation.program()))
        cdef int variable
        arbiter.take_point()
        self.formulation, self.problem, self.budget = formulation, arbiter.base, budget
        self.separator = Separator(self.problem, mechanisms & ~(COVERS | FLOW_COVERS))
        self.shifts = [arbiter.scaled.shift[variable] for variable in range(self.problem.lp.count)]
        spend(budget, TERM_WORK * <int64_t>entry_count(self.problem.matrix))

    def run(self, goal):
        cdef double cutoff = INFINITY, first, cost, before
        cdef int stalls = 0, _
        if not self.problem.scaled.usable:
            return
        if goal is not None:
            cutoff = cutoff_above(
                from_python(goal[0]), from_python(goal[1]), self.problem.scaled.objective_shift
            )
        pretend_bounds(self.problem)
        self.mark_whole_rows(0)
        self.separator.start()
        first = cost = self.solve()
        for _ in range(EXACT_ROUNDS):
            if not cost < cutoff - TIE * (1 + fabs(cost)) or not self.add_cuts():
                break
            before, cost = cost, self.solve()
            first = first if cutoff == INFINITY else 2 * cost - cutoff
            stalls = 0 if cost - before > EXACT_STALL * (cost - first) + TIE else stalls + 1
            if stalls == EXACT_STALLS:
                break
        if cost < INFINITY:
            self.drop_slack_cuts(0)

    cdef double solve(self) except? -1:
        """Return the cost, or infinity if there is no optimum."""
        cdef double cost = 0
        cdef int column
        with nogil:
            self.problem.lp.perturb(PERTURBATION)
            column = self.problem.lp.solve(INFINITY, pivot_limit(self.problem.lp), self.budget)
        if column != LP_OPTIMAL:
            return INFINITY
        for column in range(self.problem.lp.columns):
            cost += self.problem.lp.cost[column] * self.problem.lp.state.value[column]
        return cost

    cdef bint add_cuts(self) except -1:
        cdef int index, count, first = self.problem.matrix.rows
        self.separator.sketches, self.separator.pool.cuts.rows = [], 0
        with nogil:
            self.separator.find_cuts(0, self.budget)
            count = self.separator.pool.select(cuts_in_a_round(self.problem), self.budget)
        chosen = [self.separator.pool.order[index].index for index in range(count)]
        for index in chosen:
            sketch = self.separator.sketches[index]
            spend(self.budget, TERM_WORK * (20 + len(sketch.uppers) * (3 + len(sketch.rows) // 4)))
            self.add_cut(derivation_of(sketch, self.formulation, self.shifts))
        if self.problem.matrix.rows == first:
            return False
        self.problem.lp.take_new_rows()
        self.mark_whole_rows(first)
        self.drop_slack_cuts(EXACT_PATIENCE, first)
        return True

    cdef int add_cut(self, derivation) except -1:
        """Unless it is not violated, or its numbers are unfit for floats."""
        cdef Span cut = Span(0, self.problem.spare_index, self.problem.spare_value)
        cdef double largest = 0, smallest = INFINITY, high
        cdef int entry, shift
        formulation = self.formulation
        if derivation is None or (constraint := evaluated(derivation, formulation.known)) is None:
            return 0
        pair = [None, formulation.add(derivation, constraint)]
        simplify_row(formulation, pair)
        if pair[1] is None:
            return 0
        entries, limit = formulation.known[pair[1]]
        if max(map(abs, [limit, *entries.values()])).bit_length() > LONGEST_CUT_BITS or not entries:
            return 0
        for column, coefficient in entries.items():
            cut.index[cut.length] = column
            high = cut.value[cut.length] = ldexp(coefficient, -self.shifts[column])
            largest, smallest = max(largest, fabs(high)), min(smallest, fabs(high))
            cut.length += 1
        frexp(largest, &shift)
        for entry in range(cut.length):
            cut.value[entry] = ldexp(cut.value[entry], -shift)
        high = ldexp(limit, -shift)
        if largest < WIDEST_CUT * smallest and dot(cut, self.problem.lp.state.value) > high + 1e-7:
            self.problem.matrix.add_row(cut, -INFINITY, high)
            formulation.limits.append(pair)
            self.shifts.append(-shift)
        return 0

    cdef int mark_whole_rows(self, int first) except -1:
        cdef int row, columns = self.problem.lp.columns
        for row in range(first, self.problem.matrix.rows):
            if self.formulation.known.is_whole(self.formulation.entries(columns + row)):
                self.problem.matrix.unit[row] = ldexp(1, self.shifts[columns + row])
        return 0

    cdef int drop_slack_cuts(self, int patience, int first_new=-1) except -1:
        cdef char *kept = <char *>self.problem.lp.move
        cdef int *idle = self.problem.matrix.idle
        cdef int row, columns = self.problem.lp.columns, count = self.problem.matrix.rows
        for row in range(count):
            if self.problem.ranges.rows <= row < (count if first_new < 0 else first_new):
                idle[row] = idle[row] + 1 if self.problem.lp.state.is_basic[columns + row] else 0
            kept[row] = idle[row] <= patience
        for values in self.formulation.limits, self.shifts:
            values[columns:] = [values[columns + row] for row in range(count) if kept[row]]
        self.problem.lp.keep_rows(kept)
        return 0


cdef void pretend_bounds(Subproblem problem) noexcept:
    """The separators need a bound on every column, and cannot see a switch behind a huge M."""
    cdef Matrix matrix = problem.matrix
    cdef double *lower = problem.ranges.lower
    cdef double *upper = problem.ranges.upper
    cdef double limit, reach = 1
    cdef int index, sign
    for index in range(problem.lp.count):
        for limit in (fabs(problem.lp.lower[index]), fabs(problem.lp.upper[index])):
            reach = max(reach, limit) if limit < LARGEST_WHOLE / PRETENDED_RANGE else reach
    reach *= PRETENDED_RANGE
    for index in range(matrix.columns):
        lower[index] = max(lower[index], min(upper[index], 0.0) - rint(reach))
        upper[index] = min(upper[index], max(lower[index], 0.0) + rint(reach))
    for index in range(matrix.rows):
        sign = (matrix.low[index] == -INFINITY) - (matrix.high[index] == INFINITY)
        if sign and has_huge_entry(row_at(matrix, index), reach):
            limit = sign * (matrix.high if sign > 0 else matrix.low)[index]
            limit = shrink_coefficients(problem.ranges, row_at(matrix, index), sign, limit, 0)
            (matrix.high if sign > 0 else matrix.low)[index] = sign * limit
    matrix.index_columns()
    problem.lp.take_limits(0)


cdef inline bint has_huge_entry(Span row, double reach) noexcept:
    cdef int entry
    for entry in range(row.length):
        if fabs(row.value[entry]) > reach:
            return True
    return False
