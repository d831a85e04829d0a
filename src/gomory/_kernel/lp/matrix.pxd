# Rows of floats with limits on their activities, by row and by column.
#
# A matrix stands for a relaxation: each limit has been rounded outwards, and each coefficient is
# rounded at most once. Whatever is proved from it allows for that.


cdef struct Span:
    int length
    int *index
    double *value


@cython.final
cdef class Matrix(Owner):
    cdef int columns
    cdef int rows
    cdef int row_capacity
    cdef Py_ssize_t entry_capacity
    cdef int *start  # Row i has the entries from start[i] up to start[i + 1].
    cdef int *index
    cdef double *value
    cdef double *low
    cdef double *high
    cdef double *unit  # The activity is a multiple of this at every solution; or 0.
    cdef int *idle  # For a cut: how many times running it has been found slack.
    cdef int *label  # For a cut: where its recipe is, or -1.
    # The same by column, after `index_columns`.
    cdef int *column_start
    cdef int *column_row
    cdef double *column_value

    cdef int reserve(self, int rows, Py_ssize_t entries) except -1 nogil
    cdef int take_pattern(self, Program program) except -1 nogil
    cdef int read(self, Program program) except -1 nogil
    cdef int load(self, Matrix source) except -1 nogil
    cdef int add_row(self, Span row, double low, double high) except -1 nogil
    cdef void keep_rows(self, const char *kept) noexcept nogil
    cdef void index_columns(self) noexcept nogil


cdef inline Span row_at(Matrix matrix, int row) noexcept nogil:
    cdef int first = matrix.start[row]
    return Span(matrix.start[row + 1] - first, matrix.index + first, matrix.value + first)


cdef inline Span column_at(Matrix matrix, int column) noexcept nogil:
    cdef int first = matrix.column_start[column]
    cdef int length = matrix.column_start[column + 1] - first
    return Span(length, matrix.column_row + first, matrix.column_value + first)


cdef inline int entry_count(Matrix matrix) noexcept nogil:
    return matrix.start[matrix.rows]


cdef inline double dot(Span span, const double *dense) noexcept nogil:
    cdef double total = 0
    cdef int entry
    for entry in range(span.length):
        total += span.value[entry] * dense[span.index[entry]]
    return total


cdef inline double overflow(Matrix matrix, int row, const double *x) noexcept nogil:
    return dot(row_at(matrix, row), x) - matrix.high[row]


cdef inline void add_span(double *dense, double factor, Span span) noexcept nogil:
    cdef int entry
    for entry in range(span.length):
        dense[span.index[entry]] += factor * span.value[entry]
