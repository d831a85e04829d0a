# Integers of any size that cost little more than int64 while they are small.
#
# A `num` is one int64. Below 2^62 in size it is narrow, and is its own value. Otherwise it is
# wide: a handle on a gmpy2 integer. Each operation checks its int64 result and redoes the step in
# gmpy2 if that does not fit, so an algorithm is written once and only large entries pay.
#
# A handle has the sign of its value and lies beyond every narrow number. So `-a`, `llabs(a)`,
# `a < 0`, `a == 0` and `a == 1` mean what they say. Everything else goes through this module.
#
# Ownership. A slot from `Storage.numbers` owns what `store` puts there. A local variable borrows:
# wide results, and values that `store` replaces, live in the thread's pool until
# `pool_release(mark)` drops those added since `mark = pool_mark()`. Release once in each turn of a
# long loop and before returning to Python, and keep in slots whatever must outlive that.

ctypedef int64_t num


cdef extern from *:
    """
    #define GOMORY_WIDE ((int64_t)1 << 62)
    """
    const int64_t WIDE "GOMORY_WIDE"
    const int64_t NO_BOUND "INT64_MAX"  # With its negative: for store and compare, not arithmetic.
    const int64_t FAILED "INT64_MIN"  # Returned with a Python exception.


cdef enum Operation:
    ADD
    MULTIPLY
    FLOOR_DIVIDE
    MODULO
    GCD


# Division by a fixed positive number that is known to leave no remainder, done by multiplying.
cdef struct Divisor:
    num value
    uint64_t inverse  # Of the odd part, modulo 2^64.
    int shift


cdef int64_t narrow_limit  # WIDE, unless a test has forced wide numbers.

cdef Py_ssize_t pool_mark() noexcept nogil
cdef void pool_release(Py_ssize_t mark) noexcept nogil

cdef num from_python(object value) except FAILED
cdef object to_python(num a)
cdef num wide_from(int128 value) except FAILED nogil
cdef num wide_operation(Operation operation, num a, num b) except FAILED nogil
cdef int wide_compare_products(num a, num b, num c, num d) except -2 nogil
cdef double wide_quotient(num a, num b) except? -1 nogil
cdef int wide_store(num *slot, num value) except -1 nogil

cdef int64_t wide_machine_value(num a) except FAILED nogil
cdef int64_t bit_length(num a) except -1 nogil
cdef Divisor make_divisor(num value) noexcept nogil
cdef int copy_numbers(num *target, const num *source, Py_ssize_t count) except -1 nogil
cdef void drop_numbers(num *slots, Py_ssize_t count) noexcept
cdef int64_t eliminate(
    num *row, num pivot, num factor, const num *other, const Divisor *divisor, Py_ssize_t count
) except -1 nogil


cdef inline bint is_narrow(num a) noexcept nogil:
    return <uint64_t>a + <uint64_t>(WIDE - 1) < <uint64_t>NO_BOUND


cdef inline bint is_finite(num a) noexcept nogil:
    return a != NO_BOUND and a != -NO_BOUND


cdef inline bint is_handle(num a) noexcept nogil:
    return not is_narrow(a) and is_finite(a)


cdef inline bint stays_narrow(int64_t value) noexcept nogil:
    return -narrow_limit < value < narrow_limit


cdef inline num from_machine(int128 value) except FAILED nogil:
    """The num for any C integer."""
    return <num>value if -narrow_limit < value < narrow_limit else wide_from(value)


cdef inline int64_t machine_value(num a) except FAILED nogil:
    """The value as a C integer if it is below 2^62 in size, or else NO_BOUND with its sign."""
    return wide_machine_value(a) if is_handle(a) else a


cdef inline int store(num *slot, num value) except -1 nogil:
    if is_handle(slot[0]) or is_handle(value):
        return wide_store(slot, value)
    slot[0] = value
    return 0


cdef inline num add(num a, num b) except FAILED nogil:
    cdef int64_t total
    if is_narrow(a) and is_narrow(b) and not add_overflows(a, b, &total) and stays_narrow(total):
        return total
    return wide_operation(ADD, a, b)


cdef inline num sub(num a, num b) except FAILED nogil:
    return add(a, -b)


cdef inline num mul(num a, num b) except FAILED nogil:
    cdef int64_t product
    # A handle times anything but 0 overflows or is not narrow.
    if not mul_overflows(a, b, &product) and stays_narrow(product):
        return product
    return wide_operation(MULTIPLY, a, b)


cdef inline num floor_div(num a, num b) except FAILED nogil:
    """The floor of a / b, for b > 0."""
    if b == 1:
        return a
    if is_narrow(a) and is_narrow(b):
        return a // b - (a % b < 0)
    return wide_operation(FLOOR_DIVIDE, a, b)


cdef inline num ceil_div(num a, num b) except FAILED nogil:
    return -floor_div(-a, b)


cdef inline num mod(num a, num b) except FAILED nogil:
    """The remainder in [0, b), for b > 0."""
    cdef int64_t remainder
    if is_narrow(a) and is_narrow(b):
        remainder = a % b
        return remainder + b if remainder < 0 else remainder
    return wide_operation(MODULO, a, b)


cdef inline num gcd(num a, num b) except FAILED nogil:
    if not (is_narrow(a) and is_narrow(b)):
        return wide_operation(GCD, a, b)
    while b:
        a, b = b, a % b
    return -a if a < 0 else a


cdef inline int compare_products(num a, num b, num c, num d) except -2 nogil:
    """The sign of a * b - c * d."""
    cdef int128 difference
    if is_narrow(a) and is_narrow(b) and is_narrow(c) and is_narrow(d):
        difference = <int128>a * b - <int128>c * d
        return (difference > 0) - (difference < 0)
    return wide_compare_products(a, b, c, d)


cdef inline int compare(num a, num b) except -2 nogil:
    """The sign of a - b. Either may be NO_BOUND or its negative."""
    if (is_handle(a) or is_handle(b)) and is_finite(a) and is_finite(b):
        return wide_compare_products(a, 1, b, 1)
    return (a > b) - (a < b)


cdef inline double approximate(num a, num b) except? -1 nogil:
    """About a / b, for b > 0. It may guide a search, and never decides an answer."""
    return <double>a / <double>b if is_narrow(a) and is_narrow(b) else wide_quotient(a, b)
