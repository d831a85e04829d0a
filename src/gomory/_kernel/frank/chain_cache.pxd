@cython.final
cdef class PhiCache:
    cdef Chain chain
    cdef Storage storage
    cdef num *entries  # For each slot: 1 + its residue or 0, whether it is possible, and t.
    cdef int width
    cdef int64_t slots  # 0 or a power of two.
    cdef int64_t wide_size
    cdef readonly int64_t memory
    cdef readonly int64_t count
    cdef readonly int64_t hits
    cdef readonly int64_t misses

    cdef bint look_up(self, Pass work, Budget budget) except -1 nogil
    cdef int64_t size(self) noexcept nogil
