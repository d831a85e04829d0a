cimport cython
from libc.stdint cimport int64_t, uint8_t

from gomory._kernel.assistant cimport Assistant
from gomory._kernel.budget cimport Budget
from gomory._kernel.chamber cimport Chamber
from gomory._kernel.choice cimport Choice
from gomory._kernel.incumbent cimport Incumbent
from gomory._kernel.integers cimport num
from gomory._kernel.lattice cimport Directions
from gomory._kernel.matrix cimport Matrix
from gomory._kernel.relaxation cimport Relaxation
from gomory._kernel.root_cuts cimport CutPool
from gomory._kernel.rounding cimport Rounder
from gomory._kernel.tree cimport Tree


# The strategies.
cdef enum:
    COLUMNS  # Branch on columns, with cuts.
    DIRECTIONS  # Branch on the thin directions of a lattice.


@cython.final
cdef class Search:
    cdef Matrix matrix
    cdef Incumbent incumbent
    cdef Relaxation relaxation
    cdef Tree tree
    cdef Assistant assistant
    cdef CutPool pool
    cdef Rounder rounder
    cdef int mechanisms
    # Learnt across points.
    cdef Choice choice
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
    cdef int64_t chosen_at  # The budget's work when there came to be a choice, or -1.
    cdef int64_t spent[2]
    cdef int64_t diving_work
    cdef double step  # How far the next target lies below the ceiling.
    cdef int64_t last_round_work

    cdef int solve(
        self, Chamber chamber, bint inside, const num *b, const uint8_t *pinched, Budget budget
    ) except -1 nogil
