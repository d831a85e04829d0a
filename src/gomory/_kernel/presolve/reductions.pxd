from gomory._kernel.base.budget cimport Budget
from gomory._kernel.presolve.ranges cimport Ranges
from gomory._kernel.presolve.subproblem cimport Subproblem
from gomory._kernel.sparse.matrix cimport Span


cdef bint presolve(Subproblem problem, double cutoff, int mechanisms, Budget budget) except -1 nogil
cdef double shrink_coefficients(
    Ranges ranges, Span span, int sign, double limit, double unit
) noexcept nogil
