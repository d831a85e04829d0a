# The optimal bases that one thread has proved, so that the exact work is paid once for each.
#
# A record has two halves. Its solution stays that of its basis while the limits and coefficients
# are the same. The signs of its reduced costs stay those of a dual bound while the costs and
# coefficients are. Any solution and any signs that agree, by `is_best_at`, prove an optimum. So the
# key of a basis only says where to look, and two bases that share one do no harm.

cdef double MOST_KEPT_BYTES = 3e7
cdef int FAVOURITE_AGE = 256  # Points after which wins count for half.
cdef int NEAR_MISSES = 4  # A basis whose proof fails at fewer limits is near.
# What a limit counts for if it has a multiplier. The basis's dual bound then moves, and may be far
# from the optimum; with other misses it stays, and a few pivots mend them.
cdef int PRICED_MISS = 3


cdef enum:
    BUCKETS = 4096
    FAVOURITES = 32
    STRETCH = 32  # Limits that are compared at once.


cdef struct Record:
    Record *next
    uint64_t key
    int wins
    int64_t entries_edition
    int64_t costs_edition
    num *limits  # The point's right-hand sides and bounds,
    num *solution  # and the solution there, as in an ExactBasis.
    signed char *signs
    char *states  # As `Arbiter.start_from` takes them.


@cython.final
@cython.no_gc_clear
cdef class KeptBases(Owner):
    cdef Point point
    cdef Limits limits  # The point's.
    cdef int count  # Of the variables.
    cdef Storage records
    cdef Record **buckets  # NULL while there are none.
    cdef Record *favourites[FAVOURITES]  # They are tried before any pivot.
    cdef Record *latest  # That of the floats' basis, or NULL.
    cdef int age
    cdef int turn  # The favourite that gives way next, of those with the fewest wins.
    cdef Allowance allowance
    cdef int64_t admitted  # The bytes that it has drawn, and pays back in the end.

    def __init__(self, Point point, Allowance allowance):
        self.point, self.count = point, point.program.columns + point.program.rows
        self.limits.constants[0], self.limits.constants[1] = point.lower, point.upper
        self.records, self.allowance = Storage(), allowance

    def __dealloc__(self):
        if self.admitted:
            fetch_add(&self.allowance.left, self.admitted)

    cdef int find_nearest(self, Record **best) except -1 nogil:
        """The favourite whose proof fails at the fewest limits, if few. Returns how many."""
        cdef int index, count, misses = NEAR_MISSES
        self.age = (self.age + 1) % FAVOURITE_AGE
        for index in range(FAVOURITES):
            if misses and self.favourites[index] and has_signs(self, self.favourites[index]):
                self.favourites[index].wins >>= not self.age
                count = count_misses(self, self.favourites[index], misses)
                if count < misses:
                    best[0], misses = self.favourites[index], count
        if best[0]:
            best[0].wins += 1
        return misses

    cdef bint is_latest_far(self, int misses) except -1 nogil:
        """It has its factors and weights, so only then is another basis a better start."""
        if not (self.latest and has_signs(self, self.latest)):
            return True
        misses = max(misses + 1, PRICED_MISS)
        return count_misses(self, self.latest, misses) >= misses

    cdef Record *find(self, uint64_t key) noexcept nogil:
        cdef Record *record = self.buckets[key % BUCKETS] if self.buckets else NULL
        while record and record.key != key:
            record = record.next
        return record

    cdef const num *solution_of(self, const Record *record) noexcept nogil:
        """NULL unless it is the solution at the point's own limits."""
        cdef int place
        if not record or record.entries_edition != changed_at(self.point, ENTRIES):
            return NULL
        for place in range(self.point.program.first_entry):
            if has_moved(self, record, place):
                return NULL
        return record.solution

    cdef bint find_signs(
        self, const num *solution, Record *own, const signed char **signs
    ) except -1 nogil:
        """Whether any that are kept prove a solution optimal."""
        cdef Record *record
        cdef int index
        for index in range(-1, FAVOURITES):
            record = own if index < 0 else self.favourites[index]
            if record and has_signs(self, record) and self.agree(solution, record.signs):
                signs[0] = record.signs
                return True
        return False

    cdef bint agree(self, const num *solution, const signed char *signs) except -1 nogil:
        """For a solution that is feasible."""
        cdef int variable, sign
        for variable in range(self.count):
            sign = signs[variable]
            if sign and not is_best_at(solution, variable, sign, &self.limits):
                return False
        return True

    cdef int keep(
        self, Record *record, uint64_t key, const num *solution, const signed char *signs,
        const char *states,
    ) except -1 nogil:
        """Bring a key's record up to date, or make one if that is NULL and there is room."""
        cdef int index, weakest = self.turn
        record = self.latest = record if record else new_record(self, key, solution[DENOMINATOR])
        if not record:
            return 0
        if solution != record.solution:
            copy_numbers(record.limits, self.point.b, self.point.program.first_entry)
            copy_numbers(record.solution, solution, FIRST_COLUMN + self.count)
        memmove(record.signs, signs, self.count)
        memcpy(record.states, states, self.count)
        record.entries_edition = changed_at(self.point, ENTRIES)
        record.costs_edition = changed_at(self.point, COSTS)
        for index in range(FAVOURITES):
            if self.favourites[index] == record:
                return 0
            if worth(self, self.favourites[index]) < worth(self, self.favourites[weakest]):
                weakest = index
        self.favourites[weakest], self.turn = record, (self.turn + 1) % FAVOURITES
        return 0


