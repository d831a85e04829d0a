# The revised dual simplex method with steepest-edge pricing. See dual_simplex.pxd.

cdef double TOLERANCE = 2e-8  # On a bound, and that again for each thousand of its size.
cdef double NEGLIGIBLE_COST = 2e-10
# After phase one, a smaller one of the wrong sign is shifted away.
cdef double TOLERABLE_COST = 1e-6
cdef double SMALLEST_RATE = 1e-9
# Between its row and its column, beyond which the factors are stale.
cdef double PIVOT_ERROR = 1e-7
cdef double LEAST_WEIGHT = 1e-4
cdef double NARROW_RANGE = 1e3
cdef int MOST_UPDATES = 100


cdef extern from "sparse/scans_simd.h" nogil:
    int worst_row(
        const double *values, const double *lower, const double *upper, const double *weights,
        int count,
    )


cdef enum:
    EITHER = 2
    AGAIN = -2  # A pivot was not made, or was, and the loop goes on.


@cython.final
cdef class DualSimplex(Owner):
    """Its owner fills the matrix, calls `resize`, and then sets costs, bounds and a basis."""

    def __init__(self, Matrix matrix):
        self.matrix, self.factor = matrix, Factor(matrix)
        self.most_columns, self.capacity = matrix.columns, -1
        self.cost = take_doubles(self.storage, matrix.columns)

    cdef int resize(self) except -1 nogil:
        """Follow the matrix's shape. What is known of each variable is kept under its number."""
        cdef int rows = self.matrix.row_capacity
        if self.most_columns + rows > self.capacity:
            grow(self, self.most_columns + rows, rows)
        self.columns, self.count = self.matrix.columns, self.matrix.columns + self.matrix.rows
        self.is_factored = False
        return 0

    cdef void take_limits(self, int first_row) noexcept nogil:
        """Give slacks the bounds that follow from their rows' limits."""
        cdef int row
        for row in range(first_row, self.matrix.rows):
            self.lower[self.columns + row] = -self.matrix.high[row]
            self.upper[self.columns + row] = -self.matrix.low[row]

    cdef int take_new_rows(self) except -1 nogil:
        """The matrix has gained rows. Their slacks are basic."""
        cdef int first = self.count
        cdef int variable
        self.matrix.index_columns()
        self.resize()
        self.take_limits(first - self.columns)
        for variable in range(first, self.count):
            self.state.is_basic[variable] = self.state.side[variable] = 1
            self.state.shifted[variable], self.state.weight[variable] = 0, 1
        return 0

    cdef void keep_rows(self, const char *kept) noexcept nogil:
        cdef State *state = &self.state
        cdef int count = self.columns
        cdef int old
        for old in range(self.columns, self.count):
            if kept[old - self.columns]:
                state.is_basic[count], state.side[count] = state.is_basic[old], state.side[old]
                state.shifted[count], state.weight[count] = state.shifted[old], state.weight[old]
                state.value[count], state.reduced[count] = state.value[old], state.reduced[old]
                count += 1
        self.matrix.keep_rows(kept)
        self.matrix.index_columns()
        self.count, self.is_factored = count, False
        self.take_limits(0)

    cdef void perturb(self, double share) noexcept nogil:
        """Start again from the true costs, each moved by about this share against degeneracy.

        A column with a wide range is made to look better than it is away from its nearer bound. Its
        true reduced cost then points at that bound, so that a proof loses next to nothing.
        """
        cdef double *shifted = self.state.shifted
        cdef double step
        cdef int column
        memset(shifted, 0, self.count * sizeof(double))
        memcpy(shifted, self.cost, self.columns * sizeof(double))
        for column in range(self.columns if share else 0):
            self.draw = self.draw * 1_664_525U + 1_013_904_223U
            step = share * (fabs(self.cost[column]) + 0.1) * (1 + (self.draw >> 8) / 2.0**24)
            if self.rests_at_zero and self.lower[column] < 0 < self.upper[column]:
                step = 0
            elif self.upper[column] - self.lower[column] <= NARROW_RANGE:
                step *= self.state.side[column]
            elif self.lower[column] == -INFINITY and self.upper[column] == INFINITY:
                step = 0
            elif fabs(self.lower[column]) <= fabs(self.upper[column]):
                step = -step
            shifted[column] = self.cost[column] + step
        self.is_priced, self.is_perturbed = False, share != 0

    cdef int prepare(self, Budget budget) except -1 nogil:
        """Have factors and reduced costs for the basis."""
        if not self.is_factored:
            self.factor.build(self.state.is_basic, self.state.basic)
            self.is_factored, self.is_priced, self.builds = True, False, self.builds + 1
        if not self.is_priced:
            compute_reduced_costs(self)
            self.is_priced = True
        return settle_work(self, budget)

    cdef int solve(self, double cutoff, int64_t pivots, Budget budget) except -1 nogil:
        """Make at most so many pivots, and return the LpStatus."""
        self.prepare(budget)
        if place(self, False) > 0:
            phase_one(self, budget)
            if place(self, True) > TOLERABLE_COST:
                return LP_DUAL_INFEASIBLE
        return iterate(self, cutoff, pivots, budget)

    cdef void tableau_row(self, int row, double *multipliers) noexcept nogil:
        """Find how the rows combine into that of one basic variable."""
        memset(multipliers, 0, self.matrix.rows * sizeof(double))
        multipliers[row] = 1
        self.factor.solve_transposed(multipliers)

    cdef int save(self, Snapshot *snapshot) except -1 nogil:
        """The matrix must stay as it is until the snapshot is restored. Bounds are not in it."""
        if self.state.size > snapshot.capacity:
            snapshot.bytes = take_chars(self.storage, self.state.size)
            snapshot.capacity = self.state.size
        copy_state(self, snapshot.bytes, <char *>self.state.value)
        snapshot.builds, snapshot.objective = (
            self.builds if self.is_priced and self.is_factored else -1, self.objective
        )
        snapshot.updates, snapshot.update_work = self.factor.updates.count, self.factor.update_work
        return 0

    cdef void restore(self, const Snapshot *snapshot) noexcept nogil:
        copy_state(self, <char *>self.state.value, snapshot.bytes)
        self.objective = snapshot.objective
        self.is_factored &= snapshot.builds == self.builds
        if self.is_factored:
            self.factor.updates.count, self.factor.update_work = (
                snapshot.updates, snapshot.update_work
            )


