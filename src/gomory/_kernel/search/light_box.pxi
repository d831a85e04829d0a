# A program in doubles for the light search, whose proofs need a finite bound on each variable.
#
# One reach serves all the columns that have none, if each is held by a row or has no use once its
# rows are met. In a mixed program a column may instead have a price: it then gets as much more as
# would take the objective far below what it can be within that reach.
#
# Long costs are scaled down by a power of two, and rounded. Floats then cannot compare solutions,
# so even a pure program ends in leaves.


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
cdef int ROUNDED_BITS = 20  # Of the largest cost, if they are long.
cdef double LARGEST_SUM = 2.0**SUM_BITS
cdef double LARGEST_TABLEAU = 6000
cdef double LARGEST_MIXED = 2500  # Rows times columns. Beyond it, branch and cut does better.
cdef double DEPTH = 4  # Times the objective's size. Half would do, and the rest covers rounding.


cdef bint is_light_enough(Program program) noexcept:
    return (program.rows + 4.0) * (program.columns + program.rows) <= LARGEST_TABLEAU and (
        program.pure or program.rows * program.columns <= LARGEST_MIXED
    )


cdef inline bint is_short(num value) noexcept nogil:
    return llabs(value) < LARGEST_NUMBER or not is_finite(value)


cdef void mark_loose_columns(Program program, char *may_gain, char *is_held) noexcept nogil:
    """Those that have no upper bound, are held by no row, and may have a use at any size."""
    cdef int row, entry, column, variable, sign, rising, falling
    memset(may_gain, 0, program.columns)
    memset(is_held, 0, program.columns)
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


@cython.final
cdef class LightBox(Owner):
    cdef Program program
    cdef char *is_loose
    cdef int shift  # The program's costs are 2^shift times those here.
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
        self.program, self.is_loose = program, take_chars(self.storage, 2 * program.columns)
        self.closed = take_doubles(self.storage, 3 * (program.rows + 1) + program.columns)
        self.open = self.closed + program.rows + 1
        self.priced = self.open + program.rows + 1
        self.shares = self.priced + program.rows + 1

    cdef bint holds_program(self) noexcept nogil:
        """Whether there is a box for the program as it now is."""
        cdef bint is_open = False
        cdef int index, columns = self.program.columns
        for index in range(columns + self.program.rows):
            if not (is_short(self.program.lower[index]) and is_short(self.program.upper[index])):
                return False
        for index in range(self.program.start[self.program.rows]):
            if not is_short(self.program.values[index]):
                return False
        for index in range(columns):
            if not is_finite(self.program.lower[index]):
                return False
            is_open |= self.is_loose[index] != 0 or not is_finite(self.program.upper[index])
        if is_open:
            mark_loose_columns(self.program, self.is_loose, self.is_loose + columns)
        for index in range(columns):
            if self.is_loose[index] and (self.program.pure or self.program.objective[index] >= 0):
                return False
        return True

    cdef void describe(self, Light *light) noexcept nogil:
        """After `holds_program`: fill in all but the limits. The objective is the last row here."""
        cdef const num *objective = self.program.objective
        cdef double largest = 1
        cdef double value, norm
        cdef int row, entry, column
        cdef int64_t longest = 0
        cdef num bound
        for column in range(light.columns):
            if not is_short(objective[column]):
                longest = max(longest, bit_length(objective[column]))
        self.shift, self.has_prices, self.offset = max(longest - ROUNDED_BITS, 0), False, 0
        light.whole_objective = self.program.whole_objective and not self.shift
        memset(self.closed, 0, 3 * (light.rows + 1) * sizeof(double))
        memset(light.matrix, 0, light.rows * light.first_row * sizeof(double))
        for column in range(light.width):
            light.units[column] = 1
        for column in range(light.columns):
            value = light.costs[column] = shifted(objective[column], -self.shift)
            self.shares[column] = -1 / value if self.is_loose[column] else 0
            self.has_prices |= self.is_loose[column] != 0
            light.whole[column], largest = self.program.integer[column], max(largest, fabs(value))
            add_size(self, light.rows, column, value)
            self.offset = max(self.offset, fabs(self.program.lower[column]))
        light.least_cost = 1e-9 * largest
        for row in range(light.rows):
            norm = 0
            for entry in range(self.program.start[row], self.program.start[row + 1]):
                column, value = self.program.index[entry], self.program.values[entry]
                light.matrix[row * light.first_row + column], norm = value, max(norm, fabs(value))
                add_size(self, row, column, value)
            light.units[light.first_row + row] = 1 / max(norm, 1.0)
            light.whole[light.first_row + row] = self.program.integer[light.columns + row]
            value = self.closed[row] + 1
            for entry in range(2):
                bound = (self.program.lower if entry else self.program.upper)[light.columns + row]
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
        size = ceil(raised(size, light.width + 4)) if self.shift else size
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


cdef inline void add_size(LightBox box, int row, int column, double value) noexcept nogil:
    cdef double size = llabs(box.program.lower[column])
    if box.program.upper[column] == NO_BOUND:
        box.open[row] += fabs(value)
        box.priced[row] += fabs(value) * box.shares[column]
    else:
        size = max(size, <double>llabs(box.program.upper[column]))
    box.closed[row] += fabs(value) * size
