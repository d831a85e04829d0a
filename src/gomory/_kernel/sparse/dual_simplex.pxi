# The revised dual simplex method with steepest-edge pricing. See dual_simplex.pxd.

cdef double TOLERANCE = 2e-8  # On a bound, and that again for each thousand of its size.
cdef double NEGLIGIBLE_COST = 2e-10
# After phase one, a smaller one of the wrong sign is shifted away.
cdef double TOLERABLE_COST = 1e-6
cdef double SMALLEST_RATE = 1e-9
# Between its row and its column, beyond which the factors are stale.
cdef double PIVOT_ERROR = 1e-7
cdef double NARROW_RANGE = 1e3
# The basic values follow the moves of the others, and are computed afresh only if more than
cdef int MOVED_PART = 4  # this part of those move, or one moves further than
cdef double LONGEST_MOVE = 1e5  # this, which would leave its rounding error behind.


cdef extern from "sparse/scans_simd.h" nogil:
    float row_score(double value, double lower, double upper, double weight)
    void score_rows(float *, const double *, const double *, const double *, const double *, int)
    int worst_row(const float *scores, int count)
    ctypedef struct DenseRow:
        const double *rates
        const double *reduced
        const double *lower
        const double *upper
        const signed char *move
        double *ratios
        double tolerance
        int count

    int list_breakpoints(const DenseRow *row, double side, double excess, int *places)
    void take_row(double *reduced, double step, const double *rates, const char *basic, int count)
    double sum_of_products(const double *first, const double *second, int count)
    int list_changes(
        const double *lower, const double *upper, double *const *placed, int count, int *places
    )


cdef enum:
    EITHER = 2
    AGAIN = -2  # A pivot was not made, or was, and the loop goes on.


