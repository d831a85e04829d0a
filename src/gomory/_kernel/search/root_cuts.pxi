# Gomory's mixed-integer cuts at the root, derived in integers from rounded multipliers.
#
# A row of the float tableau suggests an exact equation  sum a_v x_v = 0  over columns and
# activities, in which one integer column has about the coefficient S. With each variable written as
# its distance t from a bound it is  sum a t = beta. If f0 = beta mod S is not 0, every solution has
# sum g t >= 1:
#
#     integer t, f = a mod S:  g = min(f / f0, (S - f) / (S - f0))
#     other t:                 g = max(a / f0, -a / (S - f0))
#
# Each g is rounded up, and the cut is then scaled to small integers, again rounding only outwards.

cdef int ROUNDS = 25
cdef double LEAST_FRACTION = 0.01
cdef double LEAST_DEPTH = 1e-5
cdef double MOST_PARALLEL = 0.95
cdef int64_t UNIT = <int64_t>1 << 40  # What the 1 on the right of a cut is scaled to.
cdef int64_t LARGEST = <int64_t>1 << 54  # Of a scaled g, and of a bound: sums then fit 128 bits.
cdef int64_t LARGEST_COEFFICIENT = 1 << 18
cdef int MOST_VARIABLES = 1 << 16


cdef struct Equation:
    int64_t modulus  # S
    int64_t remainder  # f0
    int128 constant  # beta, and later the cut's right side.


@cython.final
cdef class CutPool(Owner):
    cdef Relaxation relaxation
    cdef Cut *cuts
    cdef double *depths  # How far each new cut is from the root's solution.
    cdef int count
    cdef int capacity
    cdef int128 *sums

    def __init__(self, Relaxation relaxation):
        self.relaxation = relaxation

    cdef bint strengthen(self, Budget budget) except -1 nogil:
        """Add rounds of cuts while they move the root's bound; False if they empty the root.

        The root must be installed with no further rows. It ends installed with the cuts.
        """
        cdef FloatTableau *root = &self.relaxation.root
        cdef double first = root.objective
        cdef double before
        cdef int stalls = 0
        cdef int kept, _
        self.count = 0
        if root.columns + root.rows > MOST_VARIABLES // 4:
            return True
        if not self.cuts:
            allocate(self)
        for _ in range(ROUNDS):
            before = root.objective
            drop_slack_cuts(self)
            kept = self.count
            separate(self, budget)
            if not self.relaxation.install(NULL, self.cuts, self.count, budget):
                return False
            if not self.relaxation.guided:
                self.count = 0
                return self.relaxation.install(NULL, NULL, 0, budget)
            stalls += before - root.objective <= 0.02 * (first - root.objective) + 1e-9
            if self.count == kept or stalls == 3:
                break
        drop_slack_cuts(self)
        return self.relaxation.install(NULL, self.cuts, self.count, budget)


cdef int allocate(CutPool pool) except -1 nogil:
    cdef int columns = pool.relaxation.domain.columns
    cdef int capacity = 3 * min(columns, pool.relaxation.indexed.program.rows + 20)
    cdef Cut *cuts = <Cut *>pool.storage.take(capacity, sizeof(Cut))
    cdef int index
    for index in range(capacity):
        cuts[index].row.exact = take_int64s(pool.storage, columns)
    pool.sums = <int128 *>pool.storage.take(columns, sizeof(int128))
    pool.depths = take_doubles(pool.storage, capacity)
    pool.cuts, pool.capacity = cuts, capacity
    return 0


cdef void drop_slack_cuts(CutPool pool) noexcept nogil:
    """Keep the cuts that bind. The others move to the end, where they are overwritten last."""
    cdef Variable *variables = pool.relaxation.root.variables
    cdef int first = pool.relaxation.domain.columns + pool.relaxation.indexed.program.rows
    cdef int kept = 0
    cdef int index
    for index in range(pool.count):
        if variables[first + index].place < 0:
            pool.cuts[kept], pool.cuts[index] = pool.cuts[index], pool.cuts[kept]
            kept += 1
    pool.count = kept


