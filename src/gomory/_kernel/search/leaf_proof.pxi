# The exact end of a light search on a mixed program: the solutions and bounds of its leaves.
#
# A solution is checked against every row, and a bound is formed from its multipliers by definition,
# so neither rests on the leaf's basis being right.

cdef int64_t LEAF_FINE = 1 << 15  # The denominator to which a double is rounded up.


@cython.final
cdef class LeafProver:
    def __init__(self, IndexedProgram indexed, Incumbent incumbent):
        self.storage, self.indexed, self.incumbent = Storage(), indexed, incumbent
        self.program = indexed.program
        self.system = SparseSystem(
            max(self.program.rows, self.program.columns), self.program.start[self.program.rows], 1
        )
        self.line = self.storage.numbers(self.program.columns)

    cdef int take_solutions(self, const Light *light, Budget budget) except -1 nogil:
        """Offer the incumbent those that are feasible."""
        cdef Py_ssize_t mark = pool_mark()
        cdef const Leaf *leaf
        cdef int index
        for index in range(light.leaf_count):
            leaf = &light.leaves[index]
            if leaf.is_whole and find_solution(self, light, leaf, budget):
                if is_feasible(self, light):
                    self.incumbent.offer(self.line, self.system.denominator[0])
            settle_pool(mark, budget)
        return 0

    cdef bint closes_all(self, const Light *light, Budget budget) except -1 nogil:
        """Whether the incumbent is as good as anything that the search passed over or put by."""
        cdef Py_ssize_t mark = pool_mark()
        cdef bint closed = self.incumbent.found and reaches(self, light.need)
        cdef const Leaf *leaf
        cdef int index
        for index in range(light.leaf_count):
            leaf = &light.leaves[index]
            if closed and not reaches(self, leaf.most, True):
                closed = bounds(self, light, leaf, budget)
            settle_pool(mark, budget)
        return closed


cdef inline num exact(double value) except? -1 nogil:
    """For an integer below 2^62."""
    return from_machine(<int64_t>value)


cdef bint reaches(LeafProver prover, double level, bint inclusive=False) except -1 nogil:
    """Whether no solution below a level, or at it if `inclusive`, beats the incumbent."""
    cdef bint whole = prover.program.whole_objective
    if not fabs(level) < 2.0**SUM_BITS:
        return False
    cdef num top = exact(ceil(level * LEAF_FINE) - whole * LEAF_FINE)
    return compare_ratio(prover.incumbent.value, top, LEAF_FINE) >= (whole and inclusive)


cdef inline bint is_unknown(LeafProver prover, const Leaf *leaf, int column) noexcept nogil:
    return leaf.is_basic[column] and not prover.program.integer[column]


cdef bint find_solution(
    LeafProver prover, const Light *light, const Leaf *leaf, Budget budget
) except -1 nogil:
    """The non-basic rows determine the basic continuous columns."""
    cdef int row, entry, column
    cdef num *side
    cdef num value
    prover.system.clear()
    for row in range(light.rows):
        if not leaf.is_basic[light.first_row + row]:
            side = prover.system.add_equation()
            store(side, exact(leaf.values[light.first_row + row]))
            for entry in range(prover.program.start[row], prover.program.start[row + 1]):
                column, value = prover.program.index[entry], prover.program.values[entry]
                if is_unknown(prover, leaf, column):
                    add_term(prover.system, column, value)
                elif leaf.values[column]:
                    store(side, sub(side[0], mul(value, exact(leaf.values[column]))))
    if not prover.system.solve(budget):
        return False
    for column in range(light.columns):
        if not is_unknown(prover, leaf, column):
            value = mul(exact(leaf.values[column]), prover.system.denominator[0])
        elif is_solved(prover.system, column):
            value = values_of(prover.system, column)[0]
        else:
            return False
        store(&prover.line[column], value)
    spend(budget, 20 * light.width + 8 * prover.program.start[light.rows])
    return True


cdef bint is_feasible(LeafProver prover, const Light *light) except -1 nogil:
    """Within the light search's bounds, which are the point's own or tighter."""
    cdef int index
    for index in range(light.columns):
        if not is_within(prover, light, index, prover.line[index]):
            return False
    for index in range(light.rows):
        if not is_within(
            prover, light, light.first_row + index, row_activity(prover.program, index, prover.line)
        ):
            return False
    return True


cdef inline bint is_within(
    LeafProver prover, const Light *light, int variable, num value
) except -1 nogil:
    cdef num denominator = prover.system.denominator[0]
    return (
        compare_products(value, 1, exact(light.lower[variable]), denominator) >= 0
        and compare_products(value, 1, exact(light.upper[variable]), denominator) <= 0
    )


cdef bint find_multipliers(
    LeafProver prover, const Light *light, const Leaf *leaf, Budget budget
) except -1 nogil:
    """Those of the non-basic rows that leave the basic columns no reduced cost."""
    cdef int row, entry, column
    prover.system.clear()
    for column in range(light.columns):
        if leaf.is_basic[column]:
            store(prover.system.add_equation(), prover.program.objective[column])
            for entry in range(
                prover.indexed.column_start[column], prover.indexed.column_start[column + 1]
            ):
                row = prover.indexed.column_rows[entry]
                if not leaf.is_basic[light.first_row + row]:
                    add_term(prover.system, row, prover.indexed.rows[row].exact[column])
    return prover.system.solve(budget)


cdef inline num at_best(const Leaf *leaf, int variable, num weight) except? -1 nogil:
    return mul(weight, exact(leaf.upper[variable] if weight > 0 else leaf.lower[variable]))


cdef bint bounds(
    LeafProver prover, const Light *light, const Leaf *leaf, Budget budget
) except -1 nogil:
    """Whether the leaf's exact bound leaves nothing better than the incumbent."""
    if not find_multipliers(prover, light, leaf, budget):
        return False
    cdef num denominator = prover.system.denominator[0]
    cdef num total = 0
    cdef num multiplier
    cdef num *reduced
    cdef int row, entry, column
    for column in range(light.columns):
        store(&prover.line[column], mul(prover.program.objective[column], denominator))
    for row in range(light.rows):
        multiplier = values_of(prover.system, row)[0] if is_solved(prover.system, row) else 0
        if multiplier:
            total = add(total, at_best(leaf, light.first_row + row, multiplier))
            for entry in range(prover.program.start[row], prover.program.start[row + 1]):
                reduced = &prover.line[prover.program.index[entry]]
                store(reduced, sub(reduced[0], mul(multiplier, prover.program.values[entry])))
    for column in range(light.columns):
        total = add(total, at_best(leaf, column, prover.line[column]))
    spend(budget, 12 * light.width + 8 * prover.program.start[light.rows])
    if prover.program.whole_objective:
        total, denominator = floor_div(total, denominator), 1
    return compare_ratio(prover.incumbent.value, total, denominator) >= 0
