# Sorting places by a key.


cdef void sort_ranked(Ranked *items, int count) noexcept nogil:
    """By rising key, and then index. It is Shell's sort, with Tokuda's ratio between gaps."""
    cdef Ranked item
    cdef int index, place, gap = count
    while gap > 1:
        gap = 1 if gap < 10 else <int>(gap / 2.25) | 1
        for index in range(gap, count):
            item, place = items[index], index
            while place >= gap and comes_before(&item, &items[place - gap]):
                items[place] = items[place - gap]
                place -= gap
            items[place] = item


cdef inline bint comes_before(const Ranked *first, const Ranked *second) noexcept nogil:
    return first.key < second.key or (first.key == second.key and first.index < second.index)
