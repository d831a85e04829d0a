# From a sum of rows to a mixed knapsack, and from a cut of that back to the columns.

cdef double NEGLIGIBLE = 1e-9  # A term that can never be larger is paid for and left out.
cdef double RESIDUE = 1e-12  # So is a weight this small: it should have cancelled.
cdef double NEAR = 1e-7
cdef double LARGEST_BOUND = 1e9
cdef double SMALL_COEFFICIENT = 1e-6  # Of a cut's largest. It is dropped unless that costs much,
cdef double SMALLEST_COEFFICIENT = 1e-9  # and below this, whatever it costs.


@cython.final
cdef class Knapsack(Owner):
    def __init__(self, Subproblem problem):
        self.problem, self.room = problem, -1
        self.variable_bounds = <VariableBound *>self.storage.take(
            2 * problem.lp.most_columns, sizeof(VariableBound)
        )

    cdef int prepare(self, const char *kind) except -1 nogil:
        """Take in a solution of the linear program."""
        cdef int columns = self.problem.matrix.columns
        cdef int column, row
        if self.problem.lp.capacity > self.room:
            make_room(self, self.problem.lp.capacity)
        self.values, self.kind = self.problem.lp.state.value, kind
        for column in range(columns):
            self.sizes[column] = max(fabs(lower_of(self, column)), fabs(upper_of(self, column)))
            self.variable_bounds[2 * column] = VariableBound(-1, 0, 0, INFINITY, -1, 0)
            self.variable_bounds[2 * column + 1] = self.variable_bounds[2 * column]
        for row in range(self.problem.ranges.rows):
            if self.problem.matrix.high[row] < INFINITY:
                find_variable_bounds(self, row, 1, self.problem.matrix.high[row])
            if self.problem.matrix.low[row] > -INFINITY:
                find_variable_bounds(self, row, -1, -self.problem.matrix.low[row])
        return 0

    cdef void clear(self) noexcept nogil:
        empty(&self.total)
        self.rows_added, self.mass = 0, 0

    cdef void add_row(self, int row, double weight, int cancelled) noexcept nogil:
        cdef int slack = self.problem.matrix.columns + row
        cdef Span span = row_at(self.problem.matrix, row)
        cdef double size = 0
        cdef int entry
        for entry in range(span.length):
            size += fabs(span.value[entry]) * self.sizes[span.index[entry]]
        self.sizes[slack] = size
        add_all(&self.total, weight, span)
        add(&self.total, slack, weight)
        self.summed[self.rows_added] = SummedRow(row, weight, cancelled)
        self.rows_added += 1
        self.mass += fabs(weight) * self.sizes[slack]

    cdef double distance_of(self, int column) noexcept nogil:
        """Of a continuous column from the nearest of its bounds."""
        cdef double value = self.values[column]
        return min(
            value - lower_of(self, column),
            upper_of(self, column) - value,
            self.variable_bounds[2 * column].distance,
            self.variable_bounds[2 * column + 1].distance,
        )

    cdef bint form(self, int sign, bint as_flows) noexcept nogil:
        """Make the knapsack of `sign * total <= 0`. False if some variable has no bound to use.

        `as_flows` takes variable bounds wherever a switch is open by less than its flow needs.
        """
        cdef Errors errors = Errors(0, 0, rounding_error(self.mass, self.rows_added + 4), 0)
        cdef double demand = demand_of(self, sign) if as_flows else 0
        cdef double weight
        cdef int index, variable
        cdef Term term
        empty(&self.columns)
        self.whole_count = self.real_count = self.left_out_count = 0
        self.capacity, self.sign = 0, sign
        for index in range(self.total.count):
            variable = self.total.listed[index]
            weight = sign * self.total.dense[variable]
            if not weight:
                continue
            if fabs(weight) < RESIDUE or fabs(weight) * self.sizes[variable] < NEGLIGIBLE:
                errors.paid += fabs(weight) * self.sizes[variable]
            elif unit_of(self, variable):
                add(&self.columns, variable, weight)
            else:
                if self.choices:
                    term = chosen_term(self, variable, weight)
                else:
                    term = nearest_term(self, variable, weight, as_flows, demand)
                if not add_real(self, term, weight, &errors):
                    return False
        for index in range(self.columns.count):
            variable = self.columns.listed[index]
            if not add_whole(self, variable, self.columns.dense[variable], &errors):
                return False
        self.capacity += lost(&errors, 2 * self.total.count)
        return self.whole_count and fabs(self.capacity) < INFINITY

    cdef void complement(self, Term *term) noexcept nogil:
        """Measure a whole term from its other bound."""
        cdef double moved = term.weight * term.range
        self.capacity += rounding_error(fabs(self.capacity) + fabs(moved), 2) - moved
        term.bound = (
            upper_of(self, term.variable) if term.side > 0 else lower_of(self, term.variable)
        )
        term.side, term.weight, term.value = -term.side, -term.weight, term.range - term.value

    cdef double write_cut(self, Span *cut) noexcept nogil:
        """Put the terms' cut in the columns, and return its upper limit."""
        cdef Errors errors = Errors(0, 0, 0, 0)
        cdef double limit = self.cut_capacity
        cdef int index
        errors.constants = fabs(limit)
        empty(&self.columns)
        for index in range(self.whole_count):
            limit += put_back(self, &self.wholes[index], &errors)
        for index in range(self.real_count):
            limit += put_back(self, &self.reals[index], &errors)
        limit += lost(&errors, self.whole_count + self.real_count)
        return without_small_coefficients(self, cut, limit)


