# A program in doubles for the light search, whose proofs need a finite bound on each variable.
#
# One reach serves all the columns that have none, if each is held by a row or has no use once its
# rows are met. In a mixed program a column may instead have a price: it then gets as much more as
# would take the objective far below what it can be within that reach.


cdef extern from "search/light_search_simd.h" nogil:
    enum:
        MOST_LEAVES

    ctypedef struct Leaf:
        double dual_bound
        int is_whole
        double *lower
        double *upper
        double *values
        char *is_basic

    ctypedef struct Light:
        int columns
        int rows
        int first_row
        int width
        int levels
        size_t node_size
        double *costs
        double *matrix
        double *units
        double *whole
        double least_cost
        int whole_objective
        double *lower
        double *upper
        double *row_errors
        double cost_error
        double cutoff
        double bound
        double dual_bound
        double *best
        int found
        double tie
        Leaf *leaves
        int leaf_count
        int64_t work_left
        const double *known
        double known_objective
        const char *bad_step
        double *nodes
        double *reduced
        double *inverse
        double *weights
        int64_t pivots


cdef enum:
    SUM_BITS = 46  # So that every sum of integers is exact, and errors are small.


cdef extern from "proof/float_bound_simd.h" nogil:
    double dense_error(double size, int rows, int width, bint is_row)


cdef int64_t LARGEST_NUMBER = 1 << 30
cdef double LARGEST_SUM = 2.0**SUM_BITS
cdef double LARGEST_TABLEAU = 6000
cdef double LARGEST_MIXED = 2500  # Rows times columns. Beyond it, branch and cut does better.
cdef double DEPTH = 4  # Times the objective's size. Half would do, and the rest covers rounding.


cdef bint suits_light_search(Program program) except -1:
    cdef Storage storage = Storage()
    cdef int index
    if (program.rows + 4.0) * (program.columns + program.rows) > LARGEST_TABLEAU:
        return False
    if not program.pure and program.rows * program.columns > LARGEST_MIXED:
        return False
    for index in range(program.columns + program.rows):
        if not (is_short(program.lower[index]) and is_short(program.upper[index])):
            return False
    for index in range(program.columns):
        if not (is_short(program.objective[index]) and is_finite(program.lower[index])):
            return False
    for index in range(program.start[program.rows]):
        if not is_short(program.values[index]):
            return False
    cdef const char *is_loose = loose_columns(program, storage)
    for index in range(program.columns):
        if is_loose[index] and (program.pure or program.objective[index] >= 0):
            return False
    return True


cdef inline bint is_short(num value) noexcept nogil:
    return llabs(value) < LARGEST_NUMBER or not is_finite(value)


cdef char *loose_columns(Program program, Storage storage) except NULL:
    """Mark those that have no upper bound, are held by no row, and may have a use at any size."""
    cdef char *is_held = take_chars(storage, program.columns)
    cdef char *may_gain = take_chars(storage, program.columns)
    cdef int row, entry, column, variable, sign, rising, falling
    for row in range(program.rows):
        rising = falling = 0
        for entry in range(program.start[row], program.start[row + 1]):
            if program.upper[program.index[entry]] == NO_BOUND:
                rising += program.values[entry] > 0
                falling += program.values[entry] < 0
        variable = program.columns + row
        for entry in range(program.start[row], program.start[row + 1]):
            column, sign = program.index[entry], program.values[entry] > 0
            if rising and falling:
                may_gain[column] = True
            elif is_finite(program.upper[variable] if sign else program.lower[variable]):
                is_held[column] = True
    for column in range(program.columns):
        may_gain[column] |= program.objective[column] > 0
        may_gain[column] &= program.upper[column] == NO_BOUND and not is_held[column]
    return may_gain


