cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t

from gomory._kernel.base.machine cimport Margin
from gomory._kernel.groups.cone_lists cimport CONE_LANES, ConeLanes
from gomory._kernel.groups.passes cimport Passes


cdef extern from "groups/cone_search_lanes.h" nogil:
    ctypedef struct ConePoint:
        ConeLanes origin
        int32_t middle[CONE_LANES]
        int32_t allowance
        int64_t work_left


@cython.final
cdef class ConeSearch(Passes):
    cdef ConePoint point
    cdef uint32_t objective  # At the point's origin.
    cdef void *chamber  # These two are those of the pass in hand.
    cdef void *lists
    cdef Margin after
