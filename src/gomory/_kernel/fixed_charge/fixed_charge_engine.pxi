# The search over units as an engine. Floats leave a few settings of the switches, usually one, and
# each of those is a linear program that is solved exactly.


cdef extern from "fixed_charge/search_simd.h" nogil:
    enum:
        UNITS_CLOSED
        UNITS_OPEN
        UNITS_FAILED
    size_t units_node_size(int rows, int count)
    size_t units_scratch_size(int rows, int count)
    int units_root(Units *units)
    int units_corner(const Units *units, int unit)
    int units_search(Units *units)


cdef double STACK_BYTES = 4e6
cdef int64_t STINT = 200_000  # Between looks at the clock.
cdef int AIMED_PASSES = 8
cdef double WIDENING = 1.5
cdef double RECENT_POINTS = 16


@cython.final
cdef class FixedChargeEngine(Engine):
    # These are None until it is first tried.
    cdef UnitList listed
    cdef UnitBox box
    cdef ExactSimplex exact
    cdef Units units
    cdef char *known
    cdef double gap  # Of late, between the relaxation and the optimum, in units of the least cost.

    name = "fixed charges"
    rests_on = ENTRIES

    cdef int prepare(self) except -1:
        cdef Program program = self.point.program
        cdef int column
        self.suits = not program.is_linear
        for column in range(program.columns):
            if program.integer[column]:
                self.suits &= 0 <= program.lower[column] <= program.upper[column] <= 1
        return 0

    cdef bint applies(self) except -1 nogil:
        return not self.point.pinched

    cdef int attempt(self, int64_t work, Budget budget) except -1 nogil:
        cdef int64_t last_work = budget.work + work
        cdef Units *units = &self.units
        self.point.find_row_bounds()
        if self.listed is None:
            with gil:
                self.suits = equip(self)
        if not (self.suits and self.box.describe(units, budget)):
            return UNDECIDED
        units.whole_objective = self.point.program.whole_objective
        units.known, units.bad_step, units.setting_count = NULL, NULL, 0
        cdef int outcome = solve_root(units, budget)
        cdef bint is_settled = outcome == UNITS_CLOSED and self.box.outside == -INFINITY
        if outcome == UNITS_OPEN:
            if self.incumbent.known is not None:
                take_known_optimum(self, self.incumbent.known)
            is_settled = run_passes(self, last_work, budget)
        if is_settled:
            note_use(FIXED_CHARGE)
        return SETTLED if is_settled else UNDECIDED


cdef bint equip(FixedChargeEngine engine) except -1:
    cdef UnitList listed = UnitList(engine.point)
    cdef Units *units = &engine.units
    cdef Storage storage = engine.storage
    cdef int index, count = (listed.count + 3) // 4 * 4, rows = listed.count - listed.first_row
    if listed.suits:
        units.rows, units.count, units.first_row = rows, count, listed.first_row
        units.node_size = units_node_size(rows, count)
        units.levels = <int>min(listed.first_row + 3, STACK_BYTES / 8 / units.node_size)
        units.nodes = take_doubles(storage, units.levels * units.node_size)
        units.scratch = take_doubles(storage, units_scratch_size(rows, count))
        units.costs = take_doubles(storage, (8 + 2 * rows) * count)
        units.low, units.high = units.costs + 2 * count, units.costs + 3 * count
        units.off, units.on = units.costs + 4 * count, units.costs + 5 * count
        units.scales, units.row_errors = units.costs + 6 * count, units.costs + 7 * count
        units.matrix, units.earlier = units.costs + 8 * count, take_ints(storage, 2 * count)
        units.later, engine.known = units.earlier + count, take_chars(storage, count)
        units.settings = take_chars(storage, MOST_SETTINGS * count)
        for index in range(listed.count, count):
            units.on[index] = -INFINITY
        listed.fill(units)
        engine.box, engine.exact = UnitBox(listed, engine.point), ExactSimplex(engine.point.program)
    engine.listed = listed
    return listed.suits


cdef int take_known_optimum(FixedChargeEngine engine, KnownOptimum known) except -1 with gil:
    """Among equal units, the earlier ones are on."""
    cdef Units *units = &engine.units
    cdef int unit, other, switch
    for unit in range(units.first_row):
        switch, other = engine.listed.units[unit].switch, unit
        engine.known[unit] = is_on = switch < 0 or known.x[switch] != 0
        while units.earlier[other] >= 0 and engine.known[units.earlier[other]] < is_on:
            engine.known[other], other = False, units.earlier[other]
            engine.known[other] = True
    units.known, units.known_objective = engine.known, known.objective
    if units.known_objective > known.objective:
        units.known_objective = nextafter(units.known_objective, -INFINITY)
    return 0


