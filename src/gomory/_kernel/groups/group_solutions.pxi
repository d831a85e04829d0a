# The cheapest combinations of some moves, in order of cost. They do not depend on b.


cdef extern from *:
    const int64_t NO_RADIUS "((int64_t)1 << 60)"


# A group solution is `steps` of one move on top of its parent. Origin 0 is the empty group
# solution.
cdef struct Origin:
    int parent
    int move
    int steps
    int total_steps


cdef struct GroupSolution:
    int64_t cost
    int64_t key
    int origin


cdef class Moves(Owner):
    cdef bint read(self, ExactTableau tableau, const int64_t *keys, int most_free) except -1:
        """List a small tableau's moves. False if one has more than `most_free` steps at no cost.

        `keys` are by the tableau's column, or NULL.
        """
        cdef int lanes = tableau.rows + 1
        cdef int64_t *vectors = take_int64s(self.storage, <Py_ssize_t>tableau.columns * lanes)
        cdef int column, variable, row
        cdef Move *move
        cdef num far
        self.moves = <Move *>self.storage.take(tableau.columns, sizeof(Move))
        self.start = take_int64s(self.storage, tableau.columns)
        for column in range(1, tableau.columns + 1):
            variable = tableau.nonbasic[column]
            if variable < tableau.columns:
                self.start[variable] = tableau.resting[column]
            if is_fixed(tableau, variable):
                continue
            move = &self.moves[self.move_count]
            move.lanes = vectors + <Py_ssize_t>self.move_count * lanes
            self.move_count += 1
            move.variable, move.side = variable, tableau.side[column]
            move.cost, move.key = tableau.entries[column], keys[column] if keys else 0
            far = tableau.upper[variable] if move.side > 0 else tableau.lower[variable]
            move.limit = llabs(far - tableau.resting[column]) if is_narrow(far) else NO_RADIUS
            if not move.cost and move.limit > most_free:
                return False
            for row in range(lanes):
                move.lanes[row] = -row_of(tableau, row)[column]
        qsort(self.moves, self.move_count, sizeof(Move), by_cost)
        return True


cdef int by_cost(const void *first, const void *second) noexcept nogil:
    cdef const Move *a = <const Move *>first
    cdef const Move *b = <const Move *>second
    return a.variable - b.variable if a.cost == b.cost else 1 if a.cost > b.cost else -1


@cython.final
cdef class GroupSolutions(Owner):
    """Starts with only the empty group solution, and never holds more than `capacity`."""

    cdef int64_t modulus
    cdef int capacity
    cdef int count
    cdef GroupSolution *entries  # Cheapest first.
    cdef GroupSolution *spare
    cdef int64_t radius  # Every group solution that costs less is listed, and no other.
    cdef Origin *origins
    cdef int origin_count
    cdef int origin_capacity
    cdef int most_steps

    def __init__(self, int capacity, int64_t radius, int64_t modulus):
        self.capacity, self.radius, self.modulus = capacity, radius, modulus
        self.entries = <GroupSolution *>self.storage.take(capacity + 1, sizeof(GroupSolution))
        self.spare = <GroupSolution *>self.storage.take(capacity + 1, sizeof(GroupSolution))
        self.count = self.origin_count = 1
        reserve_origins(self)

    cdef bint extend(
        self, const Move *moves, int index, int64_t least_radius, Budget budget
    ) except -1 nogil:
        """Allow one more move: merge the list with the new list shifted by a step.

        False, and no change, if the radius would fall below `least_radius`.
        """
        cdef const Move *move = &moves[index]
        cdef GroupSolution *old = self.entries
        cdef GroupSolution *new = self.spare
        cdef Origin *origin
        cdef int taken = 1, shifted = 0, count = 1
        cdef int origin_count = self.origin_count
        cdef int64_t cost, key
        if move.cost >= self.radius:
            return True
        reserve_origins(self)
        new[0] = old[0]
        old[self.count].cost = self.radius
        while count <= self.capacity:
            origin = &self.origins[new[shifted].origin] if shifted < count else NULL
            if origin and origin.move == index and origin.steps == move.limit:
                shifted += 1
                continue
            cost = new[shifted].cost + move.cost if origin else self.radius
            if min(cost, old[taken].cost) >= self.radius:
                break
            if old[taken].cost <= cost:
                new[count] = old[taken]
                taken += 1
            else:
                key = new[shifted].key + move.key
                key -= self.modulus if key >= self.modulus else 0
                new[count] = GroupSolution(cost, key, self.origin_count)
                if origin.steps and origin.move == index:
                    self.origins[self.origin_count] = Origin(
                        origin.parent, index, origin.steps + 1, origin.total_steps + 1
                    )
                else:
                    self.origins[self.origin_count] = Origin(
                        new[shifted].origin, index, 1, origin.total_steps + 1
                    )
                self.most_steps = max(self.most_steps, origin.total_steps + 1)
                self.origin_count += 1
                shifted += 1
            count += 1
        spend(budget, 50 + 12 * <int64_t>count)
        if count > self.capacity and new[self.capacity].cost < least_radius:
            self.origin_count = origin_count
            return False
        self.entries, self.spare, self.count = new, old, count
        if count > self.capacity:
            self.shrink(new[self.capacity].cost)
        return True

    cdef void shrink(self, int64_t radius) noexcept nogil:
        """Drop the group solutions that cost this much or more, apart from the empty one."""
        self.radius = min(self.radius, radius)
        while self.count > 1 and self.entries[self.count - 1].cost >= self.radius:
            self.count -= 1

    cdef Origin *keep_origins(
        self, int *first_use, int uses, size_t stride, Storage storage
    ) except NULL nogil:
        """Copy out just the origins that some records use, and renumber them in those records.

        The records' numbers are `stride` bytes apart.
        """
        cdef int *places = take_ints(self.storage, self.origin_count)
        cdef int count = 1
        cdef int index
        cdef int *use
        for index in range(uses):
            places[(<int *>(<char *>first_use + index * stride))[0]] = 1
        for index in range(self.origin_count - 1, 0, -1):  # A parent comes before its children.
            places[self.origins[index].parent] |= places[index]
            count += places[index]
        cdef Origin *kept = <Origin *>storage.take(count, sizeof(Origin))
        places[0], count = 0, 1
        for index in range(1, self.origin_count):
            if places[index]:
                kept[count] = self.origins[index]
                kept[count].parent = places[kept[count].parent]
                places[index], count = count, count + 1
        for index in range(uses):
            use = <int *>(<char *>first_use + index * stride)
            use[0] = places[use[0]]
        return kept


cdef int reserve_origins(GroupSolutions solutions) except -1 nogil:
    """Make room for one more merge."""
    cdef int needed = solutions.origin_count + solutions.capacity + 1
    cdef Origin *origins
    if needed > solutions.origin_capacity:
        origins = <Origin *>solutions.storage.take(2 * <Py_ssize_t>needed, sizeof(Origin))
        if solutions.origins:
            memcpy(origins, solutions.origins, solutions.origin_count * sizeof(Origin))
        solutions.origins, solutions.origin_capacity = origins, 2 * needed
    return 0
