# One bound more than its parent has.
cdef struct Step:
    int parent  # Or -1 at the root. In a step that is not in use, the next such.
    int users
    int column
    int side
    double bound


cdef struct Leaf:
    double least  # No solution in it costs less.
    double cost  # Of its parent's linear program.
    double distance  # That its column is moved from there, or 0 if nothing is to be learnt.
    int step
    int depth


@cython.final
cdef class OpenNodes:
    cdef Storage storage
    cdef Step *steps
    cdef int step_count
    cdef int step_capacity
    cdef int unused  # The first step that can be used again, or -1.
    cdef Leaf *leaves  # A heap with the least on top, and once that is full, a stack after it.
    cdef int count
    cdef int capacity

    cdef void clear(self) noexcept nogil
    cdef int extend(self, int parent, int column, int side, double bound) except -2 nogil
    cdef void release(self, int step) noexcept nogil
    cdef int push(self, Leaf leaf) except -1 nogil
    cdef Leaf pop(self) noexcept nogil
    cdef double least(self) noexcept nogil
