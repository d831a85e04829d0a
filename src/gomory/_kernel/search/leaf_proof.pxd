cimport cython

from gomory._kernel.base.budget cimport Budget
from gomory._kernel.base.integers cimport num
from gomory._kernel.base.storage cimport Storage
from gomory._kernel.lp.incumbent cimport Incumbent
from gomory._kernel.lp.indexed_program cimport IndexedProgram
from gomory._kernel.lp.program cimport Program
from gomory._kernel.lp.sparse_system cimport SparseSystem
from gomory._kernel.search.light_box cimport Light


@cython.final
cdef class LeafProver:
    cdef Storage storage
    cdef IndexedProgram indexed
    cdef Program program
    cdef Incumbent incumbent
    cdef SparseSystem system
    cdef num *line  # By column: a solution, or reduced costs.

    cdef int take_solutions(self, const Light *light, Budget budget) except -1 nogil
    cdef bint closes_all(self, const Light *light, Budget budget) except -1 nogil
