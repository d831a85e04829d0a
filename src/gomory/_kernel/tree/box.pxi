# What varies among the points, and the model's bounds as functions of it. See box.pxd.

# A box reaches this many times as far as the points so far. That costs four bits of precision, and
# spares nearly every later sweep a new tree.
cdef double ROOM = 16


@cython.final
cdef class Survey:
    """The range of each right-hand side over all the points announced so far."""

    def __init__(self, int rows):
        self.storage = Storage()
        self.rows = rows
        self.first = self.storage.numbers(rows)
        self.varies = <bint *>self.storage.take(rows, sizeof(bint))
        self.least = take_doubles(self.storage, 2 * rows)
        self.most = self.least + rows

    cdef int widen(self, int row, num least, num most) except -1:
        """Take in one row's range at some points. Raise `count` once all rows are in."""
        if not self.count:
            store(&self.first[row], least)
            self.least[row], self.most[row] = INFINITY, -INFINITY
        if compare(least, self.first[row]) or compare(most, self.first[row]):
            self.varies[row] = True
        self.least[row] = min(self.least[row], approximate(least, 1))
        self.most[row] = max(self.most[row], approximate(most, 1))
        return 0


cdef inline double surveyed_size(Survey survey, int row) noexcept:
    return max(1.0, fabs(survey.least[row]), fabs(survey.most[row]))


@cython.final
cdef class Box:
    """Holds the surveyed points, with room to spare."""

    def __init__(self, IndexedProgram indexed, Survey survey, Budget budget):
        cdef Py_ssize_t mark = pool_mark()
        self.storage = Storage()
        self.indexed = indexed
        self.columns, self.rows = indexed.program.columns, indexed.program.rows
        self.usable = True
        try:
            choose_axes(self, survey)
            set_box_limits(self)
        finally:
            pool_release(mark)
        round_program(self)
        if self.usable:
            find_extents(self, budget)

    cdef bint covers(self, Survey survey) except -1:
        """Whether it still holds all the points of the survey that it was made from."""
        cdef int index
        for index in range(self.rows + 1 - self.width):
            if survey.varies[self.fixed_rows[index]]:
                return False
        for index in range(1, self.width):
            if surveyed_size(survey, self.axis_rows[index]) > self.reach[index]:
                return False
        return True

    cdef bint read(self, const num *b, const int128 *aside, Point *point) except -1 nogil:
        """Set the point for a right-hand side. False if that is outside the box."""
        cdef int index
        cdef num value
        for index in range(self.rows + 1 - self.width):
            value = b[self.fixed_rows[index]]
            if value != self.fixed_values[index]:
                if value == SET_ASIDE:
                    value = from_machine(aside[self.fixed_rows[index]])
                if compare(value, self.fixed_values[index]):
                    return False
        point.short = True
        for index in range(1, self.width):
            value = b[self.axis_rows[index]]
            store(&point.exact[index], value)
            if is_narrow(value):
                point.machine[index], point.rough[index] = value, value
            elif value == SET_ASIDE:
                point.machine[index] = aside[self.axis_rows[index]]
                point.rough[index] = <double>point.machine[index]
            else:
                point.short, point.rough[index] = False, approximate(value, 1)
            if not fabs(point.rough[index]) <= self.reach[index]:
                return False
        return True


cdef int choose_axes(Box box, Survey survey) except -1:
    cdef int row
    cdef int fixed = 0
    box.axis_rows = take_ints(box.storage, 2 * box.rows + 1)
    box.fixed_rows = box.axis_rows + box.rows + 1
    box.fixed_values = box.storage.numbers(box.rows)
    box.reach = take_doubles(box.storage, box.rows + 1)
    box.reach[0] = box.width = 1
    for row in range(box.rows):
        if survey.varies[row]:
            box.axis_rows[box.width], box.reach[box.width] = row, ROOM * surveyed_size(survey, row)
            box.usable &= box.reach[box.width] < LARGEST_SAFE
            box.width += 1
        else:
            box.fixed_rows[fixed] = row
            store(&box.fixed_values[fixed], survey.first[row])
            fixed += 1
    return 0


cdef int take_limits(Limits *limits, int count, Storage storage) except -1:
    cdef int side
    for side in range(2):
        limits.constants[side], limits.terms[side] = (
            storage.numbers(count), take_ints(storage, count)
        )
        limits.rough[side] = take_doubles(storage, count)
    return 0


cdef int set_box_limits(Box box) except -1:
    cdef Program program = box.indexed.program
    cdef int count = box.columns + box.rows
    cdef int index, side, place
    cdef num *constants
    take_limits(&box.limits, count, box.storage)
    for side in range(2):
        constants = box.limits.constants[side]
        copy_numbers(constants, program.upper if side else program.lower, count)
        for index in range(box.rows + 1 - box.width):
            place = box.columns + box.fixed_rows[index]
            if is_finite(constants[place]):
                store(&constants[place], add(constants[place], box.fixed_values[index]))
        for index in range(1, box.width):
            box.limits.terms[side][box.columns + box.axis_rows[index]] = index
        for index in range(count):
            box.limits.rough[side][index] = copysign(INFINITY, constants[index])
            if is_finite(constants[index]):
                box.limits.rough[side][index] = approximate(constants[index], 1)
                box.usable &= fabs(box.limits.rough[side][index]) < LARGEST_SAFE
    return 0


cdef int round_program(Box box) except -1:
    cdef int index
    box.matrix, box.costs = Matrix(box.columns), take_doubles(box.storage, box.columns)
    box.matrix.read(box.indexed.program)
    for index in range(entry_count(box.matrix)):
        box.usable &= is_in_safe_range(box.matrix.value[index])
    for index in range(box.columns):
        box.costs[index] = -approximate(box.indexed.program.objective[index], 1)
        box.usable &= fabs(box.costs[index]) < LARGEST_SAFE
    return 0


cdef inline double outermost(Box box, int variable, bint upper) noexcept:
    """A limit at its widest in the box, rounded outwards."""
    cdef int term = box.limits.terms[upper][variable], sign = 1 if upper else -1
    cdef double limit = sign * box.limits.rough[upper][variable]
    cdef double reach = box.reach[term] if term else 0
    return sign * (limit + reach + rounding_error(fabs(limit) + reach, 4))


cdef int find_extents(Box box, Budget budget) except -1:
    """Give columns the bounds that they lack, where the rows imply any.

    These only multiply rounding errors, so they need to be true and not to be tight.
    """
    cdef int index
    box.extents = Ranges(box.matrix, box.rows)
    box.extents.rows = box.rows
    for index in range(box.columns):
        box.extents.lower[index] = outermost(box, index, False)
        box.extents.upper[index] = outermost(box, index, True)
    for index in range(box.rows):
        box.matrix.low[index] = outermost(box, box.columns + index, False)
        box.matrix.high[index] = outermost(box, box.columns + index, True)
    box.extents.propagate(True, budget)
    memcpy(box.matrix.low, box.limits.rough[0] + box.columns, box.rows * sizeof(double))
    memcpy(box.matrix.high, box.limits.rough[1] + box.columns, box.rows * sizeof(double))
    return 0


cdef num exact_value(const num *form, const Point *point, int width) except? -1 nogil:
    cdef num total = form[0]
    cdef int term
    for term in range(1, width):
        if form[term]:
            total = add_times(total, form[term], term_of(point, term))
    return total


cdef int round_form(double *rough, const num *form, num denominator, int width) except -1 nogil:
    cdef int term
    for term in range(width):
        rough[term] = approximate(form[term], denominator) if form[term] else 0
    return 0
