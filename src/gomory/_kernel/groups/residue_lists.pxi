# A region's group solutions as two lists, heads and tails, that meet in the middle.
#
# The heads combine the dear non-basic variables and the tails the cheap ones, filed by residue.
# Lists of length N then cover a good part of N^2 group solutions, so they serve determinants far
# beyond any table. A solution whose cheap part is beyond the tails' radius has the excess moved to
# its head, dearest step first.


# A group solution and perhaps one more step. It is needed once solutions can cost `priority`.
cdef struct Head:
    int64_t priority
    int64_t cost
    int64_t key
    int origin
    int extra_move  # Or -1.


cdef extern from "groups/residue_search_simd.h":
    enum:
        BATCH


cdef int FIRST_LIST_CAPACITY = 1 << 9
cdef int LAST_LIST_CAPACITY = 1 << 19
cdef double TAIL_REACH = 0.9  # The tails take as many moves as leave them this share of the gap.
cdef double HEAD_REACH = 1.6


@cython.final
cdef class ResidueLists(Moves):
    cdef int64_t modulus
    cdef int head_count
    cdef Head *heads  # By priority.
    cdef int64_t *head_keys
    cdef Origin *head_origins
    cdef int tail_count
    cdef GroupSolution *tails
    cdef Origin *tail_origins
    # The tails of bucket h are those from first[h] up to first[h + 1]. The bucket is the hashed
    # residue, shifted right.
    cdef int shift
    cdef int buckets
    cdef int *first
    # Costs in a byte, shifted right, which rule out nearly every head without reading a tail.
    cdef int rough_shift
    cdef uint8_t *rough_heads
    cdef uint8_t *rough_buckets  # Of the cheapest tail; 255 if there is none.


cdef inline int next_list_capacity(CriticalRegion region) noexcept nogil:
    cdef void *lists = published(&region.lists.value)
    return GROWTH * (<ResidueLists>lists).capacity if lists else FIRST_LIST_CAPACITY


cdef bint build_lists(CriticalRegion region, double gap, Budget budget) except -1 nogil:
    """Give a small region of a pure program longer lists; False if it can have no longer.

    `gap` is the cost of a typical optimum.
    """
    cdef int capacity = next_list_capacity(region)
    if capacity > LAST_LIST_CAPACITY or 600.0 * capacity > region.allowance.left:
        return False
    with gil:
        lists = make_heads_and_tails(region, capacity, min(gap + 1, NO_RADIUS / 4.0), budget)
        if lists is None or not region.allowance.admit(500 + lists.storage.size):
            return False
        region.keep(&region.lists, lists)
    return True


