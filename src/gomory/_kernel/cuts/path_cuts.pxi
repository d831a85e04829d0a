# Fixed-charge path inequalities, which are the (l, S) inequalities in lot sizing.
#
# Each of a growing series of sums of rows says that some sources, all non-negative, meet a demand,
# and the demands rise. A source is either counted by its weight, or stands behind a switch: a whole
# column that is at least 1 whenever the source is used. Take the last sum whose switches are all
# off. Its counted sources meet its demand, and each later step in demand has a switch that is on.
# So
#
#     sum of weight * counted source  +  sum of reach * switch  >=  the last demand,
#
# where a switch's reach is the total of the steps of the sums that have its source.

cdef double LEAST_STEP = 1e-6


@cython.final
cdef class PathCut(Owner):
    def __init__(self, Knapsack knapsack):
        self.knapsack, self.room = knapsack, -1

    cdef int clear(self) except -1 nogil:
        cdef int index
        for index in range(self.count):
            self.places[2 * self.sources[index].variable + (self.sources[index].side < 0)] = 0
        self.count, self.steps, self.demand = 0, 0, 0
        if self.knapsack.room > self.room:
            self.room = self.knapsack.room
            self.sources = <Source *>self.storage.take(2 * self.room, sizeof(Source))
            self.places = take_ints(self.storage, 2 * self.room)
        return 0

    cdef bint take_sum(self, int sign) noexcept nogil:
        """Add `sign * total >= 0` to the series. False, and no change, if it demands no more."""
        cdef double demand = sum_demand(self.knapsack, sign)
        cdef double weight
        cdef int index, variable, side
        cdef Source *source
        if not self.demand + LEAST_STEP < demand < INFINITY:
            return False
        for index in range(self.knapsack.total.count):
            variable = self.knapsack.total.listed[index]
            weight = sign * self.knapsack.total.dense[variable]
            side = side_of(self.knapsack, variable, weight)
            if side * weight >= RESIDUE and has_range(self.knapsack, variable):
                source = source_of(self, variable, side)
                source.weight = max(source.weight, side * weight)
                source.reach += demand - self.demand
        self.demand, self.steps, self.knapsack.sign = demand, self.steps + 1, sign
        return True

    cdef double form(self) noexcept nogil:
        """Give the knapsack the cut that is most violated, and return how deep it is."""
        cdef double violation = self.demand
        cdef double squares = 0
        cdef double paid = 0
        cdef Term *term
        cdef int index
        if self.count > self.room:
            return -INFINITY
        self.knapsack.whole_count, self.knapsack.real_count = self.count, 0
        for index in range(self.count):
            term = &self.knapsack.wholes[index]
            paid += choose_term(self.knapsack, &self.sources[index], self.steps, term)
            violation, squares = violation + term.cut * term.value, squares + term.cut * term.cut
        self.knapsack.cut_capacity = 1.001 * paid + raised(-self.demand, 2)
        return violation / sqrt(squares + 1e-30)


cdef inline bint has_range(Knapsack knapsack, int variable) noexcept nogil:
    return lower_of(knapsack, variable) < upper_of(knapsack, variable)


cdef inline int side_of(Knapsack knapsack, int variable, double weight) noexcept nogil:
    """The bound to measure from: the lower for a flow or a switch, and otherwise the nearer."""
    cdef double low = lower_of(knapsack, variable)
    cdef double value = knapsack.values[variable]
    if choice_for(knapsack, variable):
        return choice_for(knapsack, variable).side
    if variable < knapsack.problem.lp.columns and weight > 0 and low > -INFINITY:
        if value < upper_of(knapsack, variable) - NEAR:
            return 1
    return 1 if value - low <= upper_of(knapsack, variable) - value else -1


cdef double sum_demand(Knapsack knapsack, int sign) noexcept nogil:
    """No more than the sources must supply."""
    cdef double demand = 0
    cdef double size = 0
    cdef double paid = rounding_error(knapsack.mass, knapsack.rows_added + 4)
    cdef double weight, term
    cdef int index, variable
    for index in range(knapsack.total.count):
        variable = knapsack.total.listed[index]
        weight = sign * knapsack.total.dense[variable]
        if fabs(weight) >= RESIDUE:
            term = weight * bound_of(knapsack, variable, side_of(knapsack, variable, weight))
            demand, size = demand - term, size + fabs(term)
        elif weight:
            paid += 1.001 * fabs(weight) * knapsack.sizes[variable]
    return demand - paid - rounding_error(size, knapsack.total.count + 4)


cdef inline Source *source_of(PathCut cut, int variable, int side) noexcept nogil:
    cdef int *place = cut.places + 2 * variable + (side < 0)
    if not place[0]:
        cut.sources[cut.count] = Source(variable, side, 0, 0)
        cut.count += 1
        place[0] = cut.count
    return &cut.sources[place[0] - 1]


cdef inline void measure(Knapsack knapsack, int variable, int side, Term *term) noexcept nogil:
    cdef double bound = bound_of(knapsack, variable, side)
    term[0] = Term(
        variable, side, bound, 1, NULL, 0, side * (knapsack.values[variable] - bound), 0, 0
    )


cdef double choose_term(
    Knapsack knapsack, const Source *source, int steps, Term *term
) noexcept nogil:
    """The source itself or its switch. Returns what it may supply with that switch off."""
    cdef int columns = knapsack.problem.lp.columns
    cdef double reach = raised(source.reach, steps + 4)
    cdef double leak
    cdef const VariableBound *moving
    cdef Term switch
    measure(knapsack, source.variable, source.side, term)
    term.cut = -source.weight
    if source.variable >= columns:
        return 0
    if unit_of(knapsack, source.variable):
        term.cut = -min(source.weight, reach)
        return 0
    moving = &knapsack.variable_bounds[2 * source.variable + (source.side > 0)]
    if moving.column < 0:
        return 0
    measure(knapsack, moving.column, 1 if source.side * moving.slope > 0 else -1, &switch)
    leak = source.side * (moving.constant + moving.slope * switch.bound - term.bound)
    leak += rounding_error(
        fabs(moving.constant) + fabs(moving.slope * switch.bound) + fabs(term.bound), 4
    )
    leak = max(leak, 0.0) * source.weight
    cdef const Choice *choice = choice_for(knapsack, source.variable)
    cdef bint is_deeper = reach * switch.value < source.weight * term.value + NEAR * reach
    if not (leak <= NEAR * reach and (choice.is_moving if choice else is_deeper)):
        return 0
    term[0], term.cut = switch, -reach
    return leak
