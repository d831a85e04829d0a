@cython.final
cdef class BoundMaker:
    cdef Storage storage
    cdef Box box
    cdef NodeLp lp
    cdef FloatBound rough
    cdef double *estimate  # A form that is never below the latest bound, however floats round.
    cdef num *exact  # After `make_exact`: a form, followed by its denominator.
    cdef double *multipliers
    cdef double *ends[2]  # By column: its limits, or its extents where it has none.

    cdef bint make_rough(self, bint ray, Budget budget) except -1 nogil
    cdef bint make_exact(self, bint ray, Budget budget) except -1 nogil
