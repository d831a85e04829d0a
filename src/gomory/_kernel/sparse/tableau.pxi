# A tableau that is kept whole. See tableau.pxd.

cdef double DRIFT = 1e-9  # Of the terms of a row of the matrix, which should add up to zero.
cdef double CACHED_CELLS = 60_000  # With more, a pivot waits for memory.
cdef double LEAST_ADOPTED = 1e-8  # Of a pivot that brings in a wanted variable.


cdef extern from "sparse/tableau_simd.h" nogil:
    int eliminate(
        Cells *cells, int row, int column, double inverse, const int *listed, int count,
        const double *factors, int *offsets,
    )
    int64_t multiply_rows(Cells *cells, int rows, const double *vector, double *products)
    int add_marked_row(const Cells *cells, int row, double factor, double *vector)


@cython.final
cdef class MarkedTableau(Owner):
    def __init__(self, Matrix matrix):
        self.matrix, self.most_columns, self.row_capacity = matrix, matrix.columns, -1

    cdef int load(self) except -1 nogil:
        """Start from the basis of slacks."""
        cdef int column
        empty_tableau(self)
        for column in range(self.columns):
            self.nonbasic[column], self.places[column] = column, ~column
        self.is_loaded = True
        self.take_new_rows()
        return 0

    cdef int copy(self, MarkedTableau source) except -1 nogil:
        """Of the same matrix."""
        cdef int row, column, size = (source.rows // 64 + 1) * sizeof(uint64_t)
        empty_tableau(self)
        self.rows, self.age = source.rows, source.age
        memcpy(
            row_marks(self, 0), row_marks(source, 0),
            self.rows * self.cells.row_words * sizeof(uint64_t),
        )
        for row in range(self.rows):
            self.work += 10 + 2 * add_marked_row(&source.cells, row, 1, entries_of(self, row))
        for column in range(self.columns):
            memcpy(column_marks(self, column), column_marks(source, column), size)
        memcpy(self.cells.weights, source.cells.weights, self.rows * sizeof(double))
        memcpy(self.basic, source.basic, self.rows * sizeof(int))
        memcpy(self.nonbasic, source.nonbasic, self.columns * sizeof(int))
        memcpy(self.places, source.places, (self.rows + self.columns) * sizeof(int))
        self.is_loaded = True
        return 0

    cdef bint adopt(self, char *is_basic) noexcept nogil:
        """Pivot in the variables that are marked. False if the marks have to be changed.

        Any set will do, as for factors.
        """
        cdef int column, row, count, _
        cdef bint is_done = True
        for _ in range(2):
            is_done = True
            for column in range(self.columns):
                if is_basic[self.nonbasic[column]]:
                    count = self.read_column(column, self.listed, self.column)
                    row = row_to_replace(self, count, is_basic)
                    is_done &= row >= 0
                    if row >= 0:
                        self.read_row(row)
                        self.pivot(row, column, self.listed, count, self.column)
            if is_done:
                break
        for column in range(0 if is_done else self.columns):
            is_basic[self.nonbasic[column]] = False
        for row in range(self.rows):
            is_done &= is_basic[self.basic[row]] != 0
            is_basic[self.basic[row]] = True
        self.work += self.rows + self.columns
        return is_done

    cdef void take_new_rows(self) noexcept nogil:
        """Follow a matrix that has gained rows, if there is room. Their slacks are basic."""
        if self.is_loaded and self.matrix.rows > self.row_capacity:
            self.is_loaded, self.least_rows = False, self.matrix.rows
        while self.is_loaded and self.rows < self.matrix.rows:
            express_row(self, self.rows)
            self.rows += 1

    cdef void keep_rows(self, const char *kept) noexcept nogil:
        """Before the matrix loses the others. That takes their slacks to be basic."""
        cdef int count = self.columns
        cdef int old, place
        for old in range(self.columns, self.columns + self.rows if self.is_loaded else 0):
            self.is_loaded &= kept[old - self.columns] != 0 or self.places[old] >= 0
        for old in range(self.columns, self.columns + self.rows if self.is_loaded else 0):
            place = self.places[old]
            if not kept[old - self.columns]:
                remove_row(self, place)
                continue
            self.places[count] = place
            if place >= 0:
                self.basic[place] = count
            else:
                self.nonbasic[~place] = count
            count += 1

    cdef void read_row(self, int row) noexcept nogil:
        """List it in the cells."""
        self.cells.length = gather_marked(
            row_marks(self, row), self.cells.row_words, entries_of(self, row), 1,
            self.cells.places, self.cells.values, True,
        )
        self.work += 30 + 4 * self.cells.length

    cdef int read_column(self, int column, int *rows, double *entries) noexcept nogil:
        """List its rows, set its entries by row in those alone, and return how many they are."""
        cdef int count = gather_marked(
            column_marks(self, column), self.cells.column_words, self.cells.entries + column,
            self.cells.stride, rows, entries, False,
        )
        self.work += 30 + 5 * count
        return count

    cdef void pivot(
        self, int row, int column, const int *rows, int count, const double *entries
    ) noexcept nogil:
        """Both have just been read."""
        cdef double *solved = entries_of(self, row)
        cdef double inverse = 1 / solved[column]
        cdef double squares = 1
        cdef int index, blocks, leaving = self.basic[row], entering = self.nonbasic[column]
        for index in range(self.cells.length):
            solved[self.cells.places[index]] = inverse * self.cells.values[index]
            squares += self.cells.values[index] * self.cells.values[index]
        self.cells.weights[row] = squares * inverse * inverse
        blocks = eliminate(
            &self.cells, row, column, inverse, rows, count, entries, <int *>self.scratch
        )
        solved[column] = inverse
        self.basic[row], self.places[entering] = entering, row
        self.nonbasic[column], self.places[leaving] = leaving, ~column
        self.age += 1
        self.work += elimination_work(self.matrix, self.cells.length, count, blocks)

    cdef void find_values(self, const double *by_variable, double *by_row) noexcept nogil:
        """Those of the basic variables, from the others."""
        cdef int column
        memset(self.scratch, 0, self.cells.stride * sizeof(double))
        for column in range(self.columns):
            self.scratch[column] = by_variable[self.nonbasic[column]]
        self.work += 2 * multiply_rows(&self.cells, self.rows, self.scratch, by_row)

    cdef void reduce(self, double *costs) noexcept nogil:
        """Pass the costs of the basic variables on to the others."""
        cdef double cost
        cdef int row, column
        memset(self.scratch, 0, self.cells.stride * sizeof(double))
        for row in range(self.rows):
            cost = costs[self.basic[row]]
            if fabs(cost) > TINY:
                self.work += 10 + 2 * add_marked_row(&self.cells, row, cost, self.scratch)
        for column in range(self.columns):
            costs[self.nonbasic[column]] -= self.scratch[column]
        self.work += self.rows + self.columns

    cdef bint has_drifted(self) noexcept nogil:
        """Whether a solution of the tableau, with arbitrary values, misses a row of the matrix."""
        cdef double total, size, term
        cdef int row, column, entry
        cdef Span span
        for column in range(self.columns):
            self.trial[self.nonbasic[column]] = 1 + 0.1 * (column & 7)
        self.find_values(self.trial, self.column)
        for row in range(self.rows):
            self.trial[self.basic[row]] = self.column[row]
        self.age, self.work = 0, self.work + 2 * entry_count(self.matrix) + 4 * self.rows
        for row in range(self.rows):
            span, total, size = row_at(self.matrix, row), self.trial[self.columns + row], 1
            for entry in range(span.length):
                term = span.value[entry] * self.trial[span.index[entry]]
                total, size = total + term, size + fabs(term) + fabs(span.value[entry])
            if not fabs(total) <= DRIFT * size:
                return True
        return False


cdef inline bint is_old(MarkedTableau tableau) noexcept nogil:
    """Whether it is time to measure its errors."""
    return tableau.age >= 200 + tableau.rows


cdef inline int64_t elimination_work(
    Matrix matrix, int length, int count, int blocks
) noexcept nogil:
    """For a pivot whose row has `length` entries in so many blocks, and whose column `count`."""
    cdef int tenths = 12 if <double>matrix.rows * matrix.columns < CACHED_CELLS else 22
    return 50 + length * (3 + matrix.rows // 256) + <int64_t>count * (4 + blocks) * tenths // 10


cdef inline double *entries_of(MarkedTableau tableau, int row) noexcept nogil:
    return tableau.cells.entries + <Py_ssize_t>row * tableau.cells.stride


cdef inline uint64_t *row_marks(MarkedTableau tableau, int row) noexcept nogil:
    return tableau.cells.row_marks + <Py_ssize_t>row * tableau.cells.row_words


cdef inline uint64_t *column_marks(MarkedTableau tableau, int column) noexcept nogil:
    return tableau.cells.column_marks + <Py_ssize_t>column * tableau.cells.column_words


cdef inline void set_mark(uint64_t *marks, int place) noexcept nogil:
    marks[place >> 6] |= <uint64_t>1 << (place & 63)


cdef int empty_tableau(MarkedTableau tableau) except -1 nogil:
    """With room for the matrix, and for cuts."""
    cdef int row, rows = max(tableau.matrix.rows, tableau.least_rows)
    tableau.is_loaded = False
    if rows > tableau.row_capacity:
        allocate_cells(tableau, rows + rows // 3 + 64)
    for row in range(tableau.rows):
        clear_row(tableau, row)
    tableau.rows, tableau.columns, tableau.age = 0, tableau.matrix.columns, 0
    memset(
        column_marks(tableau, 0), 0, tableau.columns * tableau.cells.column_words * sizeof(uint64_t)
    )
    return 0


cdef int allocate_cells(MarkedTableau tableau, int rows) except -1 nogil:
    """The stride is an odd number of cache lines, so that a column is spread over the cache."""
    cdef Cells *cells = &tableau.cells
    cdef Py_ssize_t columns = tableau.most_columns
    tableau.storage.clear()
    tableau.rows, tableau.row_capacity = 0, -1
    cells.stride = TABLEAU_BLOCK * ((columns + TABLEAU_BLOCK - 1) // TABLEAU_BLOCK | 1)
    cells.row_words, cells.column_words = 4 * (columns // 256 + 1), 4 * (rows // 256 + 1)
    cells.entries = take_doubles(tableau.storage, <Py_ssize_t>rows * cells.stride)
    cells.row_marks = <uint64_t *>take_int64s(
        tableau.storage, <Py_ssize_t>rows * cells.row_words + columns * cells.column_words
    )
    cells.column_marks = row_marks(tableau, rows)
    tableau.scratch = take_doubles(tableau.storage, 2 * cells.stride + 3 * rows + columns + 1)
    cells.values = tableau.scratch + cells.stride
    cells.weights = cells.values + cells.stride + 1
    tableau.column, tableau.trial = cells.weights + rows, cells.weights + 2 * rows
    tableau.places = take_ints(tableau.storage, 3 * (columns + rows) + 2)
    tableau.basic = tableau.places + columns + rows
    tableau.nonbasic = tableau.basic + rows
    tableau.listed = tableau.nonbasic + columns
    cells.places = tableau.listed + rows + 1
    tableau.row_capacity = rows
    return 0


cdef inline int gather_marked(
    uint64_t *marks, int words, double *entries, Py_ssize_t step, int *places, double *values,
    bint is_packed,
) noexcept nogil:
    """List the entries of a row or column, and clear away those that have cancelled."""
    cdef int word, place, count = 0
    cdef uint64_t bits, kept
    cdef bint stays
    cdef double value
    for word in range(words):
        bits, kept = marks[word], 0
        while bits:
            place = 64 * word + trailing_zeros(bits)
            value = entries[place * step]
            stays = fabs(value) > TINY
            entries[place * step] = value * stays
            places[count], values[count if is_packed else place] = place, value
            kept |= (bits & -bits) * stays
            count, bits = count + stays, bits & (bits - 1)
        marks[word] = kept
    return count


cdef void clear_row(MarkedTableau tableau, int row) noexcept nogil:
    cdef uint64_t *marks = row_marks(tableau, row)
    cdef int word, bit
    for word in range(tableau.cells.row_words):
        while marks[word]:
            bit = trailing_zeros(marks[word]) & -TABLEAU_BLOCK
            marks[word] &= ~(<uint64_t>255 << bit)
            memset(entries_of(tableau, row) + 64 * word + bit, 0, TABLEAU_BLOCK * sizeof(double))
            tableau.work += 2


cdef void express_row(MarkedTableau tableau, int row) noexcept nogil:
    """Write a row of the matrix in terms of the non-basic variables."""
    cdef Span span = row_at(tableau.matrix, row)
    cdef double *entries = entries_of(tableau, row)
    cdef uint64_t *marks = row_marks(tableau, row)
    cdef int entry, place, word, blocks
    for entry in range(span.length):
        place = tableau.places[span.index[entry]]
        if place < 0:
            entries[~place] += span.value[entry]
            set_mark(marks, ~place)
        else:
            blocks = add_marked_row(&tableau.cells, place, -span.value[entry], entries)
            tableau.work += 10 + 2 * blocks
            for word in range(tableau.cells.row_words):
                marks[word] |= row_marks(tableau, place)[word]
    tableau.basic[row], tableau.places[tableau.columns + row] = tableau.columns + row, row
    mark_columns(tableau, row)


cdef void mark_columns(MarkedTableau tableau, int row) noexcept nogil:
    """Of a row that is new in its place. Its weight is found too."""
    cdef double squares = 1
    cdef int index
    tableau.read_row(row)
    for index in range(tableau.cells.length):
        set_mark(column_marks(tableau, tableau.cells.places[index]), row)
        squares += tableau.cells.values[index] * tableau.cells.values[index]
    tableau.cells.weights[row] = squares


cdef void remove_row(MarkedTableau tableau, int row) noexcept nogil:
    """The last takes its place."""
    cdef int last = tableau.rows - 1
    clear_row(tableau, row)
    if row != last:
        add_marked_row(&tableau.cells, last, 1, entries_of(tableau, row))
        memcpy(
            row_marks(tableau, row), row_marks(tableau, last),
            tableau.cells.row_words * sizeof(uint64_t),
        )
        clear_row(tableau, last)
        mark_columns(tableau, row)
        tableau.basic[row], tableau.places[tableau.basic[last]] = tableau.basic[last], row
    tableau.rows = last


cdef int row_to_replace(MarkedTableau tableau, int count, const char *is_basic) noexcept nogil:
    """In the listed column: of the stable pivots on unwanted variables, the shortest row's."""
    cdef double size, score, largest = 0, best = INFINITY
    cdef int index, row, chosen = -1
    for index in range(count):
        row = tableau.listed[index]
        largest = max(largest, fabs(tableau.column[row]) * (not is_basic[tableau.basic[row]]))
    for index in range(count if largest > LEAST_ADOPTED else 0):
        row = tableau.listed[index]
        size = fabs(tableau.column[row])
        if size >= THRESHOLD * largest and not is_basic[tableau.basic[row]]:
            score = tableau.cells.weights[row] / (size * size)
            if score < best:
                best, chosen = score, row
    return chosen
