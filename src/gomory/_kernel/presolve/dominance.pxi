# A column that no row and no cost holds back is taken to its bound.
#
# This is the one reduction that removes solutions, for others as good. So it is judged by the
# program's own rows: a subproblem's have been loosened, and may let pass what the true ones do not.

cdef double FURTHEST_FIXED = 1e6  # A column is not taken to a bound that is further out.


cdef int fix_dominated_columns(Subproblem problem) except -1 nogil:
    """It uses the problem's `locks`, which must be surveyed afresh."""
    cdef int columns = problem.scaled.program.columns
    cdef double *lower = problem.spare_value
    cdef double *upper = lower + columns
    cdef int column, own
    memcpy(lower, problem.held, columns * sizeof(double))
    memcpy(upper, problem.held, columns * sizeof(double))
    for own in range(problem.matrix.columns):
        lower[problem.origin[own]] = problem.ranges.lower[own]
        upper[problem.origin[own]] = problem.ranges.upper[own]
    find_locks(problem, lower, upper)
    for own in range(problem.matrix.columns):
        column = problem.origin[own]
        if is_free_to_move(problem, column, -1, lower[column]):
            fix(problem, own, lower[column])
        elif is_free_to_move(problem, column, 1, upper[column]):
            fix(problem, own, upper[column])
    return 0


cdef inline int fix(Subproblem problem, int own, double bound) except -1 nogil:
    if holds_optimum(problem):
        with gil:
            problem.known.exchange(problem.origin[own], bound, "dominance")
    problem.ranges.tighten(own, -1, bound)
    problem.ranges.tighten(own, 1, bound)
    return 0


cdef void find_locks(Subproblem problem, const double *lower, const double *upper) noexcept nogil:
    cdef int columns = problem.scaled.program.columns
    cdef int row, entry, sign
    cdef Span span
    memset(problem.locks, 0, 2 * columns * sizeof(int))
    for row in range(problem.model.rows):
        span = row_at(problem.model, row)
        for sign in range(-1, 2, 2):
            if can_bind(problem, row, sign, lower, upper):
                for entry in range(span.length):
                    problem.locks[2 * span.index[entry] + (sign * span.value[entry] > 0)] = True


cdef bint can_bind(
    Subproblem problem, int row, int sign, const double *lower, const double *upper
) noexcept nogil:
    """False only if the true row surely keeps its upper limit (`sign` 1), or its lower."""
    cdef int variable = problem.scaled.program.columns + row
    cdef double limit = problem.model.high[row] if sign > 0 else -problem.model.low[row]
    cdef Span span = row_at(problem.model, row)
    cdef double excess = -limit
    cdef double size = fabs(limit)
    cdef double term
    cdef int entry, column
    if stands_in(limit):
        return is_finite(own_bound(problem, variable, sign))
    for entry in range(span.length):
        term = sign * span.value[entry]
        term *= (upper if term > 0 else lower)[span.index[entry]]
        excess, size = excess + term, size + fabs(term)
    if not excess <= 0:
        return True
    if excess + rounding_error(size, span.length + 8) <= 0:
        return False
    # A tie counts if each term is a whole number, in the program's units, that a float holds.
    for entry in range(span.length):
        column = span.index[entry]
        term = (upper if sign * span.value[entry] > 0 else lower)[column]
        if term and not is_whole(ldexp(term, -problem.scaled.shift[column])):
            return True
    return not ldexp(size, -problem.scaled.shift[variable]) < 2.0**52


cdef inline bint is_whole(double value) noexcept nogil:
    """And not zero, which may be what is left after an underflow."""
    return fabs(value) >= 1 and value == floor(value)


cdef inline num own_bound(Subproblem problem, int variable, int side) noexcept nogil:
    return (problem.point.upper if side > 0 else problem.point.lower)[variable]


cdef bint is_free_to_move(Subproblem problem, int column, int side, double bound) except -1 nogil:
    """Up (`side` 1) or down, as far as a bound that must be within the program's."""
    if problem.locks[2 * column + (side > 0)] or side * problem.scaled.cost[column] > 0:
        return False
    if not fabs(bound) < FURTHEST_FIXED:
        return False
    cdef num own = own_bound(problem, column, side)
    if not is_finite(own):
        return True
    # Rounded outwards as a bound on the other side, it is rounded inwards on this one.
    return side * (outward(own, problem.scaled.shift[column], side) - bound) >= 0
