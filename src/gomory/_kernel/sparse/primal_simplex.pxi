# The primal simplex method, for new costs at a basis that is still feasible.
#
# It works on the dual method's own state, and leaves to that whatever it does not finish.

cdef double SMALLEST_STEP_RATE = 1e-7


cdef bint improve(DualSimplex lp, Budget budget) except -1 nogil:
    """Follow a solve that was optimal at other costs. True if it ends at an optimum."""
    cdef int64_t pivots = 20 + lp.count
    cdef int entering
    lp.prepare(budget)
    lp.is_placed = lp.has_solution = False
    while True:
        entering = entering_variable(lp)
        if entering < 0:
            unseat(lp)
            lp.objective = cost_of_solution(lp)
            return fabs(lp.objective) < INFINITY
        pivots -= 1
        if is_stale(lp):
            unseat(lp)
            lp.is_factored = False
            lp.prepare(budget)
            compute_values(lp)
            score_all(lp)
            if leaving_row(lp) >= 0:
                break
        elif pivots < 0 or not bring_in(lp, entering):
            break
        settle_work(lp, budget)
    unseat(lp)
    return False


cdef inline int entering_variable(DualSimplex lp) noexcept nogil:
    """The one that gains most for each unit, or -1."""
    cdef const double *reduced = lp.state.reduced
    cdef double gain, best = NEGLIGIBLE_COST
    cdef int variable, chosen = -1
    for variable in range(lp.count):
        gain = -lp.move[variable] * reduced[variable]
        gain = fabs(reduced[variable]) if lp.move[variable] == EITHER else gain
        if gain > best:
            best, chosen = gain, variable
    lp.factor.work += lp.count
    return chosen


cdef bint bring_in(DualSimplex lp, int entering) except -1 nogil:
    """Move a variable as far as the bounds allow, by Harris's two passes. False if that fails."""
    cdef State *state = &lp.state
    cdef const double *column = lp.entering
    cdef int way = -1 if state.reduced[entering] > 0 else 1
    cdef double reach = INFINITY, largest = 0, span = lp.upper[entering] - lp.lower[entering]
    cdef double rate, bound
    cdef int index, row, chosen = -1
    if lp.move[entering] == EITHER:
        span = leave_zero(lp, entering, way)
    form_column(lp, entering)
    lp.factor.work += 30 + 6 * lp.nonzero_count
    for index in range(lp.nonzero_count):
        row = lp.nonzeros[index]
        rate = -way * column[row]
        if fabs(rate) > SMALLEST_STEP_RATE:
            bound = lp.basic_upper[row] if rate > 0 else lp.basic_lower[row]
            reach = min(reach, (bound - lp.basic_value[row]) / rate)
    if span <= reach:
        if span < INFINITY:
            lp.candidates[0].variable = entering
            flip(lp, 1)
        return span < INFINITY
    for index in range(lp.nonzero_count):
        row = lp.nonzeros[index]
        rate = -way * column[row]
        if fabs(rate) > max(largest, SMALLEST_STEP_RATE):
            bound = (lp.upper if rate > 0 else lp.lower)[state.basic[row]]
            if (bound - lp.basic_value[row]) / rate <= reach:
                largest, chosen = fabs(rate), row
    if chosen < 0:
        return False
    form_row(lp, chosen)
    rate = rate_of(lp, entering)
    if not fabs(column[chosen] - rate) <= PIVOT_ERROR * largest:
        return False
    exchange(lp, chosen, entering, -1 if way * column[chosen] < 0 else 1, rate, False)
    return True


cdef int reoptimise(DualSimplex lp, double share, Budget budget) except -1 nogil:
    """Near a basis that is neither primal nor dual feasible, with costs perturbed by this share.

    The dual method runs on costs that are shifted to suit, and the primal takes the shifts back.
    """
    lp.perturb(share)
    lp.prepare(budget)
    lp.is_placed = lp.has_solution = False
    cdef bint is_shifted = place(lp, True) > 0
    compute_values(lp)
    if iterate(lp, INFINITY, pivot_limit(lp), budget) == LP_OPTIMAL and is_shifted:
        lp.perturb(share)
        improve(lp, budget)
    elif is_shifted:
        lp.perturb(share)
    return 0
