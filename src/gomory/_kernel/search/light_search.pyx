"""A search for small pure programs that spends a tenth as much on a node, and does nothing clever.

It has no cuts, lattices or propagation, and every number is a double. Its proofs need a finite
bound on each variable, so it takes only programs in which one reach serves all the columns that
have none.
"""

cimport cython
from libc.math cimport INFINITY, fabs, floor
from libc.stdint cimport int64_t
from libc.stdlib cimport llabs
from libc.string cimport memcpy

from gomory._kernel.base.budget cimport Budget, spend
from gomory._kernel.base.integers cimport NO_BOUND, from_machine, is_finite, is_narrow, num, store
from gomory._kernel.base.storage cimport Storage, take_chars, take_doubles, take_int64s
from gomory._kernel.lp.incumbent cimport Incumbent
from gomory._kernel.lp.program cimport Program
from gomory._kernel.search.flips cimport Flips, suits_flips


cdef extern from "search/light_search_lanes.h" nogil:
    enum:
        LIGHT_CLOSED
        LIGHT_OPEN
    size_t light_node_size(int rows, int width)
    void light_reset(Light *light)
    int light_root(Light *light)
    int light_search(Light *light)

cdef int64_t LARGEST_NUMBER = 1 << 30
cdef double LARGEST_SUM = 2.0**46  # So that every sum of integers is exact, and errors are small.
cdef double LARGEST_TABLEAU = 6000
cdef double STACK_BYTES = 2e6
cdef int MOST_LEVELS = 200
cdef int OLDEST = 200  # Pivots after which the root has gathered too much rounding error.
cdef int MOST_KEPT = 24  # Roots to start from. More no longer save pivots enough to pay.
cdef double KEPT_BYTES = 5e5
cdef int AIMED_PASSES = 6
cdef int64_t FLIP_WORK = 200_000  # At one point.
cdef double FLIP_REWARD = 0.3  # For a pass that they finish, where one that they do not costs 1.
cdef double FLIP_RECOVERY = 0.01
cdef double MOST_FLIP_CREDIT = 20
cdef double RECENT_POINTS = 16
cdef double WIDENING = 1.3


cdef bint suits_light_search(Program program) except -1:
    """A column with no upper bound must be held by a row, or have no use once its rows are met."""
    cdef Storage storage = Storage()
    cdef char *is_held = take_chars(storage, program.columns)
    cdef char *may_gain = take_chars(storage, program.columns)
    cdef int row, entry, column, variable, sign, rising, falling
    if (
        not program.pure
        or (program.rows + 4.0) * (program.columns + program.rows) > LARGEST_TABLEAU
    ):
        return False
    for variable in range(program.columns + program.rows):
        if not (is_short(program.lower[variable]) and is_short(program.upper[variable])):
            return False
    for column in range(program.columns):
        if not (is_short(program.objective[column]) and is_finite(program.lower[column])):
            return False
        may_gain[column] = program.objective[column] > 0
    for row in range(program.rows):
        rising = falling = 0
        for entry in range(program.start[row], program.start[row + 1]):
            if not is_short(program.values[entry]):
                return False
            if program.upper[program.index[entry]] == NO_BOUND:
                rising += program.values[entry] > 0
                falling += program.values[entry] < 0
        variable = program.columns + row
        for entry in range(program.start[row], program.start[row + 1]):
            column, sign = program.index[entry], program.values[entry] > 0
            if rising and falling:
                may_gain[column] = True
            elif is_finite(program.upper[variable] if sign else program.lower[variable]):
                is_held[column] = True
    for column in range(program.columns):
        if program.upper[column] == NO_BOUND and may_gain[column] and not is_held[column]:
            return False
    return True


cdef inline bint is_short(num value) noexcept nogil:
    return llabs(value) < LARGEST_NUMBER or not is_finite(value)


