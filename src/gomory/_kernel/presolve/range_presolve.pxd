# One presolve for a whole range of points.
#
# It keeps every solution of every point in the range, so it uses neither dominance nor any point's
# incumbent. The rows that vary lend it only their widest limits, and are then put back unchanged.


@cython.final
cdef class RangePresolve(Owner):
    cdef Subproblem base
    cdef Subproblem problem
    cdef Mechanisms mechanisms
    cdef bint is_valid  # The problem has been reduced for the present range.
    # By variable of the program: the widest limits so far, with room to spare where they vary.
    cdef double *range[2]
    cdef char *varies
    cdef bint is_empty
    cdef double cutoff  # It is finite if some column needed bounds. Dearer solutions are then lost.
    # What it has made of the problem.
    cdef double *limits  # A copy of the ranges, the bounds of the linear program, and the rows'.
    cdef int first_varying  # Those rows come last.
    cdef int *sources  # For each of them: the program's row,
    cdef double *taken  # what the columns that are left out add to it, and the error in that.

    cdef void widen(self) noexcept nogil
    cdef void expect(self, int row, double below, double above) noexcept nogil
    cdef bint reduce(self, double cutoff, Budget budget) except -1 nogil
    cdef bint move_to_point(self, Subproblem problem, Budget budget) except -1 nogil
