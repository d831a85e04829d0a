# Cuts in the model's own columns.
#
# Each non-basic variable is a column, a row's activity or an earlier cut's slack, and so a form
# `constant - coefficients . x` in integers. Putting those in for the t's of a cut, or of any row of
# the tableau, gives its form too. The division by D is exact.


@cython.final
cdef class CutForms(Owner):
    cdef CutSystem system
    cdef ExactTableau tableau  # Whose rows `express` takes.
    cdef num *slacks  # A form for each cut, by variable less `originals`.
    cdef num *origins  # By column, from 1: minus its t at x = 0. Before them stands a 1.
    cdef int count  # The columns of the tableau that are not the model's,
    cdef int *others  # and which they are.
    cdef num *rates  # For each of the model's columns, how each of those t's moves with it.
    cdef num *gathered

    cdef int express(self, const num *row, num *form, Budget budget) except -1 nogil
