# The factors of a basis, their updates, and solves with them. See factor_state.pxd.

cdef int LEAST_MARKED = 64  # Columns of the upper factor, and
cdef double MOST_DENSE = 0.2  # the share of them with work, for a solve that goes by marks.


@cython.final
cdef class Factor(Owner):
    def __init__(self, Matrix matrix):
        self.matrix, self.most_columns, self.row_capacity = matrix, matrix.columns, -1
        self.column_count, self.order = take_ints(self.storage, matrix.columns), PivotOrder()
        reserve(&self.lower, 0, self.storage)
        reserve(&self.upper, 0, self.storage)
        reserve(&self.updates, 0, self.storage)

    cdef int build(self, char *is_basic, int *basic) except -1 nogil:
        """Factor the variables that are marked, and list them by pivot row.

        Any set will do: columns that depend on others are unmarked, and slacks fill the gaps.
        """
        cdef int columns = self.matrix.columns
        cdef int64_t before = self.work
        cdef int row, column
        make_room(self)
        self.basic = basic
        self.lower.count = self.upper.count = self.updates.count = self.update_work = 0
        for row in range(self.rows):
            basic[row], self.row_count[row] = columns + row if is_basic[columns + row] else -1, 0
        for column in range(columns):
            self.column_count[column] = count_entries(self, column) if is_basic[column] else -1
            is_basic[column] = False
        take_column_singletons(self)
        take_row_singletons(self)
        take_the_rest(self)
        for row in range(self.rows):
            if basic[row] < 0:
                basic[row] = columns + row
            is_basic[basic[row]] = True
        index_rows(self)
        self.work += 100 + 3 * columns + 6 * self.rows
        self.build_work = self.work - before
        return 0

    cdef int update(
        self, int row, const double *column, const int *rows, int count
    ) except -1 nogil:
        """Put a variable in a row's place. `column` is the solve of its own, with these entries."""
        cdef Columns *updates = &self.updates
        cdef int index
        reserve(updates, count, self.storage)
        cdef int end = updates.start[updates.count]
        for index in range(count):
            updates.index[end], updates.value[end] = rows[index], column[rows[index]]
            end += rows[index] != row
        close(updates, end, row, column[row])
        self.work += 2 * count
        return 0

    cdef void solve(self, double *x) noexcept nogil:
        """Multiply by the inverse of the basis."""
        cdef int64_t entries = 0
        cdef int index
        for index in range(self.lower.count):
            entries += apply(&self.lower, index, x)
        self.work += entries + solve_upper(self, x)
        entries = 0
        for index in range(self.updates.count):
            entries += apply(&self.updates, index, x)
        self.work += entries
        self.update_work += entries

    cdef void solve_transposed(self, double *x) noexcept nogil:
        """Multiply by the inverse of its transpose."""
        cdef int64_t entries = self.updates.start[self.updates.count] + 2 * self.updates.count
        cdef int index, row
        self.update_work += entries
        for index in range(self.updates.count - 1, -1, -1):
            row = self.updates.pivot[index]
            x[row] = (x[row] - dot(span_of(&self.updates, index), x)) * self.updates.inverse[index]
        entries += solve_upper_transposed(self, x)
        for index in range(self.lower.count - 1, -1, -1):
            x[self.lower.pivot[index]] -= dot(span_of(&self.lower, index), x)
        entries += self.lower.start[self.lower.count] + 3 * self.lower.count
        self.work += entries


cdef inline bint is_sparse(Factor factor, bint transposed) noexcept nogil:
    return factor.upper.count >= LEAST_MARKED and factor.density[transposed] < MOST_DENSE


cdef inline void note_density(Factor factor, bint transposed, int used) noexcept nogil:
    cdef double share = used / (factor.upper.count + 1.0)
    factor.density[transposed] += 0.1 * (share - factor.density[transposed])


cdef inline void mark_rows(Factor factor, const int *rows, int count) noexcept nogil:
    cdef int index
    cdef unsigned place
    for index in range(count):
        place = factor.places[rows[index]]
        factor.marks[place >> 6] |= <uint64_t>1 << (place & 63)


