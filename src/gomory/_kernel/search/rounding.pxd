@cython.final
cdef class Rounder:
    cdef Storage storage
    cdef Relaxation relaxation
    cdef double *x
    cdef double *activities

    cdef int round_root(self, Budget budget) except -1 nogil
