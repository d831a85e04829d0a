# The gmpy2 side of `num`, and the row operation of a pivot. See integers.pxd.


cdef extern from *:
    """
    typedef struct { PyObject **items; Py_ssize_t count, capacity; } Pool;
    static _Thread_local Pool pool;
    """
    ctypedef struct Pool:
        PyObject **items
        Py_ssize_t count
        Py_ssize_t capacity
    Pool pool


cdef int64_t narrow_limit = WIDE
cdef int64_t WIDE_ENTRY_WORK = 250  # About the nanoseconds that gmpy2 takes over one entry.
cdef object gmpy2 = None


def force_wide(bint forced):
    """For tests: make every result other than -1, 0 and 1 wide."""
    global narrow_limit
    narrow_limit = 2 if forced else WIDE


# A handle is WIDE + address / 4 + (1 if the object is negative), with the sign of its value.
# Negating a handle therefore needs no new object.


cdef inline PyObject *address_of(num handle) noexcept nogil:
    return <PyObject *><uintptr_t>(<uint64_t>((llabs(handle) - WIDE) & ~1) << 2)


cdef object load(num a):
    """The value as an int or an mpz."""
    if is_narrow(a):
        return a
    value = <object>address_of(a)
    return value if (a < 0) == <bint>(a & 1) else -value


cdef object library():
    """gmpy2, imported at the first need."""
    global gmpy2
    if gmpy2 is None:
        import gmpy2 as module
        gmpy2 = module
    return gmpy2


cdef inline object as_mpz(value):
    return library().mpz(value)


cdef num new_reference(value) except FAILED:
    """The num for an int or an mpz. The caller owns it."""
    cdef int overflow = 1
    cdef int64_t small = 0
    if type(value) is int or value.bit_length() < 63:
        small = PyLong_AsLongLongAndOverflow(value, &overflow)
    if not overflow and stays_narrow(small):
        return small
    if type(value) is int:
        value = as_mpz(value)
    cdef bint negative = value < 0
    cdef num handle = WIDE + <int64_t>(<uintptr_t><PyObject *>value >> 2) + negative
    Py_INCREF(value)
    return -handle if negative else handle


cdef int reserve_pool() except -1:
    cdef Py_ssize_t capacity = 2 * pool.capacity + 64
    cdef void *items
    if pool.count == pool.capacity:
        items = realloc(pool.items, capacity * sizeof(PyObject *))
        if not items:
            raise MemoryError
        pool.items, pool.capacity = <PyObject **>items, capacity
    return 0


cdef inline void give_to_pool(num a) noexcept:
    """Hand over one reference, after reserve_pool."""
    if is_handle(a):
        pool.items[pool.count] = address_of(a)
        pool.count += 1


cdef Py_ssize_t pool_mark() noexcept nogil:
    return pool.count


cdef void pool_release(Py_ssize_t mark) noexcept nogil:
    if pool.count > mark:
        drain_pool(mark)


cdef void drain_pool(Py_ssize_t mark) noexcept with gil:
    while pool.count > mark:
        pool.count -= 1
        Py_DECREF(<object>pool.items[pool.count])
    if not pool.count:
        free(pool.items)
        pool.items, pool.capacity = NULL, 0


cdef num from_python(object value) except FAILED:
    """The num for an int or an mpz, borrowed from the pool."""
    cdef num result = new_reference(value)
    if is_handle(result):
        try:
            reserve_pool()
        except MemoryError:
            drop_numbers(&result, 1)
            raise
        give_to_pool(result)
    return result


cdef object to_python(num a):
    """The value as a Python int."""
    if is_narrow(a):
        return a
    return int(load(a))


cdef num wide_from(int128 value) except FAILED nogil:
    with gil:
        return from_python((<object><int64_t>(value >> 64) << 64) + <object><uint64_t>value)


cdef num wide_operation(Operation operation, num a, num b) except FAILED nogil:
    with gil:
        left, right = load(a), load(b)
        if operation == ADD:
            return from_python(left + right)
        if operation == MULTIPLY:
            return from_python(left * right)
        if operation == FLOOR_DIVIDE:
            return from_python(left // right)
        if operation == MODULO:
            return from_python(left % right)
        return from_python(library().gcd(left, right))


cdef int wide_compare_products(num a, num b, num c, num d) except -2 nogil:
    with gil:
        left, right = load(a) * load(b), load(c) * load(d)
        return -1 if left < right else 1 if left > right else 0


cdef double wide_quotient(num a, num b) except? -1 nogil:
    with gil:
        try:
            return to_python(a) / to_python(b)
        except OverflowError:
            return INFINITY if a > 0 else -INFINITY


cdef int wide_store(num *slot, num value) except -1 nogil:
    with gil:
        if is_handle(slot[0]):
            reserve_pool()
            give_to_pool(slot[0])
        if is_handle(value):
            Py_INCREF(<object>address_of(value))
        slot[0] = value
    return 0


cdef int64_t wide_machine_value(num a) except FAILED nogil:
    if narrow_limit < WIDE:  # Only then can a handle stand for a small number.
        with gil:
            value = load(a)
            if value.bit_length() <= 62:
                return value
    return NO_BOUND if a > 0 else -NO_BOUND


cdef int64_t bit_length(num a) except -1 nogil:
    if is_narrow(a):
        return 64 - leading_zeros(llabs(a)) if a else 0
    with gil:
        return load(a).bit_length()


cdef void drop_numbers(num *slots, Py_ssize_t count) noexcept:
    """Give up what the slots own, at once, and leave those slots zero."""
    cdef Py_ssize_t j
    for j in range(count):
        if is_handle(slots[j]):
            Py_DECREF(<object>address_of(slots[j]))
            slots[j] = 0


cdef int copy_numbers(num *target, const num *source, Py_ssize_t count) except -1 nogil:
    """Store each of `source`. The two must not overlap."""
    cdef Py_ssize_t j
    for j in range(count):
        if is_handle(target[j]) or is_handle(source[j]):
            break
    else:
        memcpy(target, source, count * sizeof(num))
        return 0
    with gil:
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
) except -1 with gil:
    cdef Py_ssize_t j
    cdef num result
    cdef int64_t entries = 1
    scale, weight, denominator = as_mpz(load(pivot)), as_mpz(load(factor)), as_mpz(load(divisor))
    divide = library().divexact
    for j in range(count):
        if factor and other[j]:
            value = scale * load(row[j]) - weight * load(other[j])
        elif row[j]:
            value = scale * load(row[j])
        else:
            continue
        result = new_reference(divide(value, denominator))
        drop_numbers(&row[j], 1)
        row[j] = result
        entries += 1
    return entries * (WIDE_ENTRY_WORK + bit_length(pivot))
