cdef enum Location:
    INSIDE  # The chamber's basis is optimal at b.
    NOWHERE  # The linear program is infeasible at b.
    NEARBY  # The walk stopped short; the chamber is still a dual feasible start.


# One thread's place in the atlas.
cdef struct Walker:
    void *chamber
    int64_t *values  # The chamber's basic values at b, when INSIDE.
    int64_t building_work
    double strangeness  # The share of recent walks that met the end of the known chambers.
    int64_t expected_work  # On points that are claimed and not yet answered.


@cython.final
cdef class Atlas:
    cdef readonly Allowance allowance
    cdef Chamber root
    cdef dict chambers
    cdef double chamber_size

    cdef int locate(
        self, Walker *walker, const int64_t *b, int64_t size, Budget budget
    ) except -1 nogil
    cdef void *cross(self, Chamber chamber, int way, Budget budget) except? NULL
