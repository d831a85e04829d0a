cimport cython
from libc.stdint cimport int64_t

from gomory._kernel.base cimport Owner, num


# Some points' numbers, exactly, with a line for each point. Cell k is tops[k] / bottoms[k].
# A missing bound has the bottom 0, and the top 1 or -1.
@cython.final
cdef class Cells(Owner):
    cdef readonly Py_ssize_t count
    cdef readonly int width
    cdef readonly tuple names  # Of its columns, if the points came with names.
    cdef int64_t *codes  # By column: what it sets. See `Codes` in variations.py.
    cdef num *tops
    cdef num *bottoms
    cdef list surveyed  # None until it is asked for.


cdef int split_number(object number, num *top, num *bottom) except -1
cdef object exact_number(num top, num bottom)
