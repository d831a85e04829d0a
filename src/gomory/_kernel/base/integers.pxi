# The way to wide numbers and to Python's, and the row operation of a pivot. See integers.pxd.


cdef extern from "base/wide.h" nogil:
    int64_t wide_from_size
    Py_ssize_t wide_pool_size()
    int64_t wide_release(Py_ssize_t mark)
    int wide_replace(num *slot, num value)
    void wide_drop(num handle)
    num wide_read(const uint64_t *words, int length)
    void wide_write(uint64_t *words, int length, num value)
    num wide_sum(num start, const num *left, const num *right, const int *index, int count)
    num wide_divide(num a, num b, num *remainder)
    num wide_residue(num a, num b)
    num wide_gcd(num a, num b)
    int wide_compare(num a, num b)
    int64_t wide_bits(num a)
    double wide_mantissa(num a, int *exponent)


cdef int64_t narrow_limit = WIDE


def force_wide(bint forced):
    """For tests: make every result other than -1, 0 and 1 wide."""
    global narrow_limit, wide_from_size
    narrow_limit = wide_from_size = 2 if forced else WIDE


def calculate(first, second, third):
    """For tests: what each operation makes of three ints, of which the last is positive."""
    cdef Py_ssize_t mark = pool_mark()
    cdef num a = from_python(first), b = from_python(second), c = from_python(third)
    cdef num[7] results = [
        sub(a, b), mul(a, b), add_times(a, b, c), floor_div(a, c), mod(a, c), gcd(a, b), 0
    ]
    results[6] = sparse_dot(results, NULL, 3, results + 3)
    found = to_list(results, 7), compare(a, b), compare_products(a, c, b, b), approximate(a, c)
    pool_release(mark)
    return found


cdef inline num checked(num result) except FAILED nogil:
    if result == FAILED:
        raise MemoryError("no memory for a long integer")
    return result


cdef Py_ssize_t pool_mark() noexcept nogil:
    return wide_pool_size()


cdef int64_t pool_release(Py_ssize_t mark) noexcept nogil:
    """Returns the work that the wide numbers since `mark` have taken."""
    return wide_release(mark)


@cython.final
@cython.freelist(8)
cdef class WideResults:
    """A context manager that releases them at its end."""

    def __enter__(self):
        self.mark = pool_mark()

    def __exit__(self, kind, error, traceback):
        pool_release(self.mark)


cdef num from_words(const uint64_t *words, int length) except FAILED nogil:
    return checked(wide_read(words, length))


cdef void write_words(uint64_t *words, int length, num value) noexcept nogil:
    wide_write(words, length, value)


cdef num wide_dot(
    num start, const num *left, const num *right, const int *index, int count
) except FAILED nogil:
    return checked(wide_sum(start, left, right, index, count))


cdef num wide_floor(num a, num b, num *remainder) except FAILED nogil:
    return checked(wide_divide(a, b, remainder))


cdef num wide_mod(num a, num b) except FAILED nogil:
    cdef num remainder
    if is_narrow(b):
        return wide_residue(a, b)
    wide_floor(a, b, &remainder)
    return remainder


cdef num wide_common_divisor(num a, num b) except FAILED nogil:
    return checked(wide_gcd(a, b))


cdef int wide_order(num a, num b) noexcept nogil:
    return wide_compare(a, b)


cdef int wide_store(num *slot, num value) except -1 nogil:
    return checked(FAILED if wide_replace(slot, value) else 0)


cdef int64_t bit_length(num a) noexcept nogil:
    return wide_bits(a)


cdef double scaled_quotient(num top, num bottom, int shift) noexcept nogil:
    """2^shift top / bottom, within three roundings unless that itself is out of range."""
    cdef int above = 0, below = 0
    cdef double value = wide_mantissa(top, &above) / wide_mantissa(bottom, &below)
    return ldexp(value, above - below + shift)


