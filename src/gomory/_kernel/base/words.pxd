# Integers as a fixed number of 64-bit words, lowest first, in two's complement.
#
# Long answers are computed and kept in this form, which needs no allocation.
# Arithmetic is modulo 2^(64 length), so the caller chooses a length that holds the result.

cdef object read_words(const uint64_t *words, int length)


cdef inline uint64_t sign_word(uint64_t top) noexcept nogil:
    return <uint64_t>(<int64_t>top >> 63)


cdef inline bint is_one_word(const uint64_t *words, int length) noexcept nogil:
    """Whether the number is narrow, and so equal to its first word."""
    cdef int index
    for index in range(1, length):
        if words[index] != sign_word(words[0]):
            return False
    return is_narrow(<int64_t>words[0])


cdef inline void add_product(
    uint64_t *total, const uint64_t *words, int128 factor, int length
) noexcept nogil:
    """total += words * factor, for a factor below 2^126 in size."""
    cdef int64_t low = <int64_t>factor
    add_multiple(total, words, low, length)
    if factor != low:
        add_multiple(total + 1, words, <int64_t>((factor - low) >> 64), length - 1)


cdef inline void add_multiple(
    uint64_t *total, const uint64_t *words, int64_t factor, int length
) noexcept nogil:
    cdef uint64_t flip = sign_word(factor)
    cdef uint64_t size = (<uint64_t>factor ^ flip) - flip
    cdef uint128 carry = size & flip  # -words is ~words + 1.
    cdef int index
    for index in range(length):
        carry += <uint128>(words[index] ^ flip) * size + total[index]
        total[index] = <uint64_t>carry
        carry >>= 64
