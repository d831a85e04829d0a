# Passes over lists that meet in the middle.
#
# Each head, cheapest first, is tried with the tails that complete its residue.


cdef extern from "groups/residue_search_simd.h" nogil:
    void rough_sums(
        uint8_t *sums,
        const int64_t *keys,
        const uint8_t *heads,
        const uint8_t *buckets,
        int64_t residue,
        int64_t modulus,
        uint64_t hash,
        int shift,
    )
    uint64_t sums_within(const uint8_t *sums, uint8_t most)


cdef double FIRST_RESIDUE_REACH = 0.95
cdef double RESIDUE_WIDENING = 1.15


@cython.final
cdef class ResidueSearch(Passes):
    name = "residue search"

    def __init__(self, Task task):
        Passes.__init__(self, task, FIRST_RESIDUE_REACH, RESIDUE_WIDENING, 1 / 3.0)

    cdef Cached *slot_of(self, CriticalRegion region) noexcept nogil:
        return &region.lists

    cdef double cost_of_more(self, CriticalRegion region) noexcept nogil:
        return 10_000 + 200.0 * next_list_capacity(region)

    cdef bint build(self, CriticalRegion region, Budget budget) except -1 nogil:
        return build_lists(region, typical_cost(self.walker, region), budget)

    cdef bint begin(self, CriticalRegion region, Moves lists, const int64_t *b) except -1 nogil:
        cdef int heads = (<ResidueLists>lists).head_count
        note_use(RESIDUE_SEARCH)
        self.residue, self.summed = largest_residue_at(region, b), 0
        if heads > self.capacity:
            self.sums = <uint8_t *>self.storage.take(2 * heads + BATCH, 1)
            self.capacity = 2 * heads
        return True

    cdef bint scan(self, CriticalRegion region, Moves lists, Budget budget) except -1 nogil:
        return scan_residues(self, region, <ResidueLists>lists, self.residue, budget)


cdef int64_t largest_residue_at(CriticalRegion region, const int64_t *b) noexcept nogil:
    if not (<Residues>region.residues.value).count:
        return 0
    cdef Factor *factor = (<Residues>region.residues.value).factors
    cdef int128 total = factor.form[0]
    cdef int row
    for row in range(region.values.rows):  # Each product is below 2^120.
        total += <int128>factor.form[row + 1] * b[row]
        if row % 64 == 63:
            total = modulo(total, factor.order)
    return modulo(total, factor.order)


cdef bint scan_residues(
    ResidueSearch search, CriticalRegion region, ResidueLists lists, int64_t residue, Budget budget
) except -1 nogil:
    """False if the work ran out."""
    cdef const Head *heads = lists.heads
    cdef const GroupSolution *tail
    cdef const GroupSolution *last
    cdef int sifted[BATCH]
    cdef int64_t wanted[BATCH]
    cdef int64_t key, cost
    cdef int start = 0
    cdef int index, count, bucket
    while start < lists.head_count and heads[start].priority <= search.affordable:
        count = sift(search, lists, residue, start, sifted)
        for index in range(count):
            key = residue - lists.head_keys[sifted[index]]
            wanted[index] = key + lists.modulus if key < 0 else key
            prefetch(&lists.first[hashed(wanted[index]) >> lists.shift])
            prefetch(&heads[sifted[index]])
        for index in range(count):
            prefetch(&lists.tails[lists.first[hashed(wanted[index]) >> lists.shift]])
        for index in range(count):
            bucket = hashed(wanted[index]) >> lists.shift
            tail = lists.tails + lists.first[bucket]
            last = lists.tails + lists.first[bucket + 1]
            cost = heads[sifted[index]].cost
            search.sums[sifted[index]] = 255
            while tail < last:
                if tail.key == wanted[index] and cost + tail.cost > search.affordable:
                    search.sums[sifted[index]] = min(255, (cost + tail.cost) >> lists.rough_shift)
                    break
                if tail.key == wanted[index] and cost + tail.cost >= search.cleared:
                    try_pair(search, region, lists, &heads[sifted[index]], tail.origin)
                    if not charge(search, 80 + 6 * search.lanes, budget):
                        return False
                tail += 1
        start += BATCH
        if not charge(search, BATCH + 40 * count, budget):
            return False
    return True


cdef inline int sift(
    ResidueSearch search, ResidueLists lists, int64_t residue, int start, int *sifted
) noexcept nogil:
    """List the heads of a batch that might have an affordable tail. Passes share the sums."""
    cdef int count = 0
    cdef uint64_t bits
    if start >= search.summed:
        search.summed = start + BATCH
        rough_sums(
            search.sums + start,
            lists.head_keys + start,
            lists.rough_heads + start,
            lists.rough_buckets,
            residue,
            lists.modulus,
            hashed(1),
            lists.shift,
        )
    bits = sums_within(search.sums + start, search.affordable >> lists.rough_shift)
    while bits:
        sifted[count] = start + trailing_zeros(bits)
        count += sifted[count] < lists.head_count
        bits &= bits - 1
    return count


cdef int steps_of(const Origin *origins, int origin, int move) noexcept nogil:
    while origin and origins[origin].move != move:
        origin = origins[origin].parent
    return origins[origin].steps


cdef bint overshoots(ResidueLists lists, const Head *head, int tail) noexcept nogil:
    """Whether a head that has cheap steps and a tail together take a move past its limit."""
    cdef int move
    for move in range(lists.move_count):
        if lists.moves[move].limit < NO_RADIUS and lists.moves[move].limit < (
            (move == head.extra_move)
            + steps_of(lists.head_origins, head.origin, move)
            + steps_of(lists.tail_origins, tail, move)
        ):
            return True
    return False


cdef int try_pair(
    ResidueSearch search, CriticalRegion region, ResidueLists lists, const Head *head, int tail
) except -1 nogil:
    """Offer the point that a head and a tail reach, if it is whole and within its bounds."""
    cdef int64_t *values = search.values
    cdef int columns = region.tableau.columns
    cdef int lanes = search.lanes
    cdef int lane, column
    cdef const Move *extra = &lists.moves[head.extra_move] if head.extra_move >= 0 else NULL
    for lane in range(lanes):
        values[lane] = search.start[lane] + (extra.lanes[lane] if extra else 0)
    add_lanes(values, lanes, lists.moves, lists.head_origins, head.origin)
    add_lanes(values, lanes, lists.moves, lists.tail_origins, tail)
    if is_outside(search, region) or (extra != NULL and overshoots(lists, head, tail)):
        return 0
    for column in range(columns):
        search.x[column] = lists.start[column]
    add_columns(search.x, columns, lists.moves, lists.head_origins, head.origin)
    add_columns(search.x, columns, lists.moves, lists.tail_origins, tail)
    if extra != NULL and extra.variable < columns:
        search.x[extra.variable] += extra.side
    return search.offer(region)
