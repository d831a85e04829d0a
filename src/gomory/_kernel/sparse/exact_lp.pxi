# A linear program solved exactly, from the basis that floating point has found. It holds the GIL.
#
# Usually one solve with that basis confirms it. Otherwise the simplex method goes on from there in
# exact arithmetic, with no tableau: each pivot solves the basis's equations afresh. Variables are
# the columns and then the rows' activities. A point is checked against every row, and a bound is
# formed from its multipliers by definition, so neither rests on how the equations were solved.

cdef int64_t VARIABLE_WORK = 150
cdef int64_t ENTRY_WORK = 60


@cython.final
cdef class ExactLp:
    def __init__(self, ScaledProgram scaled):
        cdef Program program = scaled.program
        self.storage = Storage()
        self.scaled, self.columns, self.count = (
            scaled, program.columns, program.columns + program.rows
        )
        self.entries = [to_python(program.values[k]) for k in range(program.start[program.rows])]
        self.costs = [to_python(program.objective[k]) for k in range(program.columns)]
        self.costs += [0] * program.rows
        self.is_basic = take_chars(self.storage, self.count)
        self.side = <signed char *>take_chars(self.storage, self.count)
        self.places = take_ints(self.storage, self.count)
        start_from_slacks(self)

    cdef int take_bounds(self, const num *lower, const num *upper) except -1:
        cdef int k
        self.lower = [
            to_python(lower[k]) if is_finite(lower[k]) else None for k in range(self.count)
        ]
        self.upper = [
            to_python(upper[k]) if is_finite(upper[k]) else None for k in range(self.count)
        ]
        return 0

    cdef void take_basis(self, DualSimplex lp) noexcept:
        cdef int variable
        for variable in range(self.count):
            self.is_basic[variable] = lp.state.is_basic[variable]
            self.side[variable] = lp.state.side[variable] * (1 if variable < self.columns else -1)

    cdef bint finds_point(self, Budget budget) except -1:
        """Whether the basis gives a feasible point, which is then in `values`."""
        return compute_exact_values(self, budget) and broken_variable(self) < 0

    cdef object find_bound(self, Budget budget):
        """The top and bottom of the basis's bound on the objective; None if it gives none."""
        if not compute_reduced(self, self.costs, budget):
            return None
        top = most_of(self, self.reduced)
        return None if top is None else (top, self.reduced_denominator)

    cdef bint proves_empty(self, int variable, Budget budget) except -1:
        """Whether the non-basic variables cannot bring this one within its bounds."""
        rates = self.rates_of(variable, budget)
        if rates is None:
            return False
        rates[variable] -= self.reduced_denominator  # Now they add up to zero at every point.
        for identity in (rates, [-rate for rate in rates]):
            most = most_of(self, identity)
            if most is not None and most < 0:
                return True
        return False

    cdef int solve(self, Budget budget) except -1:
        """Return the Finding. Bland's rule makes each phase end."""
        if not compute_reduced(self, self.costs, budget):
            start_from_slacks(self)
            compute_reduced(self, self.costs, budget)
        compute_exact_values(self, budget)
        if broken_variable(self) >= 0:
            costs = self.costs if flips_to_dual_feasible(self) else [0] * self.count
            if not dual_phase(self, costs, budget):
                return EMPTY
            compute_reduced(self, self.costs, budget)
        return primal_phase(self, budget)

    cdef list rates_of(self, int variable, Budget budget):
        """How fast a variable moves with each non-basic one, over `reduced_denominator`."""
        costs = [0] * self.count
        costs[variable] = 1
        return self.reduced if compute_reduced(self, costs, budget) else None

    cdef list direction_of(self, int variable, Budget budget):
        """How fast each variable moves with a non-basic one, over some positive denominator."""
        resting = [0] * self.count
        resting[variable] = 1
        return basic_solution(self, resting, budget)[0]


cdef void start_from_slacks(ExactLp lp) noexcept:
    cdef int variable
    for variable in range(lp.count):
        lp.is_basic[variable], lp.side[variable] = variable >= lp.columns, 1


