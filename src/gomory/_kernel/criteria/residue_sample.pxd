cimport cython
from libc.stdint cimport int64_t, uint64_t

from gomory._kernel.base.budget cimport Budget
from gomory._kernel.base.integers cimport num
from gomory._kernel.base.storage cimport Storage
from gomory._kernel.frank.chain cimport Pass
from gomory._kernel.frank.cut_group cimport Group
from gomory._kernel.frank.cut_log cimport CutLog


cdef enum Verdict:
    NON_NEGATIVE
    NEGATIVE
    IMPOSSIBLE  # The residue fails a test of divisibility.


@cython.final
cdef class ResidueSample:
    cdef Storage storage
    cdef Group group
    cdef Pass work
    cdef int64_t count
    cdef bint complete  # It has each of the D residues once.
    cdef int64_t capacity
    cdef num *digits  # For each residue, its entries in the group's leading columns.

    cdef int take(self, Group group, int64_t most, uint64_t seed, Budget budget) except -1 nogil
    cdef int select(self, int64_t index) except -1 nogil
    cdef int judge(self, int64_t index, CutLog log, int64_t cuts, Budget budget) except -1 nogil