cdef int separate(CutPool pool, Budget budget) except -1 nogil:
    """Derive a cut from each fractional row, and keep the deepest that point different ways."""
    cdef FloatTableau *root = &pool.relaxation.root
    cdef int old = pool.count
    cdef int row, variable, index, other, best
    cdef double value
    for row in range(1, root.rows + 1):
        variable = root.basic[row]
        value = root.variables[variable].value
        if (
            variable < root.columns
            and pool.count < pool.capacity
            and is_integer(pool.relaxation.domain, variable)
            and LEAST_FRACTION < value - floor(value) < 1 - LEAST_FRACTION
        ):
            spend(budget, <int64_t>(root.rows + 30) * root.columns * 2)
            if derive(pool, row):
                note_use(CUTS)
                check_cut(pool.relaxation, &pool.cuts[pool.count])
                pool.depths[pool.count] = depth_of(&pool.cuts[pool.count], root)
                pool.count += pool.depths[pool.count] > LEAST_DEPTH
    index = old
    while index < pool.count:
        best = index
        for other in range(index, pool.count):
            if pool.depths[other] > pool.depths[best]:
                best = other
        exchange_cuts(pool, index, best)
        for other in range(pool.count - 1, index, -1):
            if cosine(&pool.cuts[index].row, &pool.cuts[other].row) > MOST_PARALLEL:
                pool.count -= 1
                exchange_cuts(pool, other, pool.count)
        spend(budget, 3 * <int64_t>(pool.count - index) * root.columns)
        index += 1
    return 0


cdef inline int check_cut(Relaxation root, const Cut *cut) except -1 nogil:
    """The domain's own cuts are not read, as the slack ones are being overwritten."""
    if root.incumbent.known is None:
        return 0
    if root.incumbent.known.is_within(root.domain, root.indexed.program.rows):
        if not root.incumbent.known.reaches(cut.row.exact, cut.lower):
            report_loss("a Gomory cut")
    return 0


cdef inline void exchange_cuts(CutPool pool, int first, int second) noexcept nogil:
    pool.cuts[first], pool.cuts[second] = pool.cuts[second], pool.cuts[first]
    pool.depths[first], pool.depths[second] = pool.depths[second], pool.depths[first]


cdef double inner(const Row *first, const Row *second) noexcept nogil:
    cdef double total = 0
    cdef int entry
    for entry in range(first.length):
        total += <double>first.coarse[first.support[entry]] * second.coarse[first.support[entry]]
    return total


cdef double cosine(const Row *first, const Row *second) noexcept nogil:
    return inner(first, second) / sqrt(inner(first, first) * inner(second, second) + 1e-9)


cdef double depth_of(const Cut *cut, const FloatTableau *root) noexcept nogil:
    cdef double excess = cut.lower
    cdef int entry, column
    for entry in range(cut.row.length):
        column = cut.row.support[entry]
        excess -= cut.row.coarse[column] * root.variables[column].value
    return excess / sqrt(inner(&cut.row, &cut.row) + 1e-9)


cdef bint derive(CutPool pool, int row) except -1 nogil:
    """Put the cut from a row of the root in the next free place; False if none comes of it."""
    cdef FloatTableau *root = &pool.relaxation.root
    cdef Equation equation
    cdef bint formed
    cdef int column
    root.proof_row, root.weight = row, 1
    formed = pool.relaxation.prover.round_multipliers(root, False, False)
    root.proof_row = 0
    if not formed or pool.relaxation.prover.slop:
        return False
    equation = Equation(pool.relaxation.prover.scale, 0, 0)
    if not visit_terms(pool, &equation):
        return False
    equation.remainder = modulo(equation.constant, equation.modulus)
    if not LEAST_FRACTION < 2.0 * equation.remainder / equation.modulus < 2 - LEAST_FRACTION:
        return False
    equation.constant = UNIT
    for column in range(root.columns):
        pool.sums[column] = 0
    return visit_terms(pool, &equation) and scale_down(pool, equation.constant)


