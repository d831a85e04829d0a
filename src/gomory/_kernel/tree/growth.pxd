# What a lane of a sheet may point to.
cdef struct Record:
    num *bound  # The same bound exactly: a form and its denominator. Or NULL.
    Piece *pieces  # Those whose bases gave it.


cdef enum Result:
    CLOSED
    DEFERRED  # Other nodes now look better, and come first.
    DIVIDED  # Its children are to be visited.
    FAILED_HERE  # The floats could not be proved right, or there is no memory for children.


@cython.final
cdef class Grower:
    cdef Box box
    cdef NodeLp lp
    cdef BoundMaker bounds
    cdef PieceMaker pieces
    cdef BestPiece best
    cdef Arena arena
    cdef Arena passing  # For pieces that serve only the point in hand.
    cdef int most_sheets  # At a leaf.

    cdef bint review(self, Node *node, Budget budget) except -1 nogil
    cdef int examine(self, Waiting *item, double rival, Record *twin, Budget budget) except -1 nogil
