# The strategies.
cdef enum:
    COLUMNS  # Branch on columns, with cuts.
    DIRECTIONS  # Branch on the thin directions of a lattice.


@cython.final
cdef class Search:
    cdef IndexedProgram indexed
    cdef Incumbent incumbent
    cdef Relaxation relaxation
    cdef SearchTree tree
    cdef ShareSearch share_search
    cdef CutPool pool
    cdef Rounder rounder
    cdef int mechanisms
    # Learnt across points.
    cdef MethodTally tally
    cdef int64_t cut_patience  # The work to spend on a point before trying cuts.
    # The state at one point.
    cdef Directions own_directions
    cdef void *directions  # NULL until there are any that could help.
    cdef int reductions  # Of the lattice, for this very point.
    cdef int64_t next_reduction  # The work at which another is due, or 0 before the first.
    cdef bint cuts_tried
    cdef bint open_ended  # Some integer column had no bound at the root.
    cdef int installed  # A Strategy, or -1.
    cdef int favourite
    cdef int strategy  # For the next round.
    cdef int64_t last_work  # The budget's work at which it pauses.
    cdef int64_t chosen_at  # The budget's work when there came to be a choice, or -1.
    cdef int64_t spent[2]
    cdef int64_t diving_work
    cdef double step  # How far the next target lies below the dual bound.
    cdef int64_t last_round_work

    cdef bint begin(self, Chamber chamber, Point point, Budget budget) except -1 nogil
    cdef bint run(self, Chamber chamber, bint inside, int64_t work, Budget budget) except -1 nogil
