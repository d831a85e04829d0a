# The bounded dual simplex method on the exact tableau.
#
# Ties in the ratio test are broken lexicographically, as if the objective also minimised each
# variable of `tableau.priority` in turn, with ever smaller weights. That perturbed objective falls
# at every pivot, so no basis comes back and the method cannot cycle.


cdef void anchor_priority(ExactTableau tableau) noexcept nogil:
    """Choose an order under which every column is lexicographically positive now."""
    cdef int column
    for column in range(1, tableau.columns + 1):
        tableau.priority[column - 1] = tableau.nonbasic[column]
        tableau.priority_side[column - 1] = tableau.side[column]


cdef int leaving_row(ExactTableau tableau, int *side) except -1 nogil:
    """The row furthest outside its bounds, with the side that it breaks; 0 if there is none."""
    cdef int row, variable
    cdef int chosen = 0
    cdef num value, excess
    cdef num largest = 0
    cdef num denominator = tableau.denominator[0]
    for row in range(1, tableau.rows + 1):
        variable, value = tableau.basic[row], row_of(tableau, row)[0]
        if is_finite(tableau.lower[variable]):
            excess = sub(mul(tableau.lower[variable], denominator), value)
            if compare(excess, largest) > 0:
                chosen, largest, side[0] = row, excess, 1
        if is_finite(tableau.upper[variable]):
            excess = add_times(value, -tableau.upper[variable], denominator)
            if compare(excess, largest) > 0:
                chosen, largest, side[0] = row, excess, -1
    return chosen


cdef int entering_column(ExactTableau tableau, int row, int side) except -1 nogil:
    """The ratio test for taking a row to its bound on `side`; 0 if no column can move it there."""
    cdef num *entries = row_of(tableau, row)
    cdef int column, variable
    cdef int chosen = 0
    for column in range(1, tableau.columns + 1):
        variable = tableau.nonbasic[column]
        if entries[column] and is_free(tableau, variable):
            return column
        if side * entries[column] < 0 and not is_fixed(tableau, variable):
            if not chosen or ratio_is_less(tableau, entries, column, chosen):
                chosen = column
    return chosen


cdef bint ratio_is_less(ExactTableau tableau, num *entries, int first, int second) except -1 nogil:
    """Compare two columns lexicographically, each divided by its entry in the pivot row."""
    cdef num first_size = llabs(entries[first])
    cdef num second_size = llabs(entries[second])
    cdef num *row = tableau.entries
    cdef int order = compare_products(row[first], second_size, row[second], first_size)
    cdef int index = 0
    cdef int place
    while not order and index < tableau.columns:
        place = tableau.place[tableau.priority[index]]
        if place > 0:
            row = row_of(tableau, place)
            order = -compare_products(row[first], second_size, row[second], first_size)
        else:
            order = tableau.side[-place] * ((-place == first) - (-place == second))
        order *= tableau.priority_side[index]
        index += 1
    return order < 0


cdef bint lexicographic_simplex(ExactTableau tableau, Budget budget) except -1 nogil:
    """Reach the optimum under the current priority; False if the bounds cannot be met.

    Every column that is not fixed must be lexicographically positive, and no lower bound may
    exceed its upper.
    """
    cdef Py_ssize_t mark = pool_mark()
    cdef int row, column
    cdef int side = 0
    cdef bint was_free
    while True:
        row = leaving_row(tableau, &side)
        column = entering_column(tableau, row, side) if row else 0
        pool_release(mark)
        if not column:
            return not row
        was_free = is_free(tableau, tableau.nonbasic[column])
        tableau.pivot(row, column, side, budget)
        if was_free:  # It never leaves again, so the order changes only finitely often.
            anchor_priority(tableau)
        spend(budget, 5 * (tableau.rows + tableau.columns))


cdef bint dual_simplex(ExactTableau tableau, Budget budget) except -1 nogil:
    """Take a dual feasible tableau to the optimum; False if the bounds cannot be met."""
    anchor_priority(tableau)
    return lexicographic_simplex(tableau, budget)


cdef bint make_dual_feasible(ExactTableau tableau, Budget budget) except -1 nogil:
    """Phase one. False means that the objective is unbounded wherever the bounds can be met.

    It maximises over the directions in which the variables can go on for ever, cut to a unit box.
    That optimum is zero exactly when its basis is dual feasible, and it does not depend on b.
    """
    with gil:
        return phase_one(tableau, budget, Storage())


cdef bint phase_one(ExactTableau tableau, Budget budget, Storage storage) except -1:
    cdef int count = tableau.columns + tableau.rows
    cdef num *lower = storage.numbers(2 * count)
    cdef num *upper = lower + count
    cdef int variable
    cdef bint feasible = True
    with nogil:
        for variable in range(count):
            # The slots exchange their contents, so each number keeps exactly one owner.
            lower[variable], tableau.lower[variable] = tableau.lower[variable], 0
            upper[variable], tableau.upper[variable] = tableau.upper[variable], 0
            tableau.set_bounds(
                variable, -(lower[variable] == -NO_BOUND), upper[variable] == NO_BOUND
            )
        if tableau.entries[0]:
            dual_simplex(tableau, budget)
        for variable in range(count):
            feasible &= tableau.set_bounds(variable, lower[variable], upper[variable])
    return feasible


cdef int settle_basis(ExactTableau tableau, Budget budget) except -1 nogil:
    """Make free variables basic and fixed ones non-basic, where a dual feasible pivot can.

    No later pivot undoes either, whatever b is. A free variable that is left non-basic moves only
    other free variables, at no cost.
    """
    cdef Py_ssize_t mark = pool_mark()
    cdef int row, column, variable
    for column in range(1, tableau.columns + 1):
        if is_free(tableau, tableau.nonbasic[column]):
            for row in range(1, tableau.rows + 1):
                variable = tableau.basic[row]
                if row_of(tableau, row)[column] and not is_free(tableau, variable):
                    tableau.pivot(
                        row, column, 1 if is_finite(tableau.lower[variable]) else -1, budget
                    )
                    break
    for row in range(1, tableau.rows + 1):
        if is_fixed(tableau, tableau.basic[row]):
            anchor_priority(tableau)
            column = entering_column(tableau, row, 1) or entering_column(tableau, row, -1)
            if column:
                tableau.pivot(row, column, 1, budget)
    anchor_priority(tableau)
    pool_release(mark)
    return 0
