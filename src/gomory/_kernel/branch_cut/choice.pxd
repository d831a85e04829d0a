cdef struct Losses:
    double total  # Of the cost added for each unit moved.
    double count


@cython.final
cdef class History:
    cdef Storage storage
    cdef Losses *losses  # By the program's columns: down at 2 j, and up at 2 j + 1.
    cdef Losses overall

    cdef void learn(self, int column, int side, double distance, double loss) noexcept nogil
    cdef double loss_of(self, int column, int side) noexcept nogil


@cython.final
cdef class Chooser:
    cdef Storage storage
    cdef NodeSolver solver
    cdef Subproblem problem
    cdef History history
    cdef Ranked *order
    cdef Snapshot snapshot
    cdef int reliability  # Try both children of a column until it has been seen this often.
    cdef long long trial_work

    cdef bint choose(self, Split *split, Budget budget) except -1 nogil
