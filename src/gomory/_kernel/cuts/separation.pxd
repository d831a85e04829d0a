@cython.final
cdef class Separator(Owner):
    cdef Subproblem problem
    cdef Knapsack knapsack
    cdef Coverer coverer
    cdef PathCut path_cut
    cdef CandidatePool pool
    cdef Mechanisms mechanisms
    cdef int room  # In rows.
    cdef double *multipliers
    cdef Ranked *order
    cdef Yields yields
    cdef bint tries_all  # At the row in hand.
    cdef int way
    cdef int cancelled  # The column that the next row of a path is for.
    cdef list sketches  # None, or else it gets one for each cut in the pool.
    cdef Recipes recipes  # None, or else the same for those that can have one.
    cdef int round
    cdef int longest  # Of a cut from the tableau.
    cdef char *relaxed  # By column: its kind, with whole amounts taken for flows.
    cdef double *before  # By column: its value in the last round.
    cdef char *has_moved
    cdef char *was_fruitful  # By row of the model: it began a cut in the last round.

    cdef int keep_recipes(self) except -1
    cdef void start(self) noexcept nogil
    cdef void note_binding_cuts(self) noexcept nogil
    cdef int find_cuts(self, int patience, Budget budget) except -1 nogil
    cdef int add_cuts(self, int patience, Budget budget) except -1 nogil


cdef inline int cuts_in_a_round(Subproblem problem) noexcept nogil:
    return 50 + problem.ranges.rows // 2