# What rounding may have lost.
cdef struct Errors:
    double constants  # The sum of the sizes of the constants that were added up.
    double mass  # The sum of the largest sizes of the terms that were,
    double paid
    int additions  # and the most that went into one coefficient.


cdef inline double lost(const Errors *errors, int constants) noexcept nogil:
    cdef double error = rounding_error(errors.constants, constants + 4)
    return 1.001 * errors.paid + (error + rounding_error(errors.mass, errors.additions + 4))


cdef int make_room(Knapsack knapsack, int room) except -1 nogil:
    knapsack.sizes = take_doubles(knapsack.storage, room)
    knapsack.wholes = <Term *>knapsack.storage.take(3 * room, sizeof(Term))
    knapsack.reals, knapsack.left_out = knapsack.wholes + room, knapsack.wholes + 2 * room
    knapsack.summed = <SummedRow *>knapsack.storage.take(room, sizeof(SummedRow))
    allocate(&knapsack.total, knapsack.storage, room)
    allocate(&knapsack.columns, knapsack.storage, room)
    knapsack.room = room
    return 0


cdef int allocate(Accumulator *vector, Storage storage, int room) except -1 nogil:
    vector.dense, vector.listed = take_doubles(storage, room), take_ints(storage, room + 1)
    vector.is_listed, vector.count = take_chars(storage, room), 0
    return 0


cdef inline void empty(Accumulator *vector) noexcept nogil:
    cdef int index
    for index in range(vector.count):
        vector.dense[vector.listed[index]] = vector.is_listed[vector.listed[index]] = 0
    vector.count = 0


cdef inline void add(Accumulator *vector, int index, double value) noexcept nogil:
    vector.listed[vector.count] = index
    vector.count += not vector.is_listed[index]
    vector.is_listed[index] = True
    vector.dense[index] += value


cdef inline void add_all(Accumulator *vector, double weight, Span span) noexcept nogil:
    cdef int entry
    for entry in range(span.length):
        add(vector, span.index[entry], weight * span.value[entry])


cdef void find_variable_bounds(Knapsack knapsack, int row, int sign, double limit) noexcept nogil:
    """A row `sign * sum <= limit` with one integer column bounds each of its continuous ones."""
    cdef Span span = row_at(knapsack.problem.matrix, row)
    cdef int switch = -1
    cdef int entry, column
    cdef double weight, own, slope, constant, distance
    cdef VariableBound *moving
    for entry in range(span.length):
        if knapsack.kind[span.index[entry]] != CONTINUOUS:
            if switch >= 0:
                return
            switch = entry
    if switch < 0 or not knapsack.sizes[span.index[switch]] < LARGEST_BOUND:
        return
    cdef int whole = span.index[switch]
    cdef double pull = sign * span.value[switch]
    cdef Activity least = Activity(0, 0, 0, 0)
    if span.length > 2:
        least = knapsack.problem.ranges.least(span, sign)
    cdef double rest = least.finite - pull * (
        lower_of(knapsack, whole) if pull > 0 else upper_of(knapsack, whole)
    )
    cdef double error = rounding_error(fabs(limit) + fabs(pull) * knapsack.sizes[whole], 8)
    error += 2 * least.error
    for entry in range(span.length if not least.open_ends else 0):
        column, weight = span.index[entry], sign * span.value[entry]
        if entry != switch:
            own = weight * (
                lower_of(knapsack, column) if weight > 0 else upper_of(knapsack, column)
            )
            constant = (limit if span.length == 2 else limit - (rest - own)) + error
            slope, constant = -pull / weight, constant / weight
            distance = constant + slope * knapsack.values[whole] - knapsack.values[column]
            distance = max(distance if weight > 0 else -distance, 0.0)
            moving = &knapsack.variable_bounds[2 * column + (weight > 0)]
            if (
                distance < moving.distance - NEAR
                or (distance < moving.distance + NEAR and fabs(slope) < fabs(moving.slope))
            ):
                moving[0] = VariableBound(whole, slope, constant, distance, row, sign)


