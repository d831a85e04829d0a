# From a point's numbers to the bounds of every variable. See point.pxd.


cdef class Point(Owner):
    """Store its numbers in `b`, and then call `take_bounds`."""

    def __init__(self, Program program):
        cdef int count = program.columns + program.rows
        self.program = program
        self.size = program.rows + program.bound_count + program.cost_count
        self.b = self.storage.numbers(self.size + 2 * <Py_ssize_t>count)
        self.lower, self.upper = self.b + self.size, self.b + self.size + count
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
            if compare(bound, own) == (1 if upper else -1):
                raise ValueError("a point's bound is looser than its program's")
            store((self.upper if upper else self.lower) + column, bound)
        for index in range(self.program.bound_count):
            column = self.program.places[index] // 2
            self.is_crossed |= compare(self.lower[column], self.upper[column]) > 0
        return 0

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
        """Its largest number in size, or at least WIDE if one is wide or a row is pinched."""
        cdef int64_t largest = WIDE if self.pinched else 0
        cdef int index
        for index in range(self.program.rows + self.program.bound_count):
            largest = max(largest, llabs(self.b[index]))
        return largest
