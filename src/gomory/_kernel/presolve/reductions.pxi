# Presolve: bounds, big-M coefficients, columns that are as good fixed, and rows that cannot bind.
#
# Each step is rounded outwards, so it keeps some optimum. No answer is read back through these
# steps: solutions are worked out in the program itself, from their integer columns alone.

cdef int ROUNDS = 10
cdef double FINEST_UNIT = 1e-7  # Of a row's largest coefficient.
cdef double WIDEST_SEEN = 1e6  # The linear program gains no bound that leaves a wider range.


cdef bint presolve(
    Subproblem problem, double cutoff, bint by_dominance, Mechanisms mechanisms, Budget budget
) except -1 nogil:
    """Reduce a problem in place, at its present ranges. False if nothing wanted is left."""
    cdef Py_ssize_t before
    cdef int _
    problem.lp.resize()
    round_limits(problem)
    for _ in range(ROUNDS):
        before = problem.ranges.length
        if mechanisms & PROPAGATION and not (
            problem.restrict_cost(cutoff) and problem.propagate(True, budget)
        ):
            return False
        tighten_rows(problem, mechanisms)
        if by_dominance and mechanisms & FIXED_COLUMNS:
            fix_dominated_columns(problem)
        spend(budget, 12 * <int64_t>entry_count(problem.matrix) + 10 * problem.lp.count)
        if problem.ranges.length == before:
            break
    take_ranges(problem)
    cdef bint held = holds_optimum(problem)
    if mechanisms & FIXED_COLUMNS:
        remove_fixed_columns(problem)
    remove_free_rows(problem)
    check_step(problem, held, "removing fixed columns", True)
    round_limits(problem)
    if mechanisms & BIG_M:
        tighten_rows(problem, BIG_M)
    problem.matrix.index_columns()
    problem.lp.resize()
    problem.lp.take_limits(0)
    problem.ranges.length = problem.ranges.propagated = 0
    problem.survey()
    problem.follow_ranges()
    spend(budget, 25 * <int64_t>entry_count(problem.matrix))
    cdef bint feasible = has_no_crossed_limits(problem.matrix, problem.matrix.rows)
    return check_step(problem, holds_optimum(problem), "comparing limits", feasible)


cdef inline int round_limits(Subproblem problem) except -1 nogil:
    cdef bint held = holds_optimum(problem)
    find_units(problem)
    return check_step(problem, held, "rounding the limits of whole rows", True)


cdef inline int tighten_rows(Subproblem problem, Mechanisms mechanisms) except -1 nogil:
    cdef bint held = holds_optimum(problem)
    simplify_rows(problem, mechanisms)
    return check_step(problem, held, "tightening coefficients", True)


cdef bint has_no_crossed_limits(Matrix matrix, int rows) noexcept nogil:
    cdef int row
    for row in range(rows):
        if matrix.low[row] > matrix.high[row]:
            return False
        if not row_at(matrix, row).length and not matrix.low[row] <= 0 <= matrix.high[row]:
            return False
    return True


cdef void find_units(Subproblem problem) noexcept nogil:
    """In a row of whole columns the activity is a multiple of a unit, and so its limits can be."""
    cdef double unit, largest, other
    cdef int row, entry
    cdef Span span
    for row in range(problem.ranges.rows if problem.scaled.is_exact else 0):
        span, unit, largest = row_at(problem.matrix, row), 0, 0
        for entry in range(span.length):
            other = fabs(span.value[entry])
            largest = max(largest, other)
            if unit and is_power_of_two(unit) and other / unit == floor(other / unit):
                other = 0
            while other != unit and other > FINEST_UNIT * largest:
                unit, other = other, fmod(unit, other) if unit else 0
            if problem.ranges.kind[span.index[entry]] == CONTINUOUS or 0 < other != unit:
                unit = 0
                break
        problem.matrix.unit[row] = unit = unit if unit > FINEST_UNIT * largest else 0
        if unit:
            problem.matrix.high[row] = multiple_below(problem.matrix.high[row], unit)
            problem.matrix.low[row] = -multiple_below(-problem.matrix.low[row], unit)
            if (
                not is_multiple(problem.matrix.high[row], unit)
                or not is_multiple(problem.matrix.low[row], unit)
            ):
                problem.matrix.unit[row] = 0


