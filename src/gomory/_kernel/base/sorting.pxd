cdef struct Ranked:
    double key
    int index


cdef void sort_ranked(Ranked *items, int count) noexcept nogil
