# The whole tableau of a basis of [A I], with marks on the entries that may not be zero.
#
# Row i says that its basic variable, plus its entries times the non-basic ones, is zero. Where the
# tableau is small or sparse, a pivot costs a few times less than with factors: it solves nothing,
# its inner loop is a run of whole vectors, and rows can come and go with no new start.


cdef extern from "sparse/tableau_simd.h" nogil:
    enum:
        TABLEAU_BLOCK

    ctypedef struct Cells:
        double *entries
        uint64_t *row_marks
        uint64_t *column_marks
        double *weights
        int stride
        int row_words
        int column_words
        int *places
        double *values
        int length


@cython.final
cdef class MarkedTableau(Owner):
    cdef Matrix matrix
    cdef Cells cells
    cdef int most_columns
    cdef int row_capacity
    cdef int least_rows  # That it is to have room for.
    cdef int rows
    cdef int columns
    cdef bint is_loaded  # It belongs to the matrix as that now is.
    cdef int *basic  # By row,
    cdef int *nonbasic  # and by column.
    cdef int *places  # By variable: its row, or ~column.
    cdef int *listed  # Room for the rows of a column,
    cdef double *column  # for a number in each row,
    cdef double *scratch  # in each column,
    cdef double *trial  # and for each variable.
    cdef int age  # Pivots since its rounding errors were measured.
    cdef int64_t work  # Since its owner last took it.

    cdef int load(self) except -1 nogil
    cdef int copy(self, MarkedTableau source) except -1 nogil
    cdef bint adopt(self, char *is_basic) noexcept nogil
    cdef void take_new_rows(self) noexcept nogil
    cdef void keep_rows(self, const char *kept) noexcept nogil
    cdef void read_row(self, int row) noexcept nogil
    cdef int read_column(self, int column, int *rows, double *entries) noexcept nogil
    cdef void pivot(
        self, int row, int column, const int *rows, int count, const double *entries
    ) noexcept nogil
    cdef void find_values(self, const double *by_variable, double *by_row) noexcept nogil
    cdef void reduce(self, double *costs) noexcept nogil
    cdef bint has_drifted(self) noexcept nogil
