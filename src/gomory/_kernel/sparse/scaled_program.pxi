# A program in floats, with each row and continuous column scaled by a power of two.

cdef int PASSES = 4
cdef double LARGEST_COST = 14  # In bits, after scaling.


@cython.final
cdef class ScaledProgram(Owner):
    def __init__(self, Program program):
        cdef Py_ssize_t mark = pool_mark()
        self.program, self.matrix = program, Matrix(program.columns)
        self.cost = take_doubles(self.storage, program.columns)
        self.shift = take_ints(self.storage, program.columns + program.rows)
        self.may_be_implied = take_chars(self.storage, program.columns)
        self.matrix.read(program)
        if not program.varies & ENTRIES:
            find_implied_integers(self)
        choose_shifts(self)
        self.take_entries()
        self.take_costs()
        pool_release(mark)

    cdef int take_entries(self) except -1 nogil:
        """Follow the program's, with the same shifts. The costs must be taken again afterwards."""
        cdef const num *values = self.program.values
        cdef int row, entry, shift
        self.matrix.take_pattern(self.program)
        self.has_safe_entries = self.is_exact = True
        for row in range(self.matrix.rows):
            for entry in range(self.matrix.start[row], self.matrix.start[row + 1]):
                shift = self.shift[self.matrix.columns + row] - self.shift[self.matrix.index[entry]]
                self.matrix.value[entry] = shifted(values[entry], shift)
                self.has_safe_entries &= is_in_safe_range(self.matrix.value[entry])
                self.is_exact &= fits_a_double(values[entry])
        self.matrix.index_columns()
        return 0

    cdef int take_costs(self) except -1 nogil:
        cdef const num *objective = self.program.objective
        cdef double total = 0
        cdef double most = -INFINITY
        cdef double size
        cdef int column, count = 0
        for column in range(self.matrix.columns):
            if objective[column]:
                size = log_size(objective[column]) - self.shift[column]
                total, most, count = total + size, max(most, size), count + 1
        self.objective_shift = -<int>rint(max(total / count, most - LARGEST_COST)) if count else 0
        self.usable = self.has_safe_entries
        for column in range(self.matrix.columns):
            size = shifted(-objective[column], self.objective_shift - self.shift[column])
            self.cost[column] = size
            self.usable &= is_in_safe_range(size) or not objective[column]
        return 0


cdef inline bint fits_a_double(num value) noexcept nogil:
    return llabs(value) < <int64_t>1 << 53 or bit_length(value) <= 53


cdef double outward(num bound, int shift, int side) except? -1 nogil:
    """A lower bound (`side` 1) or an upper as a scaled float that is no tighter.

    One that is outside the safe range is loosened much further than by rounding. That only relaxes
    the program, but a step that removes solutions must ask whether a bound `stands_in`.
    """
    if not is_finite(bound):
        return -side * INFINITY
    cdef double value = shifted(bound, shift)
    if not fits_a_double(bound):
        value = -side * raised(-side * value, 2)
    if not bound or is_in_safe_range(value):
        return value
    return -side * (SMALLEST_SAFE if fabs(value) < 1 else INFINITY)


cdef double log_size(num value) noexcept nogil:
    """The binary logarithm of its size, which must not be zero."""
    cdef double size = fabs(approximate(value, 1))
    return log2(size) if size < INFINITY else bit_length(value)


cdef int find_implied_integers(ScaledProgram scaled) except -1:
    """Such a column is the only continuous one in its rows, and divides their other entries.

    Where it also divides their limits, some optimum has it whole.
    """
    cdef Program program = scaled.program
    cdef int row, entry, column, own, others
    for column in range(program.columns):
        scaled.may_be_implied[column] = not program.integer[column]
    for row in range(program.rows):
        own, others = -1, 0
        for entry in range(program.start[row], program.start[row + 1]):
            if not program.integer[program.index[entry]]:
                own, others = entry, others + (own >= 0)
        for entry in range(program.start[row], program.start[row + 1] if own >= 0 else 0):
            if others:
                scaled.may_be_implied[program.index[entry]] = False
            elif mod(program.values[entry], llabs(program.values[own])):
                scaled.may_be_implied[program.index[own]] = False
    return 0


cdef inline bint is_scalable(ScaledProgram scaled, int column) noexcept:
    return not (scaled.program.integer[column] or scaled.may_be_implied[column])


cdef int choose_shifts(ScaledProgram scaled) except -1:
    """Bring the entries of continuous columns near 1. A big M beside them is left as it is."""
    cdef Matrix matrix = scaled.matrix
    cdef int columns = matrix.columns
    cdef Storage scratch = Storage()
    cdef double *sizes = matrix.value  # Until the shifts are applied, it holds logarithms.
    cdef double *shifts = take_doubles(scratch, columns + matrix.rows)
    cdef double least, most, size
    cdef int row, column, entry, _
    cdef bint is_mixed
    for entry in range(matrix.start[matrix.rows]):
        sizes[entry] = log_size(scaled.program.values[entry])
    matrix.index_columns()
    for _ in range(PASSES):
        for row in range(matrix.rows):
            least, most, is_mixed = INFINITY, -INFINITY, False
            for entry in range(matrix.start[row], matrix.start[row + 1]):
                is_mixed |= not scaled.program.integer[matrix.index[entry]]
            for entry in range(matrix.start[row], matrix.start[row + 1]):
                if not (is_mixed and scaled.program.integer[matrix.index[entry]]):
                    size = sizes[entry] - shifts[matrix.index[entry]]
                    least, most = min(least, size), max(most, size)
            shifts[columns + row] = -(least + most) / 2 if least <= most else 0
        for column in range(columns):
            least, most = INFINITY, -INFINITY
            for entry in range(matrix.column_start[column], matrix.column_start[column + 1]):
                size = matrix.column_value[entry] + shifts[columns + matrix.column_row[entry]]
                least, most = min(least, size), max(most, size)
            if least <= most and is_scalable(scaled, column):
                shifts[column] = (least + most) / 2
    for column in range(columns + matrix.rows):
        scaled.shift[column] = <int>rint(shifts[column])
    return 0
