# The exact end of a light search on a program whose solutions floats cannot compare: the
# solutions and bounds of its leaves.

cdef int64_t LEAF_FINE = 1 << 15  # The denominator to which a double is rounded up.


@cython.final
cdef class LeafProver(Owner):
    cdef Incumbent incumbent
    cdef ExactBasis basis
    cdef Limits limits
    cdef int shift  # The program's costs are 2^shift times the search's.

    def __init__(self, Incumbent incumbent):
        cdef int count = incumbent.program.columns + incumbent.program.rows
        self.incumbent = incumbent
        self.basis = ExactBasis(incumbent.program, 1)
        self.limits.constants[0] = take_int64s(self.storage, 2 * count)
        self.limits.constants[1] = self.limits.constants[0] + count

    cdef int take_solutions(self, const Light *light, Budget budget) except -1 nogil:
        """Offer those that are within the search's bounds, which are the point's or tighter."""
        cdef Py_ssize_t mark = pool_mark()
        cdef const num *solution = self.basis.forms
        cdef int index, side
        for index in range(light.leaf_count):
            if light.leaves[index].is_whole:
                load_leaf(self, light, &light.leaves[index], light.lower, light.upper)
                if self.basis.solve_primal(True, budget):
                    if self.basis.broken_variable(&self.limits, &side) < 0:
                        self.incumbent.offer(solution + FIRST_COLUMN, solution[DENOMINATOR])
                settle_pool(mark, budget)
        return 0

    cdef bint closes_all(self, const Light *light, Budget budget) except -1 nogil:
        """Whether nothing is wanted that the search passed over or put by."""
        cdef Py_ssize_t mark = pool_mark()
        cdef bint closed = self.incumbent.has_cutoff and reaches(self, light.cutoff, False)
        cdef const Leaf *leaf
        cdef int index
        for index in range(light.leaf_count):
            leaf = &light.leaves[index]
            if closed and not reaches(self, leaf.dual_bound, True):
                load_leaf(self, light, leaf, leaf.lower, leaf.upper)
                closed = is_cut_off(self, budget)
            settle_pool(mark, budget)
        return closed


cdef void load_leaf(
    LeafProver prover, const Light *light, const Leaf *leaf, double *lower, double *upper
) noexcept nogil:
    """Its bounds and values are integers below 2^SUM_BITS, apart from values that are not used."""
    cdef int variable, lane
    for variable in range(light.columns + light.rows):
        lane = variable if variable < light.columns else light.first_row + variable - light.columns
        prover.limits.constants[0][variable] = <int64_t>lower[lane]
        prover.limits.constants[1][variable] = <int64_t>upper[lane]
        prover.basis.is_basic[variable] = leaf.is_basic[lane]
        prover.basis.held[variable] = <int64_t>max(lower[lane], min(leaf.values[lane], upper[lane]))


cdef bint reaches(LeafProver prover, double level, bint inclusive) except -1 nogil:
    """Whether no solution below a level, or at it if `inclusive`, beats the cutoff."""
    cdef bint whole = prover.incumbent.program.whole_objective and not prover.shift
    if not fabs(level) < 2.0**SUM_BITS:
        return False
    cdef num top = from_machine(<int64_t>(ceil(level * LEAF_FINE) - whole * LEAF_FINE))
    top = mul(top, power_of_two(prover.shift))
    return compare_ratio(prover.incumbent.cutoff, top, LEAF_FINE) >= (whole and inclusive)


cdef bint is_cut_off(LeafProver prover, Budget budget) except -1 nogil:
    """Whether the loaded leaf's exact bound leaves nothing that is wanted."""
    if not prover.basis.solve_dual(prover.incumbent.program.objective, -1, 0, budget):
        return False
    prover.basis.find_bound(&prover.limits)
    return prover.incumbent.excludes(prover.basis.bound[0], prover.basis.bound[1])