cdef inline void copy_state(DualSimplex lp, char *target, const char *source) noexcept nogil:
    cdef Py_ssize_t offset = 0
    cdef int _
    for _ in range(4):
        memcpy(target + offset, source + offset, lp.count * sizeof(double))
        offset += lp.capacity * sizeof(double)
    memcpy(target + offset, source + offset, lp.state.size - offset)
    lp.factor.work += 2 * lp.count


cdef int grow(DualSimplex lp, int capacity, int rows) except -1 nogil:
    cdef State old = lp.state
    cdef State *state = &lp.state
    cdef int used = max(lp.capacity, 0)
    state.size = <Py_ssize_t>capacity * (4 * sizeof(double) + 2) + rows * sizeof(int)
    state.value = <double *>take_chars(lp.storage, state.size)
    state.reduced, state.shifted = state.value + capacity, state.value + 2 * capacity
    state.weight, state.basic = state.value + 3 * capacity, <int *>(state.value + 4 * capacity)
    state.is_basic = <char *>(state.basic + rows)
    state.side = <signed char *>(state.is_basic + capacity)
    if used:
        memcpy(state.value, old.value, used * sizeof(double))
        memcpy(state.shifted, old.shifted, used * sizeof(double))
        memcpy(state.weight, old.weight, used * sizeof(double))
        memcpy(state.is_basic, old.is_basic, used)
        memcpy(state.side, old.side, used)
    lp.lower = <double *>moved(lp.storage, lp.lower, used, capacity, sizeof(double))
    lp.upper = <double *>moved(lp.storage, lp.upper, used, capacity, sizeof(double))
    lp.rates = take_doubles(lp.storage, 3 * <Py_ssize_t>capacity + 7 * <Py_ssize_t>rows)
    lp.true_lower, lp.true_upper = lp.rates + capacity, lp.rates + 2 * capacity
    lp.ray = lp.true_upper + capacity
    lp.basic_value, lp.basic_lower = lp.ray + rows, lp.ray + 2 * rows
    lp.basic_upper, lp.basic_weight = lp.ray + 3 * rows, lp.ray + 4 * rows
    lp.entering, lp.spare = lp.ray + 5 * rows, lp.ray + 6 * rows
    lp.move = <signed char *>take_chars(lp.storage, capacity)
    lp.listed, lp.listed_count = take_ints(lp.storage, capacity + 1), 0
    lp.nonzeros = take_ints(lp.storage, rows + 1)
    lp.candidates = <Candidate *>lp.storage.take(capacity + 1, sizeof(Candidate))
    lp.capacity = capacity
    return 0


