# The revised dual simplex method with steepest-edge pricing. See simplex_state.pxd.

# After phase one, a smaller reduced cost of the wrong sign is shifted away.
cdef double TOLERABLE_COST = 1e-6
cdef double NARROW_RANGE = 1e3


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
