# The exact tableau and the operations that keep it valid. See exact_tableau.pxd.


@cython.final
cdef class ExactTableau(Owner):
    """Starts with `columns` free variables resting at 0, no rows and a zero objective."""

    def __cinit__(self, int columns, int capacity=0):
        cdef int column
        self.columns = columns
        self.capacity = -1
        self.denominator = self.storage.numbers(columns + 2)
        self.resting = self.denominator + 1
        self.side = take_ints(self.storage, 4 * (columns + 1))
        self.nonbasic = self.side + (columns + 1)
        self.priority = self.side + 2 * (columns + 1)
        self.priority_side = self.side + 3 * (columns + 1)
        self.reserve(capacity)
        self.denominator[0] = 1
        for column in range(1, columns + 1):
            self.side[column] = self.priority_side[column - 1] = 1
            self.nonbasic[column] = self.priority[column - 1] = column - 1
            self.place[column - 1] = -column
            self.lower[column - 1], self.upper[column - 1] = -NO_BOUND, NO_BOUND

    cdef int reserve(self, int rows) except -1 nogil:
        """Make room for `rows` rows. Pointers into the tableau are stale afterwards."""
        if rows <= self.capacity:
            return 0
        rows = max(rows, self.capacity + self.capacity // 2)
        cdef Py_ssize_t variables = self.columns + rows
        cdef Py_ssize_t width = self.columns + 1
        cdef num *lower = self.storage.numbers(2 * variables + (rows + 1) * width)
        cdef int *place = take_ints(self.storage, variables + rows + 1)
        if self.entries:
            copy_numbers(lower, self.lower, self.columns + self.rows)
            copy_numbers(lower + variables, self.upper, self.columns + self.rows)
            copy_numbers(lower + 2 * variables, self.entries, (self.rows + 1) * width)
            memcpy(place, self.place, (self.columns + self.rows) * sizeof(int))
            memcpy(place + variables, self.basic, (self.rows + 1) * sizeof(int))
        self.lower, self.upper, self.entries = lower, lower + variables, lower + 2 * variables
        self.place, self.basic = place, place + variables
        self.capacity = rows
        return 0

    cdef int load(self, ExactTableau source) except -1 nogil:
        """Become a copy of another tableau with as many columns."""
        cdef Py_ssize_t width = self.columns + 1
        cdef int variables = self.columns + source.rows
        self.reserve(source.rows)
        self.rows = source.rows
        copy_numbers(self.denominator, source.denominator, width + 1)
        copy_numbers(self.entries, source.entries, (self.rows + 1) * width)
        copy_numbers(self.lower, source.lower, variables)
        copy_numbers(self.upper, source.upper, variables)
        memcpy(self.side, source.side, 4 * width * sizeof(int))
        memcpy(self.basic, source.basic, (self.rows + 1) * sizeof(int))
        memcpy(self.place, source.place, variables * sizeof(int))
        return 0

    cdef int express(self, num *target, const num *coefficients) except -1 nogil:
        """Write `coefficients . x` as a row of this tableau."""
        cdef int variable, column, place
        cdef num weight
        cdef num *row
        cdef Py_ssize_t mark = pool_mark()
        clear_numbers(target, self.columns + 1)
        for variable in range(self.columns):
            weight, place = coefficients[variable], self.place[variable]
            if weight and place > 0:
                row = row_of(self, place)
                for column in range(self.columns + 1):
                    store(&target[column], add_times(target[column], weight, row[column]))
            elif weight:
                weight = mul(weight, self.denominator[0])
                store(&target[0], add_times(target[0], weight, self.resting[-place]))
                store(&target[-place], sub(target[-place], self.side[-place] * weight))
            pool_release(mark)
        return 0

    cdef int set_objective(self, const num *coefficients) except -1 nogil:
        return self.express(self.entries, coefficients)

    cdef int add_row(self, const num *coefficients, num lower, num upper) except -1 nogil:
        """Add the activity `coefficients . x` as a basic variable, and return its number."""
        cdef int variable = append_variable(self, lower, upper)
        self.express(row_of(self, self.rows), coefficients)
        return variable

    cdef int add_tableau_row(self, const num *row, num lower, num upper) except -1 nogil:
        """Add a basic variable that is given as a row of this tableau, and return its number.

        It must be an integer combination of the variables plus an integer, as a Gomory cut's slack
        is. Otherwise later pivots would not divide exactly.
        """
        cdef int variable = append_variable(self, lower, upper)
        copy_numbers(row_of(self, self.rows), row, self.columns + 1)
        return variable

    cdef int remove_row(self, int row) except -1 nogil:
        """Drop a basic activity that has no priority. Later rows and variables move down by one."""
        cdef int removed = self.basic[row]
        cdef int index, variable
        for index in range(row, self.rows):
            copy_numbers(row_of(self, index), row_of(self, index + 1), self.columns + 1)
        memmove(&self.basic[row], &self.basic[row + 1], (self.rows - row) * sizeof(int))
        self.rows -= 1
        for variable in range(removed, self.columns + self.rows):
            store(&self.lower[variable], self.lower[variable + 1])
            store(&self.upper[variable], self.upper[variable + 1])
        for index in range(1, self.rows + 1):
            self.basic[index] -= self.basic[index] > removed
            self.place[self.basic[index]] = index
        for index in range(1, self.columns + 1):
            self.nonbasic[index] -= self.nonbasic[index] > removed
            self.priority[index - 1] -= self.priority[index - 1] > removed
            self.place[self.nonbasic[index]] = -index
        return 0

    cdef int set_bounds(self, int variable, num lower, num upper) except -1 nogil:
        """Change a variable's bounds. A non-basic one goes where its reduced cost asks.

        Returns 0 if that is a missing bound: the tableau is then valid but not dual feasible.
        """
        cdef int column = -self.place[variable]
        store(&self.lower[variable], lower)
        store(&self.upper[variable], upper)
        if column < 0:
            return 1
        cdef num near = lower if self.side[column] > 0 else upper
        cdef num far = upper if self.side[column] > 0 else lower
        if is_finite(far) and (not is_finite(near) or self.entries[column] < 0):
            self.flip(column)
            near = far
        if not is_finite(near):
            return self.entries[column] == 0
        self.move(column, near)
        return self.entries[column] >= 0

    cdef int flip(self, int column) except -1 nogil:
        """Measure a column's distance the other way. Its variable does not move."""
        cdef int row
        for row in range(self.rows + 1):
            row_of(self, row)[column] *= -1
        self.side[column] *= -1
        return 0

    cdef int move(self, int column, num value) except -1 nogil:
        """Rest a column's variable at `value`."""
        cdef num distance = self.side[column] * sub(value, self.resting[column])
        cdef num *entries
        cdef int row
        if distance:
            store(&self.resting[column], value)
            for row in range(self.rows + 1):
                entries = row_of(self, row)
                if entries[column]:
                    store(&entries[0], add_times(entries[0], -entries[column], distance))
        return 0

    cdef int pivot(self, int row, int column, int side, Budget budget) except -1 nogil:
        """Exchange a row's variable, which goes to its bound on `side`, with a column's."""
        cdef Py_ssize_t mark = pool_mark()
        cdef int leaving = self.basic[row]
        cdef int entering = self.nonbasic[column]
        cdef num bound = self.lower[leaving] if side > 0 else self.upper[leaving]
        cdef Divisor old = make_divisor(self.denominator[0])
        cdef num *solved = row_of(self, row)
        cdef num new = llabs(solved[column])
        cdef int sign = 1 if solved[column] > 0 else -1
        cdef bint rescale = compare(new, old.value) != 0
        cdef num *other
        cdef num factor
        cdef int index

        # Solve the row for the entering distance, in terms of the leaving one.
        store(&solved[0], add_times(solved[0], -old.value, bound))
        store(&solved[column], side * old.value)
        store(self.denominator, new)
        scale_by_sign(solved, sign, self.columns + 1)

        for index in range(self.rows + 1):
            other = row_of(self, index)
            factor = other[column]
            if index != row and (factor or rescale):
                store(&other[column], 0)
                spend(budget, eliminate(other, new, factor, solved, &old, self.columns + 1))

        # Turn the entering distance into the entering variable.
        scale_by_sign(solved, self.side[column], self.columns + 1)
        store(&solved[0], add_times(solved[0], new, self.resting[column]))
        store(&self.resting[column], bound)
        self.side[column] = side
        self.basic[row], self.place[entering] = entering, row
        self.nonbasic[column], self.place[leaving] = leaving, -column
        budget.pivots += 1
        budget.pivot_trace = (budget.pivot_trace * 1_000_003 + entering) * 1_000_003 + leaving
        pool_release(mark)
        return spend(budget, 50 + self.rows + self.columns)

    cdef num value(self, int variable) except? -1 nogil:
        """The variable's value, times the denominator."""
        cdef int place = self.place[variable]
        if place > 0:
            return row_of(self, place)[0]
        return mul(self.resting[-place], self.denominator[0])


cdef int append_variable(ExactTableau tableau, num lower, num upper) except -1 nogil:
    cdef int variable = tableau.columns + tableau.rows
    tableau.reserve(tableau.rows + 1)
    tableau.rows += 1
    tableau.basic[tableau.rows], tableau.place[variable] = variable, tableau.rows
    store(&tableau.lower[variable], lower)
    store(&tableau.upper[variable], upper)
    return variable


cdef inline void scale_by_sign(num *row, int sign, int count) noexcept nogil:
    cdef int column
    if sign < 0:
        for column in range(count):
            row[column] = -row[column]
