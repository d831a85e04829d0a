# A region's group solutions of the non-basic columns alone, with a lattice for the slacks.
#
# With decimal data a slack moves in tiny steps, so lists that count them are far too long. But once
# the non-basic columns are set, the basic ones fix the slacks. Those that cost at most so much are
# the whole points of a small simplex. It is thin in the right coordinates, and most group solutions
# leave some coordinate no whole value at all.

cdef int FIRST_CAPACITY = 1 << 8
cdef int LAST_CAPACITY = 1 << 17
cdef int GROWTH = 4
cdef double REACH = 2.5  # Times a typical optimum's cost.
cdef int ROUGH_RADIUS = 1 << 10
# A group solution has fewer steps than the capacity, so they lose under 2^-22.
cdef int FINE_BITS = 40
cdef double MOST_WIDTH = 1000  # Of a coordinate, so that it fits in 31 bits with its fraction.
cdef double LARGEST = 2.0**29  # Of the other integers, so that doubles and lanes hold their sums.
cdef double FIXED_PRICE = 16  # Times the radius: for choosing coordinates, a fixed slack is dear.
cdef int MOST_ROUNDS = 60


cdef struct Coordinate:
    double basics[CONE_LANES]  # Its factor for each basic column.
    double step[CONE_LANES]  # What 1 more of it, with the others kept, adds to each lane.
    double corners[CONE_LANES]  # Its value at each corner of the simplex, less their mean.


cdef struct Shift:  # What one step of a column does, with the whole parts made up for.
    ConeLanes offset
    int64_t fractions[CONE_LANES]  # Rounded down.


@cython.final
cdef class ConeLists(Moves):
    cdef Cone cone
    cdef int basics[CONE_LANES]  # The tableau's rows of the basic columns.
    cdef double coordinates[CONE_LANES][CONE_LANES]  # Each is a whole combination of those.
    cdef int binding[CONE_LANES]  # By lane from 1: the program's row,
    cdef int sides[CONE_LANES]  # the sign of its activity in its slack,
    cdef const Move *slacks[CONE_LANES]  # the slack's move, or NULL if it is fixed,
    cdef int64_t most_slack[CONE_LANES]  # and the most that it can be within the radius.
    cdef ConeLanes resting  # At b = 0, with the basic columns at 0.
    cdef int rough_shift
    cdef int *solution_origins
    cdef Origin *origins


