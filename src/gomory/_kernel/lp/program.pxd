# The kinds of number that a point can set, as bits.
cdef enum Parameter:
    ROWS = 1
    BOUNDS = 2
    ENTRIES = 4  # Coefficients of the rows.
    COSTS = 8
    LOOSE = 16  # Its bounds may be looser than the program's, or missing.
    OWN_PROGRAM = ENTRIES | COSTS | LOOSE  # With any of these, each point has a program of its own.


@cython.final
cdef class Program(Owner):
    cdef Program parent  # Another that it is a twin of, and that owns what they share; or None.
    cdef readonly int rows
    cdef readonly int columns
    cdef num *objective
    cdef int *start  # Row i has the entries from start[i] up to start[i + 1], in column order.
    cdef int *index
    cdef num *values
    cdef int *column_start  # The same by column.
    cdef int *column_row
    cdef num *column_values
    cdef num *coefficients  # The same with the zeros, row after row. NULL until `spread`.
    cdef num *lower  # By variable, as in a tableau, with the activities' bounds for b = 0.
    cdef num *upper
    cdef bint *integer  # By variable. An activity is integer when all of its columns are.
    cdef readonly bint pure  # Every column is integer.
    cdef bint is_linear  # None is.
    cdef bint whole_objective  # Every column in the objective is integer.

    cdef int most_entries  # That it can have at any point.
    cdef num *unit  # At a point that sets costs, all of them are so many times their true size.

    # A point sets each right-hand side, and then so many bounds, entries and costs. If it sets any
    # cost, its unit comes last.
    cdef int bound_count
    cdef int first_entry
    cdef int first_cost
    cdef int cost_count
    cdef int point_size
    # From the first bound on: twice its column, plus 1 if it is the upper. For an entry, its place
    # in `values`, and for a cost, its column.
    cdef int *places
    cdef int varies  # The kinds that it sets.
    cdef num *home  # The point that the model itself stands at, or NULL.

    cdef Program without_objective(self)
    cdef Program for_one_point(self)
    cdef int take_entries(self, const num *entries) except -1 nogil
    cdef int take_costs(self, const num *costs) except -1 nogil
    cdef int spread(self) except -1
    cdef ExactTableau slack_tableau(self)


cdef inline num *coefficients_of(Program program, int row) noexcept nogil:
    return program.coefficients + <Py_ssize_t>row * program.columns


cdef inline num row_activity(Program program, int row, const num *x) except FAILED nogil:
    cdef int first = program.start[row], count = program.start[row + 1] - first
    return sparse_dot(program.values + first, program.index + first, count, x)


cdef inline num objective_at(Program program, const num *x) except FAILED nogil:
    return sparse_dot(program.objective, NULL, program.columns, x)


cdef inline int side_broken(num value, num denominator, num lower, num upper) except -2 nogil:
    """1 if a fraction is below the lower bound, -1 if it is above the upper, and otherwise 0."""
    if is_finite(lower) and compare_products(value, 1, lower, denominator) < 0:
        return 1
    return -(is_finite(upper) and compare_products(value, 1, upper, denominator) > 0)