cdef inline int settle_work(DualSimplex lp, Budget budget) except -1 nogil:
    cdef int64_t work = lp.factor.work
    lp.factor.work = 0
    return spend(budget, work)


cdef void compute_reduced_costs(DualSimplex lp) noexcept nogil:
    cdef State *state = &lp.state
    cdef double *prices = lp.spare
    cdef int row
    for row in range(lp.matrix.rows):
        prices[row] = state.shifted[state.basic[row]]
    lp.factor.solve_transposed(prices)
    memcpy(state.reduced, state.shifted, lp.count * sizeof(double))
    for row in range(lp.matrix.rows):
        if prices[row]:
            add_span(state.reduced, -prices[row], row_at(lp.matrix, row))
            state.reduced[lp.columns + row] -= prices[row]
    for row in range(lp.matrix.rows):
        state.reduced[state.basic[row]] = 0
    lp.factor.work += 2 * lp.count + entry_count(lp.matrix)


cdef double place(DualSimplex lp, bint shifting) noexcept nogil:
    """Rest each non-basic variable where its reduced cost asks. Returns the worst that cannot be.

    With `shifting`, the cost of such a variable is changed to suit.
    """
    cdef State state = lp.state
    cdef double worst = 0
    cdef double cost, low, high, value
    cdef int variable, side, move
    for variable in range(lp.count):
        if state.is_basic[variable]:
            lp.move[variable] = 0
            continue
        cost, side = state.reduced[variable], state.side[variable]
        low, high = lp.lower[variable], lp.upper[variable]
        if side * cost < -NEGLIGIBLE_COST:
            side = -side
        value, move = low if side > 0 else high, side
        if lp.rests_at_zero and not state.value[variable] and variable < lp.columns:
            if low <= 0 <= high and fabs(cost) <= NEGLIGIBLE_COST:
                value, side = 0, 1 if high else -1
                move = EITHER if low and high else side
        if fabs(value) == INFINITY:
            if fabs(cost) > NEGLIGIBLE_COST:
                worst = max(worst, fabs(cost))
                if shifting:
                    state.shifted[variable] -= cost
                    state.reduced[variable] = 0
            move = side = -side
            value = low if side > 0 else high
            if fabs(value) == INFINITY:
                value, move = 0, EITHER
        state.value[variable], state.side[variable] = value, side
        lp.move[variable] = move if high - low > 1e-11 else 0
    lp.factor.work += 3 * lp.count
    return worst


cdef int phase_one(DualSimplex lp, Budget budget) except -1 nogil:
    """Optimise over the directions in which variables can go on for ever, cut to a box."""
    cdef int variable
    cdef double reach
    for variable in range(lp.count):
        reach = 1000 if lp.lower[variable] == -INFINITY and lp.upper[variable] == INFINITY else 1
        lp.true_lower[variable] = -reach if lp.lower[variable] == -INFINITY else 0
        lp.true_upper[variable] = reach if lp.upper[variable] == INFINITY else 0
    exchange_bounds(lp)
    place(lp, False)
    try:
        iterate(lp, INFINITY, pivot_limit(lp), budget)
    finally:
        exchange_bounds(lp)
    return 0


cdef inline void exchange_bounds(DualSimplex lp) noexcept nogil:
    lp.lower, lp.true_lower = lp.true_lower, lp.lower
    lp.upper, lp.true_upper = lp.true_upper, lp.upper


cdef void compute_values(DualSimplex lp) noexcept nogil:
    cdef State *state = &lp.state
    cdef double *values = lp.basic_value
    cdef double objective = 0
    cdef int variable, row
    memset(values, 0, lp.matrix.rows * sizeof(double))
    for variable in range(lp.count):
        if state.value[variable] and not state.is_basic[variable]:
            objective += state.shifted[variable] * state.value[variable]
            add_column(lp, values, variable, -state.value[variable])
    lp.factor.solve(values)
    for row in range(lp.matrix.rows):
        objective += state.shifted[state.basic[row]] * values[row]
        seat(lp, row, state.basic[row])
    lp.objective = objective
    lp.factor.work += 2 * lp.count + 4 * lp.matrix.rows


cdef inline void seat(DualSimplex lp, int row, int variable) noexcept nogil:
    """The bounds of a basic variable are kept with their tolerance."""
    cdef double low = lp.lower[variable]
    cdef double high = lp.upper[variable]
    lp.basic_lower[row] = low - TOLERANCE * (1 + 1e-3 * fabs(low))
    lp.basic_upper[row] = high + TOLERANCE * (1 + 1e-3 * fabs(high))
    lp.basic_weight[row] = lp.state.weight[variable]


