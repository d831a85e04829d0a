# A bound on a node that holds at every point, from the basis that its LP ended with.
#
# For any multipliers y,  c.x = y.(A x) + (c - y A).x.  Take each term at its best limit, and the
# right side is a form in the point that no solution in the node exceeds. With c = 0 it is a ray:
# where it is negative, the node is empty.
#
# A rough bound takes the tableau's floats as y, and adds all that rounding can have lost. That
# leaves it a hair too high, so a tie needs an exact one, whose y solves the basis's equations.

cdef double NOISE = 1e-13  # A smaller entry of the tableau is taken for zero.
cdef double LARGEST_FORM = 1e250


@cython.final
cdef class BoundMaker:
    """Its methods return False if they find no finite bound."""

    def __init__(self, NodeLp lp):
        cdef int columns = lp.box.columns
        self.storage = Storage()
        self.box, self.lp = lp.box, lp
        self.system = SparseSystem(lp.box.rows, lp.box.indexed.column_start[columns], 1)
        self.estimate = take_doubles(self.storage, self.box.width)
        self.exact = self.storage.numbers(self.box.width + 1)
        self.reduced = take_doubles(self.storage, 2 * columns)
        self.sizes = self.reduced + columns
        self.exact_reduced = self.storage.numbers(columns)

    cdef bint make_rough(self, bint ray, Budget budget) except -1 nogil:
        cdef int count = self.box.columns + self.box.rows
        cdef double size = 0  # Of all the terms, anywhere in the box.
        cdef double multiplier
        cdef const Limit *limit
        cdef int index
        memset(self.estimate, 0, self.box.width * sizeof(double))
        memset(self.reduced, 0, 2 * self.box.columns * sizeof(double))
        if not ray:
            add_rough_row(self, self.box.rows, 1)
        for index in range(self.box.rows):
            multiplier = guess_multiplier(self.lp, self.box.columns + index, ray)
            limit = &self.lp.limits[2 * (self.box.columns + index) + (multiplier > 0)]
            if multiplier and is_finite(limit.constant):
                size += fabs(multiplier) * add_rough_limit(self, multiplier, limit)
                add_rough_row(self, index, -multiplier)
        for index in range(self.box.columns):
            if self.sizes[index]:
                size += add_rough_column(self, index)
        spend(budget, 8 * count + self.box.indexed.column_start[self.box.columns])
        self.estimate[0] += rounding_error(size, 2 * count + self.box.width)
        return size < LARGEST_FORM

    cdef bint make_exact(self, bint ray, Budget budget) except -1 nogil:
        cdef Py_ssize_t mark = pool_mark()
        cdef int width = self.box.width
        cdef double size
        cdef bint found = solve_multipliers(self, ray, budget) and add_up_exactly(self, ray)
        if found:
            round_form(self.estimate, self.exact, self.exact[width], width)
            size = magnitude(self.estimate, self.box)
            self.estimate[0] += rounding_error(size, width)
            found = size < LARGEST_FORM
        spend(budget, 10 * self.box.columns + 4 * self.box.indexed.column_start[self.box.columns])
        settle_pool(mark, budget)
        return found


cdef inline double guess_multiplier(NodeLp lp, int activity, bint ray) noexcept nogil:
    cdef FloatTableau *tableau = &lp.tableau
    cdef int place = tableau.variables[activity].place
    cdef double entry
    if place > 0:
        return -tableau.weight * lp.scales[activity] if ray and place == tableau.witness else 0
    entry = float_row(tableau, tableau.witness if ray else 0)[~place]
    if fabs(entry) < NOISE:
        return 0
    return entry * lp.scales[activity] * (tableau.weight if ray else 1 / lp.objective_scale)


cdef inline void add_rough_row(BoundMaker maker, int index, double weight) noexcept nogil:
    cdef Row *row = &maker.box.indexed.rows[index]
    cdef double term
    cdef int entry
    for entry in range(row.length):
        term = weight * maker.box.coefficients[index][entry]
        maker.reduced[row.support[entry]] += term
        maker.sizes[row.support[entry]] += fabs(term)


