# How far the region reaches: estimates that shape the lattice, and a box that ends the search.

cdef double EQUALITY_WIDTH = 1e-5
cdef double LEAST_WIDTH = 0.2
cdef double LARGEST_WIDTH = 1e60
# An unbounded variable counts as this much wider than any other.
cdef double UNBOUNDED_WIDTH = 1e16


cdef Directions directions_at_root(Relaxation relaxation, const Ratio *least, Budget budget):
    """Find thin directions of the root, or of its part with at least the objective `least`."""
    cdef Storage scratch = Storage()
    cdef ExactTableau tableau = ExactTableau(relaxation.domain.columns)
    cdef int count = relaxation.domain.columns + relaxation.indexed.program.rows
    cdef double *widths = take_doubles(scratch, count)
    cdef Py_ssize_t mark = pool_mark()
    with nogil:
        tableau.load(<ExactTableau>relaxation.start)
        estimate_widths(widths, tableau, relaxation, least, budget)
        settle_unknown_widths(widths, tableau, relaxation, least != NULL, budget)
        pool_release(mark)
    return thin_directions(relaxation.indexed, widths, budget)


cdef int estimate_widths(
    double *widths, ExactTableau tableau, Relaxation relaxation, const Ratio *least, Budget budget
) except -1 nogil:
    """A non-basic variable can move as far as the gap pays for, and takes the basic ones along."""
    cdef double gap = INFINITY
    cdef double reach, cost
    cdef int variable, row, column
    cdef num lower, upper
    for variable in range(tableau.columns + tableau.rows):
        lower, upper = relaxation.domain.lower[variable], relaxation.domain.upper[variable]
        widths[variable] = INFINITY
        if is_fixed(tableau, variable):
            widths[variable] = EQUALITY_WIDTH
        elif is_finite(lower) and is_finite(upper):
            widths[variable] = max(LEAST_WIDTH, approximate(sub(upper, lower), 1))
        tableau.set_bounds(variable, lower, upper)
    dual_simplex(tableau, budget)
    if least:
        gap = approximate(
            sub(
                mul(tableau.entries[0], least.denominator),
                mul(least.numerator, tableau.denominator[0]),
            ),
            mul(least.denominator, tableau.denominator[0]),
        )
    for column in range(1, tableau.columns + 1):
        variable = tableau.nonbasic[column]
        cost = approximate(tableau.entries[column], tableau.denominator[0])
        if cost > 0:
            widths[variable] = min(widths[variable], max(LEAST_WIDTH, gap / cost))
    for row in range(1, tableau.rows + 1):
        reach = LEAST_WIDTH
        for column in range(1, tableau.columns + 1):
            if row_of(tableau, row)[column]:
                reach += widths[tableau.nonbasic[column]] * fabs(
                    approximate(row_of(tableau, row)[column], tableau.denominator[0])
                )
        widths[tableau.basic[row]] = min(widths[tableau.basic[row]], reach)
        spend(budget, 10 * tableau.columns)
    return 0


cdef int settle_unknown_widths(
    double *widths, ExactTableau cone, Relaxation relaxation, bint costly, Budget budget
) except -1 nogil:
    """Tell the variables that can grow for ever from those that only look as if they could."""
    cdef int count = cone.columns + cone.rows
    cdef double widest = 1
    cdef int variable
    for variable in range(count):
        if widths[variable] < INFINITY:
            widths[variable] = min(widths[variable], LARGEST_WIDTH)
            widest = max(widest, widths[variable])
    for variable in range(count):
        if widths[variable] == INFINITY:
            widths[variable] = widest
            if can_grow(cone, relaxation, costly, variable, 1, budget) or can_grow(
                cone, relaxation, costly, variable, -1, budget
            ):
                widths[variable] *= UNBOUNDED_WIDTH
                if variable >= cone.columns:
                    widths[variable] *= size_of(&relaxation.indexed.rows[variable - cone.columns])
    return 0


cdef double size_of(const Row *row) except? -1 nogil:
    return min(LARGEST_WIDTH, row.size * approximate(power_of_two(row.shift), 1))


cdef bint can_grow(
    ExactTableau cone, Relaxation relaxation, bint costly, int variable, int side, Budget budget
) except -1 nogil:
    """Whether the region has a direction of recession in which a variable moves this way.

    If `costly`, the direction must also leave the objective as it is.
    """
    cdef num *lower = relaxation.domain.lower
    cdef num *upper = relaxation.domain.upper
    cdef int other
    if is_finite(upper[variable] if side > 0 else lower[variable]):
        return False
    cone.load(<ExactTableau>relaxation.start)
    for other in range(cone.columns + cone.rows):
        cone.set_bounds(
            other,
            0 if is_finite(lower[other]) else -NO_BOUND,
            0 if is_finite(upper[other]) else NO_BOUND,
        )
    for other in range(1, cone.columns + 1):
        if costly and cone.entries[other]:
            if cone.nonbasic[other] == variable:
                return False
            cone.set_bounds(cone.nonbasic[other], 0, 0)
    cone.set_bounds(variable, side, side)
    spend(budget, 5 * <int64_t>cone.rows * cone.columns)
    return dual_simplex(cone, budget)


cdef bint has_open_ends(Relaxation relaxation) noexcept nogil:
    """Whether some integer column lacks a bound."""
    cdef int column
    for column in range(relaxation.domain.columns):
        if relaxation.indexed.program.integer[column] and not (
            is_finite(relaxation.domain.lower[column])
            and is_finite(relaxation.domain.upper[column])
        ):
            return True
    return False


cdef int confine(Relaxation relaxation) except -1 nogil:
    """Bound every integer column, keeping an optimal solution if there is one.

    Let Delta be the largest subdeterminant of A; the product of the rows' 1-norms is at least
    that. By Cramer's rule the relaxation has an optimum within Delta times the sum of all finite
    bounds. By Cook, Gerards, Schrijver and Tardos (1986), a mixed-integer optimum lies within
    n Delta of it. Inside that box the tree is finite. It may rightly leave out a known optimum.
    """
    cdef int columns = relaxation.domain.columns
    cdef num total = columns
    cdef num norm, radius
    cdef int bits = 0
    cdef int index, entry
    cdef Row *row
    for index in range(relaxation.indexed.program.rows):
        row, norm = &relaxation.indexed.rows[index], 0
        for entry in range(row.length):
            norm = add(norm, llabs(row.exact[row.support[entry]]))
        bits += bit_length(norm)
    for index in range(columns + relaxation.indexed.program.rows):
        if is_finite(relaxation.domain.lower[index]):
            total = add(total, llabs(relaxation.domain.lower[index]))
        if is_finite(relaxation.domain.upper[index]):
            total = add(total, llabs(relaxation.domain.upper[index]))
    radius = mul(total, power_of_two(bits))
    for index in range(columns):
        if relaxation.indexed.program.integer[index]:
            relaxation.domain.tighten(index, 1, -radius)
            relaxation.domain.tighten(index, -1, radius)
    return 0
