# The dual simplex method in floating point. See float_tableau.pxd.


cdef extern from "lp/float_tableau_simd.h" nogil:
    int exchange(double *entries, int rows, int stride, int row, int column)
    double movable_norm(const double *row, const double *direction, int stride)
    int cheapest_column(const double *, const double *, const double *, double sign, int stride)
    void unit_penalties(const double *, const double *, const double *, int stride, double *)
    double largest_cost(const double *costs, const double *direction, int stride)


cdef double TOLERANCE = 2e-8
cdef double NEGLIGIBLE_COST = 1e-11
cdef double TOLERABLE_COST = 1e-9  # Of the wrong sign, on a variable with no bound that way.


cdef int reserve(FloatTableau *tableau, int columns, int rows, Storage storage) except -1 nogil:
    """Make room for `rows` rows in a zeroed or used tableau. Its contents may be lost."""
    if tableau.entries and rows <= tableau.capacity:
        return 0
    cdef int stride = padded(columns)
    rows = max(rows, tableau.capacity + tableau.capacity // 2)
    cdef double *numbers = take_doubles(storage, <Py_ssize_t>(rows + 2) * stride)
    cdef Variable *variables = <Variable *>storage.take(columns + rows, sizeof(Variable))
    tableau.nonbasic = take_ints(storage, columns + rows + 1)
    tableau.basic = tableau.nonbasic + columns
    tableau.direction, tableau.entries, tableau.variables = numbers, numbers + stride, variables
    tableau.columns, tableau.stride, tableau.capacity = columns, stride, rows
    return 0


cdef int64_t copy(FloatTableau *target, const FloatTableau *source) noexcept nogil:
    """Copy into a tableau that has room, and return the work done."""
    cdef Py_ssize_t numbers = <Py_ssize_t>(source.rows + 2) * source.stride
    cdef int count = source.columns + source.rows
    target.rows, target.proof_row = source.rows, 0
    target.objective, target.determinant = source.objective, source.determinant
    memcpy(target.direction, source.direction, numbers * sizeof(double))
    memcpy(target.variables, source.variables, count * sizeof(Variable))
    memcpy(target.nonbasic, source.nonbasic, (count + 1) * sizeof(int))
    return 30 + numbers // 4


cdef bint convert(FloatTableau *target, ExactTableau source, Domain domain) except -1 nogil:
    """Take the basis of a dual feasible tableau, and the domain's further rows and its bounds.

    False if a non-basic variable has no bound to rest on.
    """
    cdef int row, column, variable
    cdef double *entries
    cdef Variable *state
    cdef double total
    convert_entries(target, source, domain)
    for column in range(source.columns):
        variable = target.nonbasic[column] = source.nonbasic[column + 1]
        state = &target.variables[variable]
        state.place, state.side = ~column, source.side[column + 1]
        read_bounds(state, domain, variable)
        state.value = state.lower if state.side > 0 else state.upper
        target.direction[column] = state.side if state.lower < state.upper else 0
        if not fabs(state.value) < INFINITY:
            return False
    target.rows = domain.row_count
    for row in range(1, target.rows + 1):
        variable = source.basic[row] if row <= source.rows else source.columns + row - 1
        target.basic[row], target.variables[variable].place = variable, row
        read_bounds(&target.variables[variable], domain, variable)
        if row > source.rows:
            express(target, float_row(target, row), &domain.rows[row - 1])
    for row in range(target.rows + 1):
        entries, total = float_row(target, row), 0
        for column in range(source.columns):
            total += entries[column] * target.variables[target.nonbasic[column]].value
        if row:
            target.variables[target.basic[row]].value = total
        else:
            target.objective = total
    return True


cdef int convert_entries(FloatTableau *target, ExactTableau source, Domain domain) except -1 nogil:
    cdef num denominator = source.denominator[0]
    cdef double *column_scale = target.direction
    cdef double *entries
    cdef num *exact
    cdef double scale
    cdef int row, column
    target.determinant = approximate(denominator, 1)
    for row in range(source.rows):
        if domain.rows[row].shift:
            target.determinant = INFINITY
    for column in range(source.columns):
        scale = scale_of(domain, source.nonbasic[column + 1])
        column_scale[column] = -source.side[column + 1] / scale
    for row in range(source.rows + 1):
        entries, exact = float_row(target, row), row_of(source, row) + 1
        if row:
            scale = scale_of(domain, source.basic[row])
        else:
            scale = ldexp(domain.indexed.objective.unit, -domain.indexed.objective.shift)
        if is_narrow(denominator):
            scale /= denominator
        for column in range(source.columns):
            entries[column] = scale * column_scale[column] * (
                approximate(exact[column], 1 if is_narrow(denominator) else denominator)
            )
    return 0


cdef void adopt_basis(FloatTableau *tableau, Domain domain, const char *wanted) noexcept nogil:
    """Make the `wanted` variables basic, and then free columns, if it can. Values are lost."""
    cdef int column, row, chosen, variable, turn
    cdef double largest
    for turn in range(2):
        for column in range(tableau.columns):
            variable, chosen, largest = tableau.nonbasic[column], 0, 1e-9
            if not (is_free_variable(domain, variable) if turn else wanted[variable] != 0):
                continue
            for row in range(1, tableau.rows + 1):
                variable = tableau.basic[row]
                if fabs(float_row(tableau, row)[column]) > largest:
                    if not (is_free_variable(domain, variable) if turn else wanted[variable] != 0):
                        chosen, largest = row, fabs(float_row(tableau, row)[column])
            if chosen:
                pivot(tableau, domain, chosen, column, 1)


cdef inline bint is_free_variable(Domain domain, int variable) noexcept nogil:
    return (
        domain.indexed.program.lower[variable] == -NO_BOUND
        and domain.indexed.program.upper[variable] == NO_BOUND
    )


cdef void express(FloatTableau *tableau, double *target, const Row *row) noexcept nogil:
    cdef int entry, place
    cdef double weight
    memset(target, 0, tableau.stride * sizeof(double))
    for entry in range(row.length):
        place = tableau.variables[row.support[entry]].place
        weight = row.unit * row.coarse[row.support[entry]]
        if place > 0:
            add_row_multiple(target, weight, float_row(tableau, place), tableau.stride)
        else:
            target[~place] += weight


cdef inline void read_bounds(Variable *state, Domain domain, int variable) noexcept nogil:
    cdef double unit = unit_of(domain, variable)
    state.lower = -INFINITY if domain.low[variable] == -NO_BOUND else unit * domain.low[variable]
    state.upper = INFINITY if domain.high[variable] == NO_BOUND else unit * domain.high[variable]


cdef void follow_bounds(FloatTableau *tableau, Domain domain, int variable) noexcept nogil:
    """Take a variable's bounds from the domain, where they are at least as tight."""
    cdef Variable bounds
    read_bounds(&bounds, domain, variable)
    set_bounds(tableau, variable, bounds.lower, bounds.upper)


cdef void set_bounds(
    FloatTableau *tableau, int variable, double lower, double upper
) noexcept nogil:
    cdef Variable *state = &tableau.variables[variable]
    cdef double step
    state.lower, state.upper = lower, upper
    if state.place < 0:
        step = (lower if state.side > 0 else upper) - state.value
        if step:
            move(tableau, ~state.place, step)
        if lower == upper:
            tableau.direction[~state.place] = 0


cdef bint reseat(FloatTableau *tableau, double *scratch) noexcept nogil:
    """Take in any changes to the variables' bounds, wider ones too. `scratch` is a zeroed row.

    False if the basis is then not dual feasible.
    """
    cdef Variable *state
    cdef double cost
    cdef int column, row
    for column in range(tableau.columns):
        state, cost = &tableau.variables[tableau.nonbasic[column]], tableau.entries[column]
        if fabs(cost) > NEGLIGIBLE_COST:
            state.side = -1 if cost > 0 else 1
        state.value = state.lower if state.side > 0 else state.upper
        tableau.direction[column] = state.side if state.lower < state.upper else 0
        if fabs(state.value) == INFINITY:
            if fabs(cost) > TOLERABLE_COST:
                return False
            state.side = -state.side
            state.value = state.lower if state.side > 0 else state.upper
            tableau.direction[column] = state.side
            if fabs(state.value) == INFINITY:
                state.value = tableau.direction[column] = 0
        scratch[column] = state.value
    tableau.objective = dot_product(tableau.entries, scratch, tableau.stride)
    for row in range(1, tableau.rows + 1):
        state = &tableau.variables[tableau.basic[row]]
        state.value = dot_product(float_row(tableau, row), scratch, tableau.stride)
    return True


cdef inline void move(FloatTableau *tableau, int column, double step) noexcept nogil:
    cdef double *entry = tableau.entries + column
    cdef int row
    tableau.objective += step * entry[0]
    tableau.variables[tableau.nonbasic[column]].value += step
    for row in range(1, tableau.rows + 1):
        entry += tableau.stride
        tableau.variables[tableau.basic[row]].value += step * entry[0]


cdef inline int steepest_row(const FloatTableau *tableau) noexcept nogil:
    """The row furthest outside its bounds for its length; 0 if there is none."""
    cdef int row
    cdef int chosen = 0
    cdef double excess, score
    cdef double best = -1
    cdef double first_excess = 0
    cdef const Variable *state
    for row in range(1, tableau.rows + 1):
        state = &tableau.variables[tableau.basic[row]]
        excess = max(state.lower - state.value, state.value - state.upper)
        if excess > TOLERANCE:
            if not chosen:  # Often the only one, and then its length is not needed.
                chosen, first_excess = row, excess
                continue
            if best < 0:
                best = steepness(tableau, chosen, first_excess)
            score = steepness(tableau, row, excess)
            if score > best:
                chosen, best = row, score
    return chosen


cdef inline double steepness(const FloatTableau *tableau, int row, double excess) noexcept nogil:
    cdef double norm = movable_norm(float_row(tableau, row), tableau.direction, tableau.stride)
    return excess * excess / (norm + 1e-12)


cdef int solve(
    FloatTableau *tableau, Domain domain, double cutoff, int pivots, Budget budget
) except -1 nogil:
    """Make at most `pivots` pivots towards the optimum, and return the LpStatus.

    Unless that is optimal or unfinished, the tableau then needs `reseat`.
    """
    cdef int row, column, side
    cdef double *entries
    cdef Variable *leaving
    cdef double step
    tableau.proof_row = 0
    while tableau.objective >= cutoff:
        row = steepest_row(tableau)
        if not row:
            return LP_OPTIMAL
        if not pivots:
            return LP_UNFINISHED
        pivots -= 1
        entries, leaving = float_row(tableau, row), &tableau.variables[tableau.basic[row]]
        side = 1 if leaving.value < leaving.lower else -1
        column = long_step(tableau, entries, leaving, side, budget)
        if column < 0:
            tableau.proof_row, tableau.weight = row, side
            return LP_INFEASIBLE
        step = ((leaving.lower if side > 0 else leaving.upper) - leaving.value) / entries[column]
        if tableau.objective + step * tableau.entries[column] < cutoff:
            tableau.objective += step * tableau.entries[column]
            tableau.proof_row, tableau.entering = row, column
            tableau.weight = -tableau.entries[column] / entries[column]
            return LP_CUT_OFF
        move(tableau, column, step)
        spend(budget, pivot(tableau, domain, row, column, side))
    return LP_CUT_OFF if tableau.objective < cutoff else LP_UNFINISHED


cdef inline int long_step(
    FloatTableau *tableau, const double *entries, const Variable *leaving, int side, Budget budget
) except -2 nogil:
    """The ratio test. Columns too short to bring the row to its bound flip to their other one."""
    cdef int column
    cdef Variable *entering
    cdef double width, excess
    while True:
        spend(budget, 25 + tableau.stride + 2 * tableau.rows)
        column = cheapest_column(entries, tableau.entries, tableau.direction, side, tableau.stride)
        if column < 0:
            return column
        entering = &tableau.variables[tableau.nonbasic[column]]
        width = entering.upper - entering.lower
        excess = leaving.lower - leaving.value if side > 0 else leaving.value - leaving.upper
        if not width * fabs(entries[column]) < excess - TOLERANCE:
            return column
        move(tableau, column, entering.side * width)
        entering.side = -entering.side
        tableau.direction[column] = entering.side


cdef inline int64_t pivot(
    FloatTableau *tableau, Domain domain, int row, int column, int side
) noexcept nogil:
    cdef int leaving = tableau.basic[row]
    cdef int entering = tableau.nonbasic[column]
    cdef Variable *state = &tableau.variables[leaving]
    tableau.determinant *= (
        fabs(float_row(tableau, row)[column]) * unit_of(domain, entering) / unit_of(domain, leaving)
    )
    state.value = state.lower if side > 0 else state.upper
    state.place, state.side = ~column, side
    tableau.variables[entering].place = row
    tableau.basic[row], tableau.nonbasic[column] = entering, leaving
    tableau.direction[column] = side if state.lower < state.upper else 0
    cdef int64_t changed = exchange(tableau.entries, tableau.rows, tableau.stride, row, column)
    return 30 + 3 * tableau.rows + changed * (2 + tableau.stride // 6)


cdef void penalties(const FloatTableau *tableau, int row, double *down_and_up) noexcept nogil:
    """What the first pivot would cost for each unit that a row is moved down, and up."""
    unit_penalties(
        float_row(tableau, row), tableau.entries, tableau.direction, tableau.stride, down_and_up
    )


cdef double steepest_cost(const FloatTableau *tableau) noexcept nogil:
    """The largest reduced cost of a column that can move."""
    return largest_cost(tableau.entries, tableau.direction, tableau.stride)
