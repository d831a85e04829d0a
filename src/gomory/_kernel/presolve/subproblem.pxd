# A relaxation of the program at one point, less the columns that are fixed and the rows that cannot
# bind. Every solution that is still wanted, or one as good, lies in it. Its rows are the model's
# and then cuts. Nothing is ever read back from it but values and bounds of the integer columns.

cimport cython

from gomory._kernel.base.storage cimport Storage
from gomory._kernel.presolve.ranges cimport Ranges
from gomory._kernel.sparse.dual_simplex cimport DualSimplex
from gomory._kernel.sparse.matrix cimport Matrix
from gomory._kernel.sparse.safe_bound cimport SafeBound
from gomory._kernel.sparse.scaled_program cimport ScaledProgram


@cython.final
cdef class Subproblem:
    cdef Storage storage
    cdef ScaledProgram scaled
    cdef Matrix model  # All the program's rows, with their limits at the point.
    cdef Matrix matrix
    cdef DualSimplex lp  # It follows the ranges of whole columns, and keeps the root's of others.
    cdef SafeBound safe
    cdef Ranges ranges  # Its `rows` are the model's.
    cdef int *origin  # By column: the program's.
    cdef double *held  # By the program's columns: the value of one that is left out.
    cdef double offset  # No more than those cost.
    cdef int *wholes  # The columns that are integer.
    cdef int whole_count
    cdef int *locks  # For column j, how many rows may object to a fall (at 2 j) or a rise.
    cdef int *spare_index  # Room for one row, and twice that in values.
    cdef double *spare_value

    cdef int load(self, Subproblem source) except -1 nogil
    cdef void survey(self) noexcept nogil
    cdef void follow_ranges(self) noexcept nogil
    cdef double safe_least(self) noexcept nogil
    cdef bint restrict_cost(self, double cutoff) except -1 nogil
