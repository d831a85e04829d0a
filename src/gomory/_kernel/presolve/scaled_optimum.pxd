@cython.final
cdef class ScaledOptimum:
    cdef KnownOptimum exact
    cdef ScaledProgram scaled
    cdef list x  # By column of the program.
    cdef object cost

    cdef bint is_within(
        self, Ranges ranges, const int *origin, const double *held, int rows
    ) except -1 nogil
    cdef bint keeps(self, Span cut, double limit, const int *origin) except -1 nogil
    cdef bint costs_at_most(self, double cutoff) except -1 nogil
    cdef bint costs_at_least(self, double bound) except -1 nogil
    cdef int exchange(self, int column, object value, str step) except -1
