# A first solution without branching: round the root's, then move single columns while they gain.
#
# It works in floating point, and what it finds is checked exactly like any other float point. It
# makes no proof quicker, but a search that a limit stops then has a solution to report.

cdef double ROOM_TOLERANCE = 1e-9


@cython.final
cdef class Rounder(Owner):
    cdef Relaxation relaxation
    cdef double *x
    cdef double *activities

    def __init__(self, Relaxation relaxation):
        self.relaxation = relaxation
        self.x = take_doubles(self.storage, relaxation.domain.columns)
        self.activities = take_doubles(self.storage, relaxation.indexed.program.rows)

    cdef int round_root(self, Budget budget) except -1 nogil:
        cdef FloatTableau *root = &self.relaxation.root
        cdef int columns = self.relaxation.domain.columns
        cdef int index, side
        cdef double value, steps
        if not self.relaxation.guided:
            return 0
        spend(budget, 50 + 10 * columns + 4 * self.relaxation.indexed.program.column_start[columns])
        for index in range(self.relaxation.indexed.program.rows):
            self.activities[index] = root.variables[columns + index].value
        for index in range(columns):
            value = self.x[index] = root.variables[index].value
            if self.relaxation.indexed.program.integer[index] and fabs(value - rint(value)) > 1e-6:
                side = gaining_side(self, index)
                steps = (ceil(value) - value) if side > 0 else (value - floor(value))
                if room(self, index, side) < steps:
                    side, steps = -side, 1 - steps
                    if room(self, index, side) < steps:
                        return 0
                move(self, index, side * steps)
        for index in range(columns):
            if self.relaxation.indexed.program.integer[index]:
                if self.relaxation.indexed.objective.coarse[index]:
                    side = gaining_side(self, index)
                    steps = floor(room(self, index, side))
                    if 0 < steps < INFINITY:
                        move(self, index, side * steps)
        self.relaxation.try_point(self.x, budget)
        return 0


cdef inline int gaining_side(Rounder rounder, int column) noexcept nogil:
    return 1 if rounder.relaxation.indexed.objective.coarse[column] > 0 else -1


cdef inline double rate(Rounder rounder, int row, int column) noexcept nogil:
    cdef Row *coefficients = &rounder.relaxation.indexed.rows[row]
    return coefficients.unit * coefficients.coarse[column]


cdef double room(Rounder rounder, int column, int side) noexcept nogil:
    """How far a column can move one way before it or one of its rows meets a bound."""
    cdef Variable *variables = rounder.relaxation.root.variables
    cdef Variable *state = &variables[column]
    cdef int *start = rounder.relaxation.indexed.program.column_start + column
    cdef double least = side * ((state.upper if side > 0 else state.lower) - rounder.x[column])
    cdef double slope, bound
    cdef int entry, row
    for entry in range(start[0], start[1]):
        row = rounder.relaxation.indexed.program.column_row[entry]
        state = &variables[rounder.relaxation.domain.columns + row]
        slope = side * rate(rounder, row, column)
        if slope:
            bound = state.upper if slope > 0 else state.lower
            least = min(least, (bound - rounder.activities[row]) / slope)
    return least + ROOM_TOLERANCE


cdef void move(Rounder rounder, int column, double distance) noexcept nogil:
    cdef int *start = rounder.relaxation.indexed.program.column_start + column
    cdef int entry, row
    rounder.x[column] += distance
    for entry in range(start[0], start[1]):
        row = rounder.relaxation.indexed.program.column_row[entry]
        rounder.activities[row] += distance * rate(rounder, row, column)
