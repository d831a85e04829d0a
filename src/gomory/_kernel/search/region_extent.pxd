cdef Directions directions_at_root(Relaxation relaxation, const Ratio *least, Budget budget)
cdef bint has_open_ends(Relaxation relaxation) noexcept nogil
cdef int confine(Relaxation relaxation) except -1 nogil
