# The incumbent of a walk, and its comparisons: in floats where those are proof, else exactly.

# A bound within this many of the incumbent's errors may be a tie. It is generous, since a bound's
# own error is unknown here, and a false alarm costs only an exact comparison.
cdef double TIE_ERRORS = 1000
cdef double TIE_FLOOR = 1e-9


cdef enum Offer:
    UNFIT
    NO_BETTER  # It may not fit either.
    TAKEN


@cython.final
cdef class BestPiece(Owner):
    cdef Margin before
    cdef Box box
    cdef PieceMaker maker
    cdef Coordinates point
    cdef Piece *piece  # NULL until one fits.
    cdef double value  # Its objective, to within its error.
    cdef Sieve sieve  # With the cutoff that follows from it.
    cdef Margin after

    def __init__(self, PieceMaker maker):
        self.box, self.maker = maker.box, maker
        self.point.exact = self.storage.numbers(self.box.width)
        self.point.rough = take_doubles(self.storage, self.box.width)
        self.point.machine = <int128 *>self.storage.take(self.box.width, sizeof(int128))
        self.point.rough[0] = self.point.exact[0] = 1
        self.sieve.point, self.sieve.width = self.point.rough, self.box.width

    cdef void clear(self) noexcept nogil:
        self.piece = NULL
        self.sieve.settled = NULL
        self.sieve.cutoff = self.sieve.near = -DBL_MAX

    cdef int offer(self, Piece *piece, Budget budget) except -1 nogil:
        """Take a piece that is better and fits, and return the Offer."""
        cdef double value = rough_value(piece.objective, &self.point, self.box.width)
        cdef double doubt = piece.error + self.piece.error if self.piece else 0
        if self.piece and (piece == self.piece or value < self.value - doubt):
            return NO_BETTER
        if not self.maker.fits(piece, &self.point, &self.sieve, budget):
            return UNFIT
        if self.piece and value <= self.value + doubt and not is_better(self, piece, budget):
            return NO_BETTER
        self.piece, self.value, doubt = piece, value, piece.error
        if self.box.program.whole_objective:  # The next solution is better by at least 1.
            value += 1
            doubt += rounding_error(fabs(value), 8)
        self.sieve.cutoff = value - doubt
        self.sieve.near = value + TIE_ERRORS * doubt + TIE_FLOOR
        self.sieve.settled = piece.home if piece.settles else NULL
        return TAKEN

    cdef bint meets(self, const num *bound, Budget budget) except -1 nogil:
        """`reaches`, for a bound in the tree. A tie that holds at every point is remembered."""
        cdef void **ties = <void **>self.piece.ties
        cdef int index
        for index in range(KNOWN_TIES):
            if published(&ties[index]) == <void *>bound:
                return True
        if not has_objective(self.piece, bound, self.box):
            return self.reaches(bound, budget)
        for index in range(KNOWN_TIES):
            if not published(&ties[index]) and publish_first(&ties[index], <void *>bound):
                break
        return True

    cdef bint reaches(self, const num *bound, Budget budget) except -1 nogil:
        """Whether nothing under a bound is better. That is a form followed by its denominator."""
        cdef Py_ssize_t mark = pool_mark()
        cdef bint whole = self.box.program.whole_objective
        cdef num denominator = self.piece.numbers[DENOMINATOR]
        cdef num objective = exact_objective(self.piece, &self.point, self.box.columns)
        cdef int order = compare_products(
            exact_value(bound, &self.point, self.box.width),
            denominator,
            add(objective, denominator) if whole else objective,
            bound[self.box.width],
        )
        spend(budget, 20 + 4 * self.box.width)
        settle_pool(mark, budget)
        return order + whole <= 0


cdef bint is_better(BestPiece best, const Piece *piece, Budget budget) except -1 nogil:
    cdef Py_ssize_t mark = pool_mark()
    cdef int order = compare_products(
        exact_objective(piece, &best.point, best.box.columns),
        best.piece.numbers[DENOMINATOR],
        exact_objective(best.piece, &best.point, best.box.columns),
        piece.numbers[DENOMINATOR],
    )
    settle_pool(mark, budget)
    return order > 0
