# Bound propagation in floating point. Each new bound allows for what rounding can have lost.

cdef double LARGEST_BOUND = 1e15  # Of a new bound: whole numbers up to here are floats.
# A new bound nearer to 0 is widened, so that no product underflows.
cdef double SMALLEST_BOUND = 1e-30
cdef double WORTHWHILE = 0.05  # Of a wide range: smaller steps could go on for ever.
cdef int VISITS = 8  # For each row, on average.


@cython.final
cdef class Ranges(Owner):
    """At most `most_rows` will be propagated."""

    def __init__(self, Matrix matrix, int most_rows):
        self.matrix = matrix
        self.lower = take_doubles(self.storage, 2 * matrix.columns)
        self.upper = self.lower + matrix.columns
        self.kind = take_chars(self.storage, matrix.columns)
        self.queue = take_ints(self.storage, most_rows + 1)
        self.is_queued = take_chars(self.storage, most_rows)

    cdef bint tighten(self, int column, int side, double bound) except -1 nogil:
        """Move a bound inwards if `bound` is tighter. False, and no change, if no value is left."""
        cdef double *near = (self.lower if side > 0 else self.upper) + column
        cdef Py_ssize_t size = 2 * self.capacity + 256
        if not side * bound > side * near[0]:
            return True
        if side * bound > side * (self.upper if side > 0 else self.lower)[column]:
            return False
        if self.length == self.capacity:
            self.trail = <Tightening *>moved(
                self.storage, self.trail, self.length, size, sizeof(Tightening)
            )
            self.capacity = size
        self.trail[self.length] = Tightening(column, side, near[0])
        self.length += 1
        near[0] = bound
        return True

    cdef void undo(self, Py_ssize_t length) noexcept nogil:
        """Go back to when the trail was this long."""
        cdef Tightening *change
        while self.length > length:
            self.length -= 1
            change = &self.trail[self.length]
            (self.lower if change.side > 0 else self.upper)[change.column] = change.before
        self.propagated = min(self.propagated, length)

    cdef Activity least(self, Span span, int sign) noexcept nogil:
        """Of `sign` times a sum."""
        cdef Activity found = Activity(0, 0, 0, 0)
        cdef double weight, low, high, term
        cdef int entry
        for entry in range(span.length):
            weight = sign * span.value[entry]
            low, high = self.lower[span.index[entry]], self.upper[span.index[entry]]
            term = weight * (low if weight > 0 else high)
            found.widest = max(found.widest, fabs(weight) * (high - low))
            if term > -INFINITY:
                found.finite += term
                found.error += fabs(term)
            else:
                found.open_ends += 1
        found.error = rounding_error(found.error, span.length + 4)
        return found

    cdef bint restrict(self, Span span, int sign, double limit) except -1 nogil:
        """Tighten columns by `sign * sum <= limit`. False if that cannot hold."""
        if limit == INFINITY:
            return True
        cdef Activity least = self.least(span, sign)
        cdef double room = limit - least.finite + (least.error + rounding_error(fabs(limit), 2))
        cdef double weight, near, far, bound
        cdef int entry, column, side
        if least.open_ends > 1 or (not least.open_ends and room >= least.widest):
            return True
        if room < 0 and not least.open_ends:
            return False
        for entry in range(span.length):
            column, weight = span.index[entry], sign * span.value[entry]
            # In terms of y = x or y = -x, whichever has the positive weight.
            side = 1 if weight > 0 else -1
            near = self.lower[column] if side > 0 else -self.upper[column]
            far = self.upper[column] if side > 0 else -self.lower[column]
            if least.open_ends:
                if near > -INFINITY:
                    continue
                bound = raised(room / fabs(weight), 2)
            elif room < fabs(weight) * (far - near):
                bound = room / fabs(weight)
                bound = near + bound + rounding_error(fabs(near) + bound, 2)
            else:
                continue
            if self.kind[column] != CONTINUOUS:
                bound = floor(bound)
            elif bound and fabs(bound) < SMALLEST_BOUND:
                bound = SMALLEST_BOUND
            if fabs(bound) < LARGEST_BOUND and is_worthwhile(near, far, bound, self.kind[column]):
                if not self.tighten(column, -side, side * bound):
                    return False
        return True

    cdef bint restrict_row(self, int row) except -1 nogil:
        cdef Span span = row_at(self.matrix, row)
        return self.restrict(span, 1, self.matrix.high[row]) and self.restrict(
            span, -1, -self.matrix.low[row]
        )

    cdef bint propagate(self, bint everything, Budget budget) except -1 nogil:
        """Draw out what the latest changes imply, or all rows do. False if no point is left."""
        cdef int size = self.rows + 1
        cdef int head = 0
        cdef int tail = 0
        cdef int64_t visits = VISITS * <int64_t>self.rows
        cdef int64_t work = 0
        cdef bint feasible = True
        cdef int row, entry
        cdef Span span
        for row in range(self.rows if everything else 0):
            self.queue[row], self.is_queued[row], tail = row, True, row + 1
        while True:
            while feasible and self.propagated < self.length:
                span = column_at(self.matrix, self.trail[self.propagated].column)
                self.propagated += 1
                for entry in range(span.length):
                    row = span.index[entry]
                    if row >= self.rows:
                        break
                    if not self.is_queued[row]:
                        self.queue[tail], self.is_queued[row] = row, True
                        tail = tail + 1 if tail + 1 < size else 0
            if head == tail:
                break
            row, head, visits = self.queue[head], head + 1 if head + 1 < size else 0, visits - 1
            self.is_queued[row] = False
            if feasible and visits > 0:
                feasible = self.restrict_row(row)
                work += 30 + 6 * row_at(self.matrix, row).length
        spend(budget, work)
        return feasible


cdef inline bint is_worthwhile(double near, double far, double bound, int kind) noexcept nogil:
    if far == INFINITY or bound <= near:
        return True
    cdef double scale = far - near if near > -INFINITY else fabs(far) + 1
    if kind != CONTINUOUS:
        return far - bound > 1e-3 * scale
    return far - bound > WORTHWHILE * scale + 1e-6
