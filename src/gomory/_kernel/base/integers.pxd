# Integers of any size that cost little more than int64 while they are small.
#
# A `num` is one int64. Below 2^62 in size it is narrow, and is its own value. Otherwise it is
# wide: a handle on a block of limbs (wide.h). Each operation checks its int64 result and redoes the
# step in limbs if that does not fit, so an algorithm is written once and only large entries pay.
#
# A handle has the sign of its value and lies beyond every narrow number. So `-a`, `llabs(a)`,
# `a < 0`, `a == 0` and `a == 1` mean what they say. Everything else goes through this module.
#
# Ownership. A slot from `Storage.numbers` owns what `store` puts there. A local variable borrows:
# wide results, and values that `store` replaces, live in the thread's pool until
# `pool_release(mark)` drops those added since `mark = pool_mark()`. Release once in each turn of a
# long loop and before returning to Python, as `with WideResults()` does, and keep in slots whatever
# must outlive that.

ctypedef int64_t num


cdef extern from "base/wide.h":
    const int64_t WIDE "WIDE_LIMIT"
    const int64_t NO_BOUND "INT64_MAX"  # With its negative: for store and compare, not arithmetic.
    const int64_t FAILED "INT64_MIN"  # Returned with a Python exception.


# Division by a fixed positive number that is known to leave no remainder, done by multiplying.
cdef struct Divisor:
    num value
    uint64_t inverse  # Of the odd part, modulo 2^64.
    int shift


@cython.final
cdef class WideResults:
    cdef Py_ssize_t mark


cdef int64_t narrow_limit  # WIDE, unless a test has forced wide numbers.

cdef Py_ssize_t pool_mark() noexcept nogil
cdef int64_t pool_release(Py_ssize_t mark) noexcept nogil

cdef num from_python(object value) except FAILED
cdef object to_python(num a)
cdef list to_list(const num *numbers, Py_ssize_t count)
cdef int store_list(num *slots, object values) except -1
cdef num from_words(const uint64_t *words, int length) except FAILED nogil
cdef void write_words(uint64_t *words, int length, num value) noexcept nogil
cdef num wide_dot(
    num start, const num *left, const num *right, const int *index, int count
) except FAILED nogil
cdef num wide_floor(num a, num b, num *remainder) except FAILED nogil
cdef num wide_mod(num a, num b) except FAILED nogil
cdef num wide_common_divisor(num a, num b) except FAILED nogil
cdef int wide_order(num a, num b) noexcept nogil
cdef int wide_store(num *slot, num value) except -1 nogil
cdef double scaled_quotient(num top, num bottom, int shift) noexcept nogil
cdef int64_t bit_length(num a) noexcept nogil
cdef num power_of_two(int exponent) except FAILED nogil
cdef Divisor make_divisor(num value) noexcept nogil
cdef int copy_numbers(num *target, const num *source, Py_ssize_t count) except -1 nogil
cdef int clear_numbers(num *slots, Py_ssize_t count) except -1 nogil
cdef int64_t eliminate(
    num *row, num pivot, num factor, const num *other, const Divisor *divisor, Py_ssize_t count
) except -1 nogil


cdef inline bint is_narrow(num a) noexcept nogil:
    return <uint64_t>a + <uint64_t>(WIDE - 1) < <uint64_t>NO_BOUND


cdef inline int words_for(int64_t bits) noexcept nogil:
    """The length for numbers of this many bits. One word holds only narrow numbers."""
    return (bits + 1) // 64 + 1


cdef inline bint is_finite(num a) noexcept nogil:
    return a != NO_BOUND and a != -NO_BOUND


cdef inline object limit_or_none(num a):
    return to_python(a) if is_finite(a) else None


cdef inline bint is_handle(num a) noexcept nogil:
    return not is_narrow(a) and is_finite(a)


cdef inline bint stays_narrow(int64_t value) noexcept nogil:
    return -narrow_limit < value < narrow_limit


cdef inline num from_machine(int128 value) except FAILED nogil:
    """The num for any C integer."""
    cdef int128 words = value
    return <num>value if -narrow_limit < value < narrow_limit else from_words(<uint64_t *>&words, 2)


