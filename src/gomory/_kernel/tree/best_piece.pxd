cdef enum Offer:
    UNFIT
    NO_BETTER  # It may not fit either.
    TAKEN


@cython.final
cdef class BestPiece:
    cdef Margin before
    cdef Storage storage
    cdef Box box
    cdef PieceMaker maker
    cdef Coordinates point
    cdef Piece *piece  # NULL until one fits.
    cdef double value  # Its objective, to within its error.
    cdef Sieve sieve  # With the cutoff that follows from it.
    cdef Margin after

    cdef void clear(self) noexcept nogil
    cdef int offer(self, Piece *piece, Budget budget) except -1 nogil
    cdef bint meets(self, const num *bound, Budget budget) except -1 nogil
    cdef bint reaches(self, const num *bound, Budget budget) except -1 nogil
