# A model in the kernel's integer form.

cdef long long MOST_CELLS = 50_000_000


@cython.final
cdef class Program(Owner):
    """Maximise `objective . x` with every column and every row's activity within its bounds.

    All numbers are ints. `rows` has the (column, coefficient) pairs of each row. `lower` and
    `upper` list the columns' bounds and then the activities', with None for no bound and
    lower <= upper. A right-hand side b shifts both bounds of each activity.

    A point may also set some `bounds`, each given as (column, is_upper); some `entries`, each as
    (row, column), which must not be zero here; and the `costs` of some columns. Its bounds must be
    finite and within the program's, unless they are `loose` or it sets entries or costs.
    """

    def __init__(
        self, objective, rows, lower, upper, integer, bounds=(), entries=(), costs=(), loose=False
    ):
        cdef int row, column, variable
        self.rows, self.columns = len(rows), len(objective)
        take_objective(self)
        cdef Py_ssize_t count = sum(map(len, rows))
        self.start = take_ints(self.storage, self.rows + 1)
        self.index, self.values = take_ints(self.storage, count), self.storage.numbers(count)
        self.lower = self.storage.numbers(self.columns + self.rows)
        self.upper = self.storage.numbers(self.columns + self.rows)
        self.integer = <bint *>self.storage.take(self.columns + self.rows, sizeof(bint))
        self.pure = self.whole_objective = True
        self.is_linear = not any(integer)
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
            self.most_entries = self.start[self.rows]
            make_room_for_columns(self)
            index_columns(self)
        list_places(self, bounds, entries, costs)
        self.varies |= LOOSE if loose else 0

    def set_home(self, list point):
        home = self.storage.numbers(self.point_size)
        store_list(home, point)
        self.home = home

    cdef Program without_objective(self):
        """The same rows and bounds, which are shared, with a zero objective."""
        cdef Program twin = Program.__new__(Program)
        twin.parent = self
        twin.rows, twin.columns = self.rows, self.columns
        twin.lower, twin.upper = self.lower, self.upper
        twin.start, twin.index, twin.values = self.start, self.index, self.values
        twin.column_start, twin.column_row = self.column_start, self.column_row
        twin.column_values = self.column_values
        twin.most_entries, twin.point_size = self.most_entries, self.point_size
        twin.bound_count, twin.first_entry = self.bound_count, self.first_entry
        twin.first_cost, twin.cost_count = self.first_cost, self.cost_count
        twin.places, twin.varies, twin.home = self.places, self.varies, self.home
        twin.integer, twin.pure, twin.whole_objective = self.integer, self.pure, True
        twin.is_linear = self.is_linear
        take_objective(twin)
        return twin

    cdef Program for_one_point(self):
        """A twin that owns whatever a point can change."""
        cdef Program twin = self.without_objective()
        cdef int count = self.columns + self.rows
        twin.lower = twin.storage.numbers(2 * <Py_ssize_t>count)
        twin.upper = twin.lower + count
        copy_numbers(twin.lower, self.lower, count)
        copy_numbers(twin.upper, self.upper, count)
        if self.varies & ENTRIES:
            twin.start = take_ints(twin.storage, self.rows + 1)
            twin.index = take_ints(twin.storage, self.most_entries)
            twin.values = twin.storage.numbers(self.most_entries)
            make_room_for_columns(twin)
        return twin

    cdef int take_entries(self, const num *entries) except -1 nogil:
        """In such a twin. The places of the entries are in order, and zeros are left out."""
        cdef const int *places = self.places + self.bound_count
        cdef int left = self.first_cost - self.first_entry
        cdef int row, entry, count = 0
        cdef num value
        for row in range(self.rows):
            for entry in range(self.parent.start[row], self.parent.start[row + 1]):
                value = self.parent.values[entry]
                if left and places[0] == entry:
                    value, entries, places, left = entries[0], entries + 1, places + 1, left - 1
                self.index[count] = self.parent.index[entry]
                store(&self.values[count], value)
                count += value != 0
            self.start[row + 1] = count
        return index_columns(self)

    cdef int take_costs(self, const num *costs) except -1 nogil:
        """In such a twin. The unit follows the costs, if there are any."""
        cdef const int *places = self.places + self.first_cost - self.rows
        cdef int index
        store(self.unit, costs[self.cost_count] if self.cost_count else 1)
        for index in range(self.columns if self.cost_count < self.columns else 0):
            store(&self.objective[index], mul(self.parent.objective[index], self.unit[0]))
        for index in range(self.cost_count):
            store(&self.objective[places[index]], costs[index])
        self.whole_objective = True
        for index in range(0 if self.pure else self.columns):
            self.whole_objective &= self.integer[index] or not self.objective[index]
        return 0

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
        """Make the dense copy of the rows, if there is none or they vary."""
        cdef num *dense
        cdef Py_ssize_t row
        cdef int entry
        if <double>self.rows * self.columns > MOST_CELLS:
            raise InputError(
                f"this needs a dense tableau, and {self.rows:,} rows x {self.columns:,} columns is "
                f"more than its limit of {MOST_CELLS:,} cells"
            )
        cdef Py_ssize_t cells = <Py_ssize_t>self.rows * self.columns
        if self.parent is not None and not self.varies & ENTRIES:
            self.parent.spread()
            self.coefficients = self.parent.coefficients
        elif self.varies & ENTRIES or not self.coefficients:
            dense = self.coefficients if self.coefficients else self.storage.numbers(cells)
            clear_numbers(dense, cells if self.coefficients else 0)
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


cdef int take_objective(Program program) except -1:
    program.objective = program.storage.numbers(program.columns + 1)
    program.unit = program.objective + program.columns
    program.unit[0] = 1
    return 0


cdef int list_places(Program program, bounds, entries, costs) except -1:
    cdef list places = [2 * column + is_upper for column, is_upper in bounds]
    cdef int row, column, entry, last = -1
    for row, column in entries:
        entry = program.start[row]
        while entry < program.start[row + 1] and program.index[entry] != column:
            entry += 1
        if entry == program.start[row + 1] or entry <= last:
            raise ValueError("the entries that vary must be in the program, and in its order")
        places.append(entry)
        last = entry
    program.bound_count, program.first_entry = len(bounds), program.rows + len(bounds)
    program.first_cost, program.cost_count = program.rows + len(places), len(costs)
    program.point_size = program.first_cost + len(costs) + bool(costs)
    program.varies = ROWS | BOUNDS * bool(bounds) | ENTRIES * bool(entries) | COSTS * bool(costs)
    program.places = take_ints(program.storage, len(places) + len(costs))
    for entry, column in enumerate([*places, *costs]):
        program.places[entry] = column
    return 0


cdef int make_room_for_columns(Program program) except -1:
    program.column_start = take_ints(program.storage, program.columns + 2)
    program.column_row = take_ints(program.storage, program.most_entries)
    program.column_values = program.storage.numbers(program.most_entries)
    return 0


cdef int index_columns(Program program) except -1 nogil:
    cdef int count = program.start[program.rows]
    cdef int *places = program.column_start + 1
    cdef int row, entry, column
    memset(program.column_start, 0, (program.columns + 2) * sizeof(int))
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
