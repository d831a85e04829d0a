# Arithmetic modulo a determinant. Products go through 128 bits, so that a modulus of up to 62 bits
# never leaves the machine's integers.

cdef num extended_gcd(num a, num b, num *x, num *y) except FAILED nogil
cdef num random_below(uint64_t *state, num bound) except FAILED nogil


cdef inline num divide_sum(
    num start, const num *left, const num *right, int count, num divisor, num *remainder
) except FAILED nogil:
    """The floor of (start + left . right) / divisor, for divisor > 0, and what remains."""
    cdef int128 total = start
    cdef int128 quotient
    cdef int64_t rest
    cdef bint fits = is_narrow(start) and is_narrow(divisor)
    cdef int j = 0
    while fits and j < count:
        total += <int128>left[j] * right[j]  # Below 2^126 in size, as is the total so far.
        fits = is_narrow(left[j]) & is_narrow(right[j]) & (<uint64_t>((total >> 125) + 1) < 2)
        j += 1
    if not fits:
        return wide_floor(wide_dot(start, left, right, NULL, count), divisor, remainder)
    if divisor == 1:
        quotient = total
    elif <int64_t>total == total:
        quotient = <int64_t>total // divisor
    else:
        quotient = total // divisor
    rest = <int64_t>(total - quotient * divisor)
    remainder[0] = from_machine(rest + divisor if rest < 0 else rest)
    return from_machine(quotient - (rest < 0))


cdef inline num combine_mod(num a, num x, num b, num y, num modulus) except FAILED nogil:
    """a x + b y, modulo `modulus`."""
    cdef int128 total
    cdef int64_t rest
    if not (is_narrow(a) & is_narrow(x) & is_narrow(b) & is_narrow(y) & is_narrow(modulus)):
        return mod(add(mul(a, x), mul(b, y)), modulus)
    total = <int128>a * x + <int128>b * y
    rest = <int64_t>total % modulus if <int64_t>total == total else <int64_t>(total % modulus)
    return from_machine(rest + modulus if rest < 0 else rest)
