cdef enum Location:
    INSIDE  # The region's basis is optimal at b.
    NOWHERE  # The linear program is infeasible at b.
    NEARBY  # The walk stopped short; the region is still a dual feasible start.


@cython.final
cdef class Atlas:
    cdef readonly Allowance allowance
    cdef CriticalRegion root
    cdef dict regions
    cdef double region_size

    cdef void *cross(self, CriticalRegion region, int way, Budget budget) except? NULL


# One thread's place in the atlas.
@cython.final
cdef class Walker(Owner):
    cdef Margin before
    cdef Atlas atlas  # None if the regions are not in use.
    cdef void *region
    cdef int location
    cdef int64_t size  # The point's magnitude.
    cdef int64_t *values  # The region's basic values at the point, when it is INSIDE.
    cdef int64_t building_work
    cdef double strangeness  # The share of recent walks that met the end of the known regions.
    cdef int64_t expected_work  # On points that are claimed and not yet answered.
    cdef double gap  # Of late, between the relaxation and the optimum.
    cdef bint wants_gap  # Of the point in hand.
    cdef Margin after

    cdef int locate(self, const int64_t *b, Budget budget) except -1 nogil


cdef inline Walker walker_of(Task task):
    if Walker not in task.kept:
        task.kept[Walker] = Walker(task.point.program.rows)
    return task.kept[Walker]
