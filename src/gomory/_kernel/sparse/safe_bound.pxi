# Bounds in floating point that are proofs, after Neumaier and Shcherbina.
#
# For any multipliers y,  c.x = y.(A x) + (c - y A).x.  Each term is taken at its least, and all
# that rounding can have added is taken off. With c = 0, a positive bound shows that there is no
# point. The simplex method only suggests y: a poor one gives a weak bound, not a wrong one.


@cython.final
cdef class SafeBound:
    def __init__(self, DualSimplex lp):
        self.storage = Storage()
        self.lp = lp
        self.reduced = take_doubles(self.storage, 2 * lp.most_columns)
        self.error = self.reduced + lp.most_columns

    cdef int combine(self, bint ray, Budget budget) except -1 nogil:
        """Form the identity from the prices that the last solve left, or from its ray."""
        cdef int columns = self.lp.columns
        cdef const double *slack_costs = self.lp.state.reduced + columns
        cdef double total = 0
        cdef double size = 0
        cdef double multiplier, term
        cdef int work = 4 * self.lp.count
        cdef int row, column, entry
        cdef Span span
        for column in range(columns):
            self.reduced[column] = 0 if ray else self.lp.cost[column]
            self.error[column] = fabs(self.reduced[column])
        for row in range(self.lp.matrix.rows):
            multiplier = self.lp.ray[row] if ray else -slack_costs[row]
            term = multiplier * (self.lp.matrix.low if multiplier > 0 else self.lp.matrix.high)[row]
            if is_used(multiplier) and fabs(term) < INFINITY:
                total, size, span = total + term, size + fabs(term), row_at(self.lp.matrix, row)
                for entry in range(span.length):
                    term = multiplier * span.value[entry]
                    self.reduced[span.index[entry]] -= term
                    self.error[span.index[entry]] += fabs(term)
                work += 2 * span.length
        for column in range(columns):
            self.error[column] *= (column_at(self.lp.matrix, column).length + 4) * ROUNDING
        self.row_part = total - (self.lp.matrix.rows + 2) * ROUNDING * size
        return spend(budget, work)

    cdef double least(self, const double *lower, const double *upper) noexcept nogil:
        """No point within these bounds costs less. It is minus infinity if nothing is proved."""
        cdef double total = self.row_part
        cdef double size = fabs(total)
        cdef double cost, error, term
        cdef int column
        for column in range(self.lp.columns):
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
        total -= (self.lp.columns + 4) * ROUNDING * size
        return total if fabs(total) < INFINITY else -INFINITY