@cython.final
cdef class LightSearch:
    """For a program that `suits_light_search`."""

    def __init__(self, Incumbent incumbent):
        cdef Program program = incumbent.program
        cdef Light *light = &self.light
        self.storage, self.program, self.incumbent = Storage(), program, incumbent
        light.columns, light.rows = program.columns, program.rows
        light.first_row = (program.columns + 3) // 4 * 4
        light.width = light.first_row + (program.rows + 3) // 4 * 4
        light.node_size = light_node_size(light.rows, light.width)
        light.levels = <int>min(MOST_LEVELS, STACK_BYTES / 8 / light.node_size)
        light.nodes = take_doubles(self.storage, light.levels * light.node_size)
        light.costs = take_doubles(self.storage, (11 + light.rows) * (light.width + 4))
        light.units, light.lower = light.costs + light.width, light.costs + 2 * light.width
        light.upper, light.best = light.costs + 3 * light.width, light.costs + 4 * light.width
        light.reduced, light.inverse = light.costs + 5 * light.width, light.costs + 6 * light.width
        light.weights, light.row_errors = (
            light.costs + 7 * light.width, light.costs + 8 * light.width
        )
        light.matrix = light.costs + 9 * light.width
        self.closed = take_doubles(self.storage, 2 * program.rows + 2)
        self.open = self.closed + program.rows + 1
        self.x = self.storage.numbers(program.columns)
        self.kept_room = <int>min(MOST_KEPT, KEPT_BYTES / 8 / light.node_size)
        self.kept = take_doubles(self.storage, self.kept_room * light.node_size)
        self.ages = take_int64s(self.storage, self.kept_room)
        self.planes = take_doubles(self.storage, (self.kept_room + 1) * (light.rows + 1))
        describe(self)
        light_reset(light)
        if suits_flips(program):
            self.flips = Flips(program)

    cdef bint solve(self, const num *b, int64_t work, Budget budget) except -1 nogil:
        """Improve the incumbent and its ceiling, within `work`. True if that settles the point.

        The first passes look only as far below the relaxation as optima have lain of late, and a
        little further, since a dive's first solutions prune little.
        """
        cdef Light *light = &self.light
        light.work_left, light.found = work, False
        cdef bint settled = set_bounds(self, b) and run_passes(self, self.incumbent, b)
        cdef int column
        if light.found:
            for column in range(light.columns):
                store(&self.x[column], from_machine(<int64_t>light.best[column]))
            self.incumbent.offer(self.x, 1)
        spend(budget, work - light.work_left + 40 + 3 * light.width)
        return settled


cdef void describe(LightSearch search) noexcept:
    """The objective is the last row here."""
    cdef Program program = search.program
    cdef Light *light = &search.light
    cdef double largest = 1
    cdef double value, norm
    cdef int row, entry, column
    for column in range(light.width):
        light.units[column] = 1
    for column in range(program.columns):
        light.costs[column] = program.objective[column]
        largest = max(largest, fabs(light.costs[column]))
        add_size(search, program.rows, column, light.costs[column])
        search.offset = max(search.offset, fabs(program.lower[column]))
    light.least_cost = 1e-9 * largest
    for row in range(program.rows):
        norm = 0
        for entry in range(program.start[row], program.start[row + 1]):
            column, value = program.index[entry], program.values[entry]
            light.matrix[row * light.first_row + column], norm = value, max(norm, fabs(value))
            add_size(search, row, column, value)
        light.units[light.first_row + row] = 1 / max(norm, 1.0)
        value = search.closed[row] + 1
        for entry in range(2):
            bound = (program.lower if entry else program.upper)[program.columns + row]
            value += llabs(bound) if is_finite(bound) else 0
        search.offset = max(search.offset, value)


cdef inline void add_size(LightSearch search, int row, int column, double value) noexcept:
    cdef double size = llabs(search.program.lower[column])
    if search.program.upper[column] == NO_BOUND:
        search.open[row] += fabs(value)
    else:
        size = max(size, <double>llabs(search.program.upper[column]))
    search.closed[row] += fabs(value) * size


cdef bint set_bounds(LightSearch search, const num *b) noexcept nogil:
    """False if the numbers are too large. A row that cannot be met is given one value to miss."""
    cdef Light *light = &search.light
    cdef const num *lower = search.program.lower
    cdef const num *upper = search.program.upper
    cdef double rounding = (light.width + light.rows + 8) * 2.0**-52
    cdef double reach = 0
    cdef double size, low, high
    cdef int row, index
    for row in range(light.rows):
        if not (is_narrow(b[row]) and llabs(b[row]) < LARGEST_SUM):
            return False
        reach = max(reach, <double>llabs(b[row]))
    reach += search.offset
    for index in range(light.columns):
        light.lower[index] = lower[index]
        light.upper[index] = reach if upper[index] == NO_BOUND else <double>upper[index]
    for row in range(light.rows + 1):
        size = search.closed[row] + search.open[row] * reach + 1
        if not max(size, reach) < LARGEST_SUM:
            return False
        if row < light.rows:
            index = light.columns + row
            low = -size if lower[index] == -NO_BOUND else <double>(lower[index] + b[row])
            high = size if upper[index] == NO_BOUND else <double>(upper[index] + b[row])
            light.lower[light.first_row + row] = max(-size, min(low, size))
            light.upper[light.first_row + row] = max(-size, min(high, size))
            light.row_errors[row] = 2 * rounding * size
    light.cost_error = rounding * size + 1e-100
    return True