cdef object most_of(ExactLp lp, list weights):
    """The most that a weighted sum of the variables can be within their bounds, or None."""
    cdef int variable
    total = 0
    for variable in range(lp.count):
        weight = weights[variable]
        if weight:
            bound = lp.upper[variable] if weight > 0 else lp.lower[variable]
            if bound is None:
                return None
            if bound:
                total += weight * bound
    return total


cdef bint compute_exact_values(ExactLp lp, Budget budget) except -1:
    """False if the basis is singular. With no bound on its side, one takes the other, or 0."""
    cdef list resting = [0] * lp.count
    cdef int variable
    for variable in range(lp.count):
        if not lp.is_basic[variable]:
            if (lp.lower if lp.side[variable] > 0 else lp.upper)[variable] is None:
                lp.side[variable] = -lp.side[variable]
            resting[variable] = (lp.lower if lp.side[variable] > 0 else lp.upper)[variable] or 0
    found = basic_solution(lp, resting, budget)
    if found is not None:
        lp.values, lp.denominator = found
    return found is not None


cdef tuple basic_solution(ExactLp lp, list values, Budget budget):
    """Given the non-basic variables, return all of them and their denominator; or None."""
    cdef Matrix matrix = lp.scaled.matrix
    cdef list rows = [], sides = [], tops
    cdef dict terms
    cdef int count = 0
    cdef int row, column, entry
    for column in range(lp.columns):
        lp.places[column] = count if lp.is_basic[column] else -1
        count += lp.is_basic[column]
    for row in range(matrix.rows):
        if not lp.is_basic[lp.columns + row]:
            terms, side = {}, values[lp.columns + row]
            for entry in range(matrix.start[row], matrix.start[row + 1]):
                column = matrix.index[entry]
                if lp.places[column] >= 0:
                    terms[lp.places[column]] = lp.entries[entry]
                elif values[column]:
                    side -= lp.entries[entry] * values[column]
            rows.append(terms)
            sides.append(side)
    found = solve_system(rows, sides, budget) if len(rows) == count else None
    if found is None:
        return None
    tops, denominator = found
    for column in range(lp.columns):
        if lp.places[column] >= 0:
            values[column] = tops[lp.places[column]]
        elif values[column]:
            values[column] *= denominator
    for row in range(matrix.rows):
        side = 0
        for entry in range(matrix.start[row], matrix.start[row + 1]):
            if values[matrix.index[entry]]:
                side += lp.entries[entry] * values[matrix.index[entry]]
        if not lp.is_basic[lp.columns + row] and side != values[lp.columns + row] * denominator:
            raise ArithmeticError("the equations of a basis were not solved")
        values[lp.columns + row] = side
    spend(budget, VARIABLE_WORK * lp.count + ENTRY_WORK * len(lp.entries))
    return values, denominator


cdef bint compute_reduced(ExactLp lp, list costs, Budget budget) except -1:
    """Express `costs . variables` in the non-basic ones. False if the basis is singular."""
    cdef Matrix matrix = lp.scaled.matrix
    cdef list rows = [], sides = [], tops, reduced
    cdef dict terms
    cdef int count = 0
    cdef int row, column, entry
    for row in range(lp.columns, lp.count):
        lp.places[row] = -1 if lp.is_basic[row] else count
        count += not lp.is_basic[row]
    for column in range(lp.columns):
        if lp.is_basic[column]:
            terms, side = {}, costs[column]
            for entry in range(matrix.column_start[column], matrix.column_start[column + 1]):
                row = lp.columns + matrix.column_row[entry]
                if lp.places[row] >= 0:
                    terms[lp.places[row]] = lp.entries[lp.scaled.column_entry[entry]]
                elif costs[row]:
                    side += costs[row] * lp.entries[lp.scaled.column_entry[entry]]
            rows.append(terms)
            sides.append(side)
    found = solve_system(rows, sides, budget) if len(rows) == count else None
    if found is None:
        return False
    tops, denominator = found
    reduced = [cost * denominator if cost else 0 for cost in costs]
    for row in range(matrix.rows):
        column = lp.columns + row
        weight = tops[lp.places[column]] if lp.places[column] >= 0 else -reduced[column]
        if weight:  # Add that multiple of  activity - a.x,  which is zero.
            reduced[column] += weight
            for entry in range(matrix.start[row], matrix.start[row + 1]):
                reduced[matrix.index[entry]] -= weight * lp.entries[entry]
    for column in range(lp.columns):
        if lp.is_basic[column] and reduced[column]:
            raise ArithmeticError("the equations of a basis were not solved")
    lp.reduced, lp.reduced_denominator = reduced, denominator
    spend(budget, VARIABLE_WORK * lp.count + ENTRY_WORK * len(lp.entries))
    return True


