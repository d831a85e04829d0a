# The known optimum in the units of a program in floats. Every comparison with those is exact.


@cython.final
cdef class ScaledOptimum:
    """In its methods, `origin` and `held` are those of a subproblem."""

    def __init__(self, KnownOptimum exact, ScaledProgram scaled):
        self.exact, self.scaled = exact, scaled
        self.x = [shifted(exact.x[j], scaled.shift[j]) for j in range(scaled.program.columns)]
        self.cost = -shifted(exact.objective, scaled.objective_shift)

    cdef bint is_within(
        self, Ranges ranges, const int *origin, const double *held, int rows
    ) except -1 nogil:
        """Whether it has the held values, and keeps the ranges and so many rows of their matrix."""
        with gil:
            return has_columns_within(self, ranges, origin, held) and keeps_rows(
                self, ranges, origin, rows
            )

    cdef bint keeps(self, Span cut, double limit, const int *origin) except -1 nogil:
        with gil:
            return sum(terms_of(self, cut, origin)) <= limit

    cdef bint costs_at_most(self, double cutoff) except -1 nogil:
        with gil:
            return self.cost <= cutoff

    cdef bint costs_at_least(self, double bound) except -1 nogil:
        with gil:
            return self.cost >= bound

    cdef int exchange(self, int column, object value, str step) except -1:
        """As `KnownOptimum.exchange`, for a scaled value."""
        self.exact.exchange(column, shifted(value, -self.scaled.shift[column]), step)
        self.x[column] = Fraction(value)
        return 0


cdef object shifted(value, int shift):
    return Fraction(value) * Fraction(2) ** shift


cdef list terms_of(ScaledOptimum known, Span span, const int *origin):
    return [Fraction(span.value[k]) * known.x[origin[span.index[k]]] for k in range(span.length)]


cdef bint has_columns_within(
    ScaledOptimum known, Ranges ranges, const int *origin, const double *held
) except -1:
    limits = [(held[column], held[column]) for column in range(len(known.x))]
    for own in range(ranges.matrix.columns):
        limits[origin[own]] = ranges.lower[own], ranges.upper[own]
    return all([low <= value <= high for value, (low, high) in zip(known.x, limits)])


cdef bint keeps_rows(ScaledOptimum known, Ranges ranges, const int *origin, int rows) except -1:
    """The model's own coefficients may have been rounded. A cut is true as it stands."""
    cdef int row
    for row in range(rows):
        if ranges.matrix.low[row] == -INFINITY and ranges.matrix.high[row] == INFINITY:
            continue
        terms, error = terms_of(known, row_at(ranges.matrix, row), origin), 0
        if row < ranges.rows and not known.scaled.is_exact:
            error = Fraction(rounding_error(1, 1)) * sum(map(abs, terms))
        activity = sum(terms)
        if not (ranges.matrix.low[row] <= activity + error):
            return False
        if not (activity - error <= ranges.matrix.high[row]):
            return False
    return True
