# The linear relaxation as an engine. It settles a point where that is infeasible or has a whole
# optimum, as every linear program does. Branch and cut goes on from its solve.
#
# A kept basis that is still optimal answers at once. Otherwise floats pivot on from the nearest,
# and only that half of the exact check is made which no record already has.

cdef double ROUNDING_SLACK = 1e-7
cdef double MET = 1e-11
cdef int ROUNDING_PASSES = 3


@cython.final
cdef class RelaxationEngine(Engine):
    # These are None until it is first tried.
    cdef Arbiter arbiter
    cdef NodeSolver solver
    cdef KeptBases kept
    cdef ExactBasis basis  # And this until a solution is whole.
    cdef double *values  # By variable: the floats' solution, rounded.
    cdef char *states
    cdef signed char *signs
    cdef bint keeps  # From its second point on.

    name = "relaxation"
    rests_on = 0

    cdef int attempt(self, int64_t work, Budget budget) except -1 nogil:
        cdef Split split
        cdef Record *near = NULL
        self.keeps = self.arbiter is not None and not self.point.pinched
        if self.arbiter is None:
            with gil:
                equip_relaxation(self)
        cdef int misses = recall_basis(self, &near, budget) if self.keeps else -1
        if not misses:
            return SOLVED
        self.arbiter.take_point()
        if not self.arbiter.scaled.usable:
            return UNDECIDED
        note_use(RELAXATION)
        if near and self.point.program.is_linear and self.kept.is_latest_far(misses):
            self.arbiter.start_from(near.states)
        self.arbiter.begin(budget)
        self.arbiter.solve_root(budget)
        if self.arbiter.first_status == LP_OPTIMAL:
            if not round_costless(self):
                return UNDECIDED
            if self.arbiter.all_whole and is_closed_in_floats(self, budget):
                return SETTLED
            if is_proven(self, budget):
                return SOLVED
        elif self.solver.is_closed_by(self.arbiter.first_status, budget):
            return SETTLED
        elif not self.point.program.is_linear or self.arbiter.first_status == LP_DUAL_INFEASIBLE:
            return UNDECIDED
        return SETTLED if refer(self.solver, &split, budget) == CLOSED else UNDECIDED


cdef int equip_relaxation(RelaxationEngine engine) except -1:
    cdef Arbiter arbiter = arbiter_of(engine.task)
    cdef int count = arbiter.base.lp.count
    engine.solver = NodeSolver(arbiter, arbiter.base, True, engine.mechanisms)
    engine.kept = KeptBases(engine.point, engine.task.caches.allowance)
    engine.values = take_doubles(engine.storage, count)
    engine.states = take_chars(engine.storage, 2 * count)
    engine.signs, engine.arbiter = <signed char *>engine.states + count, arbiter
    return 0


cdef int recall_basis(RelaxationEngine engine, Record **near, Budget budget) except -1 nogil:
    """Give a kept basis that is near, if there is any, and return its misses. With 0 it answers."""
    if not engine.point.program.varies & OWN_PROGRAM:
        engine.point.notice()
    engine.point.find_row_bounds()
    cdef int misses = engine.kept.find_nearest(near)
    spend(budget, 50 + 3 * engine.point.size)
    if not misses:
        take_solution(engine, near[0].solution)
    return misses


cdef inline int take_solution(RelaxationEngine engine, const num *solution) except -1 nogil:
    return engine.incumbent.offer(solution + FIRST_COLUMN, solution[DENOMINATOR])


cdef uint64_t read_basis(RelaxationEngine engine) noexcept nogil:
    """Fill `states` from the floats, and return a key for them."""
    cdef const char *is_basic = engine.arbiter.base.lp.state.is_basic
    cdef const signed char *side = engine.arbiter.base.lp.state.side
    cdef const double *value = engine.arbiter.base.lp.state.value
    cdef bint may_be_at_zero = engine.arbiter.base.lp.rests_at_zero
    cdef uint64_t key = 0
    cdef int variable, columns = engine.point.program.columns
    for variable in range(engine.kept.count):
        engine.states[variable] = (not is_basic[variable]) * (AT_LOWER + (side[variable] < 0))
        if may_be_at_zero and variable < columns and not (is_basic[variable] or value[variable]):
            engine.states[variable] = AT_ZERO
        key = 5 * key + (key >> 61) + engine.states[variable]
    return (key ^ key >> 31) * 0x9E3779B97F4A7C15ULL >> 8


cdef bint round_costless(RelaxationEngine engine) noexcept nogil:
    """Make the floats' solution whole, in `values`, at no cost and within the rows' slack."""
    cdef const int *wholes = engine.arbiter.base.wholes
    cdef double *values = engine.values
    cdef int index, column, left = 0, _
    cdef double near
    memcpy(values, engine.arbiter.base.lp.state.value, engine.kept.count * sizeof(double))
    for _ in range(ROUNDING_PASSES):
        left = 0
        for index in range(engine.arbiter.base.whole_count):
            column = wholes[index]
            near = rint(values[column])
            if not fabs(near) < LARGEST_WHOLE:
                return False
            if is_fractional(values[column]):
                if engine.point.program.objective[column]:
                    return False
                left += not (
                    move_to(engine, column, near)
                    or move_to(engine, column, near + (1 if near < values[column] else -1))
                )
        if not left:
            break
    return not left


