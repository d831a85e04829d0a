# A mixed program as units that share a few rows. See search_simd.h.
#
# A unit's own rows are `x <= most * y` and perhaps `x >= least * y`, where y is a 0-1 column. They
# are no rows of the search, which knows the corners that they leave.


cdef extern from "fixed_charge/search_simd.h" nogil:
    enum:
        MOST_SETTINGS
        CORNER_HIGH
        NO_CORNER

    ctypedef struct Units:
        int rows
        int count
        int first_row
        int levels
        size_t node_size
        double *matrix
        int whole_objective
        double *costs
        double *low
        double *high
        double *off
        double *on
        double *scales
        double *row_errors
        double cost_error
        double least_cost
        int *earlier
        int *later
        double cutoff
        double dual_bound
        char *settings
        int setting_count
        int64_t work_left
        const char *known
        double known_objective
        const char *bad_step
        double *nodes
        double *scratch
        int depth


cdef int MOST_SHARED_ROWS = 40
cdef double MOST_CELLS = 10_000  # Those times the units.


cdef struct Unit:
    int amount  # Each is a variable, or -1.
    int switch
    int rows[2]  # Those that limit the amount from below and from above.
    double ratios[2]  # What they limit it to while it is on, rounded outwards; or an infinity.
    int alike  # The last earlier unit with the same entries in the shared rows.


@cython.final
cdef class UnitList(Owner):
    """It is made at one point, and serves those at which its units' rows still have a limit of 0.

    The shared rows' activities are the last units.
    """

    cdef Program program
    cdef Unit *units
    cdef int count
    cdef int first_row
    cdef int *owners  # By variable: its unit, or -1 for a unit's own row.
    cdef bint suits

    def __init__(self, Point point):
        cdef Program program = point.program
        cdef int variable, size = program.columns + program.rows
        self.program, self.owners = program, take_ints(self.storage, size)
        self.units = <Unit *>self.storage.take(size, sizeof(Unit))
        for variable in range(size):
            self.owners[variable] = -2
        for variable in range(program.columns, size):
            take_own_row(self, point, variable, True)
        cdef int switched = self.count
        for variable in range(program.columns, size):
            take_own_row(self, point, variable, False)
        for variable in range(size):
            if variable == program.columns:
                self.first_row = self.count
            if self.owners[variable] == -2:
                add_unit(self, variable, variable < program.columns and program.integer[variable])
        cdef int rows = self.count - self.first_row
        self.suits = switched > rows > 0 and rows <= min(MOST_SHARED_ROWS, MOST_CELLS / self.count)

    cdef int fill(self, Units *units) except -1:
        """Write the shared rows, and note which units are alike in them."""
        cdef Program program = self.program
        cdef int row, entry, column, unit, own
        cdef double *line
        for row in range(units.rows):
            line = units.matrix + 2 * row * units.count
            own = self.units[self.first_row + row].amount - program.columns
            line[self.first_row + row] = -1
            for entry in range(program.start[own], program.start[own + 1]):
                column = program.index[entry]
                line[self.owners[column] + units.count * program.integer[column]] = approximate(
                    program.values[entry], 1
                )
                self.suits &= is_narrow(program.values[entry])
        latest = {}
        for unit in range(self.first_row if self.suits else 0):
            key = self.entries_of(self.units[unit].amount), self.entries_of(self.units[unit].switch)
            self.units[unit].alike, latest[key] = latest.get(key, -1), unit
        return 0

    cdef tuple entries_of(self, int column):
        """Its own rows are known by their sides."""
        cdef Program program = self.program
        cdef int entry, variable
        cdef const Unit *unit
        if column < 0:
            return None
        unit, entries = &self.units[self.owners[column]], []
        for entry in range(program.column_start[column], program.column_start[column + 1]):
            variable = program.columns + program.column_row[entry]
            if self.owners[variable] < 0:
                variable = -(variable == unit.rows[0]) - 2 * (variable == unit.rows[1])
            entries.append((variable, to_python(program.column_values[entry])))
        return tuple(sorted(entries))


cdef Unit *add_unit(UnitList units, int variable, bint is_switch) noexcept:
    cdef Unit *unit = &units.units[units.count]
    unit.amount, unit.switch = -1 if is_switch else variable, variable if is_switch else -1
    unit.rows[0] = unit.rows[1] = unit.alike = -1
    unit.ratios[0], unit.ratios[1] = -INFINITY, INFINITY
    units.owners[variable], units.count = units.count, units.count + 1
    return unit


cdef inline bint has_zero_limits(Point point, int variable) noexcept nogil:
    cdef num lower = point.lower[variable], upper = point.upper[variable]
    return not ((is_finite(lower) and lower) or (is_finite(upper) and upper))


cdef int take_own_row(UnitList units, Point point, int variable, bint may_start) except -1:
    """A row that limits an amount from above may start a unit, and one from below may join it."""
    cdef Program program = units.program
    cdef int first = program.start[variable - program.columns], side
    cdef Unit *unit
    if program.start[variable - program.columns + 1] != first + 2 or units.owners[variable] != -2:
        return 0
    cdef bint is_turned = program.integer[program.index[first]]
    cdef int amount = program.index[first + is_turned]
    cdef int switch = program.index[first + 1 - is_turned]
    cdef num own = program.values[first + is_turned], other = program.values[first + 1 - is_turned]
    if program.integer[amount] or not program.integer[switch]:
        return 0
    cdef bint[2] limits = [
        is_finite((point.lower if own > 0 else point.upper)[variable]),
        is_finite((point.upper if own > 0 else point.lower)[variable]),
    ]
    if not (is_narrow(own) and is_narrow(other) and has_zero_limits(point, variable)):
        return 0
    if may_start and limits[1] and units.owners[amount] == units.owners[switch] == -2:
        units.owners[switch], unit = units.count, add_unit(units, amount, False)
        unit.switch = switch
    elif not may_start and not limits[1] and units.owners[amount] == units.owners[switch] >= 0:
        unit = &units.units[units.owners[amount]]
        if unit.rows[0] >= 0 or not limits[0]:
            return 0
    else:
        return 0
    units.owners[variable] = -1
    for side in range(2):
        if limits[side]:
            unit.rows[side] = variable
            unit.ratios[side] = (2 * side - 1) * raised((1 - 2 * side) * (<double>other / own), 4)
    return 0