@cython.final
cdef class DualSimplex(Owner):
    """Its owner fills the matrix, calls `resize`, and then sets costs, bounds and a basis."""

    def __init__(self, Matrix matrix):
        self.matrix, self.factor, self.tableau = matrix, Factor(matrix), MarkedTableau(matrix)
        self.most_columns, self.capacity = matrix.columns, -1
        self.cost = take_doubles(self.storage, matrix.columns)

    cdef int resize(self) except -1 nogil:
        """Follow the matrix's shape. What is known of each variable is kept under its number."""
        cdef int rows = self.matrix.row_capacity
        if self.most_columns + rows > self.capacity:
            grow(self, self.most_columns + rows, rows)
        self.columns, self.count = self.matrix.columns, self.matrix.columns + self.matrix.rows
        self.is_factored = self.has_solution = self.tableau.is_loaded = False
        self.builds += 1
        return 0

    cdef int take_solve(self, DualSimplex source) except -1 nogil:
        """With the source's matrix and basis, take its costs in use, values and tableau too."""
        cdef Py_ssize_t size = self.count * sizeof(double)
        memcpy(self.state.shifted, source.state.shifted, size)
        memcpy(self.state.reduced, source.state.reduced, size)
        memcpy(self.state.value, source.state.value, size)
        self.is_priced, self.is_perturbed = source.is_priced, source.is_perturbed
        self.has_solution = source.has_solution
        if self.has_tableau and source.has_tableau and source.tableau.is_loaded:
            self.tableau.copy(source.tableau)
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
        cdef bint is_loaded = self.tableau.is_loaded, has_solution = self.has_solution
        self.matrix.index_columns()
        self.resize()
        self.tableau.is_loaded, self.has_solution = is_loaded, has_solution
        self.tableau.take_new_rows()
        self.take_limits(first - self.columns)
        for variable in range(first, self.count):
            self.state.is_basic[variable] = self.state.side[variable] = 1
            self.state.shifted[variable] = self.state.reduced[variable] = 0
            self.state.weight[variable] = 1
            self.state.value[variable] = -dot(
                row_at(self.matrix, variable - self.columns), self.state.value
            )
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
        self.tableau.keep_rows(kept)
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
        cdef const double *slacks = shifted + self.columns
        cdef Py_ssize_t size = self.columns * sizeof(double)
        cdef double step
        cdef int column
        if not (share or self.is_perturbed or memcmp(shifted, self.cost, size)):
            if not sum_of_products(slacks, slacks, self.matrix.rows):
                return
        memset(shifted, 0, self.count * sizeof(double))
        memcpy(shifted, self.cost, size)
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
        """Have factors or a tableau, and reduced costs, for the basis."""
        self.is_placed &= self.is_factored and self.is_priced
        if not self.is_factored:
            represent(self)
            self.is_factored = True
        if not self.is_priced:
            compute_reduced_costs(self)
            self.is_priced = True
        return settle_work(self, budget)

    cdef int solve(self, double cutoff, int64_t pivots, Budget budget) except -1 nogil:
        """Make at most so many pivots, and return the LpStatus."""
        self.prepare(budget)
        cdef bint was_placed = self.is_placed, had_solution = self.has_solution
        self.is_placed = self.has_solution = False
        if not (place_changes(self) if was_placed else had_solution and place_anew(self)):
            if place(self, False) > 0:
                phase_one(self, budget)
                if place(self, True) > TOLERABLE_COST:
                    return LP_DUAL_INFEASIBLE
            compute_values(self)
        cdef int status = iterate(self, cutoff, pivots, budget)
        self.is_placed = self.has_solution = fabs(self.objective) < INFINITY
        return status

    cdef void tableau_row(self, int row, double *multipliers) noexcept nogil:
        """Find how the rows combine into that of one basic variable."""
        find_multipliers(self, row, multipliers)

    cdef int save(self, Snapshot *snapshot) except -1 nogil:
        """The matrix must stay as it is until the snapshot is restored. Bounds are not in it."""
        if self.state.size > snapshot.capacity:
            snapshot.bytes = take_chars(self.storage, self.state.size)
            snapshot.capacity = self.state.size
        copy_state(self, snapshot.bytes, <char *>self.state.value)
        snapshot.builds, snapshot.objective = (
            self.builds if self.is_priced and self.is_factored else -1, self.objective
        )
        snapshot.has_solution = self.has_solution
        snapshot.updates, snapshot.update_work = self.factor.updates.count, self.factor.update_work
        return 0

    cdef void restore(self, const Snapshot *snapshot) noexcept nogil:
        copy_state(self, <char *>self.state.value, snapshot.bytes)
        self.objective, self.is_placed = snapshot.objective, False
        self.has_solution = snapshot.has_solution
        self.is_priced &= snapshot.builds >= 0
        self.is_factored &= snapshot.builds == self.builds and not self.has_tableau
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
        memcpy(state.reduced, old.reduced, used * sizeof(double))
        memcpy(state.shifted, old.shifted, used * sizeof(double))
        memcpy(state.weight, old.weight, used * sizeof(double))
        memcpy(state.is_basic, old.is_basic, used)
        memcpy(state.side, old.side, used)
    lp.lower = <double *>moved(lp.storage, lp.lower, used, capacity, sizeof(double))
    lp.upper = <double *>moved(lp.storage, lp.upper, used, capacity, sizeof(double))
    lp.sums = take_doubles(lp.storage, 6 * <Py_ssize_t>capacity + 7 * <Py_ssize_t>rows + 32)
    lp.placed[0] = lp.sums + 2 * capacity + 32  # The rates come between.
    lp.placed[1] = lp.placed[0] + capacity
    lp.true_lower, lp.true_upper = lp.placed[1] + capacity, lp.placed[1] + 2 * capacity
    lp.ray = lp.true_upper + capacity
    lp.basic_value, lp.basic_lower = lp.ray + rows, lp.ray + 2 * rows
    lp.basic_upper, lp.basic_weight = lp.ray + 3 * rows, lp.ray + 4 * rows
    lp.entering, lp.spare = lp.ray + 5 * rows, lp.ray + 6 * rows
    lp.move = <signed char *>take_chars(lp.storage, capacity)
    lp.listed, lp.rows = take_ints(lp.storage, capacity + 1), take_ints(lp.storage, capacity)
    lp.scores = <float *>lp.storage.take(rows + 32, sizeof(float))
    lp.nonzeros = take_ints(lp.storage, rows + 1)
    lp.candidates = <Candidate *>lp.storage.take(capacity + 1, sizeof(Candidate))
    lp.capacity = capacity
    return 0


cdef inline int settle_work(DualSimplex lp, Budget budget) except -1 nogil:
    cdef int64_t work = lp.factor.work + lp.tableau.work
    lp.factor.work = lp.tableau.work = 0
    lp.work += work
    return spend(budget, work)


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
    compute_values(lp)
    try:
        iterate(lp, INFINITY, pivot_limit(lp), budget)
    finally:
        exchange_bounds(lp)
    return 0


cdef inline void exchange_bounds(DualSimplex lp) noexcept nogil:
    lp.lower, lp.true_lower = lp.true_lower, lp.lower
    lp.upper, lp.true_upper = lp.true_upper, lp.upper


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


cdef int refresh(DualSimplex lp, Budget budget) except -1 nogil:
    unseat(lp)
    lp.is_factored = False
    lp.prepare(budget)
    place(lp, True)
    compute_values(lp)
    score_all(lp)
    return 0


cdef int iterate(DualSimplex lp, double cutoff, int64_t pivots, Budget budget) except -1 nogil:
    cdef int status = AGAIN
    cdef int row
    score_all(lp)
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


cdef inline void score_all(DualSimplex lp) noexcept nogil:
    lp.factor.work += 10 + lp.matrix.rows // 2
    score_rows(
        lp.scores, lp.basic_value, lp.basic_lower, lp.basic_upper, weights_of(lp), lp.matrix.rows
    )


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
