cimport cython
from libc.stdint cimport int64_t, uint8_t

from gomory._kernel.base.budget cimport Budget
from gomory._kernel.base.integers cimport num
from gomory._kernel.base.machine cimport Margin, int128
from gomory._kernel.base.storage cimport Allowance, Storage
from gomory._kernel.groups.atlas cimport Atlas, Walker
from gomory._kernel.groups.cone_search cimport ConeSearch
from gomory._kernel.groups.lookup cimport Lookup
from gomory._kernel.groups.residue_search cimport ResidueSearch
from gomory._kernel.lp.incumbent cimport Incumbent
from gomory._kernel.lp.program cimport Program
from gomory._kernel.sweep.forms cimport Forms
from gomory._kernel.sweep.memo cimport Memo
from gomory._kernel.sweep.searches cimport Searches
from gomory._kernel.sweep.shift cimport Shift
from gomory._kernel.sweep.tree_route cimport TreeRoute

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
