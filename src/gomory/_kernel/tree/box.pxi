# What varies among the points, and the model's bounds as functions of it. See box.pxd.

# A box reaches this many times as far as the points so far. That costs four bits of precision, and
# spares nearly every later sweep a new tree.
cdef double ROOM = 16
cdef double LARGEST_NUMBER = 1e75
cdef int EXTENT_PASSES = 8  # Each goes both ways, so a chain of stocks in either order takes one.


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

    def __init__(self, IndexedProgram indexed, Survey survey):
        cdef Py_ssize_t mark = pool_mark()
        self.storage = Storage()
        self.indexed = indexed
        self.columns, self.rows = indexed.program.columns, indexed.program.rows
        self.usable = True
        try:
            choose_axes(self, survey)
            set_box_limits(self)
            round_rows(self)
        finally:
            pool_release(mark)
        if self.usable:
            find_extents(self)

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
            box.usable &= box.reach[box.width] < LARGEST_NUMBER
            box.width += 1
        else:
            box.fixed_rows[fixed] = row
            store(&box.fixed_values[fixed], survey.first[row])
            fixed += 1
    return 0


cdef int set_box_limits(Box box) except -1:
    cdef int count = 2 * (box.columns + box.rows)
    cdef num *constants = box.storage.numbers(count)
    cdef int index, first, place
    box.limits = <Limit *>box.storage.take(count, sizeof(Limit))
    for index in range(box.columns + box.rows):
        store(&constants[2 * index], box.indexed.program.lower[index])
        store(&constants[2 * index + 1], box.indexed.program.upper[index])
    for index in range(box.rows + 1 - box.width):
        first = 2 * (box.columns + box.fixed_rows[index])
        for place in range(first, first + 2):
            if is_finite(constants[place]):
                store(&constants[place], add(constants[place], box.fixed_values[index]))
    for place in range(count):
        box.limits[place] = Limit(constants[place], copysign(INFINITY, constants[place]), 0)
        if is_finite(constants[place]):
            box.limits[place].rough = approximate(constants[place], 1)
            box.usable &= fabs(box.limits[place].rough) < LARGEST_NUMBER
    for index in range(1, box.width):
        first = 2 * (box.columns + box.axis_rows[index])
        box.limits[first].term = box.limits[first + 1].term = index
    return 0


cdef int round_rows(Box box) except -1:
    cdef double *values = take_doubles(
        box.storage, box.indexed.column_start[box.columns] + box.indexed.objective.length
    )
    cdef Row *row
    cdef int index, entry
    box.coefficients = <double **>box.storage.take(box.rows + 1, sizeof(double *))
    for index in range(box.rows + 1):
        row, box.coefficients[index] = &box.indexed.rows[index], values
        for entry in range(row.length):
            values[entry] = approximate(row.exact[row.support[entry]], 1)
            box.usable &= fabs(values[entry]) < LARGEST_NUMBER
        values += row.length
    return 0


cdef inline double outermost(Box box, int place) noexcept:
    """A limit at its widest in the box, rounded outwards."""
    cdef Limit *limit = &box.limits[place]
    cdef double reach = box.reach[limit.term] if limit.term else 0
    reach += rounding_error(fabs(limit.rough) + reach, 2)
    return limit.rough + reach if place % 2 else limit.rough - reach


cdef int find_extents(Box box) except -1:
    """Give columns the bounds that they lack, where the rows imply any.

    These only multiply rounding errors, so they need to be true and not to be tight.
    """
    cdef int place, row, _
    cdef bint changed
    box.extent = take_doubles(box.storage, 2 * box.columns)
    for place in range(2 * box.columns):
        box.extent[place] = outermost(box, place)
    for _ in range(EXTENT_PASSES):
        changed = False
        for place in range(-box.rows, box.rows):
            row = place if place >= 0 else ~place
            changed |= confine(box, row, 1) | confine(box, row, -1)
        if not changed:
            break
    return 0


cdef bint confine(Box box, int index, int sign) noexcept:
    """Use `sign * activity <= limit`. True if that halves some column's extent, or ends it."""
    cdef Row *row = &box.indexed.rows[index]
    cdef double room = sign * outermost(box, 2 * (box.columns + index) + (sign > 0))
    cdef double size = fabs(room)
    cdef double coefficient, least, bound
    cdef int entry, near
    cdef int open_ends = 0
    cdef bint changed = False
    for entry in range(row.length):
        coefficient = sign * box.coefficients[index][entry]
        least = coefficient * box.extent[2 * row.support[entry] + (coefficient < 0)]
        if least == -INFINITY:
            open_ends += 1
        else:
            room, size = room - least, size + fabs(least)
    if open_ends > 1 or size == INFINITY:
        return False
    room += rounding_error(2 * size, row.length + 2)
    for entry in range(row.length):
        coefficient = sign * box.coefficients[index][entry]
        near = 2 * row.support[entry] + (coefficient < 0)
        least = coefficient * box.extent[near]
        if open_ends and least != -INFINITY:
            continue
        bound = (room if open_ends else room + least) / coefficient
        if 2 * fabs(bound) + 1 < fabs(box.extent[near ^ 1]) and fabs(bound) < LARGEST_NUMBER:
            if coefficient * bound < coefficient * box.extent[near ^ 1]:
                box.extent[near ^ 1], changed = bound, True
    return changed


cdef num exact_value(const num *form, const Point *point, int width) except? -1 nogil:
    cdef num total = form[0]
    cdef int term
    for term in range(1, width):
        if form[term]:
            total = add(total, mul(form[term], term_of(point, term)))
    return total


cdef int add_limit(num *form, num weight, const Limit *limit) except -1 nogil:
    """Add a multiple of a finite limit to the slots of a form."""
    if limit.constant:
        store(form, add(form[0], mul(weight, limit.constant)))
    if limit.term:
        store(&form[limit.term], add(form[limit.term], weight))
    return 0


cdef int round_form(double *rough, const num *form, num denominator, int width) except -1 nogil:
    cdef int term
    for term in range(width):
        rough[term] = approximate(form[term], denominator) if form[term] else 0
    return 0
