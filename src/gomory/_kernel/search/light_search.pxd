@cython.final
cdef class LightSearch:
    cdef Margin before
    cdef Storage storage
    cdef Program program
    cdef Incumbent incumbent
    cdef Light light
    cdef LightBox box
    cdef LeafProver prover  # None for a pure program.
    cdef Flips flips  # None unless the program suits them.
    cdef double flip_credit  # They are tried while this is not negative.
    cdef int64_t flip_work  # What they may still take at this point.
    cdef num *x
    cdef double *known  # The line of a known optimum. NULL until there is one.
    # Roots that are kept to start from, and then the last one: a bound as a function of b.
    cdef double *kept
    cdef int64_t *ages  # Their pivots.
    cdef double *planes  # By row and then the constant, for each root.
    cdef int kept_count
    cdef int kept_room
    cdef double gap  # Of late, between the relaxation and the optimum.
    cdef Margin after

    cdef bint solve(self, Point point, int64_t work, Budget budget) except -1 nogil
