cdef inline int64_t modulo(int128 value, int64_t order) noexcept nogil:
    cdef int64_t remainder = (
        <int64_t>value % order if value == <int64_t>value else <int64_t>(value % order)
    )
    return remainder + order if remainder < 0 else remainder
