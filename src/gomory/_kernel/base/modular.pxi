# The slower parts of arithmetic modulo a determinant. See modular.pxd.


cdef num extended_gcd(num a, num b, num *x, num *y) except FAILED nogil:
    """The greatest common divisor of a, b >= 0, which is also a x + b y."""
    cdef num next_x = 0
    cdef num next_y = 1
    cdef num quotient
    x[0], y[0] = 1, 0
    while b:
        quotient = floor_div(a, b)
        a, b = b, add_times(a, -quotient, b)
        x[0], next_x = next_x, add_times(x[0], -quotient, next_x)
        y[0], next_y = next_y, add_times(y[0], -quotient, next_y)
    return a


cdef uint64_t random_bits(uint64_t *state) noexcept nogil:
    """SplitMix64, which gives the same stream on every machine."""
    state[0] += 0x9E3779B97F4A7C15ULL
    cdef uint64_t bits = (state[0] ^ (state[0] >> 30)) * 0xBF58476D1CE4E5B9ULL
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBULL
    return bits ^ (bits >> 31)


cdef num random_below(uint64_t *state, num bound) except FAILED nogil:
    """A number in [0, bound), uniform to within one part in 2^30."""
    cdef num shift = from_machine(<int64_t>1 << 60)
    cdef num value = 0
    cdef int64_t missing = bit_length(bound) + 30
    while missing > 0:
        value = mod(add(mul(value, shift), from_machine(random_bits(state) >> 4)), bound)
        missing -= 60
    return value
