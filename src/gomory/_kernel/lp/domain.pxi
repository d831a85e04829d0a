# The bounds at a node of the search, a trail that undoes them, and bound propagation.

cdef int64_t COLUMN_REACH = <int64_t>1 << 44
cdef int VISITS = 4  # For each row, on average. Wide ranges can shrink by ones for ever.


@cython.final
cdef class Domain(Owner):
    """In its methods, `side` is 1 for a lower bound and -1 for an upper."""

    def __init__(self, IndexedProgram indexed):
        cdef int rows = indexed.program.rows
        self.indexed = indexed
        self.columns = indexed.program.columns
        self.row_capacity = -1
        self.reserve(rows)
        self.row_count = rows
        memcpy(self.rows, indexed.rows, rows * sizeof(Row))
        self.queue = take_ints(self.storage, rows)
        self.queued = <bint *>self.storage.take(rows, sizeof(bint))

    cdef int reserve(self, int rows) except -1 nogil:
        if rows <= self.row_capacity:
            return 0
        rows = max(rows, 2 * self.row_capacity)
        cdef int count = self.columns + rows
        cdef int used = self.columns + self.row_count
        cdef num *lower = self.storage.numbers(2 * count)
        cdef int64_t *low = take_int64s(self.storage, 2 * count)
        cdef Row *descriptions = <Row *>self.storage.take(rows, sizeof(Row))
        if self.rows:
            copy_numbers(lower, self.lower, used)
            copy_numbers(lower + count, self.upper, used)
            memcpy(low, self.low, used * sizeof(int64_t))
            memcpy(low + count, self.high, used * sizeof(int64_t))
            memcpy(descriptions, self.rows, self.row_count * sizeof(Row))
        self.lower, self.upper, self.low, self.high = lower, lower + count, low, low + count
        self.rows, self.row_capacity = descriptions, rows
        return 0

    cdef int reset(self, int variable, num lower, num upper) except -1 nogil:
        """Set both bounds, off the trail."""
        store(&self.lower[variable], lower)
        store(&self.upper[variable], upper)
        self.low[variable] = coarse_lower(self, variable, lower)
        self.high[variable] = -coarse_lower(self, variable, -upper)
        return 0

    cdef int add_row(self, const Row *row, num lower, num upper) except -1 nogil:
        """Add a row that is not propagated, and return its variable."""
        self.reserve(self.row_count + 1)
        self.rows[self.row_count] = row[0]
        self.row_count += 1
        self.reset(self.columns + self.row_count - 1, lower, upper)
        return self.columns + self.row_count - 1

    cdef bint tighten(self, int variable, int side, num bound) except -1 nogil:
        """Move a bound inwards if `bound` is tighter. False, and no change, if no value is left."""
        cdef num *near = &self.lower[variable] if side > 0 else &self.upper[variable]
        cdef num far = self.upper[variable] if side > 0 else self.lower[variable]
        cdef int64_t *coarse = &self.low[variable] if side > 0 else &self.high[variable]
        if side * compare(bound, near[0]) <= 0:
            return True
        if side * compare(bound, far) > 0:
            return False
        if self.length == self.trail_capacity:
            grow_trail(self)
        self.trail[self.length] = Change(variable, side, coarse[0])
        store(&self.replaced[self.length], near[0])
        self.length += 1
        store(near, bound)
        coarse[0] = side * coarse_lower(self, variable, side * bound)
        return True

    cdef int undo(self, Py_ssize_t length) except -1 nogil:
        """Go back to when the trail was this long."""
        cdef Change *change
        while self.length > length:
            self.length -= 1
            change = &self.trail[self.length]
            if change.side > 0:
                store(&self.lower[change.variable], self.replaced[self.length])
                self.low[change.variable] = change.coarse
            else:
                store(&self.upper[change.variable], self.replaced[self.length])
                self.high[change.variable] = change.coarse
        return 0

    cdef bint propagate(self, Py_ssize_t start, Budget budget) except -1 nogil:
        """Draw out what the changes from `start` on imply, or what every row does if it is -1.

        False means that no point is left.
        """
        cdef int *column_start = self.indexed.program.column_start
        cdef int rows = self.indexed.program.rows
        cdef int head = 0
        cdef int waiting = 0
        cdef int visits = VISITS * rows
        cdef int index, entry, variable
        cdef bint feasible = True
        for index in range(rows):
            self.queued[index] = start < 0
            self.queue[index] = index
        if start < 0:
            start, waiting = self.length, rows
        while feasible and visits:
            while start < self.length:
                variable = self.trail[start].variable
                start += 1
                if variable < self.columns:
                    for entry in range(column_start[variable], column_start[variable + 1]):
                        index = self.indexed.program.column_row[entry]
                        if not self.queued[index]:
                            self.queued[index] = True
                            self.queue[(head + waiting) % rows] = index
                            waiting += 1
            if not waiting:
                break
            index = self.queue[head]
            head, waiting, visits = (head + 1) % rows, waiting - 1, visits - 1
            self.queued[index] = False
            feasible = (
                self.propagate_row(&self.rows[index], 1, self.high[self.columns + index])
                and self.propagate_row(&self.rows[index], -1, -self.low[self.columns + index])
            )
            spend(budget, 20 + 3 * self.rows[index].length)
        return feasible

    cdef bint propagate_row(self, const Row *row, int sign, int64_t limit) except -1 nogil:
        """Tighten columns by `sign * coarse activity <= limit`. False if that cannot hold."""
        cdef int entry, column
        cdef int open_ends = 0
        cdef int64_t coefficient, near, far, steps
        cdef int128 room = limit
        cdef int128 own_room
        cdef int64_t rounding = row.shift > 0 and sign < 0
        if limit == NO_BOUND:
            return True
        for entry in range(row.length):
            column = row.support[entry]
            if row.shift and self.low[column] < 0:
                return True  # Rounded coefficients bound the activity only where x >= 0.
            coefficient = sign * row.coarse[column] - rounding
            near = self.low[column] if coefficient >= 0 else self.high[column]
            if is_finite(near):
                room -= <int128>coefficient * near
            else:
                open_ends += 1
                if open_ends > 1:
                    return True
        if not open_ends and room < 0:
            return False
        for entry in range(row.length):
            column = row.support[entry]
            coefficient = sign * row.coarse[column] - rounding
            # In terms of y = x or y = -x, whichever has the positive coefficient.
            near = self.low[column] if coefficient >= 0 else -self.high[column]
            far = self.high[column] if coefficient >= 0 else -self.low[column]
            if not coefficient or (open_ends and is_finite(near)):
                continue
            own_room = room if open_ends else room + <int128>llabs(coefficient) * near
            if is_finite(far) and own_room >= <int128>llabs(coefficient) * far:
                continue
            if not -NO_BOUND < own_room < NO_BOUND:
                continue
            steps = rounded_quotient(
                <int64_t>own_room, llabs(coefficient), self.indexed.program.integer[column]
            )
            if llabs(steps) < COLUMN_REACH and not self.tighten(
                column,
                -1 if coefficient > 0 else 1,
                from_machine(steps if coefficient > 0 else -steps),
            ):
                return False
        return True


