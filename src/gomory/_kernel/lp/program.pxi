# A model in the kernel's integer form.

cdef long long MOST_CELLS = 50_000_000


@cython.final
cdef class Program(Owner):
    """Maximise `objective . x` with every column and every row's activity within its bounds.

    All numbers are ints. `rows` has the (column, coefficient) pairs of each row. `lower` and
    `upper` list the columns' bounds and then the activities', with None for no bound and
    lower <= upper. A right-hand side b shifts both bounds of each activity.

    A point may also set some `bounds`, each given as (column, is_upper), within the program's own,
    which must be finite. And it may set the `costs` of some columns, as multiples of the program's.
    """

    def __init__(self, objective, rows, lower, upper, integer, bounds=(), costs=()):
        cdef int row, column, variable
        self.rows, self.columns = len(rows), len(objective)
        self.objective = self.storage.numbers(self.columns)
        cdef Py_ssize_t count = sum(map(len, rows))
        self.start = take_ints(self.storage, self.rows + 1)
        self.index, self.values = take_ints(self.storage, count), self.storage.numbers(count)
        self.lower = self.storage.numbers(self.columns + self.rows)
        self.upper = self.storage.numbers(self.columns + self.rows)
        self.integer = <bint *>self.storage.take(self.columns + self.rows, sizeof(bint))
        self.pure = self.whole_objective = True
        self.bound_count, self.cost_count = len(bounds), len(costs)
        self.varies = ROWS | (BOUNDS if bounds else 0) | (COSTS if costs else 0)
        self.places = take_ints(self.storage, len(bounds) + len(costs))
        for row, column in enumerate([*[2 * j + side for j, side in bounds], *costs]):
            self.places[row] = column
        with WideResults():
            for column in range(self.columns):
                store(&self.objective[column], from_python(objective[column]))
                self.integer[column] = integer[column]
                self.pure &= self.integer[column]
                self.whole_objective &= self.integer[column] or not self.objective[column]
            for row in range(self.rows):
                self.integer[self.columns + row] = True
                count = self.start[row]
                for column, value in rows[row]:
                    self.index[count] = column
                    store(&self.values[count], from_python(value))
                    self.integer[self.columns + row] &= self.integer[column]
                    count += self.values[count] != 0
                self.start[row + 1] = count
            for variable in range(self.columns + self.rows):
                low, high = lower[variable], upper[variable]
                store(&self.lower[variable], -NO_BOUND if low is None else from_python(low))
                store(&self.upper[variable], NO_BOUND if high is None else from_python(high))
            index_columns(self)

    cdef Program without_objective(self):
        """The same rows and bounds, which are shared, with a zero objective."""
        cdef Program twin = Program.__new__(Program)
        twin.parent = self
        twin.rows, twin.columns = self.rows, self.columns
        twin.lower, twin.upper = self.lower, self.upper
        twin.start, twin.index, twin.values = self.start, self.index, self.values
        twin.column_start, twin.column_row = self.column_start, self.column_row
        twin.column_values = self.column_values
        twin.bound_count, twin.cost_count = self.bound_count, self.cost_count
        twin.places, twin.varies = self.places, self.varies
        twin.integer, twin.pure, twin.whole_objective = self.integer, self.pure, True
        twin.objective = twin.storage.numbers(self.columns)
        return twin

    def with_costs(self, dict costs):
        """The same rows and bounds, with these ints as some columns' costs."""
        cdef Program twin = self.without_objective()
        cdef int column
        with WideResults():
            for column in range(self.columns):
                cost = costs.get(column)
                store(
                    &twin.objective[column],
                    self.objective[column] if cost is None else from_python(cost),
                )
                twin.whole_objective &= self.integer[column] or not twin.objective[column]
        return twin

    def cost(self, int column):
        return to_python(self.objective[column])

    cdef int spread(self) except -1:
        """Make the dense copy of the rows, if there is none."""
        cdef num *dense
        cdef Py_ssize_t row
        cdef int entry
        if <double>self.rows * self.columns > MOST_CELLS:
            raise InputError(
                f"this needs a dense tableau, and {self.rows:,} rows x {self.columns:,} columns is "
                f"more than its limit of {MOST_CELLS:,} cells"
            )
        if self.parent is not None:
            self.parent.spread()
            self.coefficients = self.parent.coefficients
        elif not self.coefficients:
            dense = self.storage.numbers(<Py_ssize_t>self.rows * self.columns)
            for row in range(self.rows):
                for entry in range(self.start[row], self.start[row + 1]):
                    store(&dense[row * self.columns + self.index[entry]], self.values[entry])
            self.coefficients = dense
        return 0

    cdef ExactTableau slack_tableau(self):
        """The tableau at b = 0 with every activity basic. It need not be dual feasible."""
        self.spread()
        cdef ExactTableau tableau = ExactTableau(self.columns, self.rows)
        cdef int index, variable
        with WideResults():
            tableau.set_objective(self.objective)
            for index in range(self.columns):
                tableau.set_bounds(index, self.lower[index], self.upper[index])
            for index in range(self.rows):
                variable = self.columns + index
                tableau.add_row(
                    coefficients_of(self, index), self.lower[variable], self.upper[variable]
                )
        return tableau


cdef int index_columns(Program program) except -1:
    cdef int count = program.start[program.rows]
    cdef int *places = take_ints(program.storage, program.columns + 2) + 1
    cdef int row, entry, column
    program.column_start, program.column_row = places - 1, take_ints(program.storage, count)
    program.column_values = program.storage.numbers(count)
    for entry in range(count):
        places[program.index[entry] + 1] += 1
    for column in range(program.columns):
        places[column + 1] += places[column]
    for row in range(program.rows):
        for entry in range(program.start[row], program.start[row + 1]):
            column = program.index[entry]
            program.column_row[places[column]] = row
            store(&program.column_values[places[column]], program.values[entry])
            places[column] += 1
    return 0
