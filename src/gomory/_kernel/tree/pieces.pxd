# A piece is a solution as a function of the point: whole columns are constant, and the others are
# forms over one denominator. Wherever its walls are not negative, it is feasible, exactly.
#
# An answer is a line of integers: the objective, the denominator, and then the columns.


cdef enum:
    KNOWN_TIES = 4


# Where a slope that is not zero belongs.
cdef struct Slope:
    int entry  # Of the answer.
    int term  # Of the point.


cdef struct Piece:
    Piece *next  # Another that was found with the same bound.
    Node *home  # Where it was found.
    bint lasting  # It lives as long as the tree, and not only for one point.
    bint settles  # Its objective is a bound on its home, so it is the best there wherever it fits.
    const num *ties[KNOWN_TIES]  # Other bounds that equal its objective everywhere, or NULL.
    Sheet *walls  # Each is scaled so that floats err by less than 1.
    double *objective  # As a rough form.
    double error  # The most that floats can err by in that.
    int slope_count
    int objective_slopes  # These come first.
    Slope *slopes
    num *numbers  # The answer's constants, and then the slopes.
    int length  # Of words that hold its answer at any point of the box.
    uint64_t *words  # The same numbers, in that many words each.


@cython.final
cdef class PieceMaker:
    cdef Storage storage
    cdef Box box
    cdef NodeLp lp
    cdef ExactBasis basis
    cdef num *wall
    cdef double *walls
    cdef int wall_count
    cdef num *line  # A piece's numbers, or an answer.
    cdef double *rough

    cdef bint derive(self, Budget budget) except -1 nogil
    cdef Piece *pack(self, Arena arena, Budget budget) except? NULL nogil
    cdef bint fits(
        self, const Piece *piece, const Coordinates *point, Sieve *sieve, Budget budget
    ) except -1 nogil
    cdef num *answer(self, const Piece *piece, const Coordinates *point) except NULL nogil


cdef bint has_objective(const Piece *piece, const num *bound, Box box) except -1 nogil
cdef num exact_objective(const Piece *piece, const Coordinates *point, int columns) except? -1 nogil
cdef void answer_in_words(
    const Piece *piece, const Coordinates *point, int columns, bint with_columns, uint64_t *words
) noexcept nogil
