# What varies among the points, and the model's bounds as functions of it.
#
# The points that one tree serves. The numbers that vary are its axes, and a point is their values.
#
# A row's right-hand side is an axis that moves both limits of its activity, and a column's bound is
# one that moves that limit. Each axis is a term of the forms: see `Limits`.

# A box reaches this many times as far as the points so far. That costs four bits of precision, and
# spares nearly every later sweep a new tree.
cdef double ROOM = 16
cdef double MOST_ROOM = 4096  # Beyond this, a narrower box would prove more in floats.
cdef double LARGEST_FORM = 1e250


cdef struct Coordinates:
    num *exact  # 1, then each axis's value, so that a form's value is a dot product.
    double *rough
    int128 *machine  # The same values, if the point is `short`.
    bint short


cdef inline double surveyed_size(Survey survey, int row) noexcept:
    return max(1.0, fabs(survey.least[row]), fabs(survey.most[row]))


@cython.final
cdef class Box(Owner):
    """Holds the surveyed points, with room to spare."""

    cdef Program program
    cdef int columns
    cdef int rows
    cdef int width  # Of a form.
    cdef int fixed_count
    cdef int *axes  # By term, from 1: its place in a point.
    cdef int *fixed  # The other places.
    cdef num *fixed_values
    cdef double *reach  # By place in a form: no point's value is larger in size.
    cdef Limits limits
    cdef Matrix matrix  # The rows in floats, with their limits' constants.
    cdef double *costs  # The negative of the objective.
    cdef Ranges extents  # Bounds on the columns that hold at every point.
    cdef bint usable  # Floats can hold all of its numbers and their products.

    def __init__(self, Program program, Survey survey, Budget budget):
        self.program = program
        self.columns, self.rows = program.columns, program.rows
        self.usable = True
        with WideResults():
            choose_axes(self, survey)
            set_box_limits(self)
        round_program(self)
        if self.usable:
            find_extents(self, budget)

    cdef bint covers(self, Survey survey) except -1:
        """Whether it still suits the survey that it was made from."""
        cdef int index
        for index in range(self.fixed_count):
            if survey.varies[self.fixed[index]]:
                return False
        for index in range(1, self.width):
            if not 1 <= self.reach[index] / surveyed_size(survey, self.axes[index]) <= MOST_ROOM:
                return False
        return True

    cdef bint read(self, const num *b, Coordinates *point) except -1 nogil:
        """Set the coordinates of a point. False if that is outside the box."""
        cdef int index
        cdef num value
        cdef num differences = 0  # Equal wide numbers may have different handles.
        for index in range(self.fixed_count):
            differences |= b[self.fixed[index]] ^ self.fixed_values[index]
        for index in range(self.fixed_count if differences else 0):
            if compare(b[self.fixed[index]], self.fixed_values[index]):
                return False
        point.short = True
        for index in range(1, self.width):
            value = b[self.axes[index]]
            store(&point.exact[index], value)
            if is_narrow(value):
                point.machine[index], point.rough[index] = value, value
            else:
                write_words(<uint64_t *>&point.machine[index], 2, value)
                point.rough[index] = approximate(value, 1)
                point.short &= fabs(point.rough[index]) < 2.0**125
            if not fabs(point.rough[index]) <= self.reach[index]:
                return False
        return True


cdef int choose_axes(Box box, Survey survey) except -1:
    cdef int place
    box.axes = take_ints(box.storage, 2 * survey.size + 1)
    box.fixed, box.fixed_values = box.axes + survey.size + 1, box.storage.numbers(survey.size)
    box.reach = take_doubles(box.storage, survey.size + 1)
    box.reach[0] = box.width = 1
    for place in range(survey.size):
        if survey.varies[place]:
            box.axes[box.width], box.reach[box.width] = place, ROOM * surveyed_size(survey, place)
            box.usable &= box.reach[box.width] < LARGEST_SAFE
            box.width += 1
        else:
            box.fixed[box.fixed_count] = place
            store(&box.fixed_values[box.fixed_count], survey.first[place])
            box.fixed_count += 1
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
    cdef Program program = box.program
    cdef int count = box.columns + box.rows
    cdef int index, side
    cdef num *constants
    take_limits(&box.limits, count, box.storage)
    for side in range(2):
        constants = box.limits.constants[side]
        copy_numbers(constants, program.upper if side else program.lower, count)
        for index in range(box.fixed_count):
            move_limit(box, box.fixed[index], side, box.fixed_values[index], 0)
        for index in range(1, box.width):
            move_limit(box, box.axes[index], side, 0, index)
        for index in range(count):
            box.limits.rough[side][index] = copysign(INFINITY, constants[index])
            if is_finite(constants[index]):
                box.limits.rough[side][index] = approximate(constants[index], 1)
                box.usable &= fabs(box.limits.rough[side][index]) < LARGEST_SAFE
    return 0


cdef int move_limit(Box box, int place, int side, num value, int term) except -1:
    """Give the limit on one side that a place of the point sets, if any, a value and a term."""
    cdef int variable = box.columns + place
    cdef num *constants = box.limits.constants[side]
    if place >= box.rows:
        variable = box.program.places[place - box.rows] // 2
        if box.program.places[place - box.rows] % 2 != side:
            return 0
        store(&constants[variable], 0)
    if is_finite(constants[variable]):
        store(&constants[variable], add(constants[variable], value))
    box.limits.terms[side][variable] = term
    return 0


cdef int round_program(Box box) except -1:
    cdef int index
    box.matrix, box.costs = Matrix(box.columns), take_doubles(box.storage, box.columns)
    box.matrix.read(box.program)
    for index in range(entry_count(box.matrix)):
        box.usable &= is_in_safe_range(box.matrix.value[index])
    for index in range(box.columns):
        box.costs[index] = -approximate(box.program.objective[index], 1)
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


cdef num exact_value(const num *form, const Coordinates *point, int width) except? -1 nogil:
    cdef num total = form[0]
    cdef int term
    for term in range(1, width):
        if form[term]:
            total = add_times(total, form[term], point.exact[term])
    return total


cdef int round_form(double *rough, const num *form, num denominator, int width) except -1 nogil:
    cdef int term
    for term in range(width):
        rough[term] = approximate(form[term], denominator) if form[term] else 0
    return 0


cdef inline double rough_value(
    const double *form, const Coordinates *point, int width
) noexcept nogil:
    cdef double total = form[0]
    cdef int term
    for term in range(1, width):
        total += form[term] * point.rough[term]
    return total


cdef inline double magnitude(const double *form, Box box) noexcept nogil:
    """The most that the sizes of a form's terms can add up to."""
    cdef double total = 0
    cdef int term
    for term in range(box.width):
        total += fabs(form[term]) * box.reach[term]
    return total


cdef inline double form_error(const double *form, Box box) noexcept nogil:
    """The most that floats can err by in a form's value, with its terms and the point rounded."""
    return rounding_error(magnitude(form, box), box.width + 8) + UNDERFLOW