cdef ResidueLists make_heads_and_tails(
    CriticalRegion region, int capacity, double gap, Budget budget
):
    cdef ResidueLists lists = ResidueLists()
    cdef void *residues = residues_of(region, budget)
    cdef int cheap = 0
    cdef bint fits
    lists.capacity = capacity
    if not residues:
        return None
    cdef Factor *largest = (<Residues>residues).factors if (<Residues>residues).count else NULL
    lists.modulus = largest.order if largest else 1
    if not lists.read(region.tableau, largest.steps if largest else NULL, capacity):
        return None
    lists.radius = <int64_t>(HEAD_REACH * gap)
    if region.lists.value:
        lists.radius = max(lists.radius, 4 * (<ResidueLists>region.lists.value).radius // 3)
        lists.radius = min(lists.radius, NO_RADIUS)
    cdef GroupSolutions heads = GroupSolutions(capacity, lists.radius, lists.modulus)
    cdef GroupSolutions tails = GroupSolutions(capacity, lists.radius, lists.modulus)
    with nogil:
        while cheap < lists.move_count and tails.extend(
            lists.moves, cheap, <int64_t>(TAIL_REACH * gap), budget
        ):
            cheap += 1
        list_heads(lists, heads, cheap, tails.radius, budget)
        lists.tail_count = tails.count
        lists.tail_origins = tails.keep_origins(
            &tails.entries.origin, tails.count, sizeof(GroupSolution), lists.storage
        )
        lists.tails = <GroupSolution *>lists.storage.take(tails.count, sizeof(GroupSolution))
        file_by_residue(lists, tails.entries)
        spend(budget, 10_000 + 30 * <int64_t>(lists.head_count + lists.tail_count))
        fits = sums_fit(lists, region.values.rows + 1, heads.most_steps + tails.most_steps + 1)
    return lists if fits else None


cdef int list_heads(
    ResidueLists lists, GroupSolutions prefixes, int cheap, int64_t tail_radius, Budget budget
) except -1 nogil:
    """All combinations of the dear moves, and the prefixes that bring a tail within its radius.

    A cheap step is needed after a prefix only if what is left to spend then is beyond that radius.
    """
    cdef int room = (2 if cheap else 1) * lists.capacity
    cdef Head *heads = <Head *>prefixes.storage.take(room, sizeof(Head))
    cdef Head *spare = <Head *>prefixes.storage.take(room if cheap else 0, sizeof(Head))
    cdef GroupSolution *entry
    cdef int index
    for index in range(lists.move_count - 1, cheap - 1, -1):
        prefixes.extend(lists.moves, index, 0, budget)
    lists.radius, lists.head_count = prefixes.radius, prefixes.count
    for index in range(prefixes.count):
        entry = &prefixes.entries[index]
        heads[index] = Head(entry.cost, entry.cost, entry.key, entry.origin, -1)
    for index in range(cheap - 1, -1, -1):
        if lists.radius > tail_radius:
            prefixes.shrink(lists.radius - tail_radius)
            prefixes.extend(lists.moves, index, 0, budget)
            lists.radius = prefixes.radius + tail_radius
            lists.heads = heads
            merge_prefixes(lists, spare, room, prefixes, index, tail_radius)
            heads, spare = spare, heads
            spend(budget, 8 * <int64_t>lists.head_count)
    lists.heads = <Head *>lists.storage.take(lists.head_count, sizeof(Head))
    memcpy(lists.heads, heads, lists.head_count * sizeof(Head))
    lists.head_origins = prefixes.keep_origins(
        &lists.heads.origin, lists.head_count, sizeof(Head), lists.storage
    )
    return 0


cdef void merge_prefixes(
    ResidueLists lists,
    Head *merged,
    int room,
    GroupSolutions prefixes,
    int move,
    int64_t tail_radius,
) noexcept nogil:
    """Merge the heads with each prefix plus a step of `move`, as far as there is room."""
    cdef Move *step = &lists.moves[move]
    cdef int64_t delay = max(tail_radius, step.cost)
    cdef int old = 0, new = 0, count = 0
    cdef int64_t old_priority, priority, key
    cdef GroupSolution *prefix
    while True:
        old_priority = lists.heads[old].priority if old < lists.head_count else lists.radius
        prefix = &prefixes.entries[new]
        priority = prefix.cost + delay if new < prefixes.count else lists.radius
        if count == room or min(old_priority, priority) >= lists.radius:
            break
        if old_priority <= priority:
            merged[count] = lists.heads[old]
            old += 1
        else:
            key = prefix.key + step.key
            key -= lists.modulus if key >= lists.modulus else 0
            merged[count] = Head(priority, prefix.cost + step.cost, key, prefix.origin, move)
            new += 1
        count += 1
    lists.head_count, lists.radius = count, min(lists.radius, old_priority, priority)


cdef bint sums_fit(ResidueLists lists, int lanes, int64_t steps) noexcept nogil:
    """Whether so many steps change no lane by as much as 2^60."""
    cdef int64_t largest = 0
    cdef int index, lane
    for index in range(lists.move_count):
        for lane in range(lanes):
            largest = max(largest, llabs(lists.moves[index].lanes[lane]))
    return <int128>largest * steps < NO_RADIUS


cdef int file_by_residue(ResidueLists lists, const GroupSolution *tails) except -1 nogil:
    """A counting sort, which keeps each bucket in order of cost."""
    cdef int count = lists.tail_count
    cdef int index, bucket
    lists.buckets, lists.shift = 2, 63
    while lists.buckets < 2 * count:
        lists.buckets, lists.shift = 2 * lists.buckets, lists.shift - 1
    while lists.radius >> lists.rough_shift >= 255:
        lists.rough_shift += 1
    lists.first = take_ints(lists.storage, lists.buckets + 1)
    lists.rough_buckets = <uint8_t *>lists.storage.take(lists.buckets, 1)
    lists.rough_heads = <uint8_t *>lists.storage.take(lists.head_count + BATCH, 1)
    memset(lists.rough_buckets, 255, lists.buckets)
    lists.head_keys = take_int64s(lists.storage, lists.head_count + BATCH)
    for index in range(lists.head_count):
        lists.head_keys[index] = lists.heads[index].key
        lists.rough_heads[index] = min(255, lists.heads[index].cost >> lists.rough_shift)
    for index in range(count):
        lists.first[hashed(tails[index].key) >> lists.shift] += 1
    for bucket in range(lists.buckets):
        lists.first[bucket + 1] += lists.first[bucket]
    for index in range(count - 1, -1, -1):
        bucket = hashed(tails[index].key) >> lists.shift
        lists.first[bucket] -= 1
        lists.tails[lists.first[bucket]] = tails[index]
        lists.rough_buckets[bucket] = min(255, tails[index].cost >> lists.rough_shift)
    return 0


cdef inline uint64_t hashed(int64_t residue) noexcept nogil:
    return <uint64_t>residue * 0x9E3779B97F4A7C15ULL
