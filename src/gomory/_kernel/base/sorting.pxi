# Sorting places by a key.


cdef void sort_ranked(Ranked *items, int count) noexcept nogil:
    """By rising key, and then index."""
    cdef Ranked item
    cdef int index, place
    if count > 24:
        qsort(items, count, sizeof(Ranked), by_key)
        return
    for index in range(1, count):
        item, place = items[index], index
        while place and by_key(&item, &items[place - 1]) < 0:
            items[place], place = items[place - 1], place - 1
        items[place] = item


cdef int by_key(const void *first, const void *second) noexcept nogil:
    cdef const Ranked *a = <const Ranked *>first
    cdef const Ranked *b = <const Ranked *>second
    return (a.key > b.key) - (a.key < b.key) or a.index - b.index
