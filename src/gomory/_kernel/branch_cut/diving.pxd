cimport cython

from gomory._kernel.base.budget cimport Budget
from gomory._kernel.base.storage cimport Storage
from gomory._kernel.branch_cut.arbiter cimport Arbiter
from gomory._kernel.branch_cut.choice cimport History
from gomory._kernel.branch_cut.node_solver cimport NodeSolver
from gomory._kernel.presolve.subproblem cimport Subproblem
from gomory._kernel.sparse.dual_simplex cimport Snapshot


@cython.final
cdef class Diver:
    cdef Storage storage
    cdef NodeSolver solver
    cdef Subproblem problem
    cdef Arbiter arbiter
    cdef History history
    cdef Snapshot snapshot
    cdef double *x
    cdef int dives

    cdef bint round(self, Budget budget) except -1 nogil
    cdef bint dive(self, long long work, Budget budget) except -1 nogil
