# The units' bounds and costs at one point, in floats, with what rounding can add to a proof.
#
# The proofs need finite bounds. The rows may imply them. Otherwise a column must have a price, and
# gets as much as would take the objective far below what the others can give.

cdef double DEPTH = 64  # Times the size of the objective.
cdef double HUGE = 1e3  # Times the largest limit of a shared row.
cdef double LEAST_COST = 1e-11  # Of the largest that a unit can have.


cdef extern from "proof/float_bound_simd.h" nogil:
    double switched_error(double size, int rows, int count)


@cython.final
cdef class UnitBox(Owner):
    cdef UnitList listed
    cdef Point point
    cdef Ranges implied  # None until it is wanted.
    cdef double outside  # Solutions that the box leaves out are below this.

    def __init__(self, UnitList listed, Point point):
        self.listed, self.point = listed, point

    cdef bint describe(self, Units *units, Budget budget) except -1 nogil:
        """False if the point does not suit."""
        cdef double reach = 1
        cdef int index
        cdef bint has_huge = False
        for index in range(self.listed.count):
            if not take_unit(self, units, index):
                return False
        for index in range(units.first_row, self.listed.count):
            reach = max(reach, least_size(units.low[index], units.high[index]))
        for index in range(units.first_row):
            has_huge |= units.on[index] == 0 and size_of(units, index) > HUGE * reach
        if has_huge:
            take_implied_bounds(self, units, budget)
        spend(budget, units.count * (40 + 2 * units.rows))
        find_equal_units(self, units)
        return take_prices(self, units) and take_activities(units)


cdef inline double least_size(double low, double high) noexcept nogil:
    cdef double size = min(fabs(low), fabs(high))
    return size if size < INFINITY else 0


cdef inline double size_of(const Units *units, int unit) noexcept nogil:
    return max(fabs(units.low[unit]), fabs(units.high[unit]))


cdef inline bint take_cost(Program program, int column, double *cost) except -1 nogil:
    cost[0] = approximate(program.objective[column], 1) if 0 <= column < program.columns else 0
    return fabs(cost[0]) < LARGEST_SAFE


cdef bint take_unit(UnitBox box, Units *units, int index) except -1 nogil:
    cdef const Unit *unit = &box.listed.units[index]
    cdef const num *lower = box.point.lower
    cdef const num *upper = box.point.upper
    cdef bint may_be_off = unit.switch >= 0, may_be_on = True
    cdef double low = 0, high = 0
    cdef int side
    if unit.amount >= 0:
        low, high = outward(lower[unit.amount], 0, 1), outward(upper[unit.amount], 0, -1)
        may_be_off &= low <= 0 <= high
        if may_be_off and low < 0 and unit.rows[0] < 0:
            return False
        low, high = max(low, unit.ratios[0]), min(high, unit.ratios[1])
    for side in range(2):
        if unit.rows[side] >= 0 and not has_zero_limits(box.point, unit.rows[side]):
            return False
    if unit.switch >= 0:
        if not 0 <= lower[unit.switch] <= upper[unit.switch] <= 1:
            return False
        may_be_off &= lower[unit.switch] == 0
        may_be_on = upper[unit.switch] == 1
    may_be_on &= low <= high
    units.low[index], units.high[index] = (low, high) if may_be_on else (0.0, 0.0)
    units.off[index] = 0 if may_be_off else -INFINITY
    units.on[index] = 0 if may_be_on else -INFINITY
    return (
        (may_be_off or may_be_on)
        and take_cost(box.point.program, unit.amount, units.costs + index)
        and take_cost(box.point.program, unit.switch, units.costs + units.count + index)
    )


