# The same prices as in lp/duals.pxi, for a medium program: floats first, and with no tableau.
#
# Once a point is solved, only the bounds that are met matter to an infinitesimal. So each row in
# turn is loosened by 1 in the cone of those bounds. Its price is then the bound that it can be, and
# stays so when the bounds that are no longer met are dropped.


@cython.final
cdef class SparseDuals:
    """It is used as `Duals` is, but lists prices for each point that has an optimum."""

    cdef Arbiter arbiter
    cdef readonly list prices

    def __init__(self, ScaledProgram scaled):
        self.arbiter, self.prices = lone_arbiter(scaled), []

    def locate(self, b, found, Budget budget):
        cdef Program program = self.arbiter.program
        cdef bint has_optimum
        for index in range(len(found)):
            store_list(self.arbiter.point.b, b[index].tolist())
            with WideResults():
                with nogil:
                    self.arbiter.take_point()
                    self.arbiter.begin(budget)
                    self.arbiter.solve_root(budget)
                    has_optimum = self.arbiter.solve_relaxation(budget) == LP_OPTIMAL
                    if has_optimum:
                        take_least_prices(self.arbiter.exact, self.arbiter.base.lp, budget)
            if has_optimum:
                found[index] = len(self.prices)
                line = to_list(self.arbiter.exact.basis.reduced + program.columns, program.rows + 1)
                self.prices.append([line.pop(), *line])


cdef int take_least_prices(ExactSimplex exact, DualSimplex lp, Budget budget) except -1 nogil:
    cdef Py_ssize_t mark = pool_mark()
    cdef int doubts = keep_met_bounds(exact)
    cdef int variable
    cdef num price
    for variable in range(lp.columns, exact.count):
        if not doubts:
            break
        price = exact.basis.reduced[variable]
        if not price:
            exact.limits.constants[0][variable] = -NO_BOUND
            exact.limits.constants[1][variable] = NO_BOUND
            continue
        exact.limits.constants[price > 0][variable] = 1 if price > 0 else -1
        if not exact.finds_point(budget):
            find_basis_in_floats(exact, lp, budget)
            exact.solve(budget)
        doubts = keep_met_bounds(exact)
        settle_pool(mark, budget)
    return 0


cdef int keep_met_bounds(ExactSimplex exact) except -1 nogil:
    """Move them to 0, drop the others, and return how many basic variables still have one."""
    cdef const num *solution = exact.basis.forms
    cdef int variable, upper, count = 0
    cdef num *bound
    cdef bint is_met
    for upper in range(2):
        for variable in range(exact.count):
            bound = &exact.limits.constants[upper][variable]
            is_met = is_finite(bound[0]) and not compare_products(
                solution[FIRST_COLUMN + variable], 1, bound[0], solution[DENOMINATOR]
            )
            store(bound, 0 if is_met else NO_BOUND if upper else -NO_BOUND)
            count += is_met & exact.basis.is_basic[variable]
    return count


cdef int find_basis_in_floats(ExactSimplex exact, DualSimplex lp, Budget budget) except -1 nogil:
    """Only one bound is not 0, so the scale of the floats does not matter."""
    cdef double low, high
    cdef int variable, sign
    for variable in range(exact.count):
        low = outward(exact.limits.constants[0][variable], 0, 1)
        high = outward(exact.limits.constants[1][variable], 0, -1)
        sign = 1 if variable < lp.columns else -1
        lp.lower[variable] = low if sign > 0 else -high
        lp.upper[variable] = high if sign > 0 else -low
        lp.is_factored &= lp.state.is_basic[variable] == exact.basis.is_basic[variable]
        lp.state.is_basic[variable] = exact.basis.is_basic[variable]
        lp.state.side[variable] = sign * exact.side[variable]
    lp.perturb(0)
    lp.solve(INFINITY, pivot_limit(lp), budget)
    suggest_basis(lp, exact)
    return 0
