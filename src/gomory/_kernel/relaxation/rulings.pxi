# A node that floats cannot settle: the arbiter closes it exactly, or splits it.

cdef double LARGEST_SPLIT = 1e12
cdef double WHOLE = 1e-6


cdef int settle(Arbiter arbiter, Subproblem problem, Split *split, Budget budget) except -1 nogil:
    """Return the Ruling on a node, which is never OPEN."""
    cdef Py_ssize_t mark = pool_mark()
    cdef int ruling = SPLIT
    cdef int column
    arbiter.confirm(False, budget)
    cdef int64_t before = budget.work
    if not load_node(arbiter, problem, NULL):
        return CLOSED
    cdef int status = solve_base(arbiter, budget)
    cdef bint is_hopeful = (
        status == LP_OPTIMAL and (
            arbiter.base.lp.objective < arbiter.soft_cutoff or not arbiter.incumbent.has_cutoff
        )
    )
    if not (is_hopeful and split_in_floats(arbiter, split)):
        ruling = settle_exactly(arbiter, status, is_hopeful, split, budget)
        arbiter.read_incumbent()
    settle_pool(mark, budget)
    arbiter.settling_work += budget.work - before
    if ruling == SPLIT:
        arbiter.splits += 1
        for column in range(problem.matrix.columns):
            if problem.origin[column] == split.column:
                split.column = column
                return SPLIT
        return BEYOND_FLOATS
    return ruling


cdef bint split_in_floats(Arbiter arbiter, Split *split) noexcept nogil:
    """Take the fractional column whose rounding costs most."""
    cdef double best = 0
    cdef double value, fraction, score
    cdef int column
    for column in range(arbiter.program.columns):
        value = arbiter.base.lp.state.value[column]
        fraction = value - floor(value)
        if arbiter.program.integer[column] and WHOLE < fraction < 1 - WHOLE and fabs(value) < 1e9:
            score = min(fraction, 1 - fraction) * (fabs(arbiter.scaled.cost[column]) + 1e-6)
            if (
                score > best
                and arbiter.base.lp.lower[column] < value < arbiter.base.lp.upper[column]
            ):
                best, split[0] = score, Split(column, 1 if fraction > 0.5 else -1, floor(value), 0)
    return best > 0


cdef bint is_unwanted(Arbiter arbiter) except -1 nogil:
    """Whether nothing under the exact basis's dual bound is wanted."""
    cdef num top = arbiter.exact.basis.bound[0], bottom = arbiter.exact.basis.bound[1]
    if arbiter.step:
        top, bottom = floor_div(top, bottom), 1
    return arbiter.incumbent.excludes(top, bottom)


cdef int settle_exactly(
    Arbiter arbiter, int status, bint is_hopeful, Split *split, Budget budget
) except -1 nogil:
    cdef double fraction, best = -1
    cdef num whole, rest
    cdef bint goes_up
    cdef int column
    if is_infeasible(arbiter, status, budget):
        return CLOSED
    if status == LP_OPTIMAL and not is_hopeful:
        if arbiter.exact.finds_bound(budget) and is_unwanted(arbiter):
            return CLOSED
    status = arbiter.exact.solve(budget)
    if status == LP_DUAL_INFEASIBLE:
        return BEYOND_FLOATS
    if status == LP_INFEASIBLE or is_unwanted(arbiter):
        return CLOSED
    cdef const num *solution = arbiter.exact.basis.forms
    for column in range(arbiter.program.columns):
        if arbiter.program.integer[column] and solution[FIRST_COLUMN + column]:
            whole = wide_floor(solution[FIRST_COLUMN + column], solution[DENOMINATOR], &rest)
            fraction = approximate(rest, solution[DENOMINATOR])
            if rest and llabs(machine_value(whole)) >= LARGEST_SPLIT:
                return BEYOND_FLOATS
            if rest and min(fraction, 1 - fraction) > best:
                best = min(fraction, 1 - fraction)
                # A switch that is barely on is in use behind its M, so it is first turned on.
                goes_up = (fraction > 0.5) != (best < WHOLE)
                split[0] = Split(column, 1 if goes_up else -1, machine_value(whole), 0)
    if best >= 0:
        return SPLIT
    offer_exact_point(arbiter)
    return CLOSED
