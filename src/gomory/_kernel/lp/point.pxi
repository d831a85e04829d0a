# From a point's numbers to the bounds of every variable. See point.pxd.


cdef class Point(Owner):
    """Store its numbers in `b`, and then call `take_bounds`."""

    def __init__(self, Program program):
        cdef int count = program.columns + program.rows
        self.program, self.size = program, program.point_size
        self.b = self.storage.numbers(2 * (<Py_ssize_t>self.size + count))
        self.last, self.stale = self.b + self.size, ROWS | BOUNDS | ENTRIES | COSTS
        self.lower, self.upper = self.last + self.size, self.last + self.size + count
        copy_numbers(self.lower, program.lower, count)
        copy_numbers(self.upper, program.upper, count)

    cdef int take_bounds(self, const uint8_t *pinched) except -1 nogil:
        cdef int index, column, upper
        cdef num bound, own
        self.pinched, self.is_crossed = NULL, False
        for index in range(self.program.rows if pinched else 0):
            if pinched[index]:
                column, self.pinched = self.program.columns + index, pinched
                self.is_crossed |= not (self.program.lower[column] or self.program.upper[column])
        for index in range(self.program.bound_count):
            column, upper = self.program.places[index] // 2, self.program.places[index] % 2
            bound = self.b[self.program.rows + index]
            own = (self.program.upper if upper else self.program.lower)[column]
            if not self.program.varies & OWN_PROGRAM and compare(bound, own) == 2 * upper - 1:
                raise ValueError("a point's bound is looser than its program's")
            store((self.upper if upper else self.lower) + column, bound)
        for index in range(self.program.bound_count):
            column = self.program.places[index] // 2
            self.is_crossed |= compare(self.lower[column], self.upper[column]) > 0
        return 0

    cdef int notice(self) except -1 nogil:
        """Note what has changed since the last call, and give that to a program of its own."""
        cdef int[5] starts = [
            0, self.program.rows, self.program.first_entry, self.program.first_cost, self.size
        ]
        cdef int kinds = self.stale | ROWS * (self.was_pinched or self.pinched != NULL)
        cdef int bit, place, column
        for bit in range(4):
            for place in range(starts[bit], starts[bit + 1]):
                if self.b[place] != self.last[place] and compare(self.b[place], self.last[place]):
                    kinds |= 1 << bit
                    store(&self.last[place], self.b[place])
        self.stale, self.was_pinched = 0, self.pinched != NULL
        note_changes(self, kinds)
        if not self.program.varies & OWN_PROGRAM:
            return 0
        for place in range(self.program.bound_count if kinds & BOUNDS else 0):
            column = self.program.places[place] // 2
            store(&self.program.lower[column], self.lower[column])
            store(&self.program.upper[column], self.upper[column])
        if kinds & self.program.varies & ENTRIES:
            self.program.take_entries(self.b + starts[2])
        return self.program.take_costs(self.b + starts[3]) if kinds & COSTS else 0

    cdef int drop_costs(self) except -1 nogil:
        """Give a program of its own a zero objective, until the next point."""
        self.program.whole_objective, self.stale = True, COSTS
        note_changes(self, COSTS)
        return clear_numbers(self.program.objective, self.program.columns)

    cdef int find_row_bounds(self) except -1 nogil:
        """Only the searches need these, so they are not found for every point."""
        cdef int row, variable
        cdef num low, high
        for row in range(self.program.rows):
            variable = self.program.columns + row
            low, high = self.program.lower[variable], self.program.upper[variable]
            # The side that b does not set moves in.
            if self.pinched and self.pinched[row] and high:
                high = sub(high, 1)
            elif self.pinched and self.pinched[row]:
                low = add(low, 1)
            store(&self.lower[variable], add(low, self.b[row]) if is_finite(low) else low)
            store(&self.upper[variable], add(high, self.b[row]) if is_finite(high) else high)
        return 0

    cdef bint admits(self, const num *x, num denominator) except -1 nogil:
        """After `find_row_bounds`: whether `x / denominator` keeps every row and bound."""
        cdef int variable, columns = self.program.columns
        cdef num value
        for variable in range(columns + self.program.rows - 1, -1, -1):
            value = x[variable] if variable < columns else row_activity(
                self.program, variable - columns, x
            )
            if side_broken(value, denominator, self.lower[variable], self.upper[variable]):
                return False
        return True

    cdef int64_t magnitude(self) noexcept nogil:
        """Its largest limit in size, or at least WIDE if one is wide or a row is pinched."""
        cdef int64_t largest = WIDE if self.pinched else 0
        cdef int index
        for index in range(self.program.rows + self.program.bound_count):
            largest = max(largest, llabs(self.b[index]) if is_finite(self.b[index]) else 0)
        return largest


cdef inline void note_changes(Point point, int kinds) noexcept nogil:
    cdef int bit
    point.edition += 1
    for bit in range(4):
        if kinds >> bit & 1:
            point.editions[bit] = point.edition