cdef inline void add_column(
    DualSimplex lp, double *dense, int variable, double weight
) noexcept nogil:
    if variable >= lp.columns:
        dense[variable - lp.columns] += weight
    else:
        add_span(dense, weight, column_at(lp.matrix, variable))
        lp.factor.work += 5 + column_at(lp.matrix, variable).length


cdef void unseat(DualSimplex lp) noexcept nogil:
    cdef int row
    for row in range(lp.matrix.rows):
        lp.state.value[lp.state.basic[row]] = lp.basic_value[row]
        lp.state.weight[lp.state.basic[row]] = lp.basic_weight[row]


cdef int refresh(DualSimplex lp, Budget budget) except -1 nogil:
    unseat(lp)
    lp.is_factored = False
    lp.prepare(budget)
    place(lp, True)
    compute_values(lp)
    return 0


cdef int iterate(DualSimplex lp, double cutoff, int64_t pivots, Budget budget) except -1 nogil:
    cdef int status = AGAIN
    cdef int row
    compute_values(lp)
    while status == AGAIN:
        if lp.objective > cutoff:
            status = LP_CUT_OFF
            break
        row = leaving_row(lp)
        if row < 0:
            status = LP_OPTIMAL if fabs(lp.objective) < INFINITY else LP_UNFINISHED
        elif pivots <= 0:
            status = LP_UNFINISHED
        elif is_stale(lp):
            refresh(lp, budget)
        else:
            pivots -= 1
            status = pivot(lp, row, budget)
        settle_work(lp, budget)
    unseat(lp)
    return status


cdef inline bint is_stale(DualSimplex lp) noexcept nogil:
    """Whether the updates have cost as much as new factors would."""
    cdef int updates = lp.factor.updates.count
    if lp.is_trial:
        return updates >= 2 * MOST_UPDATES
    cdef int64_t rebuild = lp.factor.build_work + 8 * lp.count + 2 * entry_count(lp.matrix)
    return updates >= MOST_UPDATES or (updates > 8 and lp.factor.update_work > rebuild)


cdef inline int leaving_row(DualSimplex lp) noexcept nogil:
    lp.factor.work += 10 + lp.matrix.rows // 3
    return worst_row(
        lp.basic_value, lp.basic_lower, lp.basic_upper, lp.basic_weight, lp.matrix.rows
    )


cdef int pivot(DualSimplex lp, int row, Budget budget) except -1 nogil:
    """Try to take a row's variable to its bound. Returns AGAIN, or an LpStatus."""
    cdef int leaving = lp.state.basic[row]
    cdef int side = 1 if lp.basic_value[row] < lp.basic_lower[row] else -1
    cdef double bound = lp.lower[leaving] if side > 0 else lp.upper[leaving]
    cdef int flips = 0
    cdef double norm = form_row(lp, row)
    cdef int count = list_candidates(lp, side)
    cdef int chosen = choose_entering(
        lp.candidates, count, fabs(bound - lp.basic_value[row]), &flips
    )
    lp.factor.work += 50 + 12 * count
    if chosen < 0:
        lp.leaving = leaving
        for count in range(lp.matrix.rows if side > 0 else 0):
            lp.ray[count] = -lp.ray[count]
        return LP_INFEASIBLE
    cdef int entering = lp.candidates[chosen].variable
    cdef double rate = lp.rates[entering]
    memset(lp.entering, 0, lp.matrix.rows * sizeof(double))
    add_column(lp, lp.entering, entering, 1)
    lp.factor.solve(lp.entering)
    if not fabs(lp.entering[row] - rate) <= PIVOT_ERROR * fabs(rate):
        if lp.factor.updates.count:
            refresh(lp, budget)
            return AGAIN
        if not fabs(lp.entering[row] - rate) <= 0.01 * fabs(rate):
            return LP_UNFINISHED
    if flips:
        flip(lp, flips)
    exchange(lp, row, entering, side, norm, lp.candidates[chosen].cost < 0)
    return AGAIN