cdef double demand_of(Knapsack knapsack, int sign) noexcept nogil:
    """What the sum is with each variable at its lower bound, or else where it is."""
    cdef double total = 0
    cdef double bound
    cdef int index, variable
    for index in range(knapsack.total.count):
        variable = knapsack.total.listed[index]
        bound = lower_of(knapsack, variable)
        if variable >= knapsack.problem.lp.columns or bound == -INFINITY:
            bound = knapsack.values[variable]
        total += sign * knapsack.total.dense[variable] * bound
    return fabs(total)


cdef inline Term nearest_term(
    Knapsack knapsack, int variable, double weight, bint as_flows, double demand
) noexcept nogil:
    """Measure it from its nearest bound. On a tie, take the one that lets it be left out."""
    cdef double value = knapsack.values[variable]
    cdef double below = value - lower_of(knapsack, variable)
    cdef double above = upper_of(knapsack, variable) - value
    cdef const VariableBound *under = NULL
    cdef const VariableBound *over = NULL
    cdef const VariableBound *moving = NULL
    if variable < knapsack.problem.lp.columns:
        moving = &knapsack.variable_bounds[2 * variable]
        if moving.distance < below + (NEAR if weight > 0 or as_flows else -NEAR):
            under, below = moving, moving.distance
        moving = &knapsack.variable_bounds[2 * variable + 1]
        if moving.distance < above + (NEAR if weight < 0 or as_flows else -NEAR):
            over, above = moving, moving.distance
    cdef bint from_below = below < above - NEAR or (below < above + NEAR and weight > 0)
    if as_flows and moving and moving.column >= 0 and moving.slope > 0:
        if weight > 0:
            from_below = (
                value - lower_of(knapsack, variable) < NEAR
                or (from_below and below < 0.1 * moving.distance)
            )
        else:
            from_below = (
                min(-weight * moving.slope, demand) * (
                    knapsack.values[moving.column] - lower_of(knapsack, moving.column)
                )
                > -weight * (value - lower_of(knapsack, variable)) + NEAR
            )
        if not from_below:
            over, above = moving, moving.distance
    if from_below:
        return Term(variable, 1, 0, 1, under, 0, max(below, 0.0), INFINITY, 0)
    return Term(variable, -1, 0, 1, over, 0, max(above, 0.0), INFINITY, 0)


cdef inline Term chosen_term(Knapsack knapsack, int variable, double weight) noexcept nogil:
    """One that its recipe does not name was left out."""
    cdef const Choice *choice = knapsack.choices[variable]
    cdef const VariableBound *moving = NULL
    if not choice:
        return Term(variable, 1 if weight > 0 else -1, 0, 1, NULL, 0, 0, INFINITY, 0)
    if choice.is_moving and switch_of(knapsack, variable, choice.side < 0) >= 0:
        moving = &knapsack.variable_bounds[2 * variable + (choice.side < 0)]
    return Term(variable, choice.side, 0, 1, moving, 0, choice.value, INFINITY, 0)


cdef bint add_real(Knapsack knapsack, Term term, double weight, Errors *errors) noexcept nogil:
    if term.moving:
        term.bound = term.moving.constant
        add(&knapsack.columns, term.moving.column, weight * term.moving.slope)
        errors.mass += fabs(weight * term.moving.slope) * knapsack.sizes[term.moving.column]
        errors.additions += 1
    else:
        term.bound = bound_of(knapsack, term.variable, term.side)
    knapsack.capacity -= weight * term.bound
    errors.constants += fabs(weight * term.bound)
    term.weight = term.side * weight
    if term.weight < 0:
        knapsack.reals[knapsack.real_count] = term
        knapsack.real_count += 1
    elif term.moving:
        knapsack.left_out[knapsack.left_out_count] = term
        knapsack.left_out_count += 1
    return fabs(term.bound) < INFINITY