cdef inline bint is_power_of_two(double value) noexcept nogil:
    cdef uint64_t bits
    memcpy(&bits, &value, sizeof(bits))
    return not bits << 12


cdef inline double multiple_below(double value, double unit) noexcept nogil:
    """The greatest multiple that is no more; or the value itself where that is not a float."""
    if not fabs(value) < 2.0**40 * unit:
        return value
    cdef double count = floor(value / unit)  # Rounding can only raise it to the next whole number.
    cdef double multiple = count * unit
    return multiple if is_multiple(multiple, unit) and multiple <= value else value


cdef inline bint is_multiple(double value, double unit) noexcept nogil:
    if is_power_of_two(unit):
        return value / unit == floor(value / unit)
    return fabs(value) == INFINITY or not fmod(value, unit)


cdef void simplify_rows(Subproblem problem, Mechanisms mechanisms) noexcept nogil:
    """Drop each limit that the ranges imply, and shrink the coefficients of rows with one left."""
    cdef double *low = problem.matrix.low
    cdef double *high = problem.matrix.high
    cdef double unit, before
    cdef int row, sign
    cdef Span span
    cdef double *limit
    for row in range(problem.matrix.rows):
        span, unit = row_at(problem.matrix, row), problem.matrix.unit[row]
        if mechanisms & REDUNDANT_ROWS:
            if high[row] < INFINITY and excess_of(problem.ranges, span, 1, high[row], unit) <= 0:
                if (
                    high[row] - low[row] > 1e-9
                    or excess_of(problem.ranges, span, -1, -low[row], unit) <= 0
                ):
                    high[row] = INFINITY
                    note_use(REDUNDANT_ROWS)
            if low[row] > -INFINITY and high[row] - low[row] > 1e-9:
                if excess_of(problem.ranges, span, -1, -low[row], unit) <= 0:
                    low[row] = -INFINITY
                    note_use(REDUNDANT_ROWS)
        if mechanisms & BIG_M and (low[row] == -INFINITY) != (high[row] == INFINITY):
            sign = 1 if low[row] == -INFINITY else -1
            limit = high + row if sign > 0 else low + row
            before = limit[0]
            limit[0] = sign * shrink_coefficients(problem.ranges, span, sign, sign * before, unit)
            if limit[0] != before:
                note_use(BIG_M)
            if unit and limit[0] != before:
                limit[0] = sign * multiple_below(sign * limit[0], unit)
                problem.matrix.unit[row] = unit if is_multiple(limit[0], unit) else 0


cdef inline double excess_of(
    Ranges ranges, Span span, int sign, double limit, double unit
) noexcept nogil:
    """No less than `sign * sum` can pass the limit by. With a unit, that is a multiple of it."""
    cdef Activity most = ranges.least(span, -sign)
    cdef double excess = -most.finite - limit
    if most.open_ends:
        return INFINITY
    excess += most.error + rounding_error(fabs(limit), 2)
    return multiple_below(excess, unit) if unit else excess


cdef double shrink_coefficients(
    Ranges ranges, Span span, int sign, double limit, double unit
) noexcept nogil:
    """In `sign * sum <= limit`, which is returned anew.

    If one step of a whole column from its worst bound makes the row redundant, its coefficient need
    be no larger than just does so.
    """
    cdef double excess = excess_of(ranges, span, sign, limit, unit)
    cdef double weight, worst
    cdef int entry, column
    if not 0 < excess < INFINITY:
        return limit
    if unit and not is_multiple(excess, unit):
        return limit
    for entry in range(span.length):
        column, weight = span.index[entry], sign * span.value[entry]
        if ranges.kind[column] == CONTINUOUS or ranges.lower[column] == ranges.upper[column]:
            continue
        if (
            fabs(weight) > 1.001 * excess > 1e-7 * fabs(weight)
            or (fabs(weight) > 1.001 * excess > 1e-6)
        ):
            worst = ranges.upper[column] if weight > 0 else -ranges.lower[column]
            if worst:
                limit -= (fabs(weight) - excess) * worst
                limit += rounding_error(fabs(limit) + fabs(weight * worst), 4)
            span.value[entry] = excess if span.value[entry] > 0 else -excess
    return limit


cdef inline bint is_modest(double bound) noexcept nogil:
    return fabs(bound) < WIDEST_SEEN


