cdef struct SystemTerm:
    int unknown
    num coefficient  # Borrowed from the caller until the system is solved.


cdef struct Substitution:
    int equation
    int unknown


@cython.final
cdef class LinearSystem(Owner):
    cdef int size  # Unknowns are numbered below this, and there are at most so many equations.
    cdef int width  # How many right-hand sides are solved for together.
    cdef int equations
    cdef int *start  # Equation e has the terms from start[e] up to start[e + 1].
    cdef SystemTerm *terms
    cdef num *sides
    cdef num *denominator  # The least that serves all the values.
    cdef num *values  # `width` for each unknown.
    # While solving.
    cdef num *bottoms  # By unknown: the denominator that its values are over so far.
    cdef num *progress
    cdef Lifting lifting  # None until a block is large,
    cdef PivotOrder order  # like this.
    cdef int *use_start  # The same for the equations that each unknown is in.
    cdef int *uses
    cdef int *unsolved  # By equation: its unknowns that are left, or -1 once it is taken.
    cdef int *remaining  # By unknown: its equations that are left, or -1 once it is taken.
    cdef int *stack
    cdef Substitution *steps
    cdef int *solved
    cdef int solved_count
    cdef num *block
    cdef Py_ssize_t block_capacity
    cdef num **lines
    cdef int line_count
    cdef int block_columns

    cdef void clear(self) noexcept nogil
    cdef num *add_equation(self) except NULL nogil
    cdef bint solve(self, Budget budget) except -1 nogil
