@cython.final
cdef class ScaledProgram(Owner):
    cdef Program program
    cdef Matrix matrix  # Its entries are in the program's order. Its limits are not set.
    cdef double *cost  # To be minimised.
    cdef int *shift  # By variable: the float is the program's value times 2^shift.
    cdef int objective_shift  # The same for the negative of the objective.
    cdef bint has_safe_entries  # All are in the safe range,
    cdef bint usable  # and so are the costs.
    cdef bint is_exact  # No coefficient of a row has been rounded.
    cdef char *may_be_implied  # By column: it is continuous, but its rows leave it a whole range.

    cdef int take_entries(self) except -1 nogil
    cdef int take_costs(self) except -1 nogil


cdef double outward(num bound, int shift, int side) except? -1 nogil


cdef inline bint stands_in(double bound) noexcept nogil:
    """Whether `outward` gave this for a bound that is missing, or is outside the safe range."""
    return bound != 0 and not is_in_safe_range(bound)
