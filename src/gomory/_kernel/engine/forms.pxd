@cython.final
cdef class Forms:
    cdef Program program
    cdef bint unbounded  # Its relaxation was, so `program` has lost its objective.
    cdef bint is_small  # It has an exact tableau.
    cdef bytes basis  # For a program that is not small: marks a dual feasible basis.
    # Each is None until it is wanted.
    cdef ScaledProgram scaled
    cdef IndexedProgram indexed
    cdef ExactTableau start  # Dual feasible and settled, at b = 0.

    cdef bint is_bounded(self, Budget budget) except -1
    cdef void forget_exact_forms(self)
    cdef ScaledProgram in_floats(self)
    cdef IndexedProgram with_zeros(self)
    cdef ExactTableau first_tableau(self, Budget budget)


cdef bint has_open_gain(Program program) noexcept nogil
