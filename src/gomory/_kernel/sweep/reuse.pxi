# One thread's recent answers, reused at repeated points and at neighbouring ones.
#
# Each entry records the point that it was proved at, and is used wherever what it rests on holds:
#
#     a solution          wherever it keeps the rows and bounds, at any costs
#     a dual bound        wherever no limit is looser, at the same costs
#     infeasibility       wherever no limit is looser, at any costs
#
# An entry has its own dual bound, so an answer within a gap is never taken for an optimum.

cdef Py_ssize_t MOST_ENTRIES = 1 << 17
cdef Py_ssize_t FIRST_ENTRIES = 64
cdef Py_ssize_t WIDE_ENTRY = 2000  # Longer entries soon fill memory, and are seldom met twice.


# An entry is these, then the point, each row's activity, and x.
cdef enum:
    IS_USED
    BOUND_TOP
    BOUND_BOTTOM  # 0 if the point is infeasible.
    SOLUTION_BOTTOM  # 0 if it has no solution.
    HEADER


cdef enum:
    NEIGHBOURS = 4


@cython.final
@cython.no_gc_clear
cdef class Reuse(Engine):
    cdef num *recent  # The latest entries, in turn.
    cdef Storage table
    cdef int64_t *entries  # By the hash of the point. Only narrow numbers go there.
    cdef Py_ssize_t width
    cdef Py_ssize_t size
    cdef int64_t remembered
    cdef Allowance allowance
    cdef int64_t admitted  # The bytes that it has drawn, and pays back in the end.

    name = "reuse"

    def __init__(self, Task task):
        Engine.__init__(self, task)
        self.table, self.allowance = Storage(), task.caches.allowance
        self.width = HEADER + task.point.size + task.point.program.rows + task.point.program.columns

    def __dealloc__(self):
        if self.admitted:
            fetch_add(&self.allowance.left, self.admitted)

    cdef bint applies(self) except -1 nogil:
        return not self.point.pinched

    cdef int attempt(self, int64_t work, Budget budget) except -1 nogil:
        cdef const num *entry = entry_for(self) if self.size else NULL
        cdef int index, attempt = UNDECIDED
        spend(budget, 100 + 10 * self.point.program.rows)
        if self.size and entry[IS_USED]:
            if not memcmp(entry + HEADER, self.point.b, self.point.size * sizeof(num)):
                attempt = recall(self, entry)
        for index in range(min(self.remembered, NEIGHBOURS)):
            if attempt == UNDECIDED and self.recent[index * self.width + IS_USED]:
                attempt = recall(self, self.recent + index * self.width)
        if attempt != UNDECIDED:
            note_use(REUSE)
        return attempt

    cdef int learn(self, int64_t work) except -1 nogil:
        cdef const Ratio *bound = (
            self.incumbent.value if self.task.is_exact else self.incumbent.cutoff
        )
        cdef int index, rows = self.point.program.rows
        cdef bint is_short = True
        if self.remembered == self.size // 4 and self.size < MOST_ENTRIES:
            enlarge(self)
        if not self.recent:
            self.recent = self.storage.numbers(NEIGHBOURS * self.width)
        cdef num *entry = self.recent + self.remembered % NEIGHBOURS * self.width
        cdef num *activities = entry + HEADER + self.point.size
        entry[IS_USED] = False
        clear_numbers(entry, HEADER)
        copy_numbers(entry + HEADER, self.point.b, self.point.size)
        if self.incumbent.found if self.task.is_exact else self.incumbent.has_cutoff:
            set_ratio(<Ratio *>&entry[BOUND_TOP], bound.numerator, bound.denominator)
        if self.incumbent.found:
            store(&entry[SOLUTION_BOTTOM], self.incumbent.value.denominator)
            copy_numbers(activities + rows, self.incumbent.x, self.point.program.columns)
            for index in range(rows):
                store(&activities[index], row_activity(self.point.program, index, self.incumbent.x))
        entry[IS_USED], self.remembered = True, self.remembered + 1
        for index in range(self.width):
            is_short &= is_narrow(entry[index])
        if is_short and self.size:
            memcpy(entry_for(self), entry, self.width * sizeof(num))
        return 0


