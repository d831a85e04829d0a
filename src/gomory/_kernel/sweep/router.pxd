# The routes.
cdef enum:
    BY_CHAMBER
    BY_TABLE
    BY_REUSE
    BY_RESIDUES
    BY_TREE
    BY_BRANCHING
    ROUTES


cdef struct Record:
    double hits
    double tries


@cython.final
cdef class Router:
    cdef Margin before
    cdef Storage storage
    cdef Program program
    cdef Forms forms
    cdef Allowance allowance
    cdef Atlas atlas  # None unless the program is small.
    cdef int mechanisms
    cdef Walker walker
    cdef Lookup lookup
    cdef Memo memo
    cdef ResidueSearch residue_search
    cdef ConeSearch cone_search
    cdef Searches searches
    cdef TreeRoute tree_route  # None for a program that has no use for one.
    cdef Shift shift  # None until a right-hand side is huge.
    cdef bint is_shifted
    cdef Incumbent incumbent
    cdef num *b  # The point to answer.
    cdef int128 *aside  # The values of its SET_ASIDE rows. NULL unless the tree goes first.
    cdef bint has_aside
    cdef int64_t size  # Its largest entry in size, or at least WIDE if it is wide or pinched.
    cdef int64_t *table_x
    cdef int64_t table_objective
    cdef Record table_record
    cdef Record residue_record
    cdef Record cone_record
    cdef double foresight  # How many times a loss so far is still to come, from 1.
    cdef double scan_credit  # The work that residue search has saved, plus a share of the rest.
    cdef double cone_credit  # The same for cone search.
    cdef double past_cone  # Of late, the share of the points that it has left open,
    cdef double later_work  # and the work on each of those.
    cdef double branching_work  # Of late, at one point.
    cdef double gap  # Of late, between the relaxation and the optimum.
    cdef Margin after

    cdef int locate(self, const uint8_t *pinched, Budget budget) except -1 nogil
    cdef int answer(self, const uint8_t *pinched, double seconds, Budget budget) except -1 nogil
