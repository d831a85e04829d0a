# The group of the D residues `b mod B` of a region, as a product of cyclic groups.
#
# With distances t, the basic variables are (v - T t) / D. They are whole exactly when T t = v in
# the group that the columns of T generate modulo D. The columns of the non-basic activities
# generate it on their own, and only the rows of basic columns matter, so a Smith form of that
# square block, modulo D, gives the factors.


# One cyclic factor of the group.
cdef struct Factor:
    int64_t order
    int64_t *steps  # By tableau column from 1: the residue of one unit of its distance.
    int64_t *form  # The residue to make up at b is form[0] + form[1] b_1 + ..., modulo the order.


# The block on the left, and on the right the row operations made on it so far.
cdef struct Smith:
    int size
    int64_t modulus
    int64_t *entries


@cython.final
cdef class Residues(Owner):
    cdef int count
    cdef Factor *factors  # Largest first; each order divides the one before.


cdef void *residues_of(CriticalRegion region, Budget budget) except? NULL nogil:
    """The Residues of a small region of a pure program; NULL if there is no memory for them."""
    cdef void *known = published(&region.residues.value)
    if known:
        return known
    with gil:
        residues = find_residues(region, budget)
        if not region.allowance.admit(residues.storage.size + 200):
            return NULL
        region.keep(&region.residues, residues)
        return <void *>residues


cdef Residues find_residues(CriticalRegion region, Budget budget):
    cdef ExactTableau tableau = region.tableau
    cdef Storage scratch = Storage()
    cdef Residues residues = Residues()
    cdef int *rows = take_ints(scratch, tableau.rows)
    cdef Smith smith = Smith(0, tableau.denominator[0], NULL)
    cdef int index, column, row
    cdef int64_t divisor, entry
    for row in range(1, tableau.rows + 1):
        if tableau.basic[row] < tableau.columns:
            rows[smith.size] = row
            smith.size += 1
    smith.entries = take_int64s(scratch, 2 * <Py_ssize_t>smith.size * smith.size)
    index = 0
    for column in range(1, tableau.columns + 1):
        if tableau.nonbasic[column] >= tableau.columns:
            for row in range(smith.size):
                entry = row_of(tableau, rows[row])[column]
                at(&smith, row, index)[0] = modulo(entry, smith.modulus)
            at(&smith, index, smith.size + index)[0] = 1
            index += 1
    residues.factors = <Factor *>residues.storage.take(smith.size, sizeof(Factor))
    for index in range(smith.size):
        divisor = isolate(&smith, index, budget)
        if divisor == smith.modulus:
            break
        add_factor(residues, region, &smith, index, rows, divisor)
        spend(budget, 2000 + (40 + smith.size) * (tableau.columns + tableau.rows))
    return residues


cdef inline int64_t *at(Smith *smith, int row, int column) noexcept nogil:
    return smith.entries + 2 * <Py_ssize_t>row * smith.size + column


cdef int64_t isolate(Smith *smith, int corner, Budget budget) except -1 nogil:
    """Clear the corner's row and column, and return its gcd with D, which divides all the rest."""
    cdef int size = smith.size
    cdef int row, column
    cdef int64_t divisor
    cdef bint again = True
    while again:
        again = False
        for row in range(corner + 1, size):
            clear(smith, at(smith, corner, corner), at(smith, row, corner), 1, 2 * size - corner)
        for column in range(corner + 1, size):
            again |= clear(
                smith, at(smith, corner, corner), at(smith, corner, column), 2 * size, size - corner
            )
        spend(budget, 60 * (size - corner) * size)
        divisor = bezout(at(smith, corner, corner)[0], smith.modulus, NULL)
        row = corner + 1
        while not again and row < size:
            for column in range(corner + 1, size):
                again |= at(smith, row, column)[0] % divisor != 0
            if again:
                for column in range(corner, 2 * size):
                    at(smith, corner, column)[0] += at(smith, row, column)[0]
                    at(smith, corner, column)[0] %= smith.modulus
            row += 1
    return divisor


cdef bint clear(
    Smith *smith, int64_t *first, int64_t *second, int stride, int count
) noexcept nogil:
    """Mix two rows or columns unimodularly so that second[0] is 0. True if `first` changed."""
    cdef int64_t mix[4]
    cdef int64_t a, b, divisor
    cdef Py_ssize_t index
    if not second[0]:
        return False
    if first[0] and second[0] % first[0] == 0:
        divisor, mix[0], mix[1] = first[0], 1, 0
    else:
        divisor = bezout(first[0], second[0], mix)
    mix[2], mix[3] = -(second[0] // divisor), first[0] // divisor
    for index in range(count):
        a, b = first[index * stride], second[index * stride]
        if mix[1]:
            first[index * stride] = modulo(<int128>mix[0] * a + <int128>mix[1] * b, smith.modulus)
        second[index * stride] = modulo(<int128>mix[2] * a + <int128>mix[3] * b, smith.modulus)
    return mix[1] != 0


cdef int64_t bezout(int64_t a, int64_t b, int64_t *weights) noexcept nogil:
    """The gcd of a, b >= 0, and unless `weights` is NULL the two that make it from a and b."""
    cdef int64_t of_a = 1, of_b = 0, next_of_a = 0, next_of_b = 1
    cdef int64_t quotient
    while b:
        quotient = a // b
        a, b = b, a - quotient * b
        of_a, next_of_a = next_of_a, of_a - quotient * next_of_a
        of_b, next_of_b = next_of_b, of_b - quotient * next_of_b
    if weights:
        weights[0], weights[1] = of_a, of_b
    return a


cdef int add_factor(
    Residues residues, CriticalRegion region, Smith *smith, int corner, const int *rows,
    int64_t divisor,
) except -1:
    """Apply the corner row's combination of tableau rows to every column and to the constants."""
    cdef int columns = region.tableau.columns
    cdef Factor *factor = &residues.factors[residues.count]
    cdef int index
    factor.order = smith.modulus // divisor
    factor.steps = take_int64s(residues.storage, columns + region.values.rows + 2)
    factor.form = factor.steps + columns + 1
    for index in range(1, columns + 1):
        factor.steps[index] = (
            residue_of(smith, corner, rows, region.tableau.entries + index, columns + 1) // divisor
        )
    for index in range(region.values.rows + 1):
        factor.form[index] = residue_of(
            smith, corner, rows, region.values.terms + <Py_ssize_t>index * region.values.lanes, 1
        ) // divisor
    residues.count += 1
    return 0


cdef int64_t residue_of(
    Smith *smith, int corner, const int *rows, const int64_t *column, Py_ssize_t stride
) noexcept:
    cdef int128 total = 0
    cdef int index
    for index in range(smith.size):  # Each product is below 2^120.
        total += <int128>at(smith, corner, smith.size + index)[0] * column[rows[index] * stride]
        if index % 64 == 63:
            total = modulo(total, smith.modulus)
    return modulo(total, smith.modulus)
