# One cyclic factor of the group.
cdef struct Factor:
    int64_t order
    int64_t *steps  # By tableau column from 1: the residue of one unit of its distance.
    int64_t *form  # The residue to make up at b is form[0] + form[1] b_1 + ..., modulo the order.


@cython.final
cdef class Residues:
    cdef Storage storage
    cdef int count
    cdef Factor *factors  # Largest first; each order divides the one before.


cdef void *residues_of(Chamber chamber, Budget budget) except? NULL nogil


cdef inline int64_t modulo(int128 value, int64_t order) noexcept nogil:
    cdef int64_t remainder = (
        <int64_t>value % order if value == <int64_t>value else <int64_t>(value % order)
    )
    return remainder + order if remainder < 0 else remainder
