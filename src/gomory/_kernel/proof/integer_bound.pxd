# A solution is wanted only if its coarse objective reaches numerator / denominator, or exceeds
# it if `strict`. Both are below 2^62 in size.
cdef struct Threshold:
    int64_t numerator
    int64_t denominator
    bint strict


@cython.final
cdef class IntegerBound(Owner):
    cdef Domain domain
    cdef int capacity
    # The identity: scale * objective = sum of multipliers[i] * activity of rows[i] + reduced . x.
    cdef int64_t scale
    cdef int count
    cdef int *rows
    cdef int64_t *multipliers
    cdef int64_t *reduced
    cdef int64_t slop  # The sum of |multiplier| over rows whose coefficients are rounded.
    cdef int128 bound  # The most that the right side can be.
    cdef double *guesses
    cdef int64_t *weights
    cdef int64_t **terms

    cdef int reserve(self, int rows) except -1 nogil
    cdef bint round_multipliers(
        self, const FloatTableau *tableau, bint objective, bint signed_only
    ) noexcept nogil
    cdef bint find_bound(
        self, const FloatTableau *tableau, bint objective, Budget budget
    ) except -1 nogil
    cdef int128 margin(self, const Threshold *threshold) noexcept nogil
    cdef int fix_columns(self, int128 margin, bint narrowing) except -1 nogil
