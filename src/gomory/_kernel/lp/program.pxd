cimport cython

from gomory._kernel.base.integers cimport num
from gomory._kernel.base.storage cimport Storage
from gomory._kernel.lp.exact_tableau cimport ExactTableau


@cython.final
cdef class Program:
    cdef Storage storage
    cdef readonly int rows
    cdef readonly int columns
    cdef num *objective
    cdef num *coefficients  # Row after row.
    cdef num *lower  # By variable, as in a tableau, with the activities' bounds for b = 0.
    cdef num *upper
    cdef bint *integer  # By variable. An activity is integer when all of its columns are.
    cdef readonly bint pure  # Every column is integer.
    cdef bint whole_objective  # Every column in the objective is integer.

    cdef Program without_objective(self)
    cdef ExactTableau slack_tableau(self)


cdef inline num *coefficients_of(Program program, int row) noexcept nogil:
    return program.coefficients + <Py_ssize_t>row * program.columns