cdef num power_of_two(int exponent) except FAILED nogil:
    if exponent < 62:
        return <num>1 << exponent
    cdef num half = power_of_two(exponent // 2)
    return mul(mul(half, half), 1 + exponent % 2)


cdef num from_python(object value) except FAILED:
    """The num for an int or an mpz, borrowed from the pool."""
    cdef int overflow
    cdef int64_t small = PyLong_AsLongLongAndOverflow(value, &overflow)
    if not overflow:
        return from_machine(small)
    cdef int length = words_for(value.bit_length())
    cdef bytes data = int(value).to_bytes(8 * length, "little", signed=True)
    return from_words(<const uint64_t *><const char *>data, length)


cdef object to_python(num a):
    if is_narrow(a):
        return a
    cdef int length = words_for(bit_length(a))
    cdef bytearray data = bytearray(8 * length)
    write_words(<uint64_t *><char *>data, length, a)
    return int.from_bytes(data, "little", signed=True)


cdef list to_list(const num *numbers, Py_ssize_t count):
    """The numbers as ints, with a float infinity for a missing bound."""
    return [
        to_python(numbers[j]) if is_finite(numbers[j]) else float("inf") * numbers[j]
        for j in range(count)
    ]


cdef int store_list(num *slots, object values) except -1:
    """The inverse of to_list."""
    cdef Py_ssize_t mark = pool_mark()
    cdef Py_ssize_t j
    try:
        for j, value in enumerate(values):
            if type(value) is float:
                store(&slots[j], NO_BOUND if value > 0 else -NO_BOUND)
            else:
                store(&slots[j], from_python(value))
            pool_release(mark)
    finally:
        pool_release(mark)
    return 0


cdef int clear_numbers(num *slots, Py_ssize_t count) except -1 nogil:
    cdef Py_ssize_t j
    for j in range(count):
        store(&slots[j], 0)
    return 0


cdef int copy_numbers(num *target, const num *source, Py_ssize_t count) except -1 nogil:
    """Store each of `source`. The two must not overlap."""
    cdef Py_ssize_t j
    for j in range(count):
        if is_handle(target[j]) or is_handle(source[j]):
            break
    else:
        memcpy(target, source, count * sizeof(num))
        return 0
    for j in range(count):
        store(&target[j], source[j])
    return 0


cdef Divisor make_divisor(num value) noexcept nogil:
    cdef Divisor divisor = Divisor(value, 0, 0)
    cdef uint64_t odd
    cdef int _
    if is_narrow(value):
        divisor.shift = trailing_zeros(value)
        odd = divisor.inverse = value >> divisor.shift
        for _ in range(5):  # Newton's method doubles the 3 correct bits each time.
            divisor.inverse *= 2 - odd * divisor.inverse
    return divisor


cdef int64_t eliminate(
    num *row, num pivot, num factor, const num *other, const Divisor *divisor, Py_ssize_t count
) except -1 nogil:
    """Set row to (row * pivot - factor * other) / divisor, which must divide exactly.

    Returns the work done. Replaced entries are dropped at once, not pooled, so a value borrowed
    from `row` does not survive this call.
    """
    cdef Py_ssize_t j = 0
    cdef int128 product
    cdef int64_t quotient
    if is_narrow(pivot) and is_narrow(factor) and is_narrow(divisor.value):
        while j < count and is_narrow(row[j]) and is_narrow(other[j]):
            product = <int128>row[j] * pivot - <int128>factor * other[j]
            quotient = <int64_t>(<uint64_t>(product >> divisor.shift) * divisor.inverse)
            if <int128>quotient * divisor.value != product or not stays_narrow(quotient):
                break
            row[j] = quotient
            j += 1
    if j == count:
        return 3 * count
    return eliminate_wide(row + j, pivot, factor, other + j, divisor.value, count - j)


cdef int64_t eliminate_wide(
    num *row, num pivot, num factor, const num *other, num divisor, Py_ssize_t count
) except -1 nogil:
    cdef Py_ssize_t mark = pool_mark(), j
    cdef num[4] factors = [pivot, -factor, 0, 0]
    cdef int64_t work = count
    for j in range(count):
        if row[j] or (factor and other[j]):
            factors[2], factors[3] = row[j], other[j]
            store(&row[j], floor_div(wide_dot(0, factors, factors + 2, NULL, 2), divisor))
            work += pool_release(mark)
    return work
