# One thread's recent answers, reused at repeated points and at neighbouring ones.
#
# Each entry records the point that it was proved at, and is used wherever what it rests on holds:
#
#     a solution          wherever it keeps the rows and bounds, at any costs and coefficients
#     a dual bound        wherever no limit is looser, at the same costs and coefficients
#     an optimum          there too, and at costs that have only moved in its favour
#     infeasibility       wherever no limit is looser, at any costs and the same coefficients
#
# An entry has its own dual bound, so an answer within a gap is never taken for an optimum.

cdef Py_ssize_t MOST_ENTRIES = 1 << 17
cdef Py_ssize_t FIRST_ENTRIES = 64
cdef Py_ssize_t CACHED_ENTRIES = 512  # A larger table misses the processor's cache,
cdef int64_t DEAR_POINT = 10_000  # which is nothing beside this much work.
cdef Py_ssize_t WIDE_ENTRY = 2000  # Longer entries soon fill memory, and are seldom met twice.


# An entry is these, then the point, each row's activity, and x.
cdef enum:
    IS_USED
    BOUND_TOP
    BOUND_BOTTOM  # 0 if the point is infeasible.
    SOLUTION_BOTTOM  # 0 if it has no solution.
    IS_OPTIMUM
    HEADER


cdef enum:
    NEIGHBOURS = 4


@cython.final
@cython.no_gc_clear
cdef class Reuse(Engine):
    cdef num *recent  # The latest entries, in turn.
    cdef Storage table
    cdef int64_t *entries  # By the hash of the point. No wide number goes there.
    cdef Py_ssize_t width
    cdef Py_ssize_t size
    cdef int64_t remembered
    cdef int64_t wanted  # Those that were worth a larger table.
    cdef int64_t repeats  # Points that were found there.
    cdef Allowance allowance
    cdef int64_t admitted  # The bytes that it has drawn, and pays back in the end.

    name = "reuse"
    rests_on = 0

    def __init__(self, Task task):
        Engine.__init__(self, task)
        self.table, self.allowance = Storage(), task.caches.allowance
        self.width = entry_width(task.point)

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
                attempt, self.repeats = recall(self, entry), self.repeats + 1
        for index in range(min(self.remembered, NEIGHBOURS)):
            if attempt == UNDECIDED and self.recent[index * self.width + IS_USED]:
                attempt = recall(self, self.recent + index * self.width)
        if attempt != UNDECIDED:
            note_use(REUSE)
        return attempt

    cdef int learn(self, int64_t work) except -1 nogil:
        cdef int index
        cdef bint is_short = True
        if self.task.is_unbounded and not self.task.forms.unbounded:  # Its costs were dropped.
            return 0
        if self.size < CACHED_ENTRIES or work > DEAR_POINT or 2000 * self.repeats > self.remembered:
            if self.wanted == self.size // 4 and self.size < MOST_ENTRIES:
                enlarge(self)
            self.wanted += 1
        if not self.recent:
            self.recent = self.storage.numbers(NEIGHBOURS * self.width)
        cdef num *entry = self.recent + self.remembered % NEIGHBOURS * self.width
        fill_entry(entry, self.task)
        self.remembered += 1
        for index in range(self.width):
            is_short &= not is_handle(entry[index])
        if is_short and self.size:
            memcpy(entry_for(self), entry, self.width * sizeof(num))
        return 0


cdef inline Py_ssize_t entry_width(Point point) noexcept nogil:
    return HEADER + point.size + point.program.rows + point.program.columns


cdef int fill_entry(num *entry, Task task) except -1 nogil:
    """From a point that has been settled."""
    cdef const Ratio *bound = task.incumbent.value if task.is_exact else task.incumbent.cutoff
    cdef int index, rows = task.point.program.rows
    cdef num *activities = entry + HEADER + task.point.size
    entry[IS_USED] = False
    clear_numbers(entry, HEADER)
    copy_numbers(entry + HEADER, task.point.b, task.point.size)
    if task.incumbent.found if task.is_exact else task.incumbent.has_cutoff:
        set_ratio(<Ratio *>&entry[BOUND_TOP], bound.numerator, bound.denominator)
    if task.incumbent.found:
        entry[IS_OPTIMUM] = not compare_ratio(
            task.incumbent.value, bound.numerator, bound.denominator
        )
        store(&entry[SOLUTION_BOTTOM], task.incumbent.value.denominator)
        copy_numbers(activities + rows, task.incumbent.x, task.point.program.columns)
        for index in range(rows):
            store(&activities[index], row_activity(task.point.program, index, task.incumbent.x))
    entry[IS_USED] = True
    return 0


cdef inline int recall(Engine engine, const num *entry) except -1 nogil:
    """Give the incumbent what an entry proves at the point in hand, and return the Attempt."""
    cdef const num *activities = entry + HEADER + engine.point.size
    cdef const num *x = activities + engine.point.program.rows
    cdef const num *other = entry + HEADER
    cdef num bottom = entry[SOLUTION_BOTTOM]
    cdef int first_cost = engine.point.program.first_cost
    if not agree(engine.point, other, engine.point.program.first_entry, first_cost):
        if bottom and not engine.incumbent.found and not engine.point.program.is_linear:
            engine.point.find_row_bounds()
            if engine.point.admits(x, bottom):
                engine.incumbent.offer(x, bottom)
        return UNDECIDED
    cdef bint is_inside = is_as_tight(engine.point, other)
    if is_inside and not entry[BOUND_BOTTOM]:
        return SOLVED
    if bottom and fits(engine.point, activities, bottom):
        engine.incumbent.offer(x, bottom)
        if is_inside and entry[IS_OPTIMUM] and is_favoured(engine.point, other, x, bottom):
            return SOLVED
    if is_inside and agree(engine.point, other, first_cost, engine.point.size):
        engine.incumbent.tighten_bound(entry[BOUND_TOP], entry[BOUND_BOTTOM], "an earlier answer")
        if engine.incumbent.found:
            if compare_ratio(engine.incumbent.value, entry[BOUND_TOP], entry[BOUND_BOTTOM]) >= 0:
                return SOLVED
    return SETTLED if engine.incumbent.is_settled() else UNDECIDED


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


cdef inline uint64_t hash_of(const int64_t *words, int count) noexcept nogil:
    cdef uint64_t mixed = 0
    cdef int place
    for place in range(count):
        mixed = (mixed ^ mixed >> 29 ^ <uint64_t>words[place]) * 0x9E3779B97F4A7C15ULL
    return mixed >> 32


cdef inline int64_t *entry_for(Reuse reuse) noexcept nogil:
    cdef Py_ssize_t place = hash_of(reuse.point.b, reuse.point.size) & (reuse.size - 1)
    return reuse.entries + place * reuse.width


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


cdef inline bint agree(Point point, const num *other, int first, int stop) noexcept nogil:
    cdef int place
    for place in range(first, stop):
        if compare(point.b[place], other[place]):
            return False
    return True


cdef inline bint is_favoured(
    Point point, const num *other, const num *x, num denominator
) except -1 nogil:
    """Whether each cost that has risen is of a column at its upper bound, and the reverse.

    No other solution then gains more from the change than this one does.
    """
    cdef int place, order, column, unit = point.size - 1
    cdef num bound
    for place in range(point.program.first_cost, unit):
        order = compare_products(point.b[place], other[unit], other[place], point.b[unit])
        column = point.program.places[place - point.program.rows]
        bound = (point.upper if order > 0 else point.lower)[column]
        if order and (not is_finite(bound) or compare_products(x[column], 1, bound, denominator)):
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
