cimport cython
from libc.stdint cimport int64_t

from gomory._kernel.base.budget cimport Budget
from gomory._kernel.base.integers cimport num
from gomory._kernel.base.machine cimport Margin
from gomory._kernel.base.storage cimport Storage
from gomory._kernel.lp.incumbent cimport Incumbent
from gomory._kernel.lp.program cimport Program
from gomory._kernel.search.flips cimport Flips


cdef extern from "search/light_search_lanes.h" nogil:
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
        double least_cost
        double *lower
        double *upper
        double *row_errors
        double cost_error
        double need
        double bound
        double ceiling
        double *best
        int found
        int64_t work_left
        double *nodes
        double *reduced
        double *inverse
        double *weights
        int64_t pivots


@cython.final
cdef class LightSearch:
    cdef Margin before
    cdef Storage storage
    cdef Program program
    cdef Incumbent incumbent
    cdef Light light
    cdef Flips flips  # None unless the program suits them.
    cdef double flip_credit  # They are tried while this is not negative.
    cdef int64_t flip_work  # What they may still take at this point.
    # By row and then the objective: the sizes of its terms add up to at most `closed`, plus `open`
    # times the reach of a column that has no upper bound.
    cdef double *closed
    cdef double *open
    cdef double offset  # That reach is at most this more than the largest |b_i|.
    cdef num *x
    # Roots that are kept to start from, and then the last one: a bound as a function of b.
    cdef double *kept
    cdef int64_t *ages  # Their pivots.
    cdef double *planes  # By row and then the constant, for each root.
    cdef int kept_count
    cdef int kept_room
    cdef double gap  # Of late, between the relaxation and the optimum.
    cdef Margin after

    cdef bint solve(self, const num *b, int64_t work, Budget budget) except -1 nogil


cdef bint suits_light_search(Program program) except -1
