# Rows of residues. Row k has the entries from start[k] up to start[k + 1].
cdef struct ResidueRows:
    Py_ssize_t *start
    int *index
    uint64_t *value
    Py_ssize_t capacity


@cython.final
cdef class Lifting(Owner):
    cdef int size
    cdef int width
    cdef int rank  # The equations that are kept so far. Each has the unknown `pivots[k]`.
    cdef int *start  # Their exact entries.
    cdef int *index
    cdef num *entries
    cdef num *sides  # `width` for each. While lifting, what is still to be met.
    cdef int *uses  # By unknown: about how many equations are still to come that have it.
    cdef int *places  # By unknown: the row that pivots on it, or else itself plus the size.
    cdef uint64_t *marks  # A bit for the place of each that `work` may have.
    cdef int *pivots
    cdef int64_t row_bits  # No equation's entries add up to so many.
    cdef bint is_short  # They are all narrow, and add up to less than 2^60.
    cdef uint64_t *inverses  # Of the pivots.
    cdef ResidueRows lower  # Its indices are equations,
    cdef ResidueRows upper  # and these are unknowns.
    cdef uint64_t *work
    cdef double bits  # Of Hadamard's bound, with each equation's common factor taken out.
    cdef int steps  # That have been made,
    cdef int most_steps  # and that Cramer's rule asks for.
    cdef num *digits  # `most_steps` for each side of each unknown: its value in the prime's base,
    cdef num *powers  # and the powers that they go with. The one after is the modulus.
    cdef num *contents  # The least common multiple of those factors.
    cdef num *largest_top
    cdef num *foreseen  # A denominator that is known to serve them all, or 1.
    cdef num *denominator  # Of the unknowns that have been recovered.

    cdef int begin(self, int size, int width, int entries) except -1 nogil
    cdef void add_entry(self, int unknown, num coefficient) noexcept nogil
    cdef num *next_sides(self) noexcept nogil
    cdef int end_equation(self, int pivot, Budget budget) except -1 nogil
    cdef int lift(self, Budget budget) except -1 nogil
    cdef num recover(self, int unknown, num *tops, Budget budget) except FAILED nogil
