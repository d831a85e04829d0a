cdef extern from "groups/cone_search_simd.h" nogil:
    enum:
        CONE_LANES
        FRACTION_BITS

    ctypedef struct ConeLanes:
        uint32_t lanes[CONE_LANES]

    ctypedef struct Cone:
        int size
        int count
        ConeLanes steps[CONE_LANES]
        int32_t falls[CONE_LANES]
        int32_t rises[CONE_LANES]
        int32_t *costs
        ConeLanes *offsets
        uint16_t *fractions


@cython.final
cdef class ConeLists(Moves):
    cdef Cone cone
    cdef int basics[CONE_LANES]  # The tableau's rows of the basic columns.
    cdef double coordinates[CONE_LANES][CONE_LANES]  # Each is a whole combination of those.
    cdef int binding[CONE_LANES]  # By lane from 1: the program's row,
    cdef int sides[CONE_LANES]  # the sign of its activity in its slack,
    cdef const Move *slacks[CONE_LANES]  # the slack's move, or NULL if it is fixed,
    cdef int64_t most_slack[CONE_LANES]  # and the most that it can be within the radius.
    cdef ConeLanes resting  # At b = 0, with the basic columns at 0.
    cdef int rough_shift
    cdef int *correction_origins
    cdef Origin *origins


cdef bint build_cone(Chamber chamber, Program program, double gap, Budget budget) except -1 nogil


cdef inline void add_multiple(
    ConeLanes *target, int64_t factor, const ConeLanes *source
) noexcept nogil:
    cdef int lane
    for lane in range(CONE_LANES):
        target.lanes[lane] += <uint32_t>factor * source.lanes[lane]
