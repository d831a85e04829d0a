# For 0-1 programs with few rows: try every set of flips that the reduced costs allow.
#
# Each column starts at its better value, and flipping it lowers the relaxation's bound by its
# reduced cost. The cheapest few columns are tried in all their combinations at once, in vector
# lanes, so a set of the others takes a few nanoseconds. Whether a point is feasible and better is
# decided in integers.


cdef extern from "search/flips_simd.h" nogil:
    enum:
        FLIP_LANES
        FLIP_COLUMNS

    ctypedef struct FlipSets:
        int32_t room[FLIP_LANES]
        int32_t uses[FLIP_COLUMNS][FLIP_LANES]
        double costs[FLIP_COLUMNS + 1]
        int lanes
        int count
        double budget
        uint64_t best
        int found
        int64_t left


cdef extern from "search/flips_simd.h" nogil:
    void list_tails(FlipSets *sets)
    int try_sets(FlipSets *sets)


cdef int64_t LARGEST_FLIP_SUM = 1 << 26  # A few of them fit in 32 bits.
cdef double LOWEST_CUTOFF = -(1 << 27)


cdef bint suits_flips(Program program) noexcept nogil:
    cdef int64_t largest = LARGEST_FLIP_SUM // max(program.columns, 1)
    cdef int lanes = 1
    cdef int index
    for index in range(program.columns):
        if not (0 <= program.lower[index] <= 1 and 0 <= program.upper[index] <= 1):
            return False
        if not llabs(program.objective[index]) < largest:
            return False
    for index in range(program.start[program.rows]):
        if not llabs(program.values[index]) < largest:
            return False
    for index in range(program.columns, program.columns + program.rows):
        lanes += is_finite(program.lower[index]) + is_finite(program.upper[index])
    return lanes <= FLIP_LANES


@cython.final
cdef class Flips(Owner):
    """For a program that `suits_flips`."""

    cdef Program program
    cdef FlipSets *sets
    cdef int32_t *uses  # By column: what raising it by 1 takes from each lane.
    cdef int rows[FLIP_LANES]  # By lane from 1: its row, or ~row for a lower limit.
    cdef int order[FLIP_COLUMNS + 1]  # The cheapest columns that can flip.
    cdef double beyond  # What any other costs at least.
    cdef double *start  # By column: the value that is best at its reduced cost.
    cdef double objective  # There.
    cdef double bound

    def __init__(self, Program program):
        self.program = program
        self.sets = <FlipSets *>self.storage.take(1, sizeof(FlipSets))
        self.start = take_doubles(self.storage, program.columns)
        self.uses = <int32_t *>self.storage.take(program.columns * FLIP_LANES, sizeof(int32_t))

    cdef void describe(self) noexcept nogil:
        """Follow the program as it now is."""
        cdef const int *start = self.program.start
        cdef const num *limits
        cdef int row, entry, sign, lane = 1, columns = self.program.columns
        memset(self.uses, 0, columns * FLIP_LANES * sizeof(int32_t))
        for entry in range(columns):
            self.uses[entry * FLIP_LANES] = -self.program.objective[entry]
        for row in range(self.program.rows):
            for sign in range(-1, 2, 2):
                limits = self.program.upper if sign > 0 else self.program.lower
                if is_finite(limits[columns + row]):
                    self.rows[lane] = row if sign > 0 else ~row
                    for entry in range(start[row], start[row + 1]):
                        self.uses[self.program.index[entry] * FLIP_LANES + lane] = (
                            sign * self.program.values[entry]
                        )
                    lane += 1
        self.sets.lanes = lane

    cdef void prepare(
        self, const double *reduced, double bound, const double *lower, const double *upper,
        int first,
    ) noexcept nogil:
        """Take a proven bound with the columns' costs in it, and the variables' limits.

        The rows' start at `first`, and must be within 1 of what they can reach.
        """
        cdef FlipSets *sets = self.sets
        cdef int count = 0
        cdef int32_t room[FLIP_LANES]
        cdef int column, place, lane, row
        cdef int32_t weight
        cdef double cost
        self.beyond = INFINITY
        for lane in range(FLIP_LANES):
            room[lane] = 0
        for lane in range(1, sets.lanes):
            row = self.rows[lane]
            room[lane] = <int32_t>(upper[first + row] if row >= 0 else -lower[first + ~row])
        for column in range(self.program.columns):
            weight = <int32_t>(upper[column] if reduced[column] > 0 else lower[column])
            self.start[column] = weight
            for lane in range(FLIP_LANES):
                room[lane] -= weight * self.uses[column * FLIP_LANES + lane]
            if lower[column] < upper[column]:
                cost, place = -raised(-fabs(reduced[column]), FLIP_COLUMNS), count
                while place and sets.costs[place - 1] > cost:
                    sets.costs[place], self.order[place] = (
                        sets.costs[place - 1], self.order[place - 1]
                    )
                    place -= 1
                sets.costs[place], self.order[place] = cost, column
                if count == FLIP_COLUMNS:
                    self.beyond = min(self.beyond, sets.costs[count])
                count += count < FLIP_COLUMNS
        for place in range(count):
            column = self.order[place]
            weight = -1 if self.start[column] else 1
            for lane in range(FLIP_LANES):
                sets.uses[place][lane] = weight * self.uses[column * FLIP_LANES + lane]
        for lane in range(FLIP_LANES):
            sets.room[lane] = room[lane]
        sets.count, sets.costs[count] = count, INFINITY
        self.objective, self.bound = room[0], bound
        list_tails(sets)

    cdef bint search(self, double *cutoff, double *best, int *found, int64_t *work) noexcept nogil:
        """Put the best solution that reaches `cutoff` in `best`, and raise that beyond it.

        False if that takes more than `work`, from which what it takes is subtracted.
        """
        cdef FlipSets *sets = self.sets
        cdef int set_work = 4 + sets.lanes
        cdef double least = max(cutoff[0], LOWEST_CUTOFF)
        cdef int index
        sets.room[0], sets.found = <int32_t>(self.objective - least), False
        sets.budget = raised(self.bound - least, 2 * FLIP_COLUMNS) + 1e-6
        if sets.budget >= self.beyond:
            return False
        sets.left = max(work[0] // set_work, 0)
        work[0] -= sets.left * set_work + 20
        cdef bint finished = try_sets(sets)
        work[0] += sets.left * set_work
        if sets.found:
            found[0], cutoff[0] = True, self.objective - sets.room[0]
            for index in range(self.program.columns):
                best[index] = self.start[index]
            for index in range(sets.count):
                if sets.best >> index & 1:
                    best[self.order[index]] = 1 - best[self.order[index]]
        return finished
