# Factoring a basis: singletons first, then the rest from the left, in Markowitz's order.

cdef double TINY = 1e-14
cdef double SMALLEST_PIVOT = 1e-10
cdef double THRESHOLD = 0.1  # Of the largest entry in a column: any such pivot is stable enough.
cdef int LEAST_ORDERED = 24  # Fewer columns, or very many, are taken sparsest first.
cdef int LONG_COLUMN = 64  # Longer ones are not told apart in the ordering.


cdef inline Span span_of(const Columns *columns, int index) noexcept nogil:
    cdef int first = columns.start[index]
    return Span(columns.start[index + 1] - first, columns.index + first, columns.value + first)


cdef int reserve(Columns *columns, Py_ssize_t entries, Storage storage) except -1 nogil:
    """Make room for one more column of so many entries."""
    cdef int count = columns.count
    cdef Py_ssize_t used = columns.start[count] if columns.start else 0
    cdef Py_ssize_t size = 2 * count + 16
    if count >= columns.capacity:
        columns.pivot = <int *>moved(storage, columns.pivot, count, size, sizeof(int))
        columns.inverse = <double *>moved(storage, columns.inverse, count, size, sizeof(double))
        columns.start = <int *>moved(storage, columns.start, count + 1, size + 1, sizeof(int))
        columns.capacity = size
    if used + entries >= columns.entry_capacity:
        size = 2 * (used + entries) + 64
        columns.index = <int *>moved(storage, columns.index, used, size, sizeof(int))
        columns.value = <double *>moved(storage, columns.value, used, size, sizeof(double))
        columns.entry_capacity = size
    return 0


cdef inline void close(Columns *columns, int end, int row, double pivot) noexcept nogil:
    columns.pivot[columns.count], columns.inverse[columns.count] = row, 1 / pivot
    columns.count += 1
    columns.start[columns.count] = end


cdef inline int count_entries(Factor factor, int column) noexcept nogil:
    """Those in rows that have no pivot yet. Each is also counted for its row."""
    cdef Span span = column_at(factor.matrix, column)
    cdef int count = 0
    cdef int entry
    for entry in range(span.length):
        factor.row_count[span.index[entry]] += 1
        count += factor.basic[span.index[entry]] < 0
    factor.work += 5 + 2 * span.length
    return count


cdef int take_column_singletons(Factor factor) except -1 nogil:
    cdef int waiting = 0
    cdef int column, row, entry
    cdef Span span
    for column in range(factor.matrix.columns):
        factor.stack[waiting] = column
        waiting += factor.column_count[column] == 1
    while waiting:
        waiting -= 1
        row = pivot_on_column(factor, factor.stack[waiting], -1, False, factor.lower.count)
        if row >= 0:
            span = row_at(factor.matrix, row)
            for entry in range(span.length):
                column = span.index[entry]
                factor.column_count[column] -= 1
                factor.stack[waiting] = column
                waiting += factor.column_count[column] == 1
            factor.work += 2 * span.length
    return 0


cdef int take_row_singletons(Factor factor) except -1 nogil:
    """Their columns of the lower factor touch no later column."""
    cdef int waiting = 0
    cdef int column, row, entry
    cdef double largest, own
    cdef Span span
    for row in range(factor.rows):
        factor.stack[waiting] = row
        waiting += factor.row_count[row] == 1 and factor.basic[row] < 0
    while waiting:
        waiting -= 1
        row = factor.stack[waiting]
        if factor.row_count[row] != 1:
            continue
        span, entry = row_at(factor.matrix, row), 0
        while factor.column_count[span.index[entry]] < 0:
            entry += 1
        column, own, largest = span.index[entry], fabs(span.value[entry]), 0
        factor.work += entry
        span = column_at(factor.matrix, column)
        for entry in range(span.length):
            if factor.basic[span.index[entry]] < 0:
                largest = max(largest, fabs(span.value[entry]))
        if own < 1e-6 * largest or own < SMALLEST_PIVOT:
            continue
        pivot_on_column(factor, column, row, True, factor.lower.count)
        for entry in range(span.length):
            row = factor.stack[waiting] = span.index[entry]
            waiting += factor.row_count[row] == 1 and factor.basic[row] < 0
    return 0


cdef int take_the_rest(Factor factor) except -1 nogil:
    cdef int first = factor.lower.count
    cdef int count = 0
    cdef int length = 0
    cdef int column, index, kept
    for column in range(factor.matrix.columns):
        factor.stack[count] = column
        count += factor.column_count[column] >= 0
    if LEAST_ORDERED <= count <= MOST_ORDERED:
        take_in_order(factor, count)
    while count:
        length += 1 + length // 4
        kept = 0
        for index in range(count):
            column = factor.stack[index]
            if factor.column_count[column] < 0:
                continue
            if factor.column_count[column] <= length or length > LONG_COLUMN:
                pivot_on_column(factor, column, -1, False, first)
            else:
                factor.stack[kept], kept = column, kept + 1
        count = kept
    return 0


