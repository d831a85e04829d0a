# Adding a cut to the exact tableau and pivoting on it. See cut_system.pxd.


@cython.final
cdef class CutSystem(Owner):
    """Empty until `start`, `load` or `restore` gives it a tableau of the program."""

    def __init__(self, Program program):
        self.program = program
        program.spread()
        self.tableau = ExactTableau(program.columns, program.rows + min(program.columns, 8) + 1)
        self.originals = program.columns + program.rows
        # A slack is kept while it is non-basic or has a priority, and for one pivot longer.
        self.serial = take_int64s(self.storage, 2 * program.columns + 2)
        self.cut = self.storage.numbers(program.columns + 1)

    cdef bint start(
        self, Budget budget, bint with_objective, const bint *dropped, bint confine
    ) except -1:
        """Reach a dual feasible basis for b = 0; False if there is none.

        Variables in `dropped`, unless that is NULL, lose their bounds.
        """
        cdef Py_ssize_t mark = pool_mark()
        cdef int index
        self.tableau = self.program.slack_tableau()
        self.made = 0
        try:
            if not with_objective:
                clear_numbers(self.tableau.entries, self.program.columns + 1)
            for index in range(self.originals if dropped else 0):
                if dropped[index]:
                    self.tableau.set_bounds(index, -NO_BOUND, NO_BOUND)
            if not make_dual_feasible(self.tableau, budget):
                return False
            with nogil:
                settle_basis(self.tableau, budget)
                bound_free_columns(self.tableau, confine)
            return True
        finally:
            pool_release(mark)

    cdef int load(self, CutSystem source) except -1 nogil:
        """Become a copy of another system of the same program."""
        self.tableau.load(source.tableau)
        self.made = source.made
        memcpy(
            self.serial, source.serial, (self.tableau.rows - self.program.rows) * sizeof(int64_t)
        )
        return 0

    cdef int place(self, CutPoint point, const bint *dropped) except -1 nogil:
        """Move to another right-hand side. There must be no cuts yet."""
        cdef Py_ssize_t mark = pool_mark()
        cdef int variable
        for variable in range(self.program.columns, self.originals):
            if not (dropped and dropped[variable]):
                self.tableau.set_bounds(variable, point.lower[variable], point.upper[variable])
        pool_release(mark)
        return 0

    cdef int tidy(self) except -1 nogil:
        """Sort rows and columns by variable, and measure each equality's slack as b - A x."""
        cdef int rows = 0
        cdef int columns = 0
        cdef int variable, place
        for variable in range(self.tableau.columns + self.tableau.rows):
            place = self.tableau.place[variable]
            if place > 0:
                rows += 1
                swap_rows(self.tableau, rows, place)
                continue
            columns += 1
            swap_columns(self.tableau, columns, -place)
            if variable < self.originals and is_fixed(self.tableau, variable):
                if self.tableau.side[columns] != slack_sign(self.program, variable):
                    self.tableau.flip(columns)
        return 0

    cdef int cut_from_row(self, int row, int sign) except -1 nogil:
        """Take the cut (8) from one row, with the multiplier `sign`."""
        cdef num *entries = row_of(self.tableau, row)
        cdef int column
        for column in range(self.tableau.columns + 1):
            store(&self.cut[column], mod(sign * entries[column], self.tableau.denominator[0]))
        return 0

    cdef bint has_fraction(self, int row, int column) except -1 nogil:
        return mod(row_of(self.tableau, row)[column], self.tableau.denominator[0]) != 0

    cdef int take_row(self, int row) except -1 nogil:
        """Take the cut of a row as the paper has it: that of a slack, not of an activity."""
        cdef int variable = self.tableau.basic[row]
        cdef int sign = slack_sign(self.program, variable) if variable < self.originals else 1
        return self.cut_from_row(row, sign)

    cdef bint can_move(self) except -1 nogil:
        """Whether the cut involves a variable that is not fixed."""
        cdef int column
        for column in range(1, self.tableau.columns + 1):
            if self.cut[column] and not is_fixed(self.tableau, self.tableau.nonbasic[column]):
                return True
        return False

    cdef bint comes_before(self, int first, int second) except -1 nogil:
        """Frank's order of columns: the program's variables by reduced cost, then cuts' slacks.

        Fixed variables, which the paper does not have, come last.
        """
        cdef int left = self.tableau.nonbasic[first]
        cdef int right = self.tableau.nonbasic[second]
        cdef int order = is_fixed(self.tableau, left) - is_fixed(self.tableau, right)
        order = order or (left >= self.originals) - (right >= self.originals)
        order = order or compare(self.tableau.entries[first], self.tableau.entries[second])
        return (order or left - right) < 0

    cdef int frank_column(self) except -1 nogil:
        """The ratio test on the cut, with ties to the smaller reduced cost; 0 for the zero cut."""
        cdef num *costs = self.tableau.entries
        cdef int chosen = 0
        cdef int fixed = 0
        cdef int column, order
        for column in range(1, self.tableau.columns + 1):
            if not self.cut[column]:
                continue
            if is_fixed(self.tableau, self.tableau.nonbasic[column]):
                if not fixed or compare(self.cut[column], self.cut[fixed]) < 0:
                    fixed = column
                continue
            if chosen:
                order = compare_products(
                    costs[column], self.cut[chosen], costs[chosen], self.cut[column]
                )
                order = order or compare(costs[column], costs[chosen])
                if order > 0 or (order == 0 and not self.comes_before(column, chosen)):
                    continue
            chosen = column
        return chosen or fixed

    cdef int pivot_on_cut(self, Budget budget) except -1 nogil:
        """Drop the cuts whose slacks are basic, add the next, and pivot on it (9)."""
        cdef bint moves = self.can_move()
        cdef int column = self.column if self.column or moves else self.frank_column()
        self.drop_basic_cuts()
        cdef int variable = self.tableau.add_tableau_row(self.cut, 0, NO_BOUND if moves else 0)
        cdef num *entries = row_of(self.tableau, self.tableau.rows)
        cdef int index
        for index in range(self.tableau.columns + 1):
            entries[index] = -entries[index]
        self.made += 1
        self.serial[variable - self.originals] = self.made
        self.column = column or entering_column(self.tableau, self.tableau.rows, 1)
        return self.tableau.pivot(self.tableau.rows, self.column, 1, budget)

    cdef int drop_basic_cuts(self) except -1 nogil:
        """Drop each cut whose slack is basic and has no priority."""
        cdef int row, index, variable
        for row in range(self.tableau.rows, 0, -1):
            variable = self.tableau.basic[row]
            if variable < self.originals:
                continue
            for index in range(self.tableau.columns):
                if self.tableau.priority[index] == variable:
                    break
            else:
                self.tableau.remove_row(row)
                index = variable - self.originals
                memmove(
                    &self.serial[index],
                    &self.serial[index + 1],
                    (self.tableau.rows - self.program.rows - index) * sizeof(int64_t),
                )
        return 0

    cdef int64_t largest_bits(self) except -1 nogil:
        """The bit length of the tableau's largest number."""
        cdef num *entries = self.tableau.entries
        cdef int64_t bits = bit_length(self.tableau.denominator[0])
        cdef int64_t narrow = 0
        cdef Py_ssize_t index
        for index in range(row_of(self.tableau, self.tableau.rows + 1) - entries):
            if is_narrow(entries[index]):
                narrow |= llabs(entries[index])
            else:
                bits = max(bits, bit_length(entries[index]))
        return max(bits, bit_length(narrow))

    cdef bint resolve(self, Budget budget) except -1 nogil:
        """Run the dual simplex method; False if the bounds cannot be met."""
        cdef bint feasible = dual_simplex(self.tableau, budget)
        release_priority(self)
        return feasible

    def relax(self, Batch batch, Budget budget):
        """Go to the LP optimum at a batch's first point, and return a `Status` code.

        UNBOUNDED means unbounded wherever it is feasible.
        """
        cdef CutPoint point = CutPoint(self.program)
        batch.load(0, point)
        if point.is_crossed:
            return 2
        if not self.start(budget, True, NULL, False):
            return 3
        self.place(point, NULL)
        return 0 if self.reoptimize(budget, True) else 2

    def reoptimize(self, Budget budget, bint tidy=False):
        """`resolve`, and perhaps `tidy`."""
        cdef bint feasible
        with nogil:
            feasible = self.resolve(budget)
            if tidy:
                self.tidy()
        return feasible

    def copy(self):
        cdef CutSystem twin = CutSystem(self.program)
        twin.load(self)
        return twin

    def entering(self, cut):
        """The column that `frank_column` picks for a cut."""
        cdef CutSystem twin = self.copy()  # Threads may share this one.
        store_list(twin.cut, cut)
        return twin.frank_column()

    def pivoted(self, cut, int column, Budget budget):
        """A new system, after a pivot on the cut in that column."""
        cdef CutSystem twin = self.copy()
        store_list(twin.cut, cut)
        twin.column = column
        with WideResults():
            twin.pivot_on_cut(budget)
        return twin

    @property
    def determinant(self):
        return to_python(self.tableau.denominator[0])

    def state(self):
        """Everything about the tableau, as plain values that `restore` takes back."""
        cdef ExactTableau tableau = self.tableau
        cdef int variables = tableau.columns + tableau.rows
        cdef int width = tableau.columns + 1
        return {
            "denominator": to_python(tableau.denominator[0]),
            "entries": [to_list(row_of(tableau, row), width) for row in range(tableau.rows + 1)],
            "basic": [tableau.basic[row + 1] for row in range(tableau.rows)],
            "nonbasic": [tableau.nonbasic[column] for column in range(1, width)],
            "sides": [tableau.side[column] for column in range(1, width)],
            "resting": to_list(tableau.resting + 1, tableau.columns),
            "lower": to_list(tableau.lower, variables),
            "upper": to_list(tableau.upper, variables),
            "serials": [self.serial[index] for index in range(variables - self.originals)],
            "made": self.made,
        }

    def restore(self, state):
        cdef ExactTableau tableau = self.tableau
        cdef int index, variable
        tableau.reserve(len(state["basic"]))
        tableau.rows, self.made = len(state["basic"]), state["made"]
        store_list(tableau.denominator, [state["denominator"], 0, *state["resting"]])
        store_list(tableau.lower, state["lower"])
        store_list(tableau.upper, state["upper"])
        for index, row in enumerate(state["entries"]):
            store_list(row_of(tableau, index), row)
        for index, variable in enumerate(state["basic"], 1):
            tableau.basic[index], tableau.place[variable] = variable, index
        for index, variable in enumerate(state["nonbasic"], 1):
            tableau.nonbasic[index], tableau.place[variable] = variable, -index
            tableau.side[index] = state["sides"][index - 1]
        for index, serial in enumerate(state["serials"]):
            self.serial[index] = serial
        release_priority(self)