cdef void prepare_flips(LightSearch search) noexcept nogil:
    """The root's reduced costs must still be at hand."""
    cdef Light *light = &search.light
    search.flip_work = 0
    if search.flips is not None:
        search.flip_credit = min(search.flip_credit + FLIP_RECOVERY, MOST_FLIP_CREDIT)
        if search.flip_credit >= 0:
            search.flip_work = FLIP_WORK
            search.flips.prepare(
                light.reduced,
                light.bound,
                light.lower + light.first_row,
                light.upper + light.first_row,
            )
            light.work_left -= 100 + 20 * light.columns


cdef bint try_flips(LightSearch search) noexcept nogil:
    cdef Light *light = &search.light
    cdef int64_t before = search.flip_work
    if before <= 0:
        return False
    cdef bint finished = search.flips.search(
        &light.need, light.best, &light.found, &search.flip_work
    )
    light.work_left -= before - search.flip_work
    search.flip_credit += FLIP_REWARD if finished else -1
    search.flip_work *= finished
    return finished


cdef void choose_root(LightSearch search, const num *b) noexcept nogil:
    """Take the root whose bound is lowest at b, since that needs the fewest pivots."""
    cdef Light *light = &search.light
    cdef const double *plane = search.planes
    cdef double value, lowest = INFINITY
    cdef int index, row, best = search.kept_count
    for index in range(search.kept_count + (0 < light.pivots <= OLDEST)):
        value = plane[light.rows]
        for row in range(light.rows):
            value += plane[row] * b[row]
        if value <= lowest:
            lowest, best = value, index
        plane += light.rows + 1
    light.work_left -= search.kept_count * (2 + light.rows // 2)
    if best < search.kept_count:
        memcpy(light.nodes, search.kept + best * light.node_size, 8 * light.node_size)
        light.pivots = search.ages[best]
    elif light.pivots > OLDEST:
        light_reset(light)


cdef void note_root(LightSearch search, const num *b, int64_t pivots) noexcept nogil:
    """Note the bound of the root just solved, and keep that root if it took several pivots."""
    cdef Light *light = &search.light
    cdef double *plane = search.planes + search.kept_count * (light.rows + 1)
    cdef int row
    plane[light.rows] = light.bound
    for row in range(light.rows):
        plane[row] = light.reduced[light.first_row + row]
        plane[light.rows] -= plane[row] * b[row]
    if pivots > 2 and search.kept_count < search.kept_room and light.pivots < OLDEST // 2:
        memcpy(search.kept + search.kept_count * light.node_size, light.nodes, 8 * light.node_size)
        memcpy(plane + light.rows + 1, plane, 8 * (light.rows + 1))
        search.ages[search.kept_count] = light.pivots
        search.kept_count += 1


cdef bint run_passes(LightSearch search, Incumbent incumbent, const num *b) except -1 nogil:
    cdef Light *light = &search.light
    cdef int outcome, turn
    choose_root(search, b)
    cdef int64_t age = light.pivots
    outcome = light_root(light)
    if outcome != LIGHT_OPEN or not fabs(light.ceiling) < 4 * LARGEST_SUM:
        light.pivots += OLDEST * (outcome != LIGHT_CLOSED)
        return outcome == LIGHT_CLOSED
    note_root(search, b, light.pivots - age)
    cdef double relaxed = light.ceiling
    cdef double least = -LARGEST_SUM
    if incumbent.found and is_narrow(incumbent.value.numerator):
        least = max(least, min(incumbent.value.numerator + 1.0, 2 * LARGEST_SUM))
    if incumbent.bounded and llabs(incumbent.ceiling.numerator) < LARGEST_SUM:
        light.ceiling = min(light.ceiling, <double>incumbent.ceiling.numerator)
    prepare_flips(search)
    cdef double gap = max(search.gap, WIDENING * (relaxed - light.ceiling))
    for turn in range(AIMED_PASSES + 1):
        if light.ceiling < least or light.found:
            break
        light.need = max(relaxed - floor(gap), least) if turn < AIMED_PASSES else least
        incumbent.lower_ceiling(from_machine(<int64_t>light.ceiling), 1)
        if not (try_flips(search) or light_search(light) == LIGHT_CLOSED):
            return False
        light.ceiling, gap = light.need - 1, max(WIDENING * gap, search.gap) + 1
    if light.found or incumbent.found:
        incumbent.lower_ceiling(from_machine(<int64_t>light.ceiling), 1)
        search.gap += (relaxed - light.ceiling - search.gap) / (RECENT_POINTS if search.gap else 1)
    return True