cdef inline int64_t solve_upper(Factor factor, double *x) noexcept nogil:
    """Returns the work."""
    cdef int64_t work = 0
    cdef int index, word, own, used = 0
    cdef Span span
    if is_sparse(factor, False):
        mark_rows(factor, factor.touched, list_nonzeros(x, factor.rows, TINY, factor.touched))
        for word in range(factor.upper.count >> 6, -1, -1):
            while factor.marks[word] > (word == 0):
                index = 63 - leading_zeros(factor.marks[word])
                factor.marks[word] ^= <uint64_t>1 << index
                own = apply(&factor.upper, 64 * word + index - 1, x)
                span = span_of(&factor.upper, 64 * word + index - 1)
                mark_rows(factor, span.index, span.length if own > 1 else 0)
                work, used = work + 2 * own, used + 1
        work += factor.rows // 6
    else:
        for index in range(factor.upper.count - 1, -1, -1):
            own = apply(&factor.upper, index, x)
            work, used = work + own, used + (own > 1)
    note_density(factor, False, used)
    return work


cdef inline int64_t solve_upper_transposed(Factor factor, double *x) noexcept nogil:
    cdef int64_t work = 0
    cdef int index, word, row, used = 0
    cdef uint64_t bits
    if is_sparse(factor, True):
        for index in range(list_nonzeros(x, factor.rows, TINY, factor.touched)):
            row = factor.touched[index]
            mark_rows(factor, &row, 1)
            if not factor.places[row]:
                work += spread_row(factor, row, x) + mark_row(factor, row)
        factor.marks[0] &= ~<uint64_t>1
        for word in range((factor.upper.count >> 6) + 1):
            while factor.marks[word]:
                bits = factor.marks[word]
                factor.marks[word], index = bits & (bits - 1), 64 * word + trailing_zeros(bits) - 1
                row, used = factor.upper.pivot[index], used + 1
                x[row] = x[row] * factor.upper.inverse[index] if fabs(x[row]) > TINY else 0
                if x[row]:
                    work += spread_row(factor, row, x) + mark_row(factor, row)
        work += factor.rows // 6
    else:
        for index in range(factor.slack_count):
            if x[factor.slacks[index]]:
                work += spread_row(factor, factor.slacks[index], x)
        for index in range(factor.upper.count):
            row = factor.upper.pivot[index]
            if fabs(x[row]) > TINY:
                x[row] *= factor.upper.inverse[index]
                work, used = work + spread_row(factor, row, x), used + 1
            else:
                x[row] = 0
        work += factor.slack_count + factor.upper.count
    note_density(factor, True, used)
    return work


cdef inline int mark_row(Factor factor, int row) noexcept nogil:
    cdef int first = factor.row_start[row]
    mark_rows(factor, factor.row_index + first, factor.row_start[row + 1] - first)
    return 4 + factor.row_start[row + 1] - first


cdef inline int apply(const Columns *columns, int index, double *x) noexcept nogil:
    """Returns the work."""
    cdef double *own = x + columns.pivot[index]
    if not fabs(own[0]) > TINY:
        own[0] = 0
        return 1
    own[0] *= columns.inverse[index]
    add_span(x, -own[0], span_of(columns, index))
    return 6 + columns.start[index + 1] - columns.start[index]


cdef inline int spread_row(Factor factor, int row, double *x) noexcept nogil:
    cdef int first = factor.row_start[row]
    cdef int length = factor.row_start[row + 1] - first
    add_span(x, -x[row], Span(length, factor.row_index + first, factor.row_value + first))
    return 6 + length


cdef int make_room(Factor factor) except -1 nogil:
    cdef int rows = factor.matrix.row_capacity
    factor.rows = factor.matrix.rows
    if rows > factor.row_capacity:
        factor.row_start = take_ints(factor.storage, rows + 2)
        factor.slacks = take_ints(factor.storage, rows)
        factor.places = take_ints(factor.storage, rows)
        factor.marks = <uint64_t *>factor.storage.take(rows // 64 + 1, sizeof(uint64_t))
        factor.row_count = take_ints(factor.storage, rows)
        factor.touched = take_ints(factor.storage, rows + 1)
        factor.is_touched = take_chars(factor.storage, rows)
        factor.dense = take_doubles(factor.storage, rows)
        factor.stack = take_ints(factor.storage, rows + factor.most_columns + 1)
        factor.row_capacity = rows
    return 0
