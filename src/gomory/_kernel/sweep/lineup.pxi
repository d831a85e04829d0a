# The kinds of program, and which of the listed engines each has.


# A small one has an exact tableau, and so regions and lattices.
cdef enum:
    FULL = 1  # Small and pure, with rows so full that cuts seldom help.
    SPARSE_ROWS = 2  # Small and pure, with sparse rows,
    # unless it has wide columns and few entries in each, so that cuts of one row are deep.
    THIN = 4
    MIXED = 8  # Small, with continuous columns.
    LARGE_PURE = 16
    LARGE_MIXED = 32
    WARM_LINEAR = 64  # Besides one of those: linear, and large or with a program for each point.
    PURE = FULL | SPARSE_ROWS | THIN
    LARGE = LARGE_PURE | LARGE_MIXED
    EVERY = PURE | MIXED | LARGE


# Rows times columns. A pure program gains much from exact tableaux, and a mixed one only speed.
cdef double SMALL_PURE = 60_000
cdef double SMALL_MIXED = 2500
cdef double SMALL_LINEAR = 500  # With nothing to branch on, the exact tableau is all the work.
cdef double SMALL_LONG = 50  # The same, with entries that are longer than any float's digits:
cdef int LONG_BITS = 90  # a tolerance makes them so.
cdef int SMALL_COLUMNS = 2000  # A lattice takes their square.
cdef double FULL_ROWS = 0.3
cdef double THIN_COLUMNS = 2.5  # Entries, on average.


cdef bint is_small(Program program, Mechanisms mechanisms) except -1:
    cdef double cells = <double>program.rows * program.columns
    cdef int column, entry
    if not mechanisms & SPARSE or mechanisms & ALL_SPARSE:
        return not mechanisms & SPARSE
    if max(program.rows, program.columns) > SMALL_COLUMNS:
        return False
    for column in range(program.columns):
        if program.integer[column]:
            return cells <= (SMALL_PURE if program.pure else SMALL_MIXED)
    for entry in range(program.start[program.rows] if cells > SMALL_LONG else 0):
        if bit_length(program.values[entry]) > LONG_BITS:
            return False
    return cells <= (SMALL_PURE if program.pure else SMALL_LINEAR)


cdef int kind_of(Program program, bint is_small) except -1:
    cdef int column, entries = program.start[program.rows]
    if not program.pure:
        return MIXED if is_small else LARGE_MIXED
    if not is_small:
        return LARGE_PURE
    if entries > FULL_ROWS * program.rows * program.columns:
        return FULL
    for column in range(program.columns):
        if not 0 <= program.lower[column] <= program.upper[column] <= 1:
            return THIN if entries < THIN_COLUMNS * program.columns else SPARSE_ROWS
    return SPARSE_ROWS


cdef tuple lineup_for(Program program, bint is_small, Caches caches):
    cdef int kind = kind_of(program, is_small), mechanisms = caches.mechanisms
    cdef Entry entry
    if program.is_linear and (program.varies & OWN_PROGRAM or not is_small):
        kind |= WARM_LINEAR
    if mechanisms & ALL_SPARSE:
        mechanisms &= ~(LIGHT_SEARCH | FIXED_CHARGE)
    return tuple([
        entry
        for entry in caches.engines
        if entry.kinds & kind and not (
            entry.mechanism & ~mechanisms or entry.rests_on & program.varies
        )
    ])
