cdef extern from "groups/cone_search_simd.h" nogil:
    ctypedef struct ConePoint:
        ConeLanes origin
        int32_t middle[CONE_LANES]
        int32_t allowance
        int64_t work_left


@cython.final
cdef class ConeSearch(Passes):
    cdef ConePoint cone_point
    cdef uint32_t objective  # At the point's origin.
    cdef void *region  # These two are those of the pass in hand.
    cdef void *lists
    cdef Margin after
