# What the simplex methods ask of a basis, answered from its factors or from its whole tableau.

cdef double LEAST_WEIGHT = 1e-4
cdef int MOST_UPDATES = 100
cdef int DENSE_PART = 4  # A row is not listed if it is summed from this part of the variables.
cdef double DOUBTFUL = 1e-6  # A smaller entry of a tableau that has been updated may be only error,
cdef double DOUBTFUL_EXCESS = 1e-5  # and so may a smaller excess over a bound.


cdef int represent(DualSimplex lp) except -1 nogil:
    """Find the factors or the tableau of the variables that are marked basic."""
    choose_representation(lp)
    if not lp.has_tableau:
        lp.factor.build(lp.state.is_basic, lp.state.basic)
        lp.is_priced, lp.builds = False, lp.builds + 1
        return 0
    if lp.tableau.is_loaded and is_old(lp.tableau):
        lp.is_priced = lp.has_solution = False
        lp.tableau.is_loaded = not lp.tableau.has_drifted()
    if lp.tableau.is_loaded:
        lp.is_priced &= lp.tableau.adopt(lp.state.is_basic)
    else:
        lp.tableau.load()
        lp.tableau.adopt(lp.state.is_basic)
        lp.tableau.age = lp.is_priced = lp.has_solution = False
        memset(lp.state.reduced, 0, lp.count * sizeof(double))
        lp.loaded_at = lp.pivots
    follow_tableau(lp)
    return 0


cdef inline void follow_tableau(DualSimplex lp) noexcept nogil:
    memcpy(lp.state.basic, lp.tableau.basic, lp.tableau.rows * sizeof(int))


cdef inline bint is_stale(DualSimplex lp) noexcept nogil:
    """Whether the updates have cost as much as new factors would, or a tableau may have drifted."""
    cdef int updates = lp.factor.updates.count
    if lp.has_tableau:
        return is_old(lp.tableau)
    if lp.is_trial:
        return updates >= 2 * MOST_UPDATES
    cdef int64_t rebuild = lp.factor.build_work + 8 * lp.count + 2 * entry_count(lp.matrix)
    return updates >= MOST_UPDATES or (updates > 8 and lp.factor.update_work > rebuild)


cdef inline bint doubts_pivot(DualSimplex lp, double rate, double excess) noexcept nogil:
    """Whether a tableau should be made afresh first. With no pivot at all, `rate` is 0."""
    if not lp.has_tableau or lp.pivots == lp.loaded_at:
        return False
    lp.tableau.is_loaded = not (fabs(rate) < DOUBTFUL if rate else excess < DOUBTFUL_EXCESS)
    return not lp.tableau.is_loaded


cdef void compute_reduced_costs(DualSimplex lp) noexcept nogil:
    """A tableau only corrects the last prices, so that its own errors count for little."""
    cdef State *state = &lp.state
    cdef double *prices = lp.spare
    cdef int row
    for row in range(lp.matrix.rows):
        if lp.has_tableau:
            prices[row] = state.shifted[lp.columns + row] - state.reduced[lp.columns + row]
        else:
            prices[row] = state.shifted[state.basic[row]]
    if not lp.has_tableau:
        lp.factor.solve_transposed(prices)
    memcpy(state.reduced, state.shifted, lp.count * sizeof(double))
    for row in range(lp.matrix.rows):
        if prices[row]:
            add_span(state.reduced, -prices[row], row_at(lp.matrix, row))
            state.reduced[lp.columns + row] -= prices[row]
    if lp.has_tableau:
        lp.tableau.reduce(state.reduced)
    for row in range(lp.matrix.rows):
        state.reduced[state.basic[row]] = 0
    lp.factor.work += 2 * lp.count + entry_count(lp.matrix)


cdef void compute_basic_values(DualSimplex lp) noexcept nogil:
    cdef int variable
    if lp.has_tableau:
        lp.tableau.find_values(lp.state.value, lp.basic_value)
        return
    memset(lp.basic_value, 0, lp.matrix.rows * sizeof(double))
    for variable in range(lp.count):
        if lp.state.value[variable] and not lp.state.is_basic[variable]:
            add_column(lp, lp.basic_value, variable, -lp.state.value[variable])
    lp.factor.solve(lp.basic_value)


cdef inline void add_column(
    DualSimplex lp, double *dense, int variable, double weight
) noexcept nogil:
    if variable >= lp.columns:
        dense[variable - lp.columns] += weight
    else:
        add_span(dense, weight, column_at(lp.matrix, variable))
        lp.factor.work += 5 + column_at(lp.matrix, variable).length


cdef void follow_moves(DualSimplex lp, int count) noexcept nogil:
    """Update the basic values. The first candidates have each moved by their `width`."""
    cdef const Candidate *moved
    cdef int index, entry, row, column
    if not lp.has_tableau:
        memset(lp.spare, 0, lp.matrix.rows * sizeof(double))
    for index in range(count):
        moved = lp.candidates + index
        lp.objective += moved.width * lp.state.reduced[moved.variable]
        if lp.has_tableau:
            column = ~lp.tableau.places[moved.variable]
            for entry in range(lp.tableau.read_column(column, lp.tableau.listed, lp.spare)):
                row = lp.tableau.listed[entry]
                lp.basic_value[row] -= moved.width * lp.spare[row]
        else:
            add_column(lp, lp.spare, moved.variable, moved.width)
    if not lp.has_tableau:
        lp.factor.solve(lp.spare)
        for row in range(lp.matrix.rows):
            lp.basic_value[row] -= lp.spare[row]


