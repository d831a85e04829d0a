cdef int fix_dominated_columns(Subproblem problem) except -1 nogil
