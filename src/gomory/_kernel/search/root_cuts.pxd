@cython.final
cdef class CutPool:
    cdef Storage storage
    cdef Relaxation relaxation
    cdef Cut *cuts
    cdef double *depths  # How far each new cut is from the root's solution.
    cdef int count
    cdef int capacity
    cdef int128 *sums

    cdef bint strengthen(self, Budget budget) except -1 nogil
