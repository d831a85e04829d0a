# One thread's recent answers, reused at repeated points and at neighbouring ones.
#
# A solution is an incumbent wherever it fits. An optimum is a ceiling wherever every row is at
# least as tight, and infeasibility carries over in the same way.

cdef Py_ssize_t MOST_ENTRIES = 1 << 17
cdef Py_ssize_t FIRST_ENTRIES = 64
cdef Py_ssize_t WIDE_ENTRY = 2000  # Longer entries soon fill memory, and are seldom met twice.


# An entry is these, then b, each row's activity, and x. All are narrow.
cdef enum:
    STATE
    ENTRY_OBJECTIVE
    ENTRY_DENOMINATOR
    HEADER


cdef enum:
    UNUSED
    FEASIBLE
    ENTRY_INFEASIBLE


@cython.final
@cython.no_gc_clear
cdef class Memo:
    def __init__(self, Program program, Allowance allowance):
        self.storage = Storage()
        self.program = program
        self.allowance = allowance
        self.width = HEADER + 2 * program.rows + program.columns

    def __dealloc__(self):
        if self.admitted:
            fetch_add(&self.allowance.left, self.admitted)

    cdef bint recall(self, const int64_t *b, Incumbent incumbent) except -1 nogil:
        """Give the incumbent what is known at a narrow b. True if that settles the point."""
        cdef int rows = self.program.rows
        cdef int64_t *entry
        cdef int index
        if not self.size:
            return False
        entry = entry_for(self, b)
        if entry[STATE] != UNUSED and not memcmp(entry + HEADER, b, rows * sizeof(int64_t)):
            if entry[STATE] == FEASIBLE:
                incumbent.offer(entry + HEADER + 2 * rows, entry[ENTRY_DENOMINATOR])
            return True
        for index in range(NEIGHBOURS):
            entry = self.recent[index]
            if not entry or entry[STATE] == UNUSED:
                continue
            if is_as_tight(self.program, b, entry + HEADER):
                if entry[STATE] == ENTRY_INFEASIBLE:
                    return True
                incumbent.lower_ceiling(
                    entry[ENTRY_OBJECTIVE], entry[ENTRY_DENOMINATOR], "a neighbour's bound"
                )
            if entry[STATE] == FEASIBLE and entry[ENTRY_DENOMINATOR] == 1:
                if fits(self.program, b, entry + HEADER + rows):
                    incumbent.offer(entry + HEADER + 2 * rows, 1)
        return incumbent.is_optimal()

    cdef int remember(self, const int64_t *b, Incumbent incumbent) except -1 nogil:
        """Keep the proven answer at a narrow b, if its numbers are narrow too."""
        cdef int rows = self.program.rows
        cdef int index
        if self.remembered == self.size // 4 and self.size < MOST_ENTRIES:
            enlarge(self)
        self.remembered += 1
        if not self.size:
            return 0
        cdef int64_t *entry = entry_for(self, b)
        self.recent[self.remembered % NEIGHBOURS] = entry
        entry[STATE] = UNUSED
        memcpy(entry + HEADER, b, rows * sizeof(int64_t))
        if incumbent.found:
            entry[ENTRY_OBJECTIVE] = incumbent.value.numerator
            entry[ENTRY_DENOMINATOR] = incumbent.value.denominator
            if not is_narrow(entry[ENTRY_DENOMINATOR]):
                return 0
            for index in range(rows):
                entry[HEADER + rows + index] = row_activity(self.program, index, incumbent.x)
            for index in range(self.program.columns):
                entry[HEADER + 2 * rows + index] = incumbent.x[index]
            for index in range(self.width):
                if not is_narrow(entry[index]):
                    return 0
        entry[STATE] = FEASIBLE if incumbent.found else ENTRY_INFEASIBLE
        return 0


cdef int enlarge(Memo memo) except -1 nogil:
    """Start afresh with eight times the room, if that is a small share of the memory left."""
    cdef Py_ssize_t size = 8 * memo.size if memo.size else FIRST_ENTRIES
    cdef double more = 8.0 * (size - memo.size) * memo.width
    cdef int index
    if memo.size and memo.width > WIDE_ENTRY:
        return 0
    if 8 * more < memo.allowance.left and memo.allowance.admit(more):
        memo.size, memo.admitted = 0, memo.admitted + <int64_t>more
        for index in range(NEIGHBOURS):
            memo.recent[index] = NULL
        memo.storage.clear()
        memo.entries = take_int64s(memo.storage, size * memo.width)
        memo.size = size
    return 0


cdef inline int64_t *entry_for(Memo memo, const int64_t *b) noexcept nogil:
    cdef uint64_t mixed = 0
    cdef int row
    for row in range(memo.program.rows):
        mixed = (mixed ^ mixed >> 29 ^ <uint64_t>b[row]) * 0x9E3779B97F4A7C15ULL
    return memo.entries + <Py_ssize_t>(mixed >> 32 & (memo.size - 1)) * memo.width


cdef inline bint is_as_tight(
    Program program, const int64_t *b, const int64_t *other
) noexcept nogil:
    cdef int row, variable
    for row in range(program.rows):
        variable = program.columns + row
        if b[row] != other[row] and is_finite(
            (program.upper if b[row] > other[row] else program.lower)[variable]
        ):
            return False
    return True


cdef inline bint fits(
    Program program, const int64_t *b, const int64_t *activities
) except -1 nogil:
    cdef int row, variable
    cdef num excess
    for row in range(program.rows):
        variable, excess = program.columns + row, sub(activities[row], b[row])
        if (
            compare(excess, program.upper[variable]) > 0
            or compare(excess, program.lower[variable]) < 0
        ):
            return False
    return True