@cython.final
cdef class LightBox(Owner):
    """For a program that `suits_light_search`."""

    cdef Program program
    # By row and then the objective: the sizes of its terms add up to at most `closed`, plus `open`
    # times the reach of a column that has no upper bound, plus `priced` times the depth.
    cdef double *closed
    cdef double *open
    cdef double *priced
    cdef double offset  # That reach is at most this more than the point's magnitude.
    cdef double *shares  # By column: how much of the depth it adds to its reach.
    cdef bint has_prices
    cdef double outside  # Solutions that the latest bounds leave out are below this, or no better.

    def __init__(self, Program program):
        cdef int column
        self.program = program
        self.closed = take_doubles(self.storage, 3 * (program.rows + 1) + program.columns)
        self.open = self.closed + program.rows + 1
        self.priced = self.open + program.rows + 1
        self.shares = self.priced + program.rows + 1
        cdef const char *is_loose = loose_columns(program, self.storage)
        for column in range(program.columns):
            if is_loose[column]:
                self.shares[column], self.has_prices = -1.0 / program.objective[column], True

    cdef void describe(self, Light *light) noexcept:
        """Fill in what is the same at every point. The objective is the last row here."""
        cdef Program program = self.program
        cdef double largest = 1
        cdef double value, norm
        cdef int row, entry, column
        light.whole_objective = program.whole_objective
        for column in range(light.width):
            light.units[column] = 1
        for column in range(program.columns):
            light.costs[column] = program.objective[column]
            light.whole[column] = program.integer[column]
            largest = max(largest, fabs(light.costs[column]))
            add_size(self, program.rows, column, light.costs[column])
            self.offset = max(self.offset, fabs(program.lower[column]))
        light.least_cost = 1e-9 * largest
        for row in range(program.rows):
            norm = 0
            for entry in range(program.start[row], program.start[row + 1]):
                column, value = program.index[entry], program.values[entry]
                light.matrix[row * light.first_row + column], norm = value, max(norm, fabs(value))
                add_size(self, row, column, value)
            light.units[light.first_row + row] = 1 / max(norm, 1.0)
            light.whole[light.first_row + row] = program.integer[program.columns + row]
            value = self.closed[row] + 1
            for entry in range(2):
                bound = (program.lower if entry else program.upper)[program.columns + row]
                value += llabs(bound) if is_finite(bound) else 0
            self.offset = max(self.offset, value)

    cdef bint set_bounds(self, Light *light, Point point) noexcept nogil:
        """False if the numbers are too large. A row that cannot be met gets one value to miss."""
        cdef const num *lower = self.program.lower
        cdef const num *upper = self.program.upper
        cdef const num *b = point.b
        cdef double reach = point.magnitude()
        cdef double size, low, high
        cdef int row, index
        reach += self.offset
        size = self.closed[light.rows] + self.open[light.rows] * reach + 1
        cdef double depth = DEPTH * size * self.has_prices
        self.outside = -size if self.has_prices else -INFINITY
        if not reach + depth < LARGEST_SUM:
            return False
        for index in range(light.columns):
            light.lower[index] = point.lower[index]
            light.upper[index] = reach if upper[index] == NO_BOUND else <double>point.upper[index]
        for index in range(light.columns if self.has_prices else 0):
            light.upper[index] += floor(self.shares[index] * depth)
        for row in range(light.rows + 1):
            size = self.closed[row] + self.open[row] * reach + 1
            if self.has_prices:
                size += ceil(raised(self.priced[row] * depth, light.width + 4))
            if not size < LARGEST_SUM:
                return False
            if row < light.rows:
                index = light.columns + row
                low = -size if lower[index] == -NO_BOUND else <double>(lower[index] + b[row])
                high = size if upper[index] == NO_BOUND else <double>(upper[index] + b[row])
                light.lower[light.first_row + row] = max(-size, min(low, size))
                light.upper[light.first_row + row] = max(-size, min(high, size))
                light.row_errors[row] = dense_error(size, light.rows, light.width, True)
        light.cost_error = dense_error(size, light.rows, light.width, False)
        return True


cdef inline void add_size(LightBox box, int row, int column, double value) noexcept:
    cdef double size = llabs(box.program.lower[column])
    if box.program.upper[column] == NO_BOUND:
        box.open[row] += fabs(value)
        box.priced[row] += fabs(value) * box.shares[column]
    else:
        size = max(size, <double>llabs(box.program.upper[column]))
    box.closed[row] += fabs(value) * size