cdef inline int recall(Reuse reuse, const num *entry) except -1 nogil:
    """Give the incumbent what an entry proves at the point in hand, and return the Attempt."""
    cdef const num *activities = entry + HEADER + reuse.point.size
    cdef bint bounds = is_as_tight(reuse.point, entry + HEADER)
    if bounds and not entry[BOUND_BOTTOM]:
        return SOLVED
    bounds = bounds and has_same_costs(reuse.point, entry + HEADER)
    if entry[SOLUTION_BOTTOM] and fits(reuse.point, activities, entry[SOLUTION_BOTTOM]):
        reuse.incumbent.offer(activities + reuse.point.program.rows, entry[SOLUTION_BOTTOM])
    if bounds:
        reuse.incumbent.tighten_bound(entry[BOUND_TOP], entry[BOUND_BOTTOM], "an earlier answer")
        if reuse.incumbent.found:
            if compare_ratio(reuse.incumbent.value, entry[BOUND_TOP], entry[BOUND_BOTTOM]) >= 0:
                return SOLVED
    return SETTLED if reuse.incumbent.is_settled() else UNDECIDED


cdef int enlarge(Reuse reuse) except -1 nogil:
    """Start afresh with eight times the room, if that is a small share of the memory left."""
    cdef Py_ssize_t size = 8 * reuse.size if reuse.size else FIRST_ENTRIES
    cdef double more = 8.0 * (size - reuse.size) * reuse.width
    if reuse.size and reuse.width > WIDE_ENTRY:
        return 0
    if 8 * more < reuse.allowance.left and reuse.allowance.admit(more):
        reuse.size, reuse.admitted = 0, reuse.admitted + <int64_t>more
        reuse.table.clear()
        reuse.entries = take_int64s(reuse.table, size * reuse.width)
        reuse.size = size
    return 0


cdef inline int64_t *entry_for(Reuse reuse) noexcept nogil:
    cdef uint64_t mixed = 0
    cdef int place
    for place in range(reuse.point.size):
        mixed = (mixed ^ mixed >> 29 ^ <uint64_t>reuse.point.b[place]) * 0x9E3779B97F4A7C15ULL
    return reuse.entries + <Py_ssize_t>(mixed >> 32 & (reuse.size - 1)) * reuse.width


cdef inline bint is_as_tight(Point point, const num *other) noexcept nogil:
    cdef int place, order, rows = point.program.rows
    for place in range(rows + point.program.bound_count):
        order = compare(point.b[place], other[place])
        if place >= rows:
            if order == 2 * (point.program.places[place - rows] % 2) - 1:
                return False
        elif order and is_finite(
            (
                point.program.upper if order > 0 else point.program.lower
            )[point.program.columns + place]
        ):
            return False
    return True


cdef inline bint has_same_costs(Point point, const num *other) noexcept nogil:
    cdef int place
    for place in range(point.size - point.program.cost_count, point.size):
        if compare(point.b[place], other[place]):
            return False
    return True


cdef inline bint fits(Point point, const num *activities, num denominator) except -1 nogil:
    """The activities are followed by the columns."""
    cdef int index, variable, rows = point.program.rows
    cdef const num *lower = point.program.lower
    cdef const num *upper = point.program.upper
    cdef const num *x = activities + rows
    cdef num excess
    for index in range(rows):
        variable = point.program.columns + index
        excess = add_times(activities[index], -point.b[index], denominator)
        if side_broken(excess, denominator, lower[variable], upper[variable]):
            return False
    for index in range(point.program.bound_count):
        variable = point.program.places[index] // 2
        if side_broken(x[variable], denominator, point.lower[variable], point.upper[variable]):
            return False
    return True
