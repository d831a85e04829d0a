@cython.final
cdef class Budget:
    cdef Margin before
    cdef readonly int64_t work
    cdef readonly int64_t pivots  # On exact tableaux.
    cdef readonly uint64_t pivot_trace  # A hash of them, in order.
    cdef int64_t next_poll
    cdef int64_t cancelled
    cdef double deadline
    cdef double point_deadline  # An earlier one, for the point in hand.
    cdef double next_signal_check
    cdef Margin after

    cdef int poll(self) except -1 nogil


cdef double clock() noexcept nogil
cdef int settle_pool(Py_ssize_t mark, Budget budget) except -1 nogil


cdef inline int spend(Budget budget, int64_t work) except -1 nogil:
    """Count `work`, in rough nanoseconds. Raises OutOfTime, or what a signal's handler raises."""
    budget.work += work
    return budget.poll() if budget.work >= budget.next_poll else 0