cdef int take_in_order(Factor factor, int count) except -1 nogil:
    """Pivot in the columns of the stack. The open rows are listed after them."""
    cdef int first = factor.lower.count, rows = 0
    cdef int *listed = factor.stack + count
    cdef int row, index, entry
    cdef Span span
    for row in range(factor.rows):
        listed[rows], factor.touched[row] = row, rows
        rows += factor.basic[row] < 0
    if not 0 < rows <= MOST_ORDERED:
        return 0
    factor.order.begin(rows, count)
    for index in range(count):
        span = column_at(factor.matrix, factor.stack[index])
        for entry in range(span.length):
            if factor.basic[span.index[entry]] < 0:
                mark_entry(factor.order, factor.touched[span.index[entry]], index)
    for index in range(factor.order.choose()):
        row = listed[factor.order.pivots[0][index]]
        pivot_on_column(factor, factor.stack[factor.order.pivots[1][index]], row, False, first)
    factor.work += factor.order.work + factor.rows
    return 0


cdef int pivot_on_column(
    Factor factor, int column, int row, bint is_sure, int first
) except -2 nogil:
    """Pivot in a column, after the lower factor from `first` on. Returns the row, or -1.

    Unless it `is_sure`, the row that is given is only preferred.
    """
    cdef Span span = column_at(factor.matrix, column)
    cdef double *dense = factor.dense
    cdef int count = span.length
    cdef int entry, index, other
    cdef double value
    factor.column_count[column] = -1
    for entry in range(count):
        other = factor.touched[entry] = span.index[entry]
        dense[other], factor.is_touched[other] = span.value[entry], True
        factor.row_count[other] -= 1
    for index in range(first, factor.lower.count):
        value = dense[factor.lower.pivot[index]]
        if fabs(value) > TINY:
            span = span_of(&factor.lower, index)
            for entry in range(span.length):
                other = factor.touched[count] = span.index[entry]
                count += not factor.is_touched[other]
                factor.is_touched[other] = True
                dense[other] -= value * span.value[entry]
            factor.work += 5 + 2 * span.length
    factor.work += 30 + 8 * count + factor.lower.count - first
    if not is_sure:
        row = choose_row(factor, count, row)
    if row >= 0:
        store_column(factor, row, count)
        factor.basic[row] = column
    for entry in range(count):
        dense[factor.touched[entry]] = factor.is_touched[factor.touched[entry]] = 0
    return row


cdef inline int choose_row(Factor factor, int count, int preferred) noexcept nogil:
    """One that is stable: the preferred, or else the sparsest."""
    cdef double largest = 0
    cdef int best = -1
    cdef int entry, row
    for entry in range(count):
        if factor.basic[factor.touched[entry]] < 0:
            largest = max(largest, fabs(factor.dense[factor.touched[entry]]))
    for entry in range(count if largest > SMALLEST_PIVOT else 0):
        row = factor.touched[entry]
        if factor.basic[row] < 0 and fabs(factor.dense[row]) >= THRESHOLD * largest:
            if row == preferred:
                return row
            if best < 0 or factor.row_count[row] < factor.row_count[best]:
                best = row
    return best


cdef inline int store_column(Factor factor, int row, int count) except -1 nogil:
    cdef Columns *lower = &factor.lower
    cdef Columns *upper = &factor.upper
    cdef double pivot = factor.dense[row]
    cdef int entry, other
    reserve(lower, count, factor.storage)
    reserve(upper, count, factor.storage)
    cdef int lower_end = lower.start[lower.count]
    cdef int upper_end = upper.start[upper.count]
    for entry in range(count):
        other = factor.touched[entry]
        if other == row or not fabs(factor.dense[other]) > TINY:
            continue
        if factor.basic[other] >= 0:
            upper.index[upper_end], upper.value[upper_end] = other, factor.dense[other]
            upper_end += 1
        else:
            lower.index[lower_end], lower.value[lower_end] = other, factor.dense[other] / pivot
            lower_end += 1
    close(upper, upper_end, row, pivot)
    if lower_end > lower.start[lower.count]:
        close(lower, lower_end, row, 1)
    return 0


cdef int index_rows(Factor factor) except -1 nogil:
    cdef Columns *upper = &factor.upper
    cdef int *places = factor.row_start + 1
    cdef int index, entry, row
    if upper.entry_capacity > factor.row_entry_capacity:
        factor.row_index = take_ints(factor.storage, upper.entry_capacity)
        factor.row_value = take_doubles(factor.storage, upper.entry_capacity)
        factor.row_entry_capacity = upper.entry_capacity
    memset(factor.row_start, 0, (factor.rows + 2) * sizeof(int))
    for entry in range(upper.start[upper.count]):
        places[upper.index[entry] + 1] += 1
    factor.slack_count = 0
    for row in range(factor.rows):
        if places[row + 1] and factor.basic[row] >= factor.matrix.columns:
            factor.slacks[factor.slack_count] = row
            factor.slack_count += 1
        places[row + 1] += places[row]
    memset(factor.places, 0, factor.rows * sizeof(int))
    for index in range(upper.count):
        factor.places[upper.pivot[index]] = index + 1
        for entry in range(upper.start[index], upper.start[index + 1]):
            row = upper.index[entry]
            factor.row_index[places[row]] = upper.pivot[index]
            factor.row_value[places[row]] = upper.value[entry]
            places[row] += 1
    factor.work += 4 * upper.start[upper.count]
    return 0
