@cython.final
cdef class Searches:
    cdef Forms forms
    cdef Incumbent incumbent
    cdef int mechanisms
    cdef Search dense  # Each is None until it is wanted.
    cdef BranchAndCut sparse
    cdef LightSearch light
    cdef bint may_be_light
    cdef bint light_failed  # The last time that it was tried.
    cdef double light_credit  # The work that the light search has saved, plus a share of the rest.
    cdef double light_wins
    cdef double samples  # Points that the others have searched although it might have,
    cdef double usual_work  # and what they took of late.
    cdef Chamber root  # Where the dense search starts in a program that has no atlas.
    cdef Board board
    cdef Survey survey  # Of the points, or None.
    cdef int hard_points  # That have needed a root of branch and cut, up to a few.
    cdef int64_t head_start  # The dense search's work before the other joins in.
    cdef double sparse_share  # Of the work from then on.

    cdef Search dense_search(self)
    cdef void ask_for_help(self, Board board) noexcept
    cdef bint needs_chamber(self, const uint8_t *pinched) noexcept nogil
    cdef int solve(
        self, void *chamber, bint inside, const num *b, const uint8_t *pinched, Budget budget
    ) except -1 nogil
    cdef int solve_in_full(
        self, void *chamber, bint inside, const num *b, const uint8_t *pinched, Budget budget
    ) except -1 nogil
