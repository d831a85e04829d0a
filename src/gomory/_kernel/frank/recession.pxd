@cython.final
cdef class Recession(Owner):
    cdef bint *dropped  # By variable.
    cdef list rays  # Each has the variables that it let go, and its value at every variable.
    cdef CutSystem root  # Without the dropped bounds; None if the region was bounded already.

    cdef int lift(self, CutPoint point) except -1
