@cython.final
cdef class Walk:
    cdef Margin before
    cdef Storage storage
    cdef SharedTree tree
    cdef Box box
    cdef Grower grower
    cdef BestPiece best
    cdef Hints hints
    cdef Piece *last_winner
    cdef bint in_order  # Each point is a neighbour of the last.
    cdef Frontier frontier
    cdef double dual_bound  # No solution is better than both this and the best piece.
    cdef double *values  # Of one node's bounds.
    cdef Record *twin  # Of the least of those, or NULL.
    cdef double review_credit
    cdef unsigned draw
    cdef Margin after

    cdef bint answer(
        self, const num *b, KnownOptimum known, int64_t work, Budget budget
    ) except -1 nogil
    cdef int hand_over(self, Incumbent incumbent) except -1 nogil