cdef inline double add_rough_limit(
    BoundMaker maker, double weight, const Limit *limit
) noexcept nogil:
    """Add a multiple of a limit to the estimate, and return how large the limit's terms can be."""
    maker.estimate[0] += weight * limit.rough
    if not limit.term:
        return fabs(limit.rough)
    maker.estimate[limit.term] += weight
    return fabs(limit.rough) + maker.box.reach[limit.term]


cdef inline double add_rough_column(BoundMaker maker, int column) noexcept nogil:
    """Add a column's term, and return a size that covers the error in its reduced cost too."""
    cdef double cost = maker.reduced[column]
    cdef double size = maker.sizes[column]
    cdef double *extent = maker.box.extent + 2 * column
    cdef const Limit *limit = &maker.lp.limits[2 * column + (cost > 0)]
    cdef double furthest
    if fabs(cost) > rounding_error(size, maker.box.rows + 1) and is_finite(limit.constant):
        return size * add_rough_limit(maker, cost, limit)
    furthest = max(fabs(extent[0]), fabs(extent[1]))  # Its sign is in doubt, or has no limit.
    if furthest < INFINITY:
        maker.estimate[0] += fabs(cost) * furthest
    return size * furthest


cdef inline int leaving_variable(NodeLp lp) noexcept nogil:
    return lp.tableau.basic[lp.tableau.witness]


cdef bint solve_multipliers(BoundMaker maker, bint ray, Budget budget) except -1 nogil:
    """Find the y of the non-basic rows that makes each basic column cancel.

    For a ray the objective is the leaving variable, towards the bound that it cannot reach.
    """
    cdef int *start = maker.box.indexed.column_start
    cdef int columns = maker.box.columns
    cdef int leaving = leaving_variable(maker.lp) if ray else -1
    cdef int sign = <int>maker.lp.tableau.weight
    cdef int column, entry, row
    cdef num *side
    maker.system.clear()
    for column in range(columns):
        if is_basic(maker.lp, column):
            side = maker.system.add_equation()
            if not ray:
                store(side, maker.box.indexed.objective.exact[column])
            elif leaving < columns:
                store(side, sign * (column == leaving))
            else:
                store(side, sign * maker.box.indexed.rows[leaving - columns].exact[column])
            for entry in range(start[column], start[column + 1]):
                row = maker.box.indexed.column_rows[entry]
                if not is_basic(maker.lp, columns + row):
                    add_term(maker.system, row, maker.box.indexed.rows[row].exact[column])
    return maker.system.solve(budget)


cdef bint add_up_exactly(BoundMaker maker, bint ray) except -1 nogil:
    """Form the bound from the system's values, whatever they are."""
    cdef int columns = maker.box.columns
    cdef int leaving = leaving_variable(maker.lp) if ray else -1
    cdef num denominator = maker.system.denominator[0]
    cdef num *reduced = maker.exact_reduced
    cdef num multiplier, cost
    cdef Row *row
    cdef int index, entry, column
    for index in range(maker.box.width):
        store(&maker.exact[index], 0)
    store(&maker.exact[maker.box.width], denominator)
    for column in range(columns):
        cost = 0 if ray else maker.box.indexed.objective.exact[column]
        store(&reduced[column], mul(cost, denominator))
    for index in range(maker.box.rows):
        if columns + index == leaving:
            multiplier = -<int>maker.lp.tableau.weight * denominator
        else:
            multiplier = 0 if is_basic(maker.lp, columns + index) else maker.system.values[index]
        if multiplier:
            if not add_best_limit(maker, columns + index, multiplier):
                return False
            row = &maker.box.indexed.rows[index]
            for entry in range(row.length):
                column = row.support[entry]
                store(&reduced[column], sub(reduced[column], mul(multiplier, row.exact[column])))
    for column in range(columns):
        if reduced[column] and not add_best_limit(maker, column, reduced[column]):
            return False
    return True


cdef inline bint add_best_limit(BoundMaker maker, int variable, num weight) except -1 nogil:
    cdef const Limit *limit = &maker.lp.limits[2 * variable + (weight > 0)]
    if not is_finite(limit.constant):
        return False
    add_limit(maker.exact, weight, limit)
    return True