cdef bint move_to(RelaxationEngine engine, int column, double value) noexcept nogil:
    """False if a row has no room. A slack is the negative of its activity."""
    cdef Span span = column_at(engine.arbiter.base.matrix, column)
    cdef double step = value - engine.values[column]
    cdef double after
    cdef int entry, slack, columns = engine.point.program.columns
    for entry in range(span.length):
        slack = columns + span.index[entry]
        after = engine.values[slack] - step * span.value[entry]
        if not (
            engine.arbiter.base.lp.lower[slack] - ROUNDING_SLACK
            <= after
            <= engine.arbiter.base.lp.upper[slack] + ROUNDING_SLACK
        ):
            return False
    add_span(engine.values + columns, -step, span)
    engine.values[column] = value
    return True


cdef bint is_closed_in_floats(RelaxationEngine engine, Budget budget) except -1 nogil:
    """Where costs come in steps, the safe bound is enough, and nothing need be solved exactly."""
    cdef double bound = engine.solver.safe_bound(budget)
    if is_whole_solution(engine.arbiter, engine.values):
        engine.incumbent.offer(engine.arbiter.rounded, 1)
        engine.arbiter.read_incumbent()
    return bound > engine.arbiter.cutoff


cdef bint is_proven(RelaxationEngine engine, Budget budget) except -1 nogil:
    """Whether the floats' basis gives an exact optimum, which the incumbent then has."""
    cdef uint64_t key = read_basis(engine)
    cdef Record *record = engine.kept.find(key) if engine.keeps else NULL
    cdef const num *solution = engine.kept.solution_of(record)
    cdef const signed char *signs = NULL
    cdef int variable
    if engine.basis is None:
        with gil:
            engine.basis = ExactBasis(engine.point.program, 1)
    spend(budget, 100 + 10 * engine.kept.count)
    if not (solution or solve_whole(engine, True, budget) or solve_whole(engine, False, budget)):
        return False
    solution = solution if solution else engine.basis.forms
    if not engine.kept.find_signs(solution, record, &signs):
        for variable in range(engine.kept.count):
            engine.basis.is_basic[variable] = engine.states[variable] == BASIC
        if not engine.basis.solve_dual(engine.point.program.objective, -1, 0, budget):
            return False
        for variable in range(engine.kept.count):
            engine.signs[variable] = (
                (engine.basis.reduced[variable] > 0) - (engine.basis.reduced[variable] < 0)
            )
        if not engine.kept.agree(solution, engine.signs):
            return False
        signs = engine.signs
    take_solution(engine, solution)
    if engine.keeps and may_serve_again(engine):
        engine.kept.keep(record, key, solution, signs, engine.states)
    return True


cdef inline bint may_serve_again(RelaxationEngine engine) noexcept nogil:
    """Whether either half of a record would have held from the last point to this."""
    cdef int changes = engine.arbiter.solved_changes
    return not changes & ENTRIES and not (changes & COSTS and changes & (ROWS | BOUNDS))


cdef bint solve_whole(RelaxationEngine engine, bint holds_met, Budget budget) except -1 nogil:
    """Solve the basis exactly, and round as the floats did. False unless that is feasible.

    With `holds_met`, a basic variable that seems to be at a bound is held there. That leaves far
    less to solve for in a degenerate basis. Without, it is False at once if none is.
    """
    cdef Py_ssize_t mark = pool_mark()
    cdef int columns = engine.point.program.columns
    cdef int variable, index, side, state
    cdef bint is_degenerate = False
    for variable in range(engine.kept.count):
        state = engine.states[variable]
        if state == BASIC:
            state = bound_met(engine.arbiter.base.lp, variable)
            is_degenerate |= state != BASIC
            state = state if holds_met else BASIC
        engine.basis.is_basic[variable], side = state == BASIC, state == AT_UPPER
        hold_at(engine.basis, &engine.kept.limits, variable, side == (variable < columns))
        if state == AT_ZERO:
            engine.basis.held[variable] = 0
    if not (holds_met or is_degenerate):
        return False
    if not engine.basis.solve_primal(False, budget):
        return False
    for index in range(engine.arbiter.base.whole_count):
        variable = engine.arbiter.base.wholes[index]
        engine.basis.move_column(variable, from_machine(<int64_t>rint(engine.values[variable])))
    index = engine.basis.broken_variable(&engine.kept.limits, &side)
    settle_pool(mark, budget)
    return index < 0


cdef inline int bound_met(DualSimplex lp, int variable) noexcept nogil:
    """AT_LOWER or AT_UPPER if a basic variable seems to be there, and otherwise BASIC."""
    cdef double value = lp.state.value[variable]
    cdef double reach = MET * (1 + fabs(value))
    if fabs(value - lp.lower[variable]) < reach:
        return AT_LOWER
    return AT_UPPER if fabs(value - lp.upper[variable]) < reach else BASIC