cdef bint visit_terms(CutPool pool, Equation *equation) noexcept nogil:
    """Sum up beta while the remainder is not known, and the cut once it is."""
    cdef int columns = pool.relaxation.domain.columns
    cdef int index
    for index in range(columns):
        if not visit_term(pool, equation, index, pool.relaxation.prover.reduced[index]):
            return False
    for index in range(pool.relaxation.prover.count):
        if not visit_term(
            pool,
            equation,
            columns + pool.relaxation.prover.rows[index],
            pool.relaxation.prover.multipliers[index],
        ):
            return False
    return True


cdef bint visit_term(CutPool pool, Equation *equation, int variable, int64_t weight) noexcept nogil:
    cdef Variable *state = &pool.relaxation.root.variables[variable]
    cdef bint integer = is_integer(pool.relaxation.domain, variable)
    cdef int side = 1 if state.value - state.lower <= state.upper - state.value else -1
    cdef int64_t low = pool.relaxation.domain.low[variable]
    cdef int64_t high = pool.relaxation.domain.high[variable]
    cdef int64_t bound = low if side > 0 else high
    cdef int128 g
    cdef Row *row
    cdef int entry
    if not weight or (integer and weight % equation.modulus == 0):
        return True
    if llabs(bound) >= <int64_t>1 << 44:
        return False
    if not equation.remainder:
        equation.constant -= <int128>weight * bound
    elif low != high:
        g = side * cut_weight(equation, side * weight, integer)
        if not -LARGEST < g < LARGEST:
            return False
        equation.constant += g * bound
        if variable < pool.relaxation.domain.columns:
            pool.sums[variable] += g
        else:
            row = &pool.relaxation.domain.rows[variable - pool.relaxation.domain.columns]
            for entry in range(row.length):
                pool.sums[row.support[entry]] += g * row.coarse[row.support[entry]]
    return True


cdef int128 cut_weight(const Equation *equation, int64_t weight, bint integer) noexcept nogil:
    """UNIT * g, rounded up."""
    cdef int64_t divisor = equation.remainder
    if integer:
        weight = modulo(weight, equation.modulus)
        if weight > equation.remainder:
            weight -= equation.modulus
    if weight < 0:
        weight, divisor = -weight, equation.modulus - equation.remainder
    return (<int128>UNIT * weight + divisor - 1) // divisor


cdef bint scale_down(CutPool pool, int128 constant) except -1 nogil:
    """Divide `sums . x >= constant` by a power of two, allowing for the rounding by the bounds."""
    cdef Cut *cut = &pool.cuts[pool.count]
    cdef int64_t *coefficients = <int64_t *>cut.row.exact
    cdef int64_t *low = pool.relaxation.domain.low
    cdef int64_t *high = pool.relaxation.domain.high
    cdef int128 largest = 0
    cdef int128 error
    cdef int shift = 0
    cdef int column
    for column in range(pool.relaxation.domain.columns):
        largest = max(largest, pool.sums[column], -pool.sums[column])
    while largest >> shift >= LARGEST_COEFFICIENT:
        shift += 1
    if shift > 60:
        return False
    for column in range(pool.relaxation.domain.columns):
        error = (<int128>1 << shift) - 1  # Added before rounding down: this much rounds up.
        if is_finite(high[column]):
            error = error // 2 if is_finite(low[column]) else 0
        coefficients[column] = <int64_t>((pool.sums[column] + error) >> shift)
        error = pool.sums[column] - coefficients[column] * (<int128>1 << shift)
        if error:
            if not is_finite(high[column] if error > 0 else low[column]):
                return False
            constant -= error * (high[column] if error > 0 else low[column])
    fill_row(&cut.row, coefficients, pool.relaxation.indexed.program, pool.storage)
    constant = -(-constant >> shift) if cut.row.integer else constant >> shift
    cut.lower = <num>constant
    return -LARGEST < constant < LARGEST