cdef inline int64_t machine_value(num a) noexcept nogil:
    """The value as a C integer if it is below 2^62 in size, or else NO_BOUND with its sign."""
    cdef int64_t value = a
    if is_handle(a) and bit_length(a) <= 62:  # Only where a test has forced wide numbers.
        write_words(<uint64_t *>&value, 1, a)
    elif is_handle(a):
        value = NO_BOUND if a > 0 else -NO_BOUND
    return value


cdef inline int store(num *slot, num value) except -1 nogil:
    if is_handle(slot[0]) or is_handle(value):
        return wide_store(slot, value)
    slot[0] = value
    return 0


cdef inline num add(num a, num b) except FAILED nogil:
    cdef int64_t total, one = 1
    if is_narrow(a) and is_narrow(b) and not add_overflows(a, b, &total) and stays_narrow(total):
        return total
    return wide_dot(a, &b, &one, NULL, 1)


cdef inline num sub(num a, num b) except FAILED nogil:
    return add(a, -b)


cdef inline num mul(num a, num b) except FAILED nogil:
    cdef int64_t product
    # A handle times anything but 0 overflows or is not narrow.
    if not mul_overflows(a, b, &product) and stays_narrow(product):
        return product
    return a if b == 1 else wide_dot(0, &a, &b, NULL, 1)


cdef inline num add_times(num total, num a, num b) except FAILED nogil:
    """total + a * b."""
    cdef int64_t value
    if is_narrow(total) and not mul_overflows(a, b, &value) and is_narrow(value):
        if stays_narrow(total + value):
            return total + value
    return wide_dot(total, &a, &b, NULL, 1)


cdef inline num sparse_dot(
    const num *values, const int *index, int count, const num *x
) except FAILED nogil:
    """The sum of values[k] * x[index[k]], or of values[k] * x[k] if `index` is NULL."""
    cdef int128 total = 0
    cdef num other
    cdef int k
    for k in range(count):
        other = x[index[k] if index else k]
        total += <int128>values[k] * other  # Below 2^126 in size, as is the total so far.
        if not (is_narrow(values[k]) & is_narrow(other) & (<uint64_t>((total >> 125) + 1) < 2)):
            return wide_dot(0, values, x, index, count)
    return from_machine(total)


cdef inline num floor_div(num a, num b) except FAILED nogil:
    """The floor of a / b, for b > 0."""
    cdef num remainder
    if b == 1:
        return a
    if is_narrow(a) and is_narrow(b):
        return a // b - (a % b < 0)
    return wide_floor(a, b, &remainder)


cdef inline num ceil_div(num a, num b) except FAILED nogil:
    return -floor_div(-a, b)


cdef inline num mod(num a, num b) except FAILED nogil:
    """The remainder in [0, b), for b > 0."""
    cdef int64_t remainder
    if is_narrow(a) and is_narrow(b):
        remainder = a % b
        return remainder + b if remainder < 0 else remainder
    return wide_mod(a, b)


cdef inline num gcd(num a, num b) except FAILED nogil:
    if not (is_narrow(a) and is_narrow(b)):
        return wide_common_divisor(a, b)
    while b:
        a, b = b, a % b
    return -a if a < 0 else a


cdef inline int compare_products(num a, num b, num c, num d) except -2 nogil:
    """The sign of a * b - c * d."""
    cdef int128 difference
    cdef num[4] factors
    if is_narrow(a) and is_narrow(b) and is_narrow(c) and is_narrow(d):
        difference = <int128>a * b - <int128>c * d
    else:
        factors = [a, -c, b, d]
        difference = wide_dot(0, factors, factors + 2, NULL, 2)
    return (difference > 0) - (difference < 0)


cdef inline int compare(num a, num b) noexcept nogil:
    """The sign of a - b. Either may be NO_BOUND or its negative."""
    if (is_handle(a) or is_handle(b)) and is_finite(a) and is_finite(b):
        return wide_order(a, b)
    return (a > b) - (a < b)


cdef inline double approximate(num a, num b) noexcept nogil:
    """a / b for b > 0, within three roundings unless it is out of the floats' range."""
    return <double>a / <double>b if is_narrow(a) and is_narrow(b) else scaled_quotient(a, b, 0)


cdef inline double shifted(num value, int shift) noexcept nogil:
    """2^shift times the value, rounded once."""
    if is_narrow(value) and -62 < shift < 62:
        return <double>value * (<int64_t>1 << shift) if shift >= 0 else (
            <double>value / (<int64_t>1 << -shift)
        )
    return scaled_quotient(value, 1, shift)
