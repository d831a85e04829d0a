"""A chamber's corrections as two lists, heads and tails, that meet in the middle.

Usually the heads combine the dear non-basic variables and the tails the cheap ones, filed by
residue. Lists of length N then cover a good part of N^2 corrections, so they serve determinants
far beyond any table. A solution whose cheap part is beyond the tails' radius has the excess moved
to its head, dearest step first.

Where the basic columns have few values between them, as in 0-1 programs, it
is better to be direct: the heads combine the non-basic columns, the tails are the basic columns'
values, filed by objective, and the activities follow from both.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t
from libc.stdlib cimport llabs, qsort
from libc.string cimport memcpy, memset

from gomory._kernel.budget cimport Budget, spend
from gomory._kernel.chamber cimport Chamber
from gomory._kernel.corrections cimport NO_RADIUS, Correction, Corrections, Move
from gomory._kernel.integers cimport is_narrow, num
from gomory._kernel.machine cimport int128, published
from gomory._kernel.matrix cimport Matrix
from gomory._kernel.residues cimport Residues, residues_of
from gomory._kernel.storage cimport Storage, take_int64s, take_ints
from gomory._kernel.tableau cimport Tableau, is_fixed, row_of


cdef extern from "residue_search_lanes.h":
    enum:
        BATCH

cdef int FIRST_CAPACITY = 1 << 9
cdef int LAST_CAPACITY = 1 << 19
cdef int GROWTH = 4
cdef int MOST_DIRECT = 1 << 10
cdef double TAIL_REACH = 0.9  # The tails take as many moves as leave them this share of the gap.
cdef double HEAD_REACH = 1.6
cdef int64_t SMALL = 1 << 17  # Times 2^12 columns and 30-bit coefficients, it stays below 2^60.


@cython.final
cdef class Halves:
    pass


cdef inline int next_capacity(Chamber chamber) noexcept nogil:
    cdef void *halves = published(&chamber.halves.value)
    return GROWTH * (<Halves>halves).capacity if halves else FIRST_CAPACITY


cdef inline bint is_direct(Chamber chamber) noexcept nogil:
    cdef void *halves = published(&chamber.halves.value)
    return halves != NULL and (<Halves>halves).direct


cdef double halves_work(Chamber chamber) noexcept nogil:
    """About what `build_halves` costs."""
    return 10_000 + (60.0 if is_direct(chamber) else 200.0) * next_capacity(chamber)


cdef bint build_halves(Chamber chamber, Matrix matrix, double gap, Budget budget) except -1 nogil:
    """Give a small chamber of a pure program longer lists; False if it can have no longer.

    `gap` is the cost of a typical optimum.
    """
    cdef int capacity = next_capacity(chamber)
    if capacity > LAST_CAPACITY or 600.0 * capacity > chamber.allowance.left:
        return False
    with gil:
        halves = make_halves(chamber, matrix, capacity, min(gap + 1, NO_RADIUS / 4.0), budget)
        if halves is None or not chamber.allowance.admit(500 + halves.storage.size):
            return False
        chamber.keep(&chamber.halves, halves)
    return True


cdef Halves make_halves(Chamber chamber, Matrix matrix, int capacity, double gap, Budget budget):
    cdef Halves halves = Halves()
    cdef void *residues = NULL
    cdef int cheap = 0
    cdef bint fits
    halves.storage, halves.capacity = Storage(), capacity
    cdef int combinations = direct_combinations(chamber.tableau, matrix)
    halves.direct = combinations > 0
    if not halves.direct:
        residues = residues_of(chamber, budget)
        if not residues:
            return None
        halves.modulus = (<Residues>residues).factors[0].order if (<Residues>residues).count else 1
    if not list_moves(halves, chamber, matrix, residues):
        return None
    halves.radius = <int64_t>(HEAD_REACH * gap)
    if chamber.halves.value:
        halves.radius = max(halves.radius, 4 * (<Halves>chamber.halves.value).radius // 3)
        halves.radius = min(halves.radius, NO_RADIUS)
    cdef Corrections heads = Corrections(capacity, halves.radius, halves.modulus)
    cdef Corrections tails = (
        Corrections(combinations, NO_RADIUS, 0)
        if halves.direct
        else Corrections(capacity, halves.radius, halves.modulus)
    )
    with nogil:
        while not halves.direct and cheap < halves.move_count and tails.extend(
            halves.moves, cheap, <int64_t>(TAIL_REACH * gap), budget
        ):
            cheap += 1
        list_heads(halves, heads, cheap, tails.radius, budget)
        if halves.direct:
            list_basic_values(halves, tails, chamber.tableau, matrix, budget)
        halves.tail_count = tails.count
        halves.tail_origins = tails.keep_origins(
            &tails.entries.origin, tails.count, sizeof(Correction), halves.storage
        )
        halves.tails = <Correction *>halves.storage.take(tails.count, sizeof(Correction))
        if halves.direct:
            file_by_objective(halves, tails.entries)
        else:
            file_by_residue(halves, tails.entries)
        spend(budget, 10_000 + 30 * <int64_t>(halves.head_count + halves.tail_count))
        fits = sums_fit(halves, chamber.values.lanes, heads.most_steps + tails.most_steps + 1)
    return halves if fits else None


cdef int direct_combinations(Tableau tableau, Matrix matrix) noexcept:
    """How many values the basic columns have between them; 0 if that or a number is too large."""
    cdef double combinations = 1
    cdef int index, place
    for index in range(tableau.rows + 1):
        if matrix.rows[index].shift:
            return 0
    for index in range(tableau.columns):
        place = tableau.place[index]
        if place < 0 and llabs(tableau.resting[-place]) > SMALL:
            return 0
        if place > 0:
            if max(llabs(tableau.lower[index]), llabs(tableau.upper[index])) > SMALL:
                return 0
            combinations *= tableau.upper[index] - tableau.lower[index] + 1
    return <int>combinations if combinations <= MOST_DIRECT and tableau.columns <= 1 << 12 else 0


cdef int by_cost(const void *first, const void *second) noexcept nogil:
    cdef const Move *a = <const Move *>first
    cdef const Move *b = <const Move *>second
    return a.variable - b.variable if a.cost == b.cost else 1 if a.cost > b.cost else -1


cdef bint list_moves(Halves halves, Chamber chamber, Matrix matrix, void *residues) except -1:
    """The non-basic moves, cheapest first. False if one could go on for ever at no cost."""
    cdef Tableau tableau = chamber.tableau
    cdef int lanes = chamber.values.lanes
    cdef int count = tableau.columns + tableau.rows
    cdef int64_t *vectors = take_int64s(halves.storage, <Py_ssize_t>(count + 1) * lanes)
    cdef int column, variable, row
    cdef Move *move
    cdef num far
    halves.moves = <Move *>halves.storage.take(count, sizeof(Move))
    halves.start, halves.start_lanes = take_int64s(halves.storage, tableau.columns), vectors
    for column in range(count):
        halves.moves[column].lanes = vectors + <Py_ssize_t>(column + 1) * lanes
    for column in range(1, tableau.columns + 1):
        variable = tableau.nonbasic[column]
        if variable < tableau.columns:
            halves.start[variable] = tableau.resting[column]
        if is_fixed(tableau, variable) or (halves.direct and variable >= tableau.columns):
            continue
        move = &halves.moves[halves.move_count]
        halves.move_count += 1
        move.variable, move.side = variable, tableau.side[column]
        move.cost = tableau.entries[column]
        far = tableau.upper[variable] if move.side > 0 else tableau.lower[variable]
        move.limit = llabs(far - tableau.resting[column]) if is_narrow(far) else NO_RADIUS
        if not move.cost and move.limit > halves.capacity:
            return False
        if halves.direct:
            describe_column(move, matrix)
        else:
            if (<Residues>residues).count:
                move.key = (<Residues>residues).factors[0].steps[column]
            for row in range(tableau.rows + 1):
                move.lanes[row] = -row_of(tableau, row)[column]
    qsort(halves.moves, halves.move_count, sizeof(Move), by_cost)
    return True


cdef void describe_column(Move *move, Matrix matrix) noexcept nogil:
    cdef int row
    move.key = move.lanes[0] = move.side * matrix.objective.coarse[move.variable]
    for row in range(matrix.program.rows):
        move.lanes[row + 1] = move.side * matrix.rows[row].coarse[move.variable]


cdef int list_heads(
    Halves halves, Corrections prefixes, int cheap, int64_t tail_radius, Budget budget
) except -1 nogil:
    """All combinations of the dear moves, and the prefixes that bring a tail within its radius.

    A cheap step is needed after a prefix only if what is left to spend then is beyond that radius.
    """
    cdef int room = (2 if cheap else 1) * halves.capacity
    cdef Head *heads = <Head *>prefixes.storage.take(room, sizeof(Head))
    cdef Head *spare = <Head *>prefixes.storage.take(room if cheap else 0, sizeof(Head))
    cdef Correction *entry
    cdef int index
    for index in range(halves.move_count - 1, cheap - 1, -1):
        prefixes.extend(halves.moves, index, 0, budget)
    halves.radius, halves.head_count = prefixes.radius, prefixes.count
    for index in range(prefixes.count):
        entry = &prefixes.entries[index]
        heads[index] = Head(entry.cost, entry.cost, entry.key, entry.origin, -1)
    for index in range(cheap - 1, -1, -1):
        if halves.radius > tail_radius:
            prefixes.shrink(halves.radius - tail_radius)
            prefixes.extend(halves.moves, index, 0, budget)
            halves.radius = prefixes.radius + tail_radius
            halves.heads = heads
            merge_prefixes(halves, spare, room, prefixes, index, tail_radius)
            heads, spare = spare, heads
            spend(budget, 8 * <int64_t>halves.head_count)
    halves.heads = <Head *>halves.storage.take(halves.head_count, sizeof(Head))
    memcpy(halves.heads, heads, halves.head_count * sizeof(Head))
    halves.head_origins = prefixes.keep_origins(
        &halves.heads.origin, halves.head_count, sizeof(Head), halves.storage
    )
    return 0


cdef void merge_prefixes(
    Halves halves, Head *merged, int room, Corrections prefixes, int move, int64_t tail_radius
) noexcept nogil:
    """Merge the heads with each prefix plus a step of `move`, as far as there is room."""
    cdef Move *step = &halves.moves[move]
    cdef int64_t delay = max(tail_radius, step.cost)
    cdef int old = 0, new = 0, count = 0
    cdef int64_t old_priority, priority, key
    cdef Correction *prefix
    while True:
        old_priority = halves.heads[old].priority if old < halves.head_count else halves.radius
        prefix = &prefixes.entries[new]
        priority = prefix.cost + delay if new < prefixes.count else halves.radius
        if count == room or min(old_priority, priority) >= halves.radius:
            break
        if old_priority <= priority:
            merged[count] = halves.heads[old]
            old += 1
        else:
            key = prefix.key + step.key
            key -= halves.modulus if key >= halves.modulus else 0
            merged[count] = Head(priority, prefix.cost + step.cost, key, prefix.origin, move)
            new += 1
        count += 1
    halves.head_count, halves.radius = count, min(halves.radius, old_priority, priority)


cdef int list_basic_values(
    Halves halves, Corrections tails, Tableau tableau, Matrix matrix, Budget budget
) except -1 nogil:
    """Each basic column starts at its worse bound, and a tail's cost is the objective it gains."""
    cdef int column, row
    cdef Move *move
    for column in range(tableau.columns):
        if tableau.place[column] > 0:
            move = &halves.moves[halves.move_count]
            move.variable, move.side = column, -1 if matrix.objective.coarse[column] < 0 else 1
            move.limit = tableau.upper[column] - tableau.lower[column]
            describe_column(move, matrix)
            move.cost = move.key
            halves.start[column] = tableau.lower[column] if move.side > 0 else tableau.upper[column]
            if move.limit:
                tails.extend(halves.moves, halves.move_count, 0, budget)
            halves.move_count += 1
        halves.start_lanes[0] += matrix.objective.coarse[column] * halves.start[column]
        for row in range(tableau.rows):
            halves.start_lanes[row + 1] += matrix.rows[row].coarse[column] * halves.start[column]
    return 0


