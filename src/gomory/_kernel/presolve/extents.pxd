cdef bint has_open_ranges(Subproblem problem) noexcept nogil
cdef bint bound_columns(Subproblem problem, double cutoff, Budget budget) except -1 nogil
