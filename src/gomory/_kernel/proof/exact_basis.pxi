# A basis solved exactly: its solution, its multipliers, and the dual bound that they give.
#
# Activities are summed from the columns, and reduced costs from the multipliers, by definition. So
# a solution that keeps every limit is feasible, and a bound is true, whatever the basis is and
# however its equations were solved. It maximises, and none of it needs the GIL.


@cython.final
cdef class ExactBasis(Owner):
    """Each solve returns False if the basis does not determine what it looks for."""

    def __init__(self, Program program, int width):
        cdef int count = program.columns + program.rows
        cdef int size = max(program.columns, program.rows)
        self.program, self.width = program, width
        self.primal = self.dual = LinearSystem(size, program.most_entries, width)
        if width > 1:
            self.dual = LinearSystem(size, program.most_entries, 1)
        self.is_basic = take_chars(self.storage, 2 * count + FIRST_COLUMN)
        self.moves = self.is_basic + count
        self.held, self.held_terms = (
            take_int64s(self.storage, count), take_ints(self.storage, count)
        )
        self.reduced = self.storage.numbers((count + FIRST_COLUMN + 1) * (<Py_ssize_t>width + 1))
        self.bound = self.reduced + count + 1
        self.forms = self.bound + width + 1

    cdef bint solve_primal(self, bint holds_integers, Budget budget) except -1 nogil:
        """The non-basic rows determine the basic columns, or only the continuous ones of them."""
        cdef Py_ssize_t mark = pool_mark()
        cdef int columns = self.program.columns
        cdef int row, column, entry
        cdef num *form
        self.primal.clear()
        for row in range(self.program.rows):
            if not self.is_basic[columns + row]:
                form = self.primal.add_equation()
                add_held(self, form, 1, columns + row)
                for entry in range(self.program.start[row], self.program.start[row + 1]):
                    column = self.program.index[entry]
                    if is_unknown(self, column, holds_integers):
                        add_term(self.primal, column, self.program.values[entry])
                    else:
                        add_held(self, form, -self.program.values[entry], column)
        if not self.primal.solve(budget):
            return False
        store(form_of(self, DENOMINATOR), self.primal.denominator[0])
        for column in range(columns):
            form = form_of(self, FIRST_COLUMN + column)
            if not is_unknown(self, column, holds_integers):
                clear_numbers(form, self.width)
                add_held(self, form, self.primal.denominator[0], column)
            elif is_solved(self.primal, column):
                copy_numbers(form, values_of(self.primal, column), self.width)
            else:
                return False
            self.moves[FIRST_COLUMN + column] = has_slope(form, self.width)
        add_up(self, OBJECTIVE, self.program.objective, NULL, columns)
        for row in range(self.program.rows):
            entry = self.program.start[row]
            add_up(
                self, FIRST_COLUMN + columns + row, self.program.values + entry,
                self.program.index + entry, self.program.start[row + 1] - entry,
            )
            settle_pool(mark, budget)
        spend(budget, 3 * <int64_t>(columns + self.program.rows) * (self.width + 4))
        spend(budget, 6 * <int64_t>self.program.start[self.program.rows])
        return True

    cdef int move_column(self, int column, num value) except -1 nogil:
        """Where nothing moves: give a column a whole value. The objective and rows follow."""
        cdef num *variables = self.forms + FIRST_COLUMN
        cdef num step = add_times(-variables[column], value, self.forms[DENOMINATOR])
        cdef const int *first = self.program.column_start + column
        cdef num *activity
        cdef int entry
        if not step:
            return 0
        store(&variables[column], add(variables[column], step))
        for entry in range(first[0], first[1]):
            activity = &variables[self.program.columns + self.program.column_row[entry]]
            store(activity, add_times(activity[0], self.program.column_values[entry], step))
        step = add_times(self.forms[OBJECTIVE], self.program.objective[column], step)
        return store(&self.forms[OBJECTIVE], step)

    cdef bint solve_dual(
        self, const num *costs, int variable, int side, Budget budget
    ) except -1 nogil:
        """Find the multipliers of the non-basic rows that leave each basic column no reduced cost.

        With NULL costs they are for a Farkas proof: that a basic variable cannot rise (`side` 1) or
        fall as far as its limit. The reduced costs are then how fast `side` times it moves.
        """
        cdef Py_ssize_t mark = pool_mark()
        cdef int columns = self.program.columns, count = columns + self.program.rows
        cdef num *prices = self.reduced + columns
        cdef const int *start = self.program.column_start
        cdef int row, column, entry
        cdef num *cost
        cdef num total
        self.dual.clear()
        for column in range(columns):
            if self.is_basic[column]:
                cost = self.dual.add_equation()
                store(cost, costs[column] if costs else side * (column == variable))
                for entry in range(start[column], start[column + 1]):
                    row = self.program.column_row[entry]
                    if not self.is_basic[columns + row]:
                        add_term(self.dual, row, self.program.column_values[entry])
                    elif not costs and columns + row == variable:
                        store(cost, side * self.program.column_values[entry])
        if not self.dual.solve(budget):
            return False
        store(&self.reduced[count], self.dual.denominator[0])
        for row in range(self.program.rows):
            store(&prices[row], values_of(self.dual, row)[0] if is_solved(self.dual, row) else 0)
        if not costs and variable >= columns:
            store(&self.reduced[variable], -side * self.reduced[count])
        for column in range(columns):
            entry = start[column]
            total = -sparse_dot(
                self.program.column_values + entry, self.program.column_row + entry,
                start[column + 1] - entry, prices,
            )
            total = add_times(total, costs[column], self.reduced[count]) if costs else total
            store(&self.reduced[column], total)
            settle_pool(mark, budget)
        spend(budget, 10 * count + 4 * <int64_t>start[columns])
        return True

    cdef bint find_bound(self, const Limits *limits) except -1 nogil:
        """Take each variable at its best limit. False if one that is needed is missing."""
        cdef int variable, count = self.program.columns + self.program.rows
        cdef num weight, limit
        clear_numbers(self.bound, self.width)
        store(&self.bound[self.width], self.reduced[count])
        for variable in range(count):
            weight = self.reduced[variable]
            limit = limits.constants[weight > 0][variable]
            if weight and not is_finite(limit):
                return False
            if weight:
                add_limit(
                    self.bound, weight, limit,
                    limits.terms[weight > 0][variable] if limits.terms[0] else 0,
                )
        return True

    cdef int broken_variable(self, const Limits *limits, int *side) except -2 nogil:
        """Where nothing moves: the first that is outside its limits, with the side; or -1."""
        cdef int variable
        for variable in range(self.program.columns + self.program.rows):
            side[0] = side_broken(
                self.forms[FIRST_COLUMN + variable], self.forms[DENOMINATOR],
                limits.constants[0][variable], limits.constants[1][variable],
            )
            if side[0]:
                return variable
        return -1


