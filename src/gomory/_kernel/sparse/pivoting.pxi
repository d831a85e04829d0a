# One pivot of the dual simplex method: the leaving row, its ratio test, and the exchange.

cdef double SMALLEST_RATE = 1e-9
# Between its row and its column, beyond which the factors are stale.
cdef double PIVOT_ERROR = 1e-7


cdef enum:
    AGAIN = -2  # A pivot was not made, or was, and the loop goes on.


cdef inline void score_all(DualSimplex lp) noexcept nogil:
    lp.factor.work += 10 + lp.matrix.rows // 2
    score_rows(
        lp.scores, lp.basic_value, lp.basic_lower, lp.basic_upper, weights_of(lp), lp.matrix.rows
    )


cdef int refresh(DualSimplex lp, Budget budget) except -1 nogil:
    unseat(lp)
    lp.is_factored = False
    lp.prepare(budget)
    place(lp, True)
    compute_values(lp)
    score_all(lp)
    return 0


cdef inline void score_changes(DualSimplex lp) noexcept nogil:
    """After a pivot that flipped nothing."""
    cdef const double *weights = weights_of(lp)
    cdef int index, row
    if 5 * lp.nonzero_count > lp.matrix.rows:
        score_all(lp)
        return
    for index in range(lp.nonzero_count):
        row = lp.nonzeros[index]
        lp.scores[row] = row_score(
            lp.basic_value[row], lp.basic_lower[row], lp.basic_upper[row], weights[row]
        )
    lp.factor.work += 3 * lp.nonzero_count


cdef inline int leaving_row(DualSimplex lp) noexcept nogil:
    lp.factor.work += 20 + lp.matrix.rows // 16
    return worst_row(lp.scores, lp.matrix.rows)


cdef int pivot(DualSimplex lp, int row, Budget budget) except -1 nogil:
    """Try to take a row's variable to its bound. Returns AGAIN, or an LpStatus."""
    cdef int leaving = lp.state.basic[row]
    cdef int side = 1 if lp.basic_value[row] < lp.basic_lower[row] else -1
    cdef double bound = lp.lower[leaving] if side > 0 else lp.upper[leaving]
    cdef int flips = 0
    form_row(lp, row)
    cdef double excess = fabs(bound - lp.basic_value[row])
    if lp.is_dense:
        list_dense_row(lp, side, excess)
    cdef int count = list_candidates(lp, side)
    cdef int chosen = choose_entering(lp.candidates, count, excess, &flips)
    lp.factor.work += 50 + 12 * count
    if doubts_pivot(lp, lp.candidates[chosen].rate if chosen >= 0 else 0, excess):
        refresh(lp, budget)
        return AGAIN
    if chosen < 0:
        lp.leaving = leaving
        if lp.has_tableau:
            find_multipliers(lp, row, lp.ray)
        for count in range(lp.matrix.rows if side > 0 else 0):
            lp.ray[count] = -lp.ray[count]
        return LP_INFEASIBLE
    cdef int entering = lp.candidates[chosen].variable
    cdef double rate = -side * lp.state.side[entering] * lp.candidates[chosen].rate
    form_column(lp, entering)
    if not fabs(lp.entering[row] - rate) <= PIVOT_ERROR * fabs(rate):
        if lp.factor.updates.count and not lp.has_tableau:
            refresh(lp, budget)
            return AGAIN
        if not fabs(lp.entering[row] - rate) <= 0.01 * fabs(rate):
            return LP_UNFINISHED
    if flips:
        flip(lp, flips)
    exchange(lp, row, entering, side, rate, lp.candidates[chosen].cost < 0)
    if flips:
        score_all(lp)
    else:
        score_changes(lp)
    return AGAIN


