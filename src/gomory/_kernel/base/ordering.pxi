# An order of pivots that keeps a matrix sparse, by Markowitz's rule on its pattern alone.
#
# A pivot whose row has r entries and whose column has c can add (r - 1)(c - 1) more. The values may
# still cancel or be too small, so whoever eliminates takes the order only as advice.


@cython.final
cdef class PivotOrder(Owner):
    """Call `begin`, `mark_entry` once for each, and `choose`."""

    cdef int begin(self, int rows, int columns) except -1 nogil:
        cdef int side, size = max(rows, columns)
        if size > self.capacity:
            self.storage.clear()
            self.capacity = 0
            size = min(2 * size, MOST_ORDERED)
            for side in range(2):
                self.bits[side] = <uint64_t *>self.storage.take(size * (size // 64 + 1), 8)
                self.counts[side] = take_ints(self.storage, 6 * size + 2)
                self.pivots[side] = self.counts[side] + size
                self.nexts[side] = self.counts[side] + 2 * size
                self.earlier[side] = self.nexts[side] + 2 * size + 1
            self.capacity = size
        self.sizes[0], self.sizes[1], self.words = rows, columns, (max(rows, columns) + 63) // 64
        for side in range(2):
            memset(self.bits[side], 0, self.sizes[side] * self.words * 8)
            memset(self.counts[side], 0, self.sizes[side] * sizeof(int))
        self.work = (rows + columns) * (2 + self.words)
        return 0

    cdef int choose(self) noexcept nogil:
        """Return how many pivots there are. Only the shortest row and column are looked at."""
        cdef int pivot[2]
        cdef int side, line, across, count = 0
        cdef int fill, least
        for side in range(2):
            for line in range(self.capacity, self.capacity + self.sizes[1 - side] + 1):
                self.nexts[side][line] = self.earlier[side][line] = line
            self.least[side] = 1
            for line in range(self.sizes[side]):
                enlist(self, side, line)
        while True:
            least = -1
            for side in range(1, -1, -1):
                line = shortest_line(self, side) if least else -1
                if line >= 0:
                    across = shortest_across(self, side, line)
                    fill = (self.counts[side][line] - 1) * (self.counts[1 - side][across] - 1)
                    if least < 0 or fill < least:
                        least, pivot[side], pivot[1 - side] = fill, line, across
            if least < 0:
                return count
            for side in range(2):
                self.pivots[side][count] = pivot[side]
                delist(self, side, pivot[side])
                spread_pivot(self, side, pivot[side], pivot[1 - side])
            count += 1
            self.work += 30


cdef inline void enlist(PivotOrder order, int side, int line) noexcept nogil:
    cdef int count = order.counts[side][line], head = order.capacity + count
    order.nexts[side][line], order.earlier[side][line] = order.nexts[side][head], head
    order.earlier[side][order.nexts[side][head]] = line
    order.nexts[side][head], order.least[side] = line, max(min(order.least[side], count), 1)


cdef inline void delist(PivotOrder order, int side, int line) noexcept nogil:
    order.nexts[side][order.earlier[side][line]] = order.nexts[side][line]
    order.earlier[side][order.nexts[side][line]] = order.earlier[side][line]


cdef inline int shortest_line(PivotOrder order, int side) noexcept nogil:
    """Of those that have an entry; or -1."""
    cdef int line
    while order.least[side] <= order.sizes[1 - side]:
        line = order.nexts[side][order.capacity + order.least[side]]
        if line < order.capacity:
            return line
        order.least[side] += 1
    return -1


cdef inline int shortest_across(PivotOrder order, int side, int line) noexcept nogil:
    cdef const int *counts = order.counts[1 - side]
    cdef int word, other, best = -1
    cdef uint64_t bits
    for word in range(order.words):
        bits = order.bits[side][line * order.words + word]
        while bits:
            other, bits = 64 * word + trailing_zeros(bits), bits & (bits - 1)
            best = other if best < 0 or counts[other] < counts[best] else best
    return best


cdef inline void spread_pivot(PivotOrder order, int side, int line, int across) noexcept nogil:
    """Each other line that the pivot's `across` meets gains the pivot's own, and loses `across`."""
    cdef const uint64_t *own = order.bits[side] + line * order.words
    cdef uint64_t *theirs
    cdef uint64_t bits, gained
    cdef int word, other, index, count
    for word in range(order.words):
        bits = order.bits[1 - side][across * order.words + word]
        while bits:
            other, bits = 64 * word + trailing_zeros(bits), bits & (bits - 1)
            if other != line:
                theirs = order.bits[side] + other * order.words
                count = order.counts[side][other] - 1
                for index in range(order.words):
                    gained = own[index] & ~theirs[index]
                    theirs[index] |= gained
                    while gained:
                        count, gained = count + 1, gained & (gained - 1)
                theirs[across // 64] ^= <uint64_t>1 << across % 64
                delist(order, side, other)
                order.counts[side][other] = count
                enlist(order, side, other)
                order.work += 5 + 3 * order.words
