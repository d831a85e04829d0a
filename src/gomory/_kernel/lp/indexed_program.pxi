# A program's rows in the forms that the search reads: sparse, and dense in small integers.


@cython.final
cdef class IndexedProgram:
    """Column j is in the rows `column_rows[column_start[j]:column_start[j + 1]]`."""

    def __init__(self, Program program):
        cdef int index, entry, column
        cdef Row *row
        self.storage = Storage()
        self.program = program
        program.spread()
        self.stride = padded(program.columns)
        self.rows = <Row *>self.storage.take(program.rows + 1, sizeof(Row))
        self.objective = self.rows + program.rows
        fill_row(self.objective, program.objective, program, self.storage)
        self.column_start = take_ints(self.storage, program.columns + 1)
        for index in range(program.rows):
            row = &self.rows[index]
            fill_row(row, coefficients_of(program, index), program, self.storage)
            for entry in range(row.length):
                self.column_start[row.support[entry]] += 1
        for column in range(program.columns):
            self.column_start[column + 1] += self.column_start[column]
        self.column_rows = take_ints(self.storage, self.column_start[program.columns])
        for index in range(program.rows):
            row = &self.rows[index]
            for entry in range(row.length):
                column = row.support[entry]
                self.column_start[column] -= 1
                self.column_rows[self.column_start[column]] = index


cdef int fill_row(Row *row, const num *exact, Program program, Storage storage) except -1 nogil:
    """Describe `exact`, which must outlive the row. A row that was filled before is reused."""
    cdef Py_ssize_t mark = pool_mark()
    cdef int column
    cdef int64_t bits = 0
    cdef num divisor
    if not row.coarse:
        row.coarse = take_int64s(storage, padded(program.columns))
        row.support = take_ints(storage, program.columns)
    row.exact, row.length, row.size, row.integer = exact, 0, 1, True
    for column in range(program.columns):
        if exact[column]:
            row.support[row.length] = column
            row.length += 1
            row.integer &= program.integer[column]
            bits = max(bits, bit_length(exact[column]))
    row.shift = max(0, bits - COARSE_BITS)
    divisor = power_of_two(row.shift)
    for column in range(program.columns):
        row.coarse[column] = machine_value(floor_div(exact[column], divisor))
        row.size = max(row.size, llabs(row.coarse[column]))
    row.unit = 1.0 / row.size
    pool_release(mark)
    return 0


cdef num activity(const Row *row, const num *x) except? -1 nogil:
    cdef num total = 0
    cdef int entry, column
    for entry in range(row.length):
        column = row.support[entry]
        if x[column]:
            total = add(total, mul(row.exact[column], x[column]))
    return total
