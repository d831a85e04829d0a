# The group relaxation keeps the basic variables whole, and drops their bounds. A group solution
# says how far each non-basic variable moves off its bound, and costs what that loses from the
# objective.


# A variable that can be moved off its bound, by whole steps.
cdef struct Move:
    int variable
    int side
    int64_t limit  # The most steps.
    int64_t cost  # Of one step; not negative.
    int64_t key  # Of one step. Keys add up, modulo the list's modulus.
    int64_t *lanes  # What one step adds to the values that are checked.


# A region's moves. Each subclass has lists of their combinations.
cdef class Moves(Owner):
    cdef int capacity
    cdef int64_t radius  # The lists serve every solution that costs less.
    cdef Move *moves  # Cheapest first.
    cdef int move_count
    cdef int64_t *start  # By column: its value before any move.

    cdef bint read(self, ExactTableau tableau, const int64_t *keys, int most_free) except -1
