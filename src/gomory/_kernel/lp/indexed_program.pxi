# A program's rows in the forms that the search reads: sparse, and dense in small integers.


@cython.final
cdef class IndexedProgram(Owner):
    def __init__(self, Program program):
        cdef int index
        self.program = program
        program.spread()
        self.stride = padded(program.columns)
        self.rows = <Row *>self.storage.take(program.rows + 1, sizeof(Row))
        self.objective = self.rows + program.rows
        fill_row(self.objective, program.objective, program, self.storage)
        for index in range(program.rows):
            fill_row(&self.rows[index], coefficients_of(program, index), program, self.storage)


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