cdef inline int side_broken(ExactLp lp, int variable) except -2:
    """1 if a variable is below its lower bound, and -1 if above its upper."""
    value, low, high = lp.values[variable], lp.lower[variable], lp.upper[variable]
    if low is not None and value < (low * lp.denominator if low else 0):
        return 1
    return -1 if high is not None and value > (high * lp.denominator if high else 0) else 0


cdef int broken_variable(ExactLp lp) except -2:
    """The first basic one that is outside its bounds, or -1."""
    cdef int variable
    for variable in range(lp.count):
        if lp.is_basic[variable] and side_broken(lp, variable):
            return variable
    return -1


cdef inline bint can_move(ExactLp lp, int variable, int direction) except -1:
    """Whether a non-basic variable has room that way."""
    bound = lp.upper[variable] if direction > 0 else lp.lower[variable]
    return (
        bound is None
        or (lp.side[variable] == direction and lp.lower[variable] != lp.upper[variable])
    )


cdef bint flips_to_dual_feasible(ExactLp lp) except -1:
    cdef int variable
    if most_of(lp, lp.reduced) is None:
        return False
    for variable in range(lp.count):
        if lp.reduced[variable]:
            lp.side[variable] = -1 if lp.reduced[variable] > 0 else 1
    return True


cdef bint dual_phase(ExactLp lp, list costs, Budget budget) except -1:
    """Reach a feasible point from a basis that is dual feasible for the costs. False if none is."""
    cdef int leaving, side, variable, entering
    cdef list rates, reduced
    while True:
        compute_exact_values(lp, budget)
        leaving = broken_variable(lp)
        if leaving < 0:
            return True
        side, entering = side_broken(lp, leaving), -1
        compute_reduced(lp, costs, budget)
        reduced = lp.reduced
        rates = lp.rates_of(leaving, budget)
        for variable in range(lp.count):
            rate = rates[variable]
            if rate and can_move(lp, variable, side if rate > 0 else -side):
                if (
                    entering < 0
                    or abs(reduced[variable] * rates[entering]) < abs(reduced[entering] * rate)
                ):
                    entering = variable
        if entering < 0:
            return False
        lp.is_basic[leaving], lp.is_basic[entering], lp.side[leaving] = False, True, side


cdef int primal_phase(ExactLp lp, Budget budget) except -1:
    """From a feasible basis whose `values` and `reduced` are known."""
    cdef int entering, direction, variable, leaving, side
    cdef list rates
    while True:
        for entering in range(lp.count):
            direction = (
                (lp.reduced[entering] > 0) - (lp.reduced[entering] < 0)
                if lp.reduced[entering]
                else 0
            )
            if direction and can_move(lp, entering, direction):
                break
        else:
            return BEST
        rates, leaving, side = lp.direction_of(entering, budget), -1, 0
        least_room = least_rate = None
        for variable in range(lp.count):
            rate = direction * rates[variable]
            bound = lp.upper[variable] if rate > 0 else lp.lower[variable]
            if rate and bound is not None:
                room = abs(bound * lp.denominator - lp.values[variable])
                if leaving < 0 or room * least_rate < least_room * abs(rate):
                    leaving, side, least_room, least_rate = (
                        variable, -1 if rate > 0 else 1, room, abs(rate)
                    )
        if leaving < 0:
            return ENDLESS
        lp.is_basic[entering] = True
        lp.is_basic[leaving], lp.side[leaving] = False, side
        compute_exact_values(lp, budget)
        compute_reduced(lp, lp.costs, budget)
