cdef enum Location:
    INSIDE  # The chamber's basis is optimal at b.
    NOWHERE  # The linear program is infeasible at b.
    NEARBY  # The walk stopped short; the chamber is still a dual feasible start.


@cython.final
cdef class Atlas:
    cdef readonly Allowance allowance
    cdef Chamber root
    cdef dict chambers
    cdef double chamber_size

    cdef void *cross(self, Chamber chamber, int way, Budget budget) except? NULL


# One thread's place in the atlas.
@cython.final
cdef class Walker:
    cdef Margin before
    cdef Storage storage
    cdef Atlas atlas  # None if the chambers are not in use.
    cdef void *chamber
    cdef int location
    cdef int64_t size  # The point's magnitude.
    cdef int64_t *values  # The chamber's basic values at the point, when it is INSIDE.
    cdef int64_t building_work
    cdef double strangeness  # The share of recent walks that met the end of the known chambers.
    cdef int64_t expected_work  # On points that are claimed and not yet answered.
    cdef double gap  # Of late, between the relaxation and the optimum.
    cdef bint wants_gap  # Of the point in hand.
    cdef Margin after

    cdef int locate(self, const int64_t *b, Budget budget) except -1 nogil


cdef inline Walker walker_of(Task task):
    if Walker not in task.kept:
        task.kept[Walker] = Walker(task.point.program.rows)
    return task.kept[Walker]