cdef bint sums_fit(Halves halves, int lanes, int steps) noexcept nogil:
    """Whether so many steps change no lane by as much as 2^60."""
    cdef int64_t largest = 0
    cdef int index, lane
    for index in range(halves.move_count):
        for lane in range(lanes):
            largest = max(largest, llabs(halves.moves[index].lanes[lane]))
    return <int128>largest * steps < NO_RADIUS


cdef int file_by_objective(Halves halves, const Correction *tails) except -1 nogil:
    cdef int count = halves.tail_count
    cdef int index = 0
    cdef int bucket
    memcpy(halves.tails, tails, count * sizeof(Correction))
    while tails[count - 1].cost >> halves.shift >= 16 * count:
        halves.shift += 1
    halves.buckets = <int>(tails[count - 1].cost >> halves.shift) + 1
    halves.first = take_ints(halves.storage, halves.buckets)
    for bucket in range(halves.buckets):
        while tails[index].cost >> halves.shift < bucket:
            index += 1
        halves.first[bucket] = index
    return 0


cdef int file_by_residue(Halves halves, const Correction *tails) except -1 nogil:
    """A counting sort, which keeps each bucket in order of cost."""
    cdef int count = halves.tail_count
    cdef int index, bucket
    halves.buckets, halves.shift = 2, 63
    while halves.buckets < 2 * count:
        halves.buckets, halves.shift = 2 * halves.buckets, halves.shift - 1
    while halves.radius >> halves.rough_shift >= 255:
        halves.rough_shift += 1
    halves.first = take_ints(halves.storage, halves.buckets + 1)
    halves.rough_buckets = <uint8_t *>halves.storage.take(halves.buckets, 1)
    halves.rough_heads = <uint8_t *>halves.storage.take(halves.head_count + BATCH, 1)
    memset(halves.rough_buckets, 255, halves.buckets)
    halves.head_keys = take_int64s(halves.storage, halves.head_count + BATCH)
    for index in range(halves.head_count):
        halves.head_keys[index] = halves.heads[index].key
        halves.rough_heads[index] = min(255, halves.heads[index].cost >> halves.rough_shift)
    for index in range(count):
        halves.first[hashed(tails[index].key) >> halves.shift] += 1
    for bucket in range(halves.buckets):
        halves.first[bucket + 1] += halves.first[bucket]
    for index in range(count - 1, -1, -1):
        bucket = hashed(tails[index].key) >> halves.shift
        halves.first[bucket] -= 1
        halves.tails[halves.first[bucket]] = tails[index]
        halves.rough_buckets[bucket] = min(255, tails[index].cost >> halves.rough_shift)
    return 0