cdef void release_priority(CutSystem system) noexcept nogil:
    """Order the columns as Gomory does. No cut has a priority then, so any may be dropped.

    The lexicographic simplex method needs `anchor_priority` after this.
    """
    cdef int index
    for index in range(system.tableau.columns):
        system.tableau.priority[index], system.tableau.priority_side[index] = index, -1


cdef int bound_free_columns(ExactTableau tableau, bint confine) except -1 nogil:
    """Give each free non-basic variable the lower bound 0, which a cut needs.

    After `settle_basis` such a variable moves only other free ones, at no cost, and some step of
    at most D keeps them whole. So no optimum is lost, even if `confine` keeps it within one step.
    """
    cdef num denominator = tableau.denominator[0]
    cdef num common
    cdef int column, row
    for column in range(1, tableau.columns + 1):
        if is_free(tableau, tableau.nonbasic[column]):
            common = denominator
            for row in range(1, tableau.rows + 1):
                common = gcd(common, row_of(tableau, row)[column])
            tableau.set_bounds(
                tableau.nonbasic[column],
                0,
                sub(floor_div(denominator, common), 1) if confine else NO_BOUND,
            )
    anchor_priority(tableau)
    return 0


# Slots that exchange their contents leave each number with exactly one owner.


cdef void swap_rows(ExactTableau tableau, int first, int second) noexcept nogil:
    cdef num *upper = row_of(tableau, first)
    cdef num *lower = row_of(tableau, second)
    cdef int column
    for column in range(tableau.columns + 1):
        upper[column], lower[column] = lower[column], upper[column]
    tableau.basic[first], tableau.basic[second] = tableau.basic[second], tableau.basic[first]
    tableau.place[tableau.basic[first]], tableau.place[tableau.basic[second]] = first, second


cdef void swap_columns(ExactTableau tableau, int first, int second) noexcept nogil:
    cdef int left = tableau.nonbasic[second]
    cdef int right = tableau.nonbasic[first]
    cdef num *entries
    cdef int row
    for row in range(tableau.rows + 2):
        entries = row_of(tableau, row) if row <= tableau.rows else tableau.resting
        entries[first], entries[second] = entries[second], entries[first]
    tableau.side[first], tableau.side[second] = tableau.side[second], tableau.side[first]
    tableau.nonbasic[first], tableau.place[left] = left, -first
    tableau.nonbasic[second], tableau.place[right] = right, -second


cdef inline int64_t identity(CutSystem system, int variable) noexcept nogil:
    """A number for a variable that does not change when cuts are dropped."""
    if variable < system.originals:
        return variable
    return system.originals + system.serial[variable - system.originals] - 1
