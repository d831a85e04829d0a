@cython.final
cdef class BoundMaker:
    cdef Storage storage
    cdef Box box
    cdef NodeLp lp
    cdef SparseSystem system
    cdef double *estimate  # A form that is never below the latest bound, however floats round.
    cdef num *exact  # After `make_exact`: a form, followed by its denominator.
    cdef double *reduced
    cdef double *sizes  # By column: the sum of the sizes of the terms of its reduced cost.
    cdef num *exact_reduced

    cdef bint make_rough(self, bint ray, Budget budget) except -1 nogil
    cdef bint make_exact(self, bint ray, Budget budget) except -1 nogil
