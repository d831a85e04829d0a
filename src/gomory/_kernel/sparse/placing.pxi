# The values of a basis: non-basic variables rest at bounds, and the basic ones follow from them.

cdef double TOLERANCE = 2e-8  # On a bound, and that again for each thousand of its size.
cdef double NEGLIGIBLE_COST = 2e-10
# The basic values follow the moves of the others, and are computed afresh only if more than
cdef int MOVED_PART = 4  # this part of those move, or one moves further than
cdef double LONGEST_MOVE = 1e5  # this, which would leave its rounding error behind.


cdef enum:
    EITHER = 2  # The way that a variable between its bounds can move.


cdef double place(DualSimplex lp, bint shifting) noexcept nogil:
    """Rest each non-basic variable where its reduced cost asks. Returns the worst that cannot be.

    With `shifting`, the cost of such a variable is changed to suit.
    """
    cdef double worst = 0
    cdef int variable
    for variable in range(lp.count):
        if lp.state.is_basic[variable]:
            lp.move[variable] = 0
        else:
            worst = max(worst, place_one(lp, variable, shifting))
    note_placed(lp)
    return worst


cdef inline double place_one(DualSimplex lp, int variable, bint shifting) noexcept nogil:
    cdef State *state = &lp.state
    cdef double cost = state.reduced[variable], low = lp.lower[variable], high = lp.upper[variable]
    cdef int side = state.side[variable]
    cdef double error = 0
    side = -side if side * cost < -NEGLIGIBLE_COST else side
    cdef double value = low if side > 0 else high
    cdef int move = side
    if lp.rests_at_zero and not state.value[variable] and variable < lp.columns:
        if low <= 0 <= high and fabs(cost) <= NEGLIGIBLE_COST:
            value, side = 0, 1 if high else -1
            move = EITHER if low and high else side
    if fabs(value) == INFINITY:
        if fabs(cost) > NEGLIGIBLE_COST:
            error = fabs(cost)
            if shifting:
                state.shifted[variable] -= cost
                state.reduced[variable] = 0
        move = side = -side
        value = low if side > 0 else high
        if fabs(value) == INFINITY:
            value, move = 0, EITHER
    state.value[variable], state.side[variable] = value, side
    lp.move[variable] = move if high - low > 1e-11 else 0
    return error


cdef bint place_changes(DualSimplex lp) noexcept nogil:
    """Follow the bounds from where the last solve ended. False if all must be placed afresh."""
    cdef int count = list_changes(lp.lower, lp.upper, lp.placed, lp.count, lp.listed)
    lp.factor.work += 20 + lp.count // 4 + 10 * count
    return place_listed(lp, count)


cdef bint place_anew(DualSimplex lp) noexcept nogil:
    """The same from any solution of the rows. Only a tableau gains by that."""
    cdef int row
    if not lp.has_tableau:
        return False
    for row in range(lp.matrix.rows):
        lp.basic_value[row], lp.move[lp.state.basic[row]] = lp.state.value[lp.state.basic[row]], 0
        seat(lp, row, lp.state.basic[row])
    memcpy(lp.listed, lp.tableau.nonbasic, lp.columns * sizeof(int))
    note_placed(lp)
    lp.objective = cost_of_solution(lp)
    return place_listed(lp, lp.columns)


cdef inline void note_placed(DualSimplex lp) noexcept nogil:
    memcpy(lp.placed[0], lp.lower, lp.count * sizeof(double))
    memcpy(lp.placed[1], lp.upper, lp.count * sizeof(double))
    lp.factor.work += 3 * lp.count


cdef bint place_listed(DualSimplex lp, int count) noexcept nogil:
    cdef int index, variable, moves = 0
    cdef double step
    for index in range(count):
        variable = lp.listed[index]
        lp.placed[0][variable], lp.placed[1][variable] = lp.lower[variable], lp.upper[variable]
        if lp.state.is_basic[variable]:
            seat(lp, lp.rows[variable], variable)
            continue
        step = lp.state.value[variable]
        if place_one(lp, variable, False):
            return False
        step = lp.state.value[variable] - step
        if not fabs(step) < LONGEST_MOVE:
            return False
        lp.candidates[moves] = Candidate(variable, 0, 0, step)
        moves += step != 0
    if MOVED_PART * moves > lp.columns:
        return False
    if moves:
        follow_moves(lp, moves)
    return True


cdef void compute_values(DualSimplex lp) noexcept nogil:
    cdef int row
    compute_basic_values(lp)
    for row in range(lp.matrix.rows):
        seat(lp, row, lp.state.basic[row])
        lp.state.value[lp.state.basic[row]] = lp.basic_value[row]
        lp.basic_weight[row] = lp.state.weight[lp.state.basic[row]]
    lp.objective = cost_of_solution(lp)
    lp.factor.work += 2 * lp.count + 4 * lp.matrix.rows


cdef inline double cost_of_solution(DualSimplex lp) noexcept nogil:
    return sum_of_products(lp.state.shifted, lp.state.value, lp.count)


cdef inline void seat(DualSimplex lp, int row, int variable) noexcept nogil:
    """The bounds of a basic variable are kept with their tolerance."""
    cdef double low = lp.lower[variable]
    cdef double high = lp.upper[variable]
    lp.basic_lower[row] = low - TOLERANCE * (1 + 1e-3 * fabs(low))
    lp.basic_upper[row] = high + TOLERANCE * (1 + 1e-3 * fabs(high))
    lp.rows[variable] = row


cdef void unseat(DualSimplex lp) noexcept nogil:
    cdef const double *weights = weights_of(lp)
    cdef int row
    for row in range(lp.matrix.rows):
        lp.state.value[lp.state.basic[row]] = lp.basic_value[row]
        lp.state.weight[lp.state.basic[row]] = weights[row]
    lp.factor.work += lp.matrix.rows // 2
