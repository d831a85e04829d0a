cimport cython

from gomory._kernel.base.integers cimport num
from gomory._kernel.base.storage cimport Storage
from gomory._kernel.lp.program cimport Program
from gomory._kernel.sparse.matrix cimport Matrix


@cython.final
cdef class ScaledProgram:
    cdef Storage storage
    cdef Program program
    cdef Matrix matrix  # Its entries are in the program's order. Its limits are not set.
    cdef int *column_entry  # For each entry by column: its place in the program.
    cdef double *cost  # To be minimised.
    cdef int *shift  # By variable: the float is the program's value times 2^shift.
    cdef int objective_shift  # The same for the negative of the objective.
    cdef bint usable  # Floats can hold all of its numbers and their products.
    cdef bint is_exact  # No coefficient of a row has been rounded.
    cdef char *follows  # By column: it is continuous, but its rows leave it a whole range.


cdef double outward(num bound, int shift, int side) except? -1 nogil
