cdef extern from *:
    const int64_t NO_RADIUS "((int64_t)1 << 60)"


# A variable that can be moved off its bound, by whole steps.
cdef struct Move:
    int variable
    int side
    int64_t limit  # The most steps.
    int64_t cost  # Of one step; not negative.
    int64_t key  # Of one step. Keys add up, modulo the list's modulus.
    int64_t *lanes  # What one step adds to the values that are checked.


# A correction is `steps` of one move on top of its parent. Origin 0 is the empty correction.
cdef struct Origin:
    int parent
    int move
    int steps
    int total_steps


cdef struct Correction:
    int64_t cost
    int64_t key
    int origin


# A chamber's moves. Each subclass has lists of their combinations.
cdef class Moves:
    cdef Storage storage
    cdef int capacity
    cdef int64_t radius  # The lists serve every solution that costs less.
    cdef Move *moves  # Cheapest first.
    cdef int move_count
    cdef int64_t *start  # By column: its value before any move.

    cdef bint read(self, ExactTableau tableau, const int64_t *keys, int most_free) except -1


@cython.final
cdef class Corrections:
    cdef Storage storage
    cdef int64_t modulus
    cdef int capacity
    cdef int count
    cdef Correction *entries  # Cheapest first.
    cdef Correction *spare
    cdef int64_t radius  # Every correction that costs less is listed, and no other.
    cdef Origin *origins
    cdef int origin_count
    cdef int origin_capacity
    cdef int most_steps

    cdef bint extend(
        self, const Move *moves, int index, int64_t least_radius, Budget budget
    ) except -1 nogil
    cdef void shrink(self, int64_t radius) noexcept nogil
    cdef Origin *keep_origins(
        self, int *first_use, int uses, size_t stride, Storage storage
    ) except NULL nogil