cdef int take_implied_bounds(UnitBox box, Units *units, Budget budget) except -1 nogil:
    """They are loosened, so that no solution rests on one."""
    cdef double low, high, room
    cdef int index, column, columns = box.point.program.columns
    if box.implied is None:
        with gil:
            box.implied = ranges_for(box.point.program)
    for index in range(columns):
        box.implied.lower[index] = outward(box.point.lower[index], 0, 1)
        box.implied.upper[index] = outward(box.point.upper[index], 0, -1)
    for index in range(box.point.program.rows):
        box.implied.matrix.low[index] = outward(box.point.lower[columns + index], 0, 1)
        box.implied.matrix.high[index] = outward(box.point.upper[columns + index], 0, -1)
    box.implied.length = box.implied.propagated = 0
    for index in range(units.first_row if box.implied.propagate(True, budget) else 0):
        column = box.listed.units[index].amount
        if column >= 0:
            low, high = box.implied.lower[column], box.implied.upper[column]
            room = 1e-3 * (high - low) if high - low < INFINITY else 1
            units.low[index] = max(units.low[index], min(low - room, units.high[index]))
            units.high[index] = min(units.high[index], max(high + room, units.low[index]))
    return 0


cdef Ranges ranges_for(Program program):
    cdef Matrix matrix = Matrix(program.columns)
    matrix.read(program)
    cdef Ranges ranges = Ranges(matrix, program.rows)
    ranges.rows = program.rows
    return ranges


cdef void find_equal_units(UnitBox box, Units *units) noexcept nogil:
    """Exchanging two of them takes any solution to another as good."""
    cdef const Unit *listed = box.listed.units
    cdef int index, other
    for index in range(units.first_row):
        other = listed[index].alike
        while other >= 0 and not (
            are_equal(box.point, listed[index].amount, listed[other].amount)
            and are_equal(box.point, listed[index].switch, listed[other].switch)
        ):
            other = listed[other].alike
        units.earlier[index], units.later[index] = other, -1
        if other >= 0:
            units.later[other] = index


cdef inline bint are_equal(Point point, int first, int second) noexcept nogil:
    return first < 0 or not (
        compare(point.program.objective[first], point.program.objective[second])
        or compare(point.lower[first], point.lower[second])
        or compare(point.upper[first], point.upper[second])
    )


cdef inline double term_size(const Units *units, const double *line, int unit) noexcept nogil:
    return fabs(line[unit]) * size_of(units, unit) + fabs(line[units.count + unit])


cdef bint take_prices(UnitBox box, Units *units) noexcept nogil:
    cdef double size = 1, largest = 1, term
    cdef int index, priced = 0
    for index in range(units.first_row):
        if units.high[index] == INFINITY and units.costs[index] < 0:
            term, priced = fabs(units.costs[index] * units.low[index]), priced + 1
        else:
            term = term_size(units, units.costs, index)
        size, largest = size + term, max(largest, term)
    for index in range(units.first_row if priced else 0):
        if units.high[index] == INFINITY:
            units.high[index] = fabs(units.low[index]) - DEPTH * size / units.costs[index]
    box.outside = (2 - DEPTH) * size if priced else -INFINITY
    units.cost_error = switched_error(size * (1 + DEPTH * priced), units.rows, units.count)
    units.least_cost = LEAST_COST * largest
    for index in range(units.first_row):
        if not size_of(units, index) < LARGEST_SAFE:
            return False
    return size < LARGEST_SAFE


cdef bint take_activities(Units *units) noexcept nogil:
    """No activity is larger than the sum of its terms' sizes. False if a limit asks for more."""
    cdef double size, largest, term
    cdef int row, index, own
    for row in range(units.rows):
        size, largest, own = 1, 1, units.first_row + row
        for index in range(units.first_row):
            term = term_size(units, units.matrix + 2 * row * units.count, index)
            size, largest = size + term, max(largest, term)
        size *= 1.001
        units.low[own], units.high[own] = max(units.low[own], -size), min(units.high[own], size)
        units.row_errors[row] = switched_error(2 * size, units.rows, units.count)
        units.scales[row] = largest
        if not (size < LARGEST_SAFE and units.low[own] <= units.high[own]):
            return False
    return True
