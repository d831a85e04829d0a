cdef extern from "search/flips_simd.h" nogil:
    enum:
        FLIP_LANES
        FLIP_COLUMNS

    ctypedef struct FlipSets:
        int32_t room[FLIP_LANES]
        int32_t uses[FLIP_COLUMNS][FLIP_LANES]
        double costs[FLIP_COLUMNS + 1]
        int lanes
        int count
        double budget
        uint64_t best
        int found
        int64_t left


@cython.final
cdef class Flips:
    cdef Storage storage
    cdef Program program
    cdef FlipSets *sets
    cdef int32_t *uses  # By column: what raising it by 1 takes from each lane.
    cdef int rows[FLIP_LANES]  # By lane from 1: its row, or ~row for a lower limit.
    cdef int order[FLIP_COLUMNS + 1]  # The cheapest columns that can flip.
    cdef double beyond  # What any other costs at least.
    cdef double *start  # By column: the value that is best at its reduced cost.
    cdef double objective  # There.
    cdef double bound

    cdef void prepare(
        self, const double *reduced, double bound, const double *lower, const double *upper,
        int first,
    ) noexcept nogil
    cdef bint search(self, double *need, double *best, int *found, int64_t *work) noexcept nogil


cdef bint suits_flips(Program program) noexcept
