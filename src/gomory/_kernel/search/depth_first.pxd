cdef enum Outcome:  # From best to worst.
    EXHAUSTED  # Nothing wanted is left.
    TRUNCATED  # The same, apart from nodes below the depth limit.
    STOPPED  # The work ran out.


# A child that is still to be visited, and its parent's state.
cdef struct Frame:
    Branch branch
    int64_t depth
    Py_ssize_t trail_length
    Py_ssize_t followed
    Py_ssize_t propagated
    bint saved
    FloatTableau tableau


@cython.final
cdef class SearchTree:
    cdef Storage storage
    cdef Relaxation relaxation
    cdef Frame *frames
    cdef num *floors  # Owns each frame's `branch.floor`.
    cdef Py_ssize_t count
    cdef Py_ssize_t capacity
    cdef Py_ssize_t propagated  # The length of trail whose consequences are drawn.
    cdef int64_t depth_limit
    cdef int64_t propagation_credit
    # While other threads could help.
    cdef Board board
    cdef Round round  # Once a share has been given away.
    cdef int64_t next_share  # The budget's work before which none is given.
    cdef int64_t version  # The round's version plus own improvements, when last exchanged.

    cdef int explore(self, int64_t work, Budget budget) except -1 nogil
    cdef void abandon_round(self) noexcept