cdef inline int exchange(
    DualSimplex lp, int row, int entering, int side, double norm, bint shifting
) except -1 nogil:
    """The row and the column have been formed. The row's variable leaves at one `side`."""
    cdef int leaving = lp.state.basic[row]
    cdef double bound = lp.lower[leaving] if side > 0 else lp.upper[leaving]
    cdef int count = list_nonzeros(lp.entering, lp.matrix.rows, TINY, lp.nonzeros)
    update_values(lp, row, entering, bound, norm, count)
    update_costs(lp, entering, leaving, shifting)
    lp.state.is_basic[leaving], lp.state.is_basic[entering] = False, True
    lp.state.basic[row], lp.move[entering] = entering, 0
    lp.state.value[leaving], lp.state.side[leaving] = bound, side
    lp.move[leaving] = side if lp.upper[leaving] - lp.lower[leaving] > 1e-11 else 0
    lp.pivots += 1
    return lp.factor.update(row, lp.entering, lp.nonzeros, count)


cdef double form_row(DualSimplex lp, int row) noexcept nogil:
    """Set `ray`, `rates` and `listed`, and return the square of the ray's length."""
    cdef double *rates = lp.rates
    cdef int *listed = lp.listed
    cdef double norm = 0
    cdef double weight, old
    cdef int count = 0
    cdef int index, other, entry, column
    cdef Span span
    for index in range(lp.listed_count):
        rates[listed[index]] = 0
    lp.tableau_row(row, lp.ray)
    for index in range(list_nonzeros(lp.ray, lp.matrix.rows, TINY, lp.nonzeros)):
        other = lp.nonzeros[index]
        weight, span = lp.ray[other], row_at(lp.matrix, other)
        norm += weight * weight
        rates[lp.columns + other], listed[count], count = weight, lp.columns + other, count + 1
        for entry in range(span.length):
            column = listed[count] = span.index[entry]
            old = rates[column]
            count += old == 0
            old += weight * span.value[entry]
            rates[column] = old if old else 1e-100  # So that it is not listed twice.
        lp.factor.work += 8 + 2 * span.length
    lp.listed_count = count
    lp.factor.work += lp.matrix.rows // 3 + 5 * count
    return norm


cdef inline int list_candidates(DualSimplex lp, int side) noexcept nogil:
    cdef int count = 0
    cdef int index, variable, move
    cdef double rate, width
    for index in range(lp.listed_count):
        variable = lp.listed[index]
        move, rate = lp.move[variable], -side * lp.rates[variable]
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
    cdef State *state = &lp.state
    cdef int index, variable, side
    cdef double step
    memset(lp.spare, 0, lp.matrix.rows * sizeof(double))
    for index in range(count):
        variable = lp.candidates[index].variable
        side = lp.move[variable] = state.side[variable] = -state.side[variable]
        step = (lp.lower[variable] if side > 0 else lp.upper[variable]) - state.value[variable]
        state.value[variable] = lp.lower[variable] if side > 0 else lp.upper[variable]
        lp.objective += step * state.reduced[variable]
        add_column(lp, lp.spare, variable, step)
    lp.factor.solve(lp.spare)
    for index in range(lp.matrix.rows):
        lp.basic_value[index] -= lp.spare[index]


cdef void update_values(
    DualSimplex lp, int row, int entering, double bound, double norm, int count
) noexcept nogil:
    """And the weights, by Forrest and Goldfarb's formula."""
    cdef const double *column = lp.entering
    cdef double *weights = lp.basic_weight
    cdef double inverse = 1 / column[row]
    cdef double step = (lp.basic_value[row] - bound) * inverse
    cdef double ratio
    cdef int index, other
    memcpy(lp.spare, lp.ray, lp.matrix.rows * sizeof(double))
    lp.factor.solve(lp.spare)
    for index in range(count):
        other = lp.nonzeros[index]
        ratio = column[other] * inverse
        lp.basic_value[other] -= step * column[other]
        weights[other] = max(
            weights[other] + ratio * (ratio * norm - 2 * lp.spare[other]), LEAST_WEIGHT
        )
    lp.objective += step * lp.state.reduced[entering]
    lp.basic_value[row] = lp.state.value[entering] + step
    lp.state.weight[entering] = max(norm * inverse * inverse, LEAST_WEIGHT)
    seat(lp, row, entering)
    lp.factor.work += lp.matrix.rows // 2 + 3 * count


cdef inline void update_costs(
    DualSimplex lp, int entering, int leaving, bint shifting
) noexcept nogil:
    cdef State *state = &lp.state
    cdef double step = state.reduced[entering] / lp.rates[entering]
    cdef int index, variable
    if shifting:  # It was a hair on the wrong side.
        state.shifted[entering] -= state.reduced[entering]
        step = 0
    for index in range(lp.listed_count if step else 0):
        variable = lp.listed[index]
        state.reduced[variable] -= 0 if state.is_basic[variable] else step * lp.rates[variable]
    state.reduced[entering], state.reduced[leaving] = 0, -step
