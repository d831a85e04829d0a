# A dense tableau in floating point. It only guides: proof/ checks all that it concludes.
#
# Row 0 is the objective and row i >= 1 a basic variable, each as a sum over the non-basic
# variables themselves, with no constant. Columns count from 0. Variables are numbered as in the
# exact tableau, and each is scaled by its `unit`.


cdef extern from "lp/float_tableau_simd.h" nogil:
    void add_row_multiple(double *target, double factor, const double *source, int stride)
    double dot_product(const double *row, const double *values, int stride)


cdef struct Variable:
    double value
    double lower
    double upper
    int place  # Its row, or ~column.
    int side  # While it is non-basic: 1 at its lower bound, -1 at its upper.


cdef struct FloatTableau:
    int rows
    int columns
    int stride
    int capacity
    double objective
    double determinant  # Follows the exact tableau's, so that multipliers can be rounded exactly.
    # The multipliers for a proof are row 0 (unless it is infeasible) plus `weight` times row
    # `proof_row` (if not 0). They would be row 0 after a pivot on the column `entering`.
    int proof_row
    int entering
    double weight
    double *entries
    double *direction  # By column: the side, or 0 if the variable is fixed.
    Variable *variables
    int *basic
    int *nonbasic


cdef int reserve(FloatTableau *tableau, int columns, int rows, Storage storage) except -1 nogil
cdef int64_t copy(FloatTableau *target, const FloatTableau *source) noexcept nogil
cdef bint convert(FloatTableau *target, ExactTableau source, Domain domain) except -1 nogil
cdef void adopt_basis(FloatTableau *tableau, Domain domain, const char *wanted) noexcept nogil
cdef void follow_bounds(FloatTableau *tableau, Domain domain, int variable) noexcept nogil
cdef void set_bounds(FloatTableau *tableau, int variable, double lower, double upper) noexcept nogil
cdef bint reseat(FloatTableau *tableau, double *scratch) noexcept nogil
cdef int solve(
    FloatTableau *tableau, Domain domain, double cutoff, int pivots, Budget budget
) except -1 nogil
cdef void penalties(const FloatTableau *tableau, int row, double *down_and_up) noexcept nogil
cdef double steepest_cost(const FloatTableau *tableau) noexcept nogil


cdef inline double *float_row(const FloatTableau *tableau, int row) noexcept nogil:
    return tableau.entries + <Py_ssize_t>row * tableau.stride


cdef inline double unit_of(Domain domain, int variable) noexcept nogil:
    return 1.0 if variable < domain.columns else domain.rows[variable - domain.columns].unit


cdef inline double scale_of(Domain domain, int variable) noexcept nogil:
    """The float variable over the exact one."""
    if variable < domain.columns:
        return 1
    cdef Row *row = &domain.rows[variable - domain.columns]
    return ldexp(row.unit, -row.shift) if row.shift else row.unit