cdef inline int next_capacity(CriticalRegion region) noexcept nogil:
    """Lists that their radius has kept short count as half full, so that they end too."""
    cdef void *lists = published(&region.cone.value)
    if not lists:
        return FIRST_CAPACITY
    return GROWTH * max((<ConeLists>lists).cone.count, (<ConeLists>lists).capacity // 2)


cdef bint build_cone(
    CriticalRegion region, Program program, double gap, Budget budget
) except -1 nogil:
    """Give a region that `suits_cone` longer lists; False if it can have no longer.

    `gap` is the cost of a typical optimum.
    """
    cdef int capacity = next_capacity(region)
    cdef double radius = REACH * gap + 1
    if region.cone.value:
        radius = max(radius, 1.5 * (<ConeLists>region.cone.value).radius)
    if capacity > LAST_CAPACITY or 400.0 * capacity > region.allowance.left:
        return False
    spend(budget, 20_000)
    with gil:
        lists = make_lists(
            region.tableau, program, capacity, <int64_t>min(radius, NO_RADIUS / 4.0), budget
        )
        if lists is None or not region.allowance.admit(2000 + lists.storage.size):
            return False
        region.keep(&region.cone, lists)
    return True


cdef ConeLists make_lists(
    ExactTableau tableau, Program program, int capacity, int64_t radius, Budget budget
):
    cdef ConeLists lists = ConeLists()
    cdef GroupSolutions solutions = GroupSolutions(capacity, radius, 1)
    cdef double *columns = take_doubles(solutions.storage, CONE_LANES * program.columns)
    cdef Coordinate coordinates[CONE_LANES]
    cdef bint fits = False
    cdef int index
    lists.capacity = capacity
    if not lists.read(tableau, NULL, capacity):
        return None
    with nogil:
        if describe_lanes(lists, tableau, program, columns):
            for index in range(lists.move_count - 1, -1, -1):
                if lists.moves[index].variable < program.columns:
                    solutions.extend(lists.moves, index, 0, budget)
            lists.radius = solutions.radius
            fits = (
                lists.radius > 0
                and start_coordinates(lists, coordinates, tableau, columns)
                and reduce(coordinates, lists.cone.size)
                and take_coordinates(lists, coordinates, tableau.denominator[0])
                and list_solutions(lists, solutions, tableau, columns, budget)
            )
    return lists if fits else None


cdef bint describe_lanes(
    ConeLists lists, ExactTableau tableau, Program program, double *columns
) noexcept nogil:
    """Write what a unit of each column adds to the lanes. False if the numbers are too long."""
    cdef int lane = 0
    cdef int row, place, index, column
    for row in range(1, tableau.rows + 1):
        if tableau.basic[row] < program.columns:
            lists.basics[lists.cone.size] = row
            lists.cone.size += 1
    for column in range(program.columns):
        columns[CONE_LANES * column] = program.objective[column]
    for row in range(program.rows):
        place = -tableau.place[program.columns + row]
        if place > 0:
            lane += 1
            lists.binding[lane], lists.sides[lane] = row, tableau.side[place]
            lists.resting.lanes[lane] = <uint32_t>(-tableau.side[place] * tableau.resting[place])
            for index in range(program.start[row], program.start[row + 1]):
                column = program.index[index]
                columns[CONE_LANES * column + lane] = tableau.side[place] * program.values[index]
            for index in range(lists.move_count):
                if lists.moves[index].variable == program.columns + row:
                    lists.slacks[lane] = &lists.moves[index]
            if lists.slacks[lane] and not lists.slacks[lane].cost:
                return False
    for column in range(program.columns):
        if not is_short(columns + CONE_LANES * column):
            return False
        add_line(&lists.resting, lists.start[column], columns + CONE_LANES * column)
    return True


cdef inline bint is_short(const double *line) noexcept nogil:
    """A wide number's handle is not."""
    cdef int lane
    for lane in range(CONE_LANES):
        if not fabs(line[lane]) < LARGEST:
            return False
    return True


cdef inline void add_line(ConeLanes *target, int64_t factor, const double *line) noexcept nogil:
    cdef int lane
    for lane in range(CONE_LANES):
        target.lanes[lane] += <uint32_t>factor * <uint32_t><int32_t>line[lane]


cdef bint start_coordinates(
    ConeLists lists, Coordinate *coordinates, ExactTableau tableau, const double *columns
) noexcept nogil:
    """Begin with the basic columns themselves."""
    cdef int size = lists.cone.size
    cdef int index, lane, place
    cdef double price, mean
    cdef Coordinate *one
    for index in range(size):
        one, mean = &coordinates[index], 0
        for lane in range(CONE_LANES):
            one.basics[lane], one.corners[lane] = lane == index, 0
            one.step[lane] = columns[CONE_LANES * tableau.basic[lists.basics[index]] + lane]
        for lane in range(1, size + 1):
            place = -tableau.place[tableau.columns + lists.binding[lane]]
            price = lists.slacks[lane].cost if lists.slacks[lane] else FIXED_PRICE * lists.radius
            one.corners[lane] = row_of(tableau, lists.basics[index])[place] / price
            mean += one.corners[lane] / (size + 1)
        for lane in range(size + 1):
            one.corners[lane] -= mean
    return True


cdef inline double product(const Coordinate *first, const Coordinate *second) noexcept nogil:
    cdef double total = 0
    cdef int lane
    for lane in range(CONE_LANES):
        total += first.corners[lane] * second.corners[lane]
    return total


cdef bint combine(Coordinate *target, double multiple, Coordinate *other) noexcept nogil:
    """Take a whole multiple of one coordinate off another. False if that may not be exact."""
    cdef int lane
    for lane in range(CONE_LANES):
        target.basics[lane] -= multiple * other.basics[lane]
        target.corners[lane] -= multiple * other.corners[lane]
        other.step[lane] += multiple * target.step[lane]
    return is_short(target.basics) and is_short(other.step)


cdef bint reduce(Coordinate *coordinates, int size) noexcept nogil:
    """Make each coordinate thinner with one other or two, while that helps; the thinnest last."""
    cdef int index, other, _
    cdef int changes = 0
    for _ in range(MOST_ROUNDS):
        changes = 0
        for index in range(size):
            for other in range(size):
                if other != index:
                    changes += shorten(coordinates, index, other)
        if changes <= 0:
            break
    for index in range(size):
        other = index
        while other and product(&coordinates[other], &coordinates[other]) > product(
            &coordinates[other - 1], &coordinates[other - 1]
        ):
            coordinates[other], coordinates[other - 1] = coordinates[other - 1], coordinates[other]
            other -= 1
    return changes >= 0


cdef int shorten(Coordinate *coordinates, int index, int other) noexcept nogil:
    """Use `other`, alone or with one before it. Returns the changes, or far below 0 on failure."""
    cdef Coordinate *target = &coordinates[index]
    cdef Coordinate *first = &coordinates[other]
    cdef Coordinate *second
    cdef double square = product(first, first)
    cdef double along = product(target, first)
    cdef double share = along / square
    cdef int third, sign
    if fabs(share) > 0.51:
        return 1 if combine(target, rint(share), first) else -1000
    for third in range(other):
        second = &coordinates[third]
        for sign in range(-1, 2, 2):
            share = (along + sign * product(target, second)) / (
                square + 2 * sign * product(first, second) + product(second, second)
            )
            if third != index and fabs(share) > 0.51:
                share = rint(share)
                return 1 if combine(target, share, first) and combine(
                    target, sign * share, second
                ) else -1000
    return 0


cdef inline int128 change_in(ConeLists lists, int index, const Move *move) noexcept nogil:
    """D times what one step adds to a coordinate."""
    cdef int128 total = 0
    cdef int basic
    for basic in range(lists.cone.size):
        total += <int128><int64_t>lists.coordinates[index][basic] * move.lanes[lists.basics[basic]]
    return total


cdef bint take_coordinates(
    ConeLists lists, const Coordinate *coordinates, int64_t denominator
) noexcept nogil:
    """Set their rates, rounded outwards. False if the box is wide or a lane could overflow."""
    cdef Cone *cone = &lists.cone
    cdef double sizes[CONE_LANES]
    cdef double rate, fall, rise, width
    cdef const Move *slack
    cdef int index, lane
    while lists.radius >> lists.rough_shift >= ROUGH_RADIUS:
        lists.rough_shift += 1
    for lane in range(CONE_LANES):
        slack = lists.slacks[lane]
        lists.most_slack[lane] = min(slack.limit, lists.radius // slack.cost) if slack else 0
        sizes[lane] = lists.most_slack[lane] if lane else lists.radius // denominator
    for index in range(cone.size):
        for lane in range(CONE_LANES):
            lists.coordinates[index][lane] = coordinates[index].basics[lane]
        add_line(&cone.steps[index], 1, coordinates[index].step)
        fall = rise = 0
        for lane in range(1, cone.size + 1):
            if lists.slacks[lane]:
                rate = <double>change_in(lists, index, lists.slacks[lane]) / denominator
                rate = ldexp(rate / lists.slacks[lane].cost, lists.rough_shift)
                fall, rise = max(fall, -rate), max(rise, rate)
        width = (fall + rise) * ((lists.radius >> lists.rough_shift) + 1)
        if not width < MOST_WIDTH:
            return False
        cone.falls[index] = <int32_t>(ldexp(fall, FRACTION_BITS) + 1.01)
        cone.rises[index] = <int32_t>(ldexp(rise, FRACTION_BITS) + 1.01)
        for lane in range(CONE_LANES):
            sizes[lane] += (width + 1) * fabs(coordinates[index].step[lane])
    return is_short(sizes)


cdef void describe_shift(
    ConeLists lists, const Move *move, int64_t denominator, const double *column, Shift *shift
) noexcept nogil:
    cdef int128 change, whole
    cdef int index
    add_line(&shift.offset, move.side, column)
    for index in range(lists.cone.size):
        change = change_in(lists, index, move)
        whole = change // denominator
        whole -= whole * denominator > change
        change -= whole * denominator
        shift.fractions[index] = <int64_t>(change * (<int64_t>1 << FINE_BITS) // denominator)
        add_multiple(&shift.offset, <int64_t>whole, &lists.cone.steps[index])


cdef bint list_solutions(
    ConeLists lists,
    GroupSolutions solutions,
    ExactTableau tableau,
    const double *columns,
    Budget budget,
) except -1 nogil:
    """False if the basic values could overflow."""
    cdef Cone *cone = &lists.cone
    cdef int count = solutions.count
    cdef Shift *shifts = <Shift *>solutions.storage.take(lists.move_count, sizeof(Shift))
    cdef Move *move
    cdef int index
    if not values_fit(lists, tableau.rows + 1, solutions.most_steps):
        return False
    for index in range(lists.move_count):
        move = &lists.moves[index]
        if move.variable < tableau.columns and move.cost < lists.radius:
            describe_shift(
                lists,
                move,
                tableau.denominator[0],
                columns + CONE_LANES * move.variable,
                &shifts[index],
            )
    cone.count = count
    cone.costs = <int32_t *>lists.storage.take(count, sizeof(int32_t))
    cone.offsets = <ConeLanes *>lists.storage.take(count, sizeof(ConeLanes))
    cone.fractions = <uint16_t *>lists.storage.take(count, CONE_LANES * sizeof(uint16_t))
    lists.solution_origins = take_ints(lists.storage, count)
    for index in range(count):
        lists.solution_origins[index] = solutions.entries[index].origin
        cone.costs[index] = solutions.entries[index].cost >> lists.rough_shift
    lists.origins = solutions.keep_origins(
        lists.solution_origins, count, sizeof(int), lists.storage
    )
    for index in range(count):
        describe_solution(lists, index, shifts)
    spend(budget, 100 * <int64_t>count)
    return True


cdef bint values_fit(ConeLists lists, int lanes, int steps) noexcept nogil:
    """Whether the slacks and so many steps of columns change no basic value by 2^60."""
    cdef double total, largest
    cdef int lane, index
    for lane in range(lanes):
        total = largest = 0
        for index in range(lists.move_count):
            if lists.moves[index].cost < lists.radius:
                largest = max(largest, <double>llabs(lists.moves[index].lanes[lane]))
        for index in range(1, lists.cone.size + 1):
            if lists.slacks[index]:
                total += <double>lists.most_slack[index] * llabs(lists.slacks[index].lanes[lane])
        if total + steps * largest > 0.99 * NO_RADIUS:
            return False
    return True


cdef void describe_solution(ConeLists lists, int number, const Shift *shifts) noexcept nogil:
    cdef Cone *cone = &lists.cone
    cdef const Origin *origin = &lists.origins[lists.solution_origins[number]]
    cdef int64_t sums[CONE_LANES]
    cdef int index
    for index in range(CONE_LANES):
        sums[index] = 0
    while origin != lists.origins:
        add_multiple(&cone.offsets[number], origin.steps, &shifts[origin.move].offset)
        for index in range(CONE_LANES):
            sums[index] += origin.steps * shifts[origin.move].fractions[index]
        origin = &lists.origins[origin.parent]
    for index in range(cone.size):
        add_multiple(&cone.offsets[number], sums[index] >> FINE_BITS, &cone.steps[index])
        cone.fractions[number * CONE_LANES + index] = <uint16_t>(sums[index] >> (FINE_BITS - 16))


cdef inline void add_multiple(
    ConeLanes *target, int64_t factor, const ConeLanes *source
) noexcept nogil:
    cdef int lane
    for lane in range(CONE_LANES):
        target.lanes[lane] += <uint32_t>factor * source.lanes[lane]
