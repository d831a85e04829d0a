cimport cython

from gomory._kernel.budget cimport Budget
from gomory._kernel.relaxation cimport Relaxation
from gomory._kernel.storage cimport Storage


@cython.final
cdef class Rounder:
    cdef Storage storage
    cdef Relaxation relaxation
    cdef double *x
    cdef double *activities

    cdef int round_root(self, Budget budget) except -1 nogil
