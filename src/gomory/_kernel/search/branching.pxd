# The children are variable <= floor and variable >= floor + 1.
cdef struct Branch:
    int variable  # -1 if every integer column is whole.
    int side  # Of the bound that the next child gains: 1 for the upper child.
    num floor
    double fraction  # The value less its floor, or 0 if nothing is to be learnt from the child.
    double objective  # Before branching.


@cython.final
cdef class Brancher(Owner):
    cdef Domain domain
    cdef Pseudocosts pseudocosts
    cdef FloatTableau probe
    cdef const int *order  # If not NULL, further candidates, which come first: thinnest first.
    cdef int order_length
    cdef bint strictly  # Take the first that is fractional: a later one might go on for ever.
    cdef int reliability  # Try both children of a column until it has been seen this often.

    cdef int choose(
        self, Branch *branch, const FloatTableau *tableau, double cutoff, Budget budget
    ) except -1 nogil
    cdef int choose_exactly(self, Branch *branch, ExactTableau tableau) except -1 nogil
    cdef void learn(self, const Branch *branch, double objective) noexcept nogil
