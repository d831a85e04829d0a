# A linear program solved exactly, from the basis that floating point has found.
#
# Usually one solve with that basis confirms it. Otherwise the simplex method goes on from there
# with no tableau: each pivot solves the basis afresh. Bland's rule makes each phase end.


@cython.final
cdef class ExactSimplex(Owner):
    """Its owner sets the limits, the basis and the sides. What it finds is left in `basis`."""

    def __init__(self, Program program):
        self.program, self.basis = program, ExactBasis(program, 1)
        self.count = program.columns + program.rows
        self.kept = self.storage.numbers(3 * <Py_ssize_t>self.count + FIRST_COLUMN)
        self.limits.constants[0] = self.kept + FIRST_COLUMN + self.count
        self.limits.constants[1] = self.limits.constants[0] + self.count
        self.side = <signed char *>take_chars(self.storage, self.count)

    cdef bint finds_point(self, Budget budget) except -1 nogil:
        """Whether the basis gives a feasible solution."""
        cdef int side
        return find_values(self, budget) and self.basis.broken_variable(&self.limits, &side) < 0

    cdef bint finds_bound(self, Budget budget) except -1 nogil:
        """Whether it gives a dual bound."""
        return find_prices(self, budget) and self.basis.find_bound(&self.limits)

    cdef bint proves_infeasible(self, int variable, Budget budget) except -1 nogil:
        """Whether the non-basic variables cannot bring this one within its limits."""
        cdef int other, _
        if not self.basis.solve_dual(NULL, variable, 1, budget):
            return False
        for _ in range(2):
            if self.basis.find_bound(&self.limits) and self.basis.bound[0] < 0:
                return True
            for other in range(self.count):
                self.basis.reduced[other] = -self.basis.reduced[other]
        return False

    cdef int solve(self, Budget budget) except -1 nogil:
        """Return the LpStatus. An optimum has been checked against its own dual bound."""
        cdef int variable, side, basic = 0
        for variable in range(self.count):
            basic += <int>self.basis.is_basic[variable]
        if basic != self.program.rows or not find_values(self, budget):
            for variable in range(self.count):
                self.basis.is_basic[variable] = variable >= self.program.columns
            find_values(self, budget)
        find_prices(self, budget)
        if self.basis.broken_variable(&self.limits, &side) >= 0 and not dual_phase(self, budget):
            return LP_INFEASIBLE
        if not primal_phase(self, budget):
            return LP_DUAL_INFEASIBLE
        cdef const num *solution = self.basis.forms
        cdef const num *bound = self.basis.bound
        require(self.basis.find_bound(&self.limits))
        require(self.basis.broken_variable(&self.limits, &side) < 0)
        require(
            not compare_products(solution[OBJECTIVE], bound[1], bound[0], solution[DENOMINATOR])
        )
        return LP_OPTIMAL


cdef inline int require(bint holds) except -1 nogil:
    if not holds:
        raise ArithmeticError("the equations of a basis were not solved")
    return 0


cdef inline num limit_of(ExactSimplex lp, int variable, bint upper) noexcept nogil:
    return lp.limits.constants[upper][variable]


cdef inline bint find_prices(ExactSimplex lp, Budget budget) except -1 nogil:
    return lp.basis.solve_dual(lp.program.objective, -1, 0, budget)


cdef bint find_values(ExactSimplex lp, Budget budget) except -1 nogil:
    """With no limit on its side, a variable takes the other, or 0."""
    cdef int variable
    for variable in range(lp.count):
        if not is_finite(limit_of(lp, variable, lp.side[variable] < 0)):
            lp.side[variable] = -lp.side[variable]
        hold_at(lp.basis, &lp.limits, variable, lp.side[variable] < 0)
    return lp.basis.solve_primal(False, budget)


cdef inline bint can_move(ExactSimplex lp, int variable, num rate) noexcept nogil:
    """Whether a variable is non-basic, and has room in the direction of a rate that is not 0."""
    if not rate or lp.basis.is_basic[variable]:
        return False
    return not is_finite(limit_of(lp, variable, rate > 0)) or (
        (lp.side[variable] > 0) == (rate > 0)
        and compare(limit_of(lp, variable, False), limit_of(lp, variable, True))
    )


cdef inline void exchange(ExactSimplex lp, int entering, int leaving, int side) noexcept nogil:
    lp.basis.is_basic[entering] = True
    lp.basis.is_basic[leaving], lp.side[leaving] = False, side


cdef bint dual_phase(ExactSimplex lp, Budget budget) except -1 nogil:
    """Reach a feasible basis, with its values and prices. False if there is none.

    Unless flips make the basis dual feasible, the costs are taken for zero meanwhile.
    """
    cdef Py_ssize_t mark = pool_mark()
    cdef bint has_costs = lp.basis.find_bound(&lp.limits)
    cdef const num *rates = lp.basis.reduced
    cdef int leaving, entering, variable, side = 0
    clear_numbers(lp.kept, lp.count)
    for variable in range(lp.count if has_costs else 0):
        if lp.basis.reduced[variable]:
            lp.side[variable] = -1 if lp.basis.reduced[variable] > 0 else 1
    while True:
        require(find_values(lp, budget))
        leaving, entering = lp.basis.broken_variable(&lp.limits, &side), -1
        if leaving < 0:
            return has_costs or find_prices(lp, budget)
        copy_numbers(lp.kept, lp.basis.reduced, lp.count if has_costs else 0)
        lp.basis.solve_dual(NULL, leaving, side, budget)
        for variable in range(lp.count):
            if can_move(lp, variable, rates[variable]) and (entering < 0 or compare_products(
                llabs(lp.kept[variable]), llabs(rates[entering]),
                llabs(lp.kept[entering]), llabs(rates[variable]),
            ) < 0):
                entering = variable
        if entering < 0:
            return require(lp.basis.find_bound(&lp.limits) and lp.basis.bound[0] < 0)
        exchange(lp, entering, leaving, side)
        if has_costs:
            find_prices(lp, budget)
        settle_pool(mark, budget)


cdef bint primal_phase(ExactSimplex lp, Budget budget) except -1 nogil:
    """From a feasible basis with its values and prices. False if the objective has no bound."""
    cdef Py_ssize_t mark = pool_mark()
    cdef const num *rates = lp.basis.forms + FIRST_COLUMN
    cdef int entering, variable, leaving
    cdef num limit, room, least_room = 0
    while True:
        for entering in range(lp.count):
            if can_move(lp, entering, lp.basis.reduced[entering]):
                break
        else:
            return True
        copy_numbers(lp.kept, lp.basis.forms, FIRST_COLUMN + lp.count)
        memset(lp.basis.held, 0, lp.count * sizeof(num))
        lp.basis.held[entering], leaving = 1 if lp.basis.reduced[entering] > 0 else -1, -1
        lp.basis.solve_primal(False, budget)
        for variable in range(lp.count):
            limit = limit_of(lp, variable, rates[variable] > 0)
            if rates[variable] and is_finite(limit):
                room = llabs(
                    add_times(lp.kept[FIRST_COLUMN + variable], -limit, lp.kept[DENOMINATOR])
                )
                if leaving < 0 or compare_products(
                    room, llabs(rates[leaving]), least_room, llabs(rates[variable])
                ) < 0:
                    leaving, least_room = variable, room
        if leaving < 0:
            return False
        exchange(lp, entering, leaving, -1 if rates[leaving] > 0 else 1)
        require(find_values(lp, budget) and find_prices(lp, budget))
        settle_pool(mark, budget)