cdef bint is_best_at(
    const num *solution, int variable, int sign, const Limits *limits
) except -1 nogil:
    """Whether a variable is within its limits, and at the best one for a reduced cost of this sign.

    If that holds for all the variables, each term of the identity is at its most: the solution
    equals the dual bound. So the signs of exact reduced costs are enough to prove an optimum.
    """
    cdef num value = solution[FIRST_COLUMN + variable], denominator = solution[DENOMINATOR]
    cdef num lower = limits.constants[0][variable], upper = limits.constants[1][variable]
    if not sign:
        return not side_broken(value, denominator, lower, upper)
    cdef num limit = upper if sign > 0 else lower
    return is_finite(limit) and not compare_products(value, 1, limit, denominator)


cdef inline bint is_unknown(ExactBasis basis, int column, bint holds_integers) noexcept nogil:
    return basis.is_basic[column] and not (holds_integers and basis.program.integer[column])


cdef inline int add_held(ExactBasis basis, num *form, num weight, int variable) except -1 nogil:
    return add_limit(form, weight, basis.held[variable], basis.held_terms[variable])


cdef inline int add_up(
    ExactBasis basis, int entry, const num *weights, const int *index, int count
) except -1 nogil:
    """Set an entry to a sum of the columns, as `sparse_dot` takes one."""
    cdef num *total = form_of(basis, entry)
    cdef const num *form
    cdef int place, column, term
    if basis.width == 1:
        return store(total, sparse_dot(weights, index, count, basis.forms + FIRST_COLUMN))
    clear_numbers(total, basis.width)
    for place in range(count):
        column = FIRST_COLUMN + (index[place] if index else place)
        form = form_of(basis, column)
        for term in range(basis.width if basis.moves[column] else 1):
            if form[term]:
                store(&total[term], add_times(total[term], weights[place], form[term]))
    basis.moves[entry] = has_slope(total, basis.width)
    return 0
