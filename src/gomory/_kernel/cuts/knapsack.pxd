# A sum of rows as a mixed knapsack over distances t >= 0 from bounds:
#
#     sum of weight * t  <=  capacity
#
# A continuous column may be measured from a bound that moves with an integer column, as in x <= M
# y. Each step adds to the capacity all that its rounding can have lost: an error in a coefficient,
# times the largest size of its variable. So the inequality is true as it stands, in real numbers.


# A bound  constant + slope * column  of a continuous column. `column` is -1 for none.
cdef struct VariableBound:
    int column
    double slope
    double constant
    double distance  # Of the present solution from it.
    int row  # That it comes from,
    int sign  # by its upper limit (1) or its lower.


cdef struct SummedRow:
    int row
    double weight
    int cancelled  # The column that it was added to cancel, or -1.


# t = side * (variable - bound) / unit, where the bound may be a variable bound.
cdef struct Term:
    int variable
    int side
    double bound
    double unit
    const VariableBound *moving  # The variable bound that it is measured from, or NULL.
    double weight
    double value  # Of t, in the present solution.
    double range  # The most that t can be.
    double cut  # Its coefficient in the cut.


# What a recipe says of a variable.
cdef struct Choice:
    int variable
    signed char side
    bint is_moving  # It is measured from a variable bound, or in a path, stands behind its switch.
    double value  # Of its term, when the cut was found.


# A vector that is zero apart from the entries listed.
cdef struct Accumulator:
    double *dense
    int *listed
    char *is_listed
    int count


@cython.final
cdef class Knapsack(Owner):
    cdef Subproblem problem
    cdef int room  # In variables.
    # For one solution of the linear program.
    cdef double *sizes  # By variable: the largest that it can be. A slack's is set as it is summed.
    # Column j has its lower one at 2 j, and its upper at 2 j + 1.
    cdef VariableBound *variable_bounds
    cdef const char *kind  # By column. A whole one may be taken for continuous.
    cdef const Choice **choices  # While a recipe is followed, by variable. Otherwise NULL.
    # The sum of rows, which is zero at every point.
    cdef Accumulator total
    cdef SummedRow *summed
    cdef int rows_added
    cdef double mass  # The sum of each term's largest size.
    # The knapsack. Continuous terms with a positive weight are left out.
    cdef Term *wholes
    cdef int whole_count
    cdef Term *reals
    cdef int real_count
    cdef Term *left_out  # Those of them that were measured from a variable bound.
    cdef int left_out_count
    cdef int sign  # Of the sum.
    cdef double scale  # At which it was rounded.
    cdef double capacity
    cdef double cut_capacity
    cdef Accumulator columns  # The weights of whole variables, and later the cut.
    cdef double *values

    cdef int prepare(self, const char *kind) except -1 nogil
    cdef void clear(self) noexcept nogil
    cdef void add_row(self, int row, double weight, int cancelled) noexcept nogil
    cdef double distance_of(self, int column) noexcept nogil
    cdef bint form(self, int sign, bint as_flows) noexcept nogil
    cdef void complement(self, Term *term) noexcept nogil
    cdef double write_cut(self, Span *cut) noexcept nogil


cdef inline int switch_of(Knapsack knapsack, int column, bint upper) noexcept nogil:
    """The whole column of a variable bound, or -1."""
    return knapsack.variable_bounds[2 * column + upper].column


cdef inline const Choice *choice_for(Knapsack knapsack, int variable) noexcept nogil:
    return knapsack.choices[variable] if knapsack.choices else NULL