cdef void take_ranges(Subproblem problem) noexcept nogil:
    cdef double low, high
    cdef int column
    for column in range(problem.matrix.columns):
        low, high = problem.ranges.lower[column], problem.ranges.upper[column]
        if high - low < WIDEST_SEEN or is_modest(low) or problem.lp.lower[column] > -INFINITY:
            problem.lp.lower[column] = low
        if high - low < WIDEST_SEEN or is_modest(high) or problem.lp.upper[column] < INFINITY:
            problem.lp.upper[column] = high


cdef void remove_fixed_columns(Subproblem problem) noexcept nogil:
    cdef int *places = problem.spare_index
    cdef double *values = problem.spare_value
    cdef int columns = problem.matrix.columns
    cdef double spent = 0
    cdef double size = fabs(problem.offset)
    cdef int count = 0
    cdef int column
    for column in range(columns):
        values[column] = problem.ranges.lower[column]
        if values[column] == problem.ranges.upper[column]:
            places[column], problem.held[problem.origin[column]] = -1, values[column]
            spent += problem.lp.cost[column] * values[column]
            size += fabs(problem.lp.cost[column] * values[column])
        else:
            places[column] = count
            move_column(problem, count, column)
            count += 1
    if count < columns:
        note_use(FIXED_COLUMNS)
    problem.offset += spent - rounding_error(size, columns - count + 4)
    for column in range(problem.matrix.rows):
        move_variable(problem.lp, count + column, columns + column)
    close_up_rows(problem.matrix, places, values)
    problem.matrix.columns = problem.lp.columns = count
    problem.lp.count = count + problem.matrix.rows


cdef inline void move_column(Subproblem problem, int target, int source) noexcept nogil:
    problem.origin[target], problem.lp.cost[target] = (
        problem.origin[source], problem.lp.cost[source]
    )
    problem.ranges.lower[target] = problem.ranges.lower[source]
    problem.ranges.upper[target] = problem.ranges.upper[source]
    problem.ranges.kind[target] = problem.ranges.kind[source]
    move_variable(problem.lp, target, source)


cdef inline void move_variable(DualSimplex lp, int target, int source) noexcept nogil:
    lp.lower[target], lp.upper[target] = lp.lower[source], lp.upper[source]
    lp.state.is_basic[target], lp.state.side[target] = (
        lp.state.is_basic[source], lp.state.side[source]
    )
    lp.state.weight[target] = lp.state.weight[source]


cdef void close_up_rows(Matrix matrix, const int *places, const double *values) noexcept nogil:
    """Number the columns anew, and move the fixed ones' terms into the limits."""
    cdef int count = 0
    cdef int first = 0
    cdef int row, entry, column, terms
    cdef double total, size
    for row in range(matrix.rows):
        total = size = terms = 0
        for entry in range(first, matrix.start[row + 1]):
            column = matrix.index[entry]
            if places[column] >= 0:
                matrix.index[count], matrix.value[count] = places[column], matrix.value[entry]
                count += 1
            elif values[column]:
                total, terms = total + matrix.value[entry] * values[column], terms + 1
                size += fabs(matrix.value[entry] * values[column])
        first, matrix.start[row + 1] = matrix.start[row + 1], count
        if terms:
            take_from_limits(matrix, row, total, rounding_error(size, terms + 4))


cdef inline void take_from_limits(
    Matrix matrix, int row, double total, double error
) noexcept nogil:
    matrix.high[row] += error + rounding_error(fabs(matrix.high[row]), 2) - total
    matrix.low[row] -= error + rounding_error(fabs(matrix.low[row]), 2) + total
    matrix.unit[row] = 0


cdef void remove_free_rows(Subproblem problem) noexcept nogil:
    cdef char *kept = <char *>problem.lp.move
    cdef int model_rows = 0
    cdef int row
    cdef double low, high
    for row in range(problem.matrix.rows):
        low, high = problem.matrix.low[row], problem.matrix.high[row]
        kept[row] = low > -INFINITY or high < INFINITY
        if not row_at(problem.matrix, row).length:
            kept[row] = not low <= 0 <= high
        model_rows += kept[row] != 0 and row < problem.ranges.rows
    problem.lp.keep_rows(kept)
    problem.ranges.rows = model_rows