cdef bint add_whole(Knapsack knapsack, int variable, double weight, Errors *errors) noexcept nogil:
    cdef double low = lower_of(knapsack, variable)
    cdef double high = upper_of(knapsack, variable)
    cdef double value = knapsack.values[variable]
    cdef double unit = unit_of(knapsack, variable)
    cdef const Choice *choice = choice_for(knapsack, variable)
    cdef int side = choice.side if choice else 1 if value - low <= high - value else -1
    cdef double bound = low if side > 0 else high
    value = choice.value if choice else max(side * (value - bound) / unit, 0.0)
    knapsack.capacity -= weight * bound
    errors.constants += fabs(weight * bound)
    errors.mass += fabs(weight) * (knapsack.sizes[variable] + fabs(bound))
    if weight and low < high:
        knapsack.wholes[knapsack.whole_count] = Term(
            variable, side, bound, unit, NULL, side * weight * unit, value, (high - low) / unit, 0
        )
        knapsack.whole_count += 1
    return fabs(bound) < LARGEST_BOUND * unit


cdef inline double put_back(Knapsack knapsack, const Term *term, Errors *errors) noexcept nogil:
    """Returns what its bound adds to the limit."""
    cdef double weight = term.side * term.cut / term.unit
    cdef int columns = knapsack.problem.lp.columns
    if not weight:
        return 0
    if term.variable < columns:
        add(&knapsack.columns, term.variable, weight)
    else:
        add_all(
            &knapsack.columns, -weight, row_at(knapsack.problem.matrix, term.variable - columns)
        )
        errors.additions += 1
    if term.moving:
        add(&knapsack.columns, term.moving.column, -weight * term.moving.slope)
        errors.mass += fabs(weight * term.moving.slope) * knapsack.sizes[term.moving.column]
        errors.additions += 1
    errors.mass += fabs(weight) * knapsack.sizes[term.variable]
    errors.constants += fabs(weight * term.bound)
    return weight * term.bound


cdef double without_small_coefficients(Knapsack knapsack, Span *cut, double limit) noexcept nogil:
    cdef double largest = 0
    cdef double size = fabs(limit)
    cdef double weight, bound
    cdef int index, column
    cdef bint is_dropped
    for index in range(knapsack.columns.count):
        column = knapsack.columns.listed[index]
        if lower_of(knapsack, column) < upper_of(knapsack, column):
            largest = max(largest, fabs(knapsack.columns.dense[column]))
    cut.length = 0
    for index in range(knapsack.columns.count):
        column = knapsack.columns.listed[index]
        weight = knapsack.columns.dense[column]
        if not weight:
            continue
        bound = lower_of(knapsack, column) if weight > 0 else upper_of(knapsack, column)
        is_dropped = fabs(weight) < SMALLEST_COEFFICIENT * largest or (
            fabs(weight) < SMALL_COEFFICIENT * largest
            and fabs(weight * (knapsack.values[column] - bound)) < SMALL_COEFFICIENT * largest
        )
        if is_dropped or lower_of(knapsack, column) == upper_of(knapsack, column):
            limit, size = limit - weight * bound, size + fabs(weight * bound)
        else:
            cut.index[cut.length], cut.value[cut.length] = column, weight
            cut.length += 1
    return limit + rounding_error(size, knapsack.columns.count - cut.length + 4)


cdef inline double lower_of(Knapsack knapsack, int variable) noexcept nogil:
    if variable < knapsack.problem.lp.columns:
        return knapsack.problem.ranges.lower[variable]
    return knapsack.problem.lp.lower[variable]


cdef inline double upper_of(Knapsack knapsack, int variable) noexcept nogil:
    if variable < knapsack.problem.lp.columns:
        return knapsack.problem.ranges.upper[variable]
    return knapsack.problem.lp.upper[variable]


cdef inline double bound_of(Knapsack knapsack, int variable, int side) noexcept nogil:
    return lower_of(knapsack, variable) if side > 0 else upper_of(knapsack, variable)


cdef inline double unit_of(Knapsack knapsack, int variable) noexcept nogil:
    """What a variable and its bounds are multiples of, or 0."""
    if variable < knapsack.problem.lp.columns:
        return knapsack.kind[variable] != CONTINUOUS
    return knapsack.problem.matrix.unit[variable - knapsack.problem.lp.columns]
