# The phi functions (18) by residue: Property 4 says that nothing else about b matters.

cdef int64_t WIDE_OVERHEAD = 48  # The bytes of a wide number besides its digits.
cdef int64_t PRIME = (1 << 31) - 1


@cython.final
cdef class PhiCache(Owner):
    """A hash table for one thread. It doubles as it fills, and empties at `memory` bytes."""

    cdef Chain chain
    cdef num *entries  # For each slot: 1 + its residue or 0, whether it is possible, and t.
    cdef int width
    cdef int64_t slots  # 0 or a power of two.
    cdef int64_t wide_size
    cdef readonly int64_t memory
    cdef readonly int64_t count
    cdef readonly int64_t hits
    cdef readonly int64_t misses

    def __init__(self, Chain chain, int64_t memory):
        self.chain, self.memory = chain, memory
        self.width = 2 + chain.log.columns

    cdef bint look_up(self, Pass work, Budget budget) except -1 nogil:
        """Do what `Pass.run` does, apart from the constants, once for each residue."""
        cdef Py_ssize_t mark = pool_mark()
        cdef num key = add(self.chain.group.residue(work.bounds, work.scratch), 1)
        cdef num *entry = find(self, key) if self.slots else NULL
        cdef bint possible
        if entry and entry[0]:
            self.hits += 1
            possible = entry[1]
            copy_numbers(work.t, entry + 2, work.columns)
        else:
            self.misses += 1
            possible = work.run(self.chain.log, length(self.chain), budget)
            remember(self, key, possible, work.t)
        pool_release(mark)
        return possible

    cdef int64_t size(self) noexcept nogil:
        return self.storage.size + self.wide_size

    @property
    def bytes(self):
        return self.size()

    def distances(self, Batch batch, Budget budget):
        """The non-basic values at a batch's first point, and whether it may be feasible."""
        cdef CutPoint point = CutPoint(self.chain.root.program)
        cdef Pass work = Pass(self.chain.log.columns)
        with WideResults():
            batch.load(0, point)
            work.read_bounds(self.chain, point)
            possible = self.look_up(work, budget) and not point.is_crossed
            return to_list(work.t, work.columns), to_list(work.bounds, work.columns), possible


cdef num *find(PhiCache cache, num key) except NULL nogil:
    """The key's entry, or the empty one where it belongs."""
    cdef uint64_t code = key if is_narrow(key) else machine_value(mod(key, from_machine(PRIME)))
    cdef int64_t slot = (code * 0x9E3779B97F4A7C15ULL) >> 24
    cdef num *entry
    while True:
        slot &= cache.slots - 1
        entry = cache.entries + slot * cache.width
        if not entry[0] or compare(entry[0], key) == 0:
            return entry
        slot += 1


cdef int remember(PhiCache cache, num key, bint possible, const num *t) except -1 nogil:
    cdef int64_t wide = wide_bytes(key)
    cdef int column
    for column in range(cache.width - 2):
        wide += wide_bytes(t[column])
    if 2 * (cache.count + 1) > cache.slots or cache.size() + wide > cache.memory:
        with gil:
            make_room(cache, wide)
        if not cache.slots:
            return 0
    cdef num *entry = find(cache, key)
    store(&entry[0], key)
    entry[1] = possible
    copy_numbers(entry + 2, t, cache.width - 2)
    cache.count += 1
    cache.wide_size += wide
    return 0


cdef inline int64_t wide_bytes(num value) except -1 nogil:
    return 0 if is_narrow(value) else WIDE_OVERHEAD + bit_length(value) // 8


cdef int make_room(PhiCache cache, int64_t wide) except -1:
    """Double the table if both copies fit in memory. Otherwise start again from the smallest."""
    cdef Storage old = cache.storage
    cdef num *entries = cache.entries
    cdef int64_t slots = cache.slots
    cdef int64_t slot_size = cache.width * sizeof(num)
    cdef int64_t slot
    if not slots or cache.size() + wide + 2 * slots * slot_size + 128 > cache.memory:
        old.clear()
        slots = cache.slots = cache.count = cache.wide_size = 0
        if wide + 4 * slot_size + 128 > cache.memory:
            return 0
    cdef Storage storage = Storage()
    cache.entries = storage.numbers((2 * slots or 4) * cache.width)
    cache.storage, cache.slots = storage, 2 * slots or 4
    for slot in range(slots):
        if entries[slot * cache.width]:
            copy_numbers(
                find(cache, entries[slot * cache.width]), entries + slot * cache.width, cache.width
            )
    return 0
