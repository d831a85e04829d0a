# The group of a tableau's D cuts, held as a Hermite form of its rows modulo D.
#
# For an order of the columns, each basis cut starts in a later column than the one before, with an
# entry that divides D. Its `order` is D over that entry, and the orders multiply to D. Every cut is
# one sum of multiples of the basis cuts, each multiple below its order. The last basis cut is the
# lexicographically least of all that are not zero.
#
# Dually, the residues are the vectors with an entry below `orders[i]` in each column `leading[i]`.


@cython.final
cdef class Group(Owner):
    cdef int columns
    cdef int multipliers  # Entries after a cut's own that say which rows it came from.
    cdef int width
    cdef int64_t capacity
    cdef int rank
    cdef num *modulus
    cdef num *generators
    cdef num *basis
    cdef num *orders
    cdef num *current  # The cut that `advance` has reached.
    cdef int *leading
    cdef int *waiting  # Columns that the form has not reached.
    cdef int64_t *digits

    cdef int build(self, CutSystem system, bint frank_order, Budget budget) except -1 nogil
    cdef bint advance(self) except -1 nogil
    cdef int draw(self, uint64_t *state) except -1 nogil
    cdef bint offer(self, int64_t offered, int64_t most, uint64_t *state) except -1 nogil
    cdef num residue(self, const num *vector, num *parts) except FAILED nogil
    cdef num index_of(self, const num *parts) except FAILED nogil