cdef void find_multipliers(DualSimplex lp, int row, double *multipliers) noexcept nogil:
    cdef int index, slack
    memset(multipliers, 0, lp.matrix.rows * sizeof(double))
    if not lp.has_tableau:
        multipliers[row] = 1
        lp.factor.solve_transposed(multipliers)
        return
    lp.tableau.read_row(row)
    if lp.state.basic[row] >= lp.columns:
        multipliers[lp.state.basic[row] - lp.columns] = 1
    for index in range(lp.tableau.cells.length):
        slack = lp.tableau.nonbasic[lp.tableau.cells.places[index]] - lp.columns
        if slack >= 0:
            multipliers[slack] = lp.tableau.cells.values[index]


cdef inline void form_row(DualSimplex lp, int row) noexcept nogil:
    """List the variables that have an entry in it, with their `rates`; or else fill `sums`."""
    cdef int index
    if lp.is_dense:
        memset(lp.sums, 0, lp.capacity * sizeof(double))
        lp.is_dense = False
    if not lp.has_tableau:
        form_row_by_factors(lp, row)
        return
    lp.tableau.read_row(row)
    lp.row_length = lp.listed_count = lp.tableau.cells.length
    lp.rates = lp.tableau.cells.values
    for index in range(lp.listed_count):
        lp.listed[index] = lp.tableau.nonbasic[lp.tableau.cells.places[index]]


cdef void form_row_by_factors(DualSimplex lp, int row) noexcept nogil:
    """It also sets the `ray`, and the square of its length."""
    cdef const int *rows = lp.factor.touched
    cdef int index, entries = 0
    find_multipliers(lp, row, lp.ray)
    cdef int count = list_nonzeros(lp.ray, lp.matrix.rows, TINY, lp.factor.touched)
    lp.rates, lp.ray_norm = lp.sums + lp.capacity, 0
    for index in range(count):
        entries += row_at(lp.matrix, rows[index]).length
        lp.ray_norm += lp.ray[rows[index]] * lp.ray[rows[index]]
    lp.factor.work += lp.matrix.rows // 3 + 10 * count
    lp.is_dense = DENSE_PART * (entries + count) > lp.count + 500
    if not lp.is_dense:
        list_row(lp, rows, count)
        lp.factor.work += 3 * entries
        return
    for index in range(count):
        add_span(lp.sums, lp.ray[rows[index]], row_at(lp.matrix, rows[index]))
        lp.sums[lp.columns + rows[index]] = lp.ray[rows[index]]
    lp.row_length, lp.listed_count = min(entries // 2, lp.columns), 0
    lp.factor.work += entries + lp.count


cdef inline void list_row(DualSimplex lp, const int *rows, int row_count) noexcept nogil:
    cdef double *sums = lp.sums
    cdef int *listed = lp.listed
    cdef double weight, old
    cdef int index, entry, column, count = 0
    cdef Span span
    for index in range(row_count):
        weight, span = lp.ray[rows[index]], row_at(lp.matrix, rows[index])
        column = listed[count] = lp.columns + rows[index]
        sums[column], count = weight, count + 1
        for entry in range(span.length):
            column = listed[count] = span.index[entry]
            old = sums[column]
            count += old == 0
            old += weight * span.value[entry]
            sums[column] = old if old else 1e-100  # So that it is not listed twice.
    entry = 0
    for index in range(count):
        column = listed[entry] = listed[index]
        lp.rates[entry], sums[column] = sums[column], 0
        entry += not lp.state.is_basic[column]
    lp.row_length = lp.listed_count = entry


cdef inline double rate_of(DualSimplex lp, int variable) noexcept nogil:
    """In the row that has been formed."""
    cdef int index
    for index in range(lp.listed_count):
        if lp.listed[index] == variable:
            return lp.rates[index]
    return lp.sums[variable]


cdef inline void form_column(DualSimplex lp, int variable) noexcept nogil:
    """List the `nonzeros` of the `entering` column. It means nothing in other rows."""
    if lp.has_tableau:
        lp.nonzero_count = lp.tableau.read_column(
            ~lp.tableau.places[variable], lp.nonzeros, lp.entering
        )
        return
    memset(lp.entering, 0, lp.matrix.rows * sizeof(double))
    add_column(lp, lp.entering, variable, 1)
    lp.factor.solve(lp.entering)
    lp.nonzero_count = list_nonzeros(lp.entering, lp.matrix.rows, TINY, lp.nonzeros)


cdef inline int update_representation(DualSimplex lp, int row, int entering) except -1 nogil:
    """And the weights, by Forrest and Goldfarb's formula."""
    if lp.has_tableau:
        lp.tableau.pivot(
            row, ~lp.tableau.places[entering], lp.nonzeros, lp.nonzero_count, lp.entering
        )
        return 0
    cdef double *weights = lp.basic_weight
    cdef double ratio, inverse = 1 / lp.entering[row]
    cdef int index, other
    memcpy(lp.spare, lp.ray, lp.matrix.rows * sizeof(double))
    lp.factor.solve(lp.spare)
    for index in range(lp.nonzero_count):
        other = lp.nonzeros[index]
        ratio = lp.entering[other] * inverse
        weights[other] = max(
            weights[other] + ratio * (ratio * lp.ray_norm - 2 * lp.spare[other]), LEAST_WEIGHT
        )
    weights[row] = max(lp.ray_norm * inverse * inverse, LEAST_WEIGHT)
    lp.factor.work += lp.matrix.rows // 2 + 2 * lp.nonzero_count
    return lp.factor.update(row, lp.entering, lp.nonzeros, lp.nonzero_count)


cdef inline const double *weights_of(DualSimplex lp) noexcept nogil:
    return lp.tableau.cells.weights if lp.has_tableau else lp.basic_weight
