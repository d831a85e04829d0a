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
