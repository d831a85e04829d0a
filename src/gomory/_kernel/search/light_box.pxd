cdef extern from "search/light_search_simd.h" nogil:
    enum:
        MOST_LEAVES

    ctypedef struct Leaf:
        double most
        int is_whole
        double *lower
        double *upper
        double *values
        char *is_basic

    ctypedef struct Light:
        int columns
        int rows
        int first_row
        int width
        int levels
        size_t node_size
        double *costs
        double *matrix
        double *units
        double *whole
        double least_cost
        int whole_objective
        double *lower
        double *upper
        double *row_errors
        double cost_error
        double need
        double bound
        double dual_bound
        double *best
        int found
        double tie
        Leaf *leaves
        int leaf_count
        int64_t work_left
        const double *known
        double known_objective
        const char *bad_step
        double *nodes
        double *reduced
        double *inverse
        double *weights
        int64_t pivots


cdef enum:
    SUM_BITS = 46  # So that every sum of integers is exact, and errors are small.


@cython.final
cdef class LightBox:
    cdef Storage storage
    cdef Program program
    # By row and then the objective: the sizes of its terms add up to at most `closed`, plus `open`
    # times the reach of a column that has no upper bound, plus `priced` times the depth.
    cdef double *closed
    cdef double *open
    cdef double *priced
    cdef double offset  # That reach is at most this more than the point's magnitude.
    cdef double *shares  # By column: how much of the depth it adds to its reach.
    cdef bint has_prices
    cdef double outside  # Solutions that the latest bounds leave out are below this, or no better.

    cdef void describe(self, Light *light) noexcept
    cdef bint set_bounds(self, Light *light, Point point) noexcept nogil


cdef bint suits_light_search(Program program) except -1
