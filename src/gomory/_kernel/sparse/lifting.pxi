# Dixon's p-adic lifting: the exact solution of a dense system, at the cost of machine arithmetic.
#
# The matrix is factored once modulo the prime 2^61 - 1. Each step then gives 61 more bits of every
# unknown, until there are enough to recover it as a fraction.

cdef uint64_t PRIME = (<uint64_t>1 << 61) - 1


cdef list solve_by_lifting(list rows, list sides, Budget budget):
    """Solve a square system of ints, given as dicts by unknown. None if it seems to be singular."""
    import gmpy2
    cdef int size = len(rows)
    cdef Storage storage = Storage()
    cdef uint64_t *factors = <uint64_t *>storage.take(<Py_ssize_t>size * (size + 2), 8)
    cdef uint64_t *digits = factors + <Py_ssize_t>size * size
    cdef uint64_t *residues = digits + size
    cdef int *order = take_ints(storage, size)
    cdef int row, column, _
    cdef int64_t longest = 0
    cdef int64_t bits = max([side.bit_length() for side in sides]) + len(rows).bit_length()
    for row in range(size):
        squares = 0
        for column, value in (<dict>rows[row]).items():
            factors[<Py_ssize_t>row * size + column] = value % PRIME
            longest, squares = max(longest, value.bit_length()), squares + value * value
        bits += (squares.bit_length() + 1) // 2  # Hadamard's bound, on each top and bottom.
    if not factor(factors, order, size, budget):
        return None
    cdef int length = words_for(longest + 62 + len(rows).bit_length())
    cdef uint64_t *words = <uint64_t *>storage.take((<Py_ssize_t>size * size + 1) * length, 8)
    cdef uint64_t *total = words + <Py_ssize_t>size * size * length
    for row in range(size):
        for column, value in (<dict>rows[row]).items():
            data = int(value).to_bytes(8 * length, "little", signed=True)
            memcpy(
                words + (<Py_ssize_t>row * size + column) * length, <const char *>data, 8 * length
            )
    cdef int steps = (2 * bits + 2) // 60 + 1
    cdef list rests = [int(side) for side in sides]
    cdef list series = [[] for _ in range(size)]
    prime = int(PRIME)
    for _ in range(steps):
        for row in range(size):
            residues[row] = rests[order[row]] % prime
        substitute(factors, residues, digits, size)
        for row in range(size):
            (<list>series[row]).append(digits[row])
            memset(total, 0, 8 * length)
            for column in range(size):
                add_multiple(
                    total,
                    words + (<Py_ssize_t>row * size + column) * length,
                    digits[column],
                    length,
                )
            rests[row] = (rests[row] - read_words(total, length)) // prime
        spend(budget, <int64_t>size * (400 + 3 * size * length))
    return as_fractions(gmpy2, series, bits, budget)


cdef list as_fractions(gmpy2, list series, int64_t bits, Budget budget):
    """Most unknowns share a denominator, so each needs Euclid only for what it adds to that."""
    prime = gmpy2.mpz(PRIME)
    modulus, limit = prime ** len(series[0]), gmpy2.mpz(1) << bits
    common, values = gmpy2.mpz(1), []
    for digits in series:
        top = gmpy2.mpz(0)
        for digit in reversed(digits):
            top = top * prime + digit
        top, before, bottom, bottom_before = top * common % modulus, modulus, 1, 0
        while top > limit:
            times, rest = divmod(before, top)
            top, before, bottom, bottom_before = rest, top, bottom_before - times * bottom, bottom
            spend(budget, 300 + bits // 16)
        values.append(gmpy2.mpq(top, bottom * common))
        common *= abs(bottom)
        spend(budget, 20 * bits)
    return values


cdef inline uint64_t reduced(uint128 value) noexcept nogil:
    """For a value below 2^124."""
    cdef uint64_t folded = (<uint64_t>value & PRIME) + <uint64_t>(value >> 61)
    folded = (folded & PRIME) + (folded >> 61)
    return folded - PRIME if folded >= PRIME else folded


cdef uint64_t inverse(uint64_t value) noexcept nogil:
    cdef uint64_t result = 1
    cdef uint64_t exponent = PRIME - 2
    while exponent:
        if exponent & 1:
            result = reduced(<uint128>result * value)
        value = reduced(<uint128>value * value)
        exponent >>= 1
    return result


cdef bint factor(uint64_t *entries, int *order, int size, Budget budget) except -1:
    """In place: multipliers below the diagonal, and each pivot's inverse on it."""
    cdef uint64_t *pivot_row
    cdef uint64_t *other
    cdef uint64_t weight
    cdef int step, row, column
    for row in range(size):
        order[row] = row
    for step in range(size):
        row = step
        while row < size and not entries[<Py_ssize_t>row * size + step]:
            row += 1
        if row == size:
            return False
        pivot_row, other = entries + <Py_ssize_t>step * size, entries + <Py_ssize_t>row * size
        order[step], order[row] = order[row], order[step]
        for column in range(size):
            pivot_row[column], other[column] = other[column], pivot_row[column]
        pivot_row[step] = inverse(pivot_row[step])
        for row in range(step + 1, size):
            other = entries + <Py_ssize_t>row * size
            if other[step]:
                weight = other[step] = PRIME - reduced(<uint128>other[step] * pivot_row[step])
                for column in range(step + 1, size):
                    other[column] = reduced(<uint128>weight * pivot_row[column] + other[column])
        spend(budget, 2 * <int64_t>(size - step) * (size - step))
    return True


cdef void substitute(
    const uint64_t *entries, uint64_t *sides, uint64_t *values, int size
) noexcept nogil:
    cdef const uint64_t *line
    cdef uint64_t total
    cdef int row, column
    for row in range(size):
        line, total = entries + <Py_ssize_t>row * size, sides[row]
        for column in range(row):
            total = reduced(<uint128>line[column] * sides[column] + total)
        sides[row] = total
    for row in range(size - 1, -1, -1):
        line, total = entries + <Py_ssize_t>row * size, 0
        for column in range(row + 1, size):
            total = reduced(<uint128>line[column] * values[column] + total)
        values[row] = reduced(<uint128>(sides[row] + PRIME - total) * line[row])
