# The dual bound in floats, after Neumaier and Shcherbina. It minimises.
#
# Each term of the identity is taken at its least, and all that rounding can have added is taken
# off. float_bound_simd.h has the same sum for a small dense program.


@cython.final
cdef class FloatBound(Owner):
    """The matrix has the rows' limits. It may lose columns later, and gain or lose rows."""

    def __init__(self, Matrix matrix, double least_multiplier):
        self.matrix, self.least_multiplier = matrix, least_multiplier
        self.reduced = take_doubles(self.storage, 2 * matrix.columns)
        self.error = self.reduced + matrix.columns

    cdef int combine(
        self, const double *costs, const double *multipliers, int sign, Budget budget
    ) except -1 nogil:
        """Form the identity for `sign` times the multipliers. A Farkas proof has NULL costs."""
        cdef double total = 0
        cdef double size = 0
        cdef double multiplier, term
        cdef int work = 4 * (self.matrix.columns + self.matrix.rows)
        cdef int row, column, entry
        cdef Span span
        for column in range(self.matrix.columns):
            self.reduced[column] = costs[column] if costs else 0
            self.error[column] = fabs(self.reduced[column])
        for row in range(self.matrix.rows):
            multiplier = sign * multipliers[row]
            term = row_term(self, row, multiplier)
            if fabs(term) < INFINITY:
                total, size, span = total + term, size + fabs(term), row_at(self.matrix, row)
                for entry in range(span.length):
                    term = multiplier * span.value[entry]
                    self.reduced[span.index[entry]] -= term
                    self.error[span.index[entry]] += fabs(term)
                work += 2 * span.length
        for column in range(self.matrix.columns):
            entry = column_at(self.matrix, column).length
            self.error[column] = rounding_error(self.error[column], entry + 4)
        self.row_part = total - rounding_error(size, self.matrix.rows + 2)
        return spend(budget, work)

    cdef double dual_bound(self, const double *lower, const double *upper) noexcept nogil:
        """No point within these bounds costs less. It is minus infinity if nothing is proved."""
        cdef double total = self.row_part
        cdef double size = fabs(total)
        cdef double cost, error, term
        cdef int column
        for column in range(self.matrix.columns):
            cost, error = self.reduced[column], self.error[column]
            if cost > error:
                term = cost * lower[column] - error * fabs(lower[column])
            elif cost < -error:
                term = cost * upper[column] - error * fabs(upper[column])
            elif error:
                term = -(fabs(cost) + error) * max(fabs(lower[column]), fabs(upper[column]))
            else:
                continue
            total, size = total + term, size + fabs(term)
        total -= rounding_error(size, self.matrix.columns + 4)
        return total if fabs(total) < INFINITY else -INFINITY

    cdef double add_slopes(
        self, double *form, const double *multipliers, const Limits *limits, const double *reach
    ) noexcept nogil:
        """Where the limits move, `dual_bound` serves their constants. Add the rest to a form.

        Returns what must be taken off its constant, given that no term is larger than its `reach`.
        Each term moves the limits of one variable.
        """
        cdef int columns = self.matrix.columns
        cdef double doubt = 0
        cdef double cost, error
        cdef int row, column, side, term
        for row in range(self.matrix.rows):
            term = limits.terms[0][columns + row]
            if term and fabs(row_term(self, row, multipliers[row])) < INFINITY:
                form[term] = multipliers[row]
        for column in range(columns):
            cost, error = self.reduced[column], self.error[column]
            for side in range(2):
                term = limits.terms[side][column]
                if term and fabs(cost) <= error:
                    doubt += (fabs(cost) + error) * reach[term]
                elif term and (cost < 0) == side:
                    form[term], doubt = cost, doubt + error * reach[term]
        return raised(doubt, 2 * columns + 2)


cdef inline double row_term(FloatBound bound, int row, double multiplier) noexcept nogil:
    """It is not finite if the row is left out."""
    if not bound.least_multiplier < fabs(multiplier) < LARGEST_SAFE:
        return INFINITY
    return multiplier * (bound.matrix.low if multiplier > 0 else bound.matrix.high)[row]