cdef inline int exchange(
    DualSimplex lp, int row, int entering, int side, double rate, bint shifting
) except -1 nogil:
    """The row and the column have been formed, and meet in `rate`. The row's variable leaves."""
    cdef int leaving = lp.state.basic[row]
    cdef double bound = lp.lower[leaving] if side > 0 else lp.upper[leaving]
    update_values(lp, row, entering, bound)
    update_costs(lp, entering, leaving, rate, shifting)
    lp.state.is_basic[leaving], lp.state.is_basic[entering] = False, True
    lp.state.basic[row], lp.move[entering] = entering, 0
    lp.state.value[leaving], lp.state.side[leaving] = bound, side
    lp.move[leaving] = side if lp.upper[leaving] - lp.lower[leaving] > 1e-11 else 0
    lp.pivots += 1
    lp.is_factored = False  # In case memory runs out.
    update_representation(lp, row, entering)
    lp.is_factored = True
    measure_pivot(lp)
    return 0


cdef inline void list_dense_row(DualSimplex lp, int side, double excess) noexcept nogil:
    cdef DenseRow row = DenseRow(
        lp.sums, lp.state.reduced, lp.lower, lp.upper, lp.move, lp.rates, COST_TOLERANCE, lp.count
    )
    cdef int index
    lp.listed_count = list_breakpoints(&row, side, excess, lp.listed)
    for index in range(lp.listed_count):
        lp.rates[index] = lp.sums[lp.listed[index]]


cdef inline int list_candidates(DualSimplex lp, int side) noexcept nogil:
    cdef int count = 0
    cdef int index, variable, move
    cdef double rate, width
    for index in range(lp.listed_count):
        variable = lp.listed[index]
        move, rate = lp.move[variable], -side * lp.rates[index]
        width = lp.upper[variable] - lp.lower[variable]
        if move == EITHER:
            move = 1 if rate > 0 else -1
            width = leave_zero(lp, variable, move)
        lp.candidates[count] = Candidate(
            variable, move * rate, move * lp.state.reduced[variable], width
        )
        count += move * rate > SMALLEST_RATE
    return count


cdef inline double leave_zero(DualSimplex lp, int variable, int way) noexcept nogil:
    """How far one that may move either way can go. A flip would then take it there."""
    lp.state.side[variable] = way
    return lp.upper[variable] if way > 0 else -lp.lower[variable]


cdef void flip(DualSimplex lp, int count) noexcept nogil:
    """Take the first candidates to their other bounds."""
    cdef State *state = &lp.state
    cdef int index, variable, side
    cdef double value
    for index in range(count):
        variable = lp.candidates[index].variable
        side = lp.move[variable] = state.side[variable] = -state.side[variable]
        value = lp.lower[variable] if side > 0 else lp.upper[variable]
        lp.candidates[index].width, state.value[variable] = value - state.value[variable], value
    follow_moves(lp, count)


cdef inline void update_values(DualSimplex lp, int row, int entering, double bound) noexcept nogil:
    cdef double *values = lp.basic_value
    cdef double step = (values[row] - bound) / lp.entering[row]
    cdef int index
    for index in range(lp.nonzero_count):
        values[lp.nonzeros[index]] -= step * lp.entering[lp.nonzeros[index]]
    lp.objective += step * lp.state.reduced[entering]
    values[row] = lp.state.value[entering] + step
    seat(lp, row, entering)
    lp.factor.work += lp.nonzero_count + 3 * lp.listed_count


cdef inline void update_costs(
    DualSimplex lp, int entering, int leaving, double rate, bint shifting
) noexcept nogil:
    cdef State *state = &lp.state
    cdef double step = state.reduced[entering] / rate
    cdef int index
    if shifting:  # It was a hair on the wrong side.
        state.shifted[entering] -= state.reduced[entering]
        step = 0
    if step and lp.is_dense:
        take_row(state.reduced, step, lp.sums, state.is_basic, lp.count)
    for index in range(lp.listed_count if step and not lp.is_dense else 0):
        state.reduced[lp.listed[index]] -= step * lp.rates[index]
    state.reduced[entering], state.reduced[leaving] = 0, -step
