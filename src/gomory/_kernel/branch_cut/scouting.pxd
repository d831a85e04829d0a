@cython.final
cdef class Scout:
    cdef Arbiter arbiter
    cdef Subproblem problem
    cdef Exchanger exchanger
    cdef int mechanisms
    cdef double exchange_share  # It follows their success, from point to point.
    # At one point.
    cdef int64_t first_work
    cdef int64_t exchange_credit
    cdef int64_t credited_at  # The work when that was last brought up to date.
    cdef int64_t wasted  # On dives and neighbourhoods that found nothing.
    cdef int turn

    cdef void begin(self, int64_t work) noexcept nogil
    cdef int exchange(self, Budget budget) except -1 nogil
    cdef bint takes_turn(self, Budget budget) noexcept nogil
    cdef bint frame_neighbourhood(self, Subproblem target, Py_ssize_t root_length) except -1 nogil