cdef inline bint has_signs(KeptBases kept, const Record *record) noexcept nogil:
    return (
        record.costs_edition == changed_at(kept.point, COSTS)
        and record.entries_edition == changed_at(kept.point, ENTRIES)
    )


cdef inline int worth(KeptBases kept, const Record *record) noexcept nogil:
    return record.wins if record and has_signs(kept, record) else -1


cdef inline bint has_moved(KeptBases kept, const Record *record, int place) noexcept nogil:
    cdef num limit = kept.point.b[place]
    return limit != record.limits[place] and compare(limit, record.limits[place])


cdef int count_misses(KeptBases kept, const Record *record, int most) except -1 nogil:
    """Only the limits that differ from its own can fail."""
    cdef int place, variable, sign, rows = kept.point.program.rows, misses = 0
    cdef int count = kept.point.program.first_entry
    place = next_difference(kept.point.b, record.limits, 0, count)
    while place < count and misses < most:
        if has_moved(kept, record, place):
            variable = kept.point.program.columns + place if place < rows else (
                kept.point.program.places[place - rows] // 2
            )
            sign = record.signs[variable]
            if not is_best_at(record.solution, variable, sign, &kept.limits):
                misses += PRICED_MISS if sign else 1
        place = next_difference(kept.point.b, record.limits, place + 1, count)
    return misses


cdef inline int next_difference(const num *a, const num *b, int place, int count) noexcept nogil:
    """The first place from this one on at which their words differ, or the count."""
    while place + STRETCH <= count and not memcmp(a + place, b + place, STRETCH * sizeof(num)):
        place += STRETCH
    while place < count and a[place] == b[place]:
        place += 1
    return place


cdef Record *new_record(KeptBases kept, uint64_t key, num denominator) except? NULL nogil:
    """All the others are dropped when the room is used up, and it then returns NULL."""
    cdef Py_ssize_t limits = kept.point.program.first_entry
    cdef Py_ssize_t numbers = limits + FIRST_COLUMN + kept.count
    cdef double size = 250 + 10 * numbers + (0 if kept.buckets else 8 * BUCKETS)
    size += 0 if is_narrow(denominator) else numbers * (48 + bit_length(denominator) // 8)
    if not (
        kept.admitted < MOST_KEPT_BYTES
        and 8 * size < kept.allowance.left
        and kept.allowance.admit(size)
    ):
        fetch_add(&kept.allowance.left, kept.admitted)
        memset(kept.favourites, 0, sizeof(kept.favourites))
        kept.buckets, kept.admitted = NULL, 0
        kept.records.clear()
        return NULL
    kept.admitted += <int64_t>size
    if not kept.buckets:
        kept.buckets = <Record **>kept.records.take(BUCKETS, sizeof(Record *))
    cdef Record *record = <Record *>take_chars(kept.records, sizeof(Record) + 2 * kept.count)
    record.limits = kept.records.numbers(numbers)
    record.solution, record.signs = record.limits + limits, <signed char *>(record + 1)
    record.states, record.key = <char *>record.signs + kept.count, key
    record.next, kept.buckets[key % BUCKETS] = kept.buckets[key % BUCKETS], record
    return record
