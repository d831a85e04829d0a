# The LU factors of a basis of [A I], and the elementary matrices of the pivots since.
#
# Variables are numbered as in a tableau: the columns, then a slack for each row. The basis is kept
# in the order of its pivot rows, so a solve works in place and passes over the slacks.


# Column k has the pivot row pivot[k], and its other entries from start[k] up to start[k + 1].
cdef struct Columns:
    int count
    int capacity
    Py_ssize_t entry_capacity
    int *pivot
    double *inverse  # Of the pivot.
    int *start
    int *index
    double *value


@cython.final
cdef class Factor(Owner):
    cdef Matrix matrix
    cdef int most_columns
    cdef int rows
    cdef int row_capacity
    cdef Columns lower
    cdef Columns upper
    cdef Columns updates
    cdef int *row_start  # The upper factor by row. Each entry names the pivot row of its column.
    cdef int *row_index
    cdef double *row_value
    cdef Py_ssize_t row_entry_capacity
    cdef int *slacks  # The rows of basic slacks that have entries there.
    cdef int slack_count
    # For a sparse vector, a solve visits only the columns of the upper factor that it has marked.
    cdef int *places  # By row: that of its column there, from 1; or 0 for a slack.
    cdef uint64_t *marks
    cdef double density[2]  # Of late, the share of them that had work: in a solve, and transposed.
    cdef int64_t work  # Since its owner last took it.
    cdef int64_t build_work
    cdef int64_t update_work  # Spent on the updates in solves.
    # While building.
    cdef int *basic
    cdef int *row_count
    cdef int *column_count  # Negative for a column that is not waiting.
    cdef int *stack
    cdef int *touched
    cdef char *is_touched
    cdef double *dense
    cdef PivotOrder order

    cdef int build(self, char *is_basic, int *basic) except -1 nogil
    cdef int update(self, int row, const double *column, const int *rows, int count) except -1 nogil
    cdef void solve(self, double *x) noexcept nogil
    cdef void solve_transposed(self, double *x) noexcept nogil