cdef int solve_root(Units *units, Budget budget) except -1 nogil:
    units.work_left = 0
    cdef int outcome = units_root(units)
    spend(budget, -units.work_left)
    return outcome


cdef double lowered_cutoff(Incumbent incumbent, bint is_whole) except? -1 nogil:
    """No more than any objective that is still wanted."""
    if not incumbent.has_cutoff:
        return -INFINITY
    cdef num top = incumbent.cutoff.numerator, bottom = incumbent.cutoff.denominator
    if is_whole:
        return outward(add(floor_div(top, bottom), 1), 0, 1)
    return min(-raised(-approximate(top, bottom), 4) - UNDERFLOW, LARGEST_SAFE)


cdef bint run_passes(FixedChargeEngine engine, int64_t last_work, Budget budget) except -1 nogil:
    """The first look only as far below the relaxation as optima have lain of late."""
    cdef Units *units = &engine.units
    cdef double least = lowered_cutoff(engine.incumbent, units.whole_objective)
    cdef double relaxed = units.dual_bound, gap = engine.gap * units.least_cost
    cdef int index, turn = 0, outcome = UNITS_CLOSED
    least, units.cutoff = max(least, engine.box.outside), INFINITY
    while outcome == UNITS_CLOSED and units.cutoff > least and not units.setting_count:
        gap, turn, outcome = WIDENING * gap, turn + 1, UNITS_OPEN
        units.cutoff = max(relaxed - gap, least) if gap and turn <= AIMED_PASSES else least
        while outcome == UNITS_OPEN and budget.work < last_work:
            units.work_left = STINT
            outcome = units_search(units)
            spend(budget, STINT - units.work_left)
    if units.bad_step:
        report_loss(units.bad_step)
    cdef double cutoff = units.cutoff
    cdef bint is_closed = outcome == UNITS_CLOSED
    for index in range(units.setting_count):
        is_closed &= solve_setting(engine, units.settings + index * units.count, budget)
    if is_closed and units.setting_count:
        gap = (relaxed - cutoff) / units.least_cost
        engine.gap += (max(gap, 0.0) - engine.gap) / (RECENT_POINTS if engine.gap else 1)
    return is_closed and cutoff <= lowered_cutoff(engine.incumbent, units.whole_objective)


cdef bint solve_setting(
    FixedChargeEngine engine, const char *setting, Budget budget
) except -1 nogil:
    """Offer the exact optimum with the switches set so. False if floats suggest no basis."""
    cdef Py_ssize_t mark = pool_mark()
    cdef const Unit *unit
    cdef int index, side, status
    for index in range(engine.units.first_row):
        engine.units.off[index] = -INFINITY if setting[index] else 0
        engine.units.on[index] = 0 if setting[index] else -INFINITY
    if solve_root(&engine.units, budget) != UNITS_OPEN:
        return False
    copy_numbers(engine.exact.limits.constants[0], engine.point.lower, engine.exact.count)
    copy_numbers(engine.exact.limits.constants[1], engine.point.upper, engine.exact.count)
    for index in range(engine.listed.count):
        unit = &engine.listed.units[index]
        for side in range(2 if unit.switch >= 0 else 0):
            store(&engine.exact.limits.constants[side][unit.switch], setting[index])
            place(engine.exact, unit.switch, False, False)
        if unit.amount >= 0:
            place_amount(engine, index, unit.switch < 0 or setting[index])
    status = engine.exact.solve(budget)
    cdef const num *solution = engine.exact.basis.forms
    if status == LP_OPTIMAL:
        engine.incumbent.offer(solution + FIRST_COLUMN, solution[DENOMINATOR])
    settle_pool(mark, budget)
    return status != LP_DUAL_INFEASIBLE


cdef inline void place(ExactSimplex exact, int variable, bint is_basic, bint upper) noexcept nogil:
    exact.basis.is_basic[variable], exact.side[variable] = is_basic, -1 if upper else 1


cdef int place_amount(FixedChargeEngine engine, int index, bint is_on) except -1 nogil:
    """At a corner it rests on its own bound, or else on one of its rows."""
    cdef const Unit *unit = &engine.listed.units[index]
    cdef int side, corner = units_corner(&engine.units, index)
    cdef bint is_basic, upper = corner == CORNER_HIGH
    cdef double end = (engine.units.high if upper else engine.units.low)[index]
    cdef int row = unit.rows[upper] if not is_on or end == unit.ratios[upper] else -1
    place(engine.exact, unit.amount, corner == NO_CORNER or row >= 0, upper)
    for side in range(2):
        if unit.rows[side] >= 0:
            is_basic = corner == NO_CORNER or unit.rows[side] != row
            place(engine.exact, unit.rows[side], is_basic, False)
    return 0