cdef inline int64_t rounded_quotient(int64_t top, int64_t bottom, bint down) noexcept nogil:
    return top // bottom - (top % bottom < 0) if down else top // bottom + (top % bottom > 0)


cdef inline int64_t coarse_lower(Domain domain, int variable, num bound) except? -1 nogil:
    cdef int64_t value
    if variable < domain.columns:
        value = machine_value(bound)
        return value if llabs(value) < COLUMN_REACH else -NO_BOUND
    if domain.rows[variable - domain.columns].shift and is_finite(bound):
        bound = floor_div(bound, power_of_two(domain.rows[variable - domain.columns].shift))
    value = machine_value(bound)
    return value if is_finite(value) else -NO_BOUND


cdef int grow_trail(Domain domain) except -1 nogil:
    cdef Py_ssize_t capacity = 2 * domain.trail_capacity + 4 * domain.columns + 16
    cdef Change *trail = <Change *>domain.storage.take(capacity, sizeof(Change))
    cdef num *replaced = domain.storage.numbers(capacity)
    if domain.length:
        memcpy(trail, domain.trail, domain.length * sizeof(Change))
        copy_numbers(replaced, domain.replaced, domain.length)
    domain.trail, domain.replaced, domain.trail_capacity = trail, replaced, capacity
    return 0
