# A sparse matrix that can gain and lose rows. See matrix.pxd.


@cython.final
cdef class Matrix(Owner):
    """It never has more columns than it starts with."""

    def __init__(self, int columns):
        self.columns, self.row_capacity, self.entry_capacity = columns, -1, -1
        self.column_start = take_ints(self.storage, columns + 2)
        self.reserve(0, 0)

    cdef int reserve(self, int rows, Py_ssize_t entries) except -1 nogil:
        cdef Py_ssize_t used = entry_count(self) if self.start else 0
        if rows > self.row_capacity:
            rows = max(rows, 2 * self.row_capacity)
            self.start = <int *>moved(
                self.storage, self.start, self.rows + 1, rows + 1, sizeof(int)
            )
            self.low = <double *>moved(self.storage, self.low, self.rows, rows, sizeof(double))
            self.high = <double *>moved(self.storage, self.high, self.rows, rows, sizeof(double))
            self.unit = <double *>moved(self.storage, self.unit, self.rows, rows, sizeof(double))
            self.idle = <int *>moved(self.storage, self.idle, self.rows, rows, sizeof(int))
            self.label = <int *>moved(self.storage, self.label, self.rows, rows, sizeof(int))
            self.row_capacity = rows
        if entries > self.entry_capacity:
            entries = max(entries, 2 * self.entry_capacity)
            self.index = <int *>moved(self.storage, self.index, used, entries, sizeof(int))
            self.value = <double *>moved(self.storage, self.value, used, entries, sizeof(double))
            self.column_row = take_ints(self.storage, entries)
            self.column_value = take_doubles(self.storage, entries)
            self.entry_capacity = entries
        return 0

    cdef int take_pattern(self, Program program) except -1 nogil:
        """Take the places of a program's entries, in its own order. The limits stay as they are."""
        self.reserve(program.rows, program.most_entries)
        self.rows = program.rows
        memcpy(self.start, program.start, (self.rows + 1) * sizeof(int))
        memcpy(self.index, program.index, program.start[program.rows] * sizeof(int))
        return 0

    cdef int read(self, Program program) except -1 nogil:
        """Take their values too, and index them."""
        cdef int entry, count = program.start[program.rows]
        self.take_pattern(program)
        for entry in range(count):
            self.value[entry] = approximate(program.values[entry], 1)
        self.index_columns()
        return 0

    cdef int load(self, Matrix source) except -1 nogil:
        """Become a copy, but for the index of columns."""
        cdef Py_ssize_t entries = entry_count(source)
        self.rows = 0
        self.reserve(source.rows, entries)
        self.rows, self.columns = source.rows, source.columns
        memcpy(self.start, source.start, (self.rows + 1) * sizeof(int))
        memcpy(self.index, source.index, entries * sizeof(int))
        memcpy(self.value, source.value, entries * sizeof(double))
        memcpy(self.low, source.low, self.rows * sizeof(double))
        memcpy(self.high, source.high, self.rows * sizeof(double))
        memcpy(self.unit, source.unit, self.rows * sizeof(double))
        memcpy(self.idle, source.idle, self.rows * sizeof(int))
        memset(self.label, 255, self.rows * sizeof(int))
        return 0

    cdef int add_row(self, Span row, double low, double high) except -1 nogil:
        cdef Py_ssize_t first = entry_count(self)
        self.reserve(self.rows + 1, first + row.length)
        memcpy(self.index + first, row.index, row.length * sizeof(int))
        memcpy(self.value + first, row.value, row.length * sizeof(double))
        self.low[self.rows], self.high[self.rows], self.unit[self.rows] = low, high, 0
        self.idle[self.rows], self.label[self.rows] = 0, -1
        self.rows += 1
        self.start[self.rows] = first + row.length
        return 0

    cdef void keep_rows(self, const char *kept) noexcept nogil:
        cdef int count = 0
        cdef int first = 0
        cdef int row, length
        for row in range(self.rows):
            length = self.start[row + 1] - first
            if kept[row]:
                memmove(self.index + self.start[count], self.index + first, length * sizeof(int))
                memmove(self.value + self.start[count], self.value + first, length * sizeof(double))
                self.low[count], self.high[count] = self.low[row], self.high[row]
                self.unit[count], self.idle[count] = self.unit[row], self.idle[row]
                self.label[count] = self.label[row]
                self.start[count + 1] = self.start[count] + length
                count += 1
            first += length
        self.rows = count

    cdef void index_columns(self) noexcept nogil:
        cdef int *places = self.column_start + 1
        cdef int row, column, entry
        memset(self.column_start, 0, (self.columns + 2) * sizeof(int))
        for entry in range(entry_count(self)):
            places[self.index[entry] + 1] += 1
        for column in range(self.columns):
            places[column + 1] += places[column]
        for row in range(self.rows):
            for entry in range(self.start[row], self.start[row + 1]):
                column = self.index[entry]
                self.column_row[places[column]] = row
                self.column_value[places[column]] = self.value[entry]
                places[column] += 1
