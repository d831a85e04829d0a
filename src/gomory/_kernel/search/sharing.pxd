@cython.final
cdef class Round:
    cdef Storage storage
    cdef ExactTableau start
    cdef Directions directions
    cdef Cut *cuts
    cdef int cut_count
    cdef bint targeted
    cdef num *target
    cdef bint strictly
    cdef Pseudocost *pseudocosts
    cdef int64_t depth_limit
    cdef Incumbent best
    cdef int64_t version  # Rises when `best` improves.
    cdef int64_t cancelled
    cdef int outstanding  # Shares that are not finished.
    cdef int outcome  # The worst Outcome of those that are.

    cdef int exchange(self, Relaxation relaxation) except -1


@cython.final
cdef class Share:
    cdef Storage storage
    cdef Round round
    cdef num *lower
    cdef num *upper
    cdef int64_t depth


@cython.final
cdef class Board:
    cdef object changed
    cdef list shares
    cdef int waiting
    cdef int64_t wanted  # Waiting threads less posted shares; read without the GIL.
    cdef int busy

    cdef int post(self, Share share) except -1
    cdef Share take(self, Round round)
    cdef int finish(self, Share share, int outcome) except -1


cdef Share share_of(
    Round round, Relaxation relaxation, const Branch *branch, Py_ssize_t trail_length, int64_t depth
)
