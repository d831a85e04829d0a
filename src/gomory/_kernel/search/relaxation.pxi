# The linear relaxation at a node: solved in floating point and proved, or else solved exactly.
#
# A node is closed only by an integer certificate or by the exact tableau. A float solution becomes
# the incumbent only after an exact check. Branching needs no proof.

cdef double LARGEST_GUIDED = 1e9  # Beyond this a float cannot tell whether a value is whole.
cdef int64_t FINE = 1 << 16  # The denominator of fractions that had to be rounded.
cdef const char *ROOT_BOUND = "the root's bound"


# A row that holds at every integer point still wanted: its activity is at least `lower`.
cdef struct Cut:
    Row row
    num lower


cdef enum Finding:
    CLOSED
    OPEN
    UNPROVED


@cython.final
cdef class Relaxation(Owner):
    cdef IndexedProgram indexed
    cdef Domain domain
    cdef IntegerBound prover
    cdef Brancher brancher
    cdef Incumbent incumbent
    cdef Mechanisms mechanisms
    cdef void *start  # A dual feasible ExactTableau of the program's own rows.
    cdef void *directions  # The Directions that are added as rows, or NULL.

    cdef bint guided  # The float tableaux are in use.
    cdef FloatTableau root
    cdef FloatTableau current
    cdef Py_ssize_t followed  # The length of trail that `current` has taken in.
    cdef ExactTableau exact
    cdef bint exact_loaded
    cdef num *point
    cdef double *float_point

    # A solution is wanted if its objective reaches `cutoff`, or exceeds it if `strict`.
    cdef bint has_cutoff
    cdef bint strict
    cdef Ratio *cutoff
    cdef bint targeted
    cdef num *target
    cdef bint thresholded  # The same for the float tableau and its proofs.
    cdef Threshold threshold
    cdef double float_cutoff

    def __init__(self, IndexedProgram indexed, Incumbent incumbent, Mechanisms mechanisms):
        self.indexed = indexed
        self.incumbent = incumbent
        self.mechanisms = mechanisms
        self.domain = Domain(indexed)
        self.prover = IntegerBound(self.domain)
        self.brancher = Brancher(self.domain)
        self.exact = ExactTableau(indexed.program.columns)
        self.cutoff = <Ratio *>self.storage.numbers(3 + indexed.program.columns)
        self.target = <num *>(self.cutoff + 1)
        self.point = self.target + 1
        self.float_point = take_doubles(self.storage, indexed.program.columns)

    cdef bint install(
        self, void *directions, const Cut *cuts, int cut_count, Budget budget
    ) except -1 nogil:
        """Solve the root with these further rows, and lower the dual bound; False if it is empty.

        The domain's bounds become the root's, and its trail is forgotten.
        """
        cdef int index
        self.domain.length = 0
        self.domain.row_count = self.indexed.program.rows
        cdef bint held = holds_optimum(self)
        self.directions, self.exact_loaded = directions, False
        self.guided = (self.mechanisms & GUIDE) != 0
        self.brancher.order = NULL
        if directions:
            for index in range((<Directions>directions).count):
                self.domain.add_row(&(<Directions>directions).rows[index], -NO_BOUND, NO_BOUND)
            self.guided &= (<Directions>directions).small
            self.brancher.order = (<Directions>directions).order
            self.brancher.order_length = (<Directions>directions).order_length
        for index in range(cut_count):
            self.domain.add_row(&cuts[index].row, cuts[index].lower, NO_BOUND)
        return check_step(self, held, "the root's relaxation", solve_root(self, budget))

    cdef int aim(self, bint targeted, num target) except -1 nogil:
        """Want only solutions that beat the cutoff and, if `targeted`, reach `target`."""
        cdef Ratio *best = self.incumbent.cutoff
        self.targeted = targeted
        store(self.target, target)
        self.has_cutoff, self.strict = targeted or self.incumbent.has_cutoff, False
        if targeted and not (self.incumbent.has_cutoff and compare_ratio(best, target, 1) >= 0):
            set_ratio(self.cutoff, target, 1)
        elif self.incumbent.has_cutoff and self.indexed.program.whole_objective:
            set_ratio(self.cutoff, add(floor_div(best.numerator, best.denominator), 1), 1)
        elif self.incumbent.has_cutoff:
            set_ratio(self.cutoff, best.numerator, best.denominator)
            self.strict = True
        self.thresholded = self.has_cutoff and set_threshold(self)
        self.float_cutoff = -INFINITY
        if self.thresholded:
            self.float_cutoff = (
                self.indexed.objective.unit * self.threshold.numerator / self.threshold.denominator
            )
            self.float_cutoff += (1e-9 + 1e-12 * fabs(self.float_cutoff)) * (
                1 if self.threshold.strict else -1
            )
        return 0

    cdef bint offer(self, const num *x, num denominator) except -1 nogil:
        """Take a feasible point as the incumbent if it is better."""
        if not self.incumbent.offer(x, denominator):
            return False
        self.aim(self.targeted, self.target[0])
        return True

    cdef bint try_point(self, const double *x, Budget budget) except -1 nogil:
        """Round the integer columns, find the others exactly, and offer that point if feasible."""
        cdef Py_ssize_t length = self.domain.length
        cdef int columns = self.domain.columns
        cdef int index
        cdef bint feasible
        cdef num value
        for index in range(columns):
            if self.indexed.program.integer[index]:
                if not fabs(x[index]) < 1e18:
                    return False
                store(&self.point[index], from_machine(<int64_t>rint(x[index])))
                if not contains(self.domain, index, self.point[index]):
                    return False
        if self.indexed.program.pure:
            for index in range(self.indexed.program.rows):
                spend(budget, 10 + 2 * self.indexed.rows[index].length)
                value = row_activity(self.indexed.program, index, self.point)
                if not contains(self.domain, columns + index, value):
                    return False
            return self.offer(self.point, 1)
        for index in range(columns):
            if self.indexed.program.integer[index]:
                self.domain.tighten(index, 1, self.point[index])
                self.domain.tighten(index, -1, self.point[index])
        feasible = solve_exactly(self, budget)
        self.domain.undo(length)
        return feasible and offer_exact_optimum(self)

    cdef int restart(self, Budget budget) except -1 nogil:
        """Make the current float tableau the root's, with the whole trail still to take in."""
        self.followed = 0
        if self.guided:
            reserve(&self.current, self.root.columns, self.root.rows, self.storage)
            spend(budget, copy(&self.current, &self.root))
        return 0

    cdef bint narrow_root(self, Budget budget) except -1 nogil:
        """Tighten the root's domain by what is wanted; False if nothing wanted is left."""
        cdef bint held = holds_optimum(self)
        return check_cutoff_step(self, held, "fixing at the root", narrow(self, budget))

    cdef bint evaluate(self, Branch *branch, Budget budget) except -1 nogil:
        """False if the node is closed. Otherwise replace the branch that led here by the next."""
        cdef bint held = holds_optimum(self)
        return check_cutoff_step(self, held, "closing a node", is_open(self, branch, budget))

    cdef bint propagate(self, Py_ssize_t start, Budget budget) except -1 nogil:
        """As `Domain.propagate`."""
        cdef Py_ssize_t length = self.domain.length
        cdef bint held = holds_optimum(self)
        cdef bint feasible = self.domain.propagate(start, budget)
        if self.domain.length > length:
            note_use(PROPAGATION)
        return check_step(self, held, "propagation", feasible)


cdef bint solve_root(Relaxation node, Budget budget) except -1 nogil:
    cdef int finding = solve_float_root(node, budget) if node.guided else UNPROVED
    if finding != UNPROVED:
        return finding == OPEN
    if not solve_exactly(node, budget):
        return False
    node.incumbent.tighten_bound(node.exact.entries[0], node.exact.denominator[0], ROOT_BOUND)
    return True


cdef bint narrow(Relaxation node, Budget budget) except -1 nogil:
    cdef int128 margin
    cdef int64_t least
    if not node.thresholded:
        return True
    if node.guided and node.mechanisms & FIXING:
        if node.prover.find_bound(&node.root, True, budget):
            margin = node.prover.margin(&node.threshold)
            if margin < 0:
                return False
            fix_columns(node, margin, True)
    least = floor_div(node.threshold.numerator, node.threshold.denominator)
    return not node.mechanisms & PROPAGATION or node.domain.propagate_row(
        node.indexed.objective, -1, -least
    )


cdef inline bint is_open(Relaxation node, Branch *branch, Budget budget) except -1 nogil:
    cdef int finding = consult_guide(node, branch, budget) if node.guided else UNPROVED
    if finding != UNPROVED:
        return finding == OPEN
    if not solve_exactly(node, budget):
        return False
    if node.has_cutoff and compare_ratio(
        node.cutoff, node.exact.entries[0], node.exact.denominator[0]
    ) + node.strict > 0:
        return False
    node.brancher.choose_exactly(branch, node.exact)
    if branch.variable < 0:
        offer_exact_optimum(node)
    return branch.variable >= 0


cdef bint set_threshold(Relaxation node) except -1 nogil:
    """Put the cutoff in coarse units and 64 bits, rounding it down if that takes rounding."""
    cdef int shift = node.indexed.objective.shift
    cdef int64_t numerator = machine_value(node.cutoff.numerator)
    cdef int64_t denominator = machine_value(node.cutoff.denominator)
    cdef num divisor
    if not shift and is_finite(numerator) and is_finite(denominator):
        node.threshold = Threshold(numerator, denominator, node.strict)
        return True
    divisor = mul(node.cutoff.denominator, power_of_two(shift))
    numerator = machine_value(floor_div(mul(node.cutoff.numerator, FINE), divisor))
    node.threshold = Threshold(numerator, FINE, False)
    if not is_finite(numerator):
        node.threshold = Threshold(
            machine_value(floor_div(node.cutoff.numerator, divisor)), 1, False
        )
    return is_finite(node.threshold.numerator)


cdef inline int pivot_limit(Relaxation node) noexcept nogil:
    return 100 + 10 * node.domain.row_count + node.domain.columns


cdef int solve_float_root(Relaxation node, Budget budget) except -1 nogil:
    """Return the Finding, and turn the guide off if it cannot work here."""
    cdef int status, column
    node.prover.reserve(node.domain.row_count)
    reserve(&node.root, node.domain.columns, node.domain.row_count, node.storage)
    spend(budget, 100 + 2 * <int64_t>(node.domain.row_count + 4) * node.root.stride)
    node.guided = False
    if not convert(&node.root, <ExactTableau>node.start, node.domain):
        return UNPROVED
    status = solve(&node.root, node.domain, -INFINITY, pivot_limit(node), budget)
    if status == LP_INFEASIBLE and node.prover.find_bound(&node.root, False, budget):
        return CLOSED if node.prover.bound < 0 else UNPROVED
    if status != LP_OPTIMAL:
        return UNPROVED
    for column in range(node.domain.columns):
        if node.indexed.program.integer[column]:
            if not fabs(node.root.variables[column].value) < LARGEST_GUIDED:
                return UNPROVED
    node.guided = True
    if not node.prover.find_bound(&node.root, True, budget):
        return UNPROVED
    publish_root_bound(node)
    return OPEN


cdef int publish_root_bound(Relaxation node) except -1 nogil:
    cdef int64_t scale = node.prover.scale
    cdef int128 whole = node.prover.bound // scale
    cdef int128 rest = node.prover.bound - whole * scale  # Of either sign.
    cdef int shift = node.indexed.objective.shift
    cdef num fine
    if node.indexed.program.whole_objective and not shift:
        return node.incumbent.tighten_bound(from_machine(whole - (rest < 0)), 1, ROOT_BOUND)
    rest *= FINE
    fine = add(mul(from_machine(whole), FINE), from_machine(rest // scale + (rest % scale > 0)))
    return node.incumbent.tighten_bound(mul(fine, power_of_two(shift)), FINE, ROOT_BOUND)


cdef inline void follow_trail(Relaxation node) noexcept nogil:
    while node.followed < node.domain.length:
        follow_bounds(&node.current, node.domain, node.domain.trail[node.followed].variable)
        node.followed += 1


cdef inline bint proves_unwanted(Relaxation node, Budget budget) except -1 nogil:
    return (
        node.thresholded
        and node.prover.find_bound(&node.current, True, budget)
        and node.prover.margin(&node.threshold) < 0
    )


cdef inline int fix_columns(Relaxation node, int128 margin, bint narrowing) except -1 nogil:
    cdef Py_ssize_t length = node.domain.length
    cdef bint held = holds_optimum(node)
    node.prover.fix_columns(margin, narrowing)
    if node.domain.length > length:
        note_use(FIXING)
    return check_cutoff_step(node, held, "reduced-cost fixing", True)


cdef int consult_guide(Relaxation node, Branch *branch, Budget budget) except -1 nogil:
    cdef int status, column
    cdef int128 margin
    note_use(GUIDE)
    follow_trail(node)
    status = solve(&node.current, node.domain, node.float_cutoff, pivot_limit(node), budget)
    if status == LP_INFEASIBLE:
        if node.prover.find_bound(&node.current, False, budget) and node.prover.bound < 0:
            return CLOSED
    else:
        node.brancher.learn(branch, node.current.objective)
    if status == LP_CUT_OFF and proves_unwanted(node, budget):
        return CLOSED
    if status != LP_OPTIMAL:
        node.restart(budget)
        return UNPROVED
    if (
        node.mechanisms & FIXING
        and node.thresholded
        and steepest_cost(&node.current) > node.current.objective - node.float_cutoff
        and node.prover.find_bound(&node.current, True, budget)
    ):
        margin = node.prover.margin(&node.threshold)
        if margin < 0:
            return CLOSED
        fix_columns(node, margin, False)
        follow_trail(node)
    node.brancher.choose(branch, &node.current, node.float_cutoff, budget)
    if branch.variable >= 0:
        return OPEN if splits(node.domain, branch) else UNPROVED
    for column in range(node.domain.columns):
        node.float_point[column] = node.current.variables[column].value
    if node.try_point(node.float_point, budget):
        if node.incumbent.is_settled() or proves_unwanted(node, budget):
            return CLOSED
    return UNPROVED


cdef inline bint splits(Domain domain, const Branch *branch) except -1 nogil:
    """Whether both children are smaller than their parent."""
    return (
        compare(domain.lower[branch.variable], branch.floor) <= 0
        and compare(branch.floor, domain.upper[branch.variable]) < 0
    )


cdef inline bint contains(Domain domain, int variable, num value) except -1 nogil:
    return compare(domain.lower[variable], value) <= 0 <= compare(domain.upper[variable], value)


cdef bint offer_exact_optimum(Relaxation node) except -1 nogil:
    cdef int column
    for column in range(node.domain.columns):
        store(&node.point[column], node.exact.value(column))
    return node.offer(node.point, node.exact.denominator[0])


cdef bint solve_exactly(Relaxation node, Budget budget) except -1 nogil:
    """Solve the node without its cuts, from wherever the exact tableau was left if that can be."""
    cdef int index
    if not (node.exact_loaded and take_bounds(node, budget)):
        node.exact.load(<ExactTableau>node.start)
        spend(budget, 100 + <int64_t>(node.exact.rows + 4) * node.exact.columns)
        if node.directions:
            for index in range((<Directions>node.directions).count):
                node.exact.add_row(
                    (<Directions>node.directions).rows[index].exact, -NO_BOUND, NO_BOUND
                )
                spend(budget, 5 * <int64_t>node.indexed.program.rows * node.exact.columns)
        take_bounds(node, budget)
        node.exact_loaded = True
    return dual_simplex(node.exact, budget)


cdef bint take_bounds(Relaxation node, Budget budget) except -1 nogil:
    """Give the exact tableau the domain's bounds; False if it is then not dual feasible."""
    cdef int variable
    cdef num lower, upper
    for variable in range(node.exact.columns + node.exact.rows):
        lower, upper = node.domain.lower[variable], node.domain.upper[variable]
        if lower != node.exact.lower[variable] or upper != node.exact.upper[variable]:
            spend(budget, 20 + 4 * node.exact.rows)
            if not node.exact.set_bounds(variable, lower, upper):
                return False
    return True


cdef inline bint holds_optimum(Relaxation node) except -1 nogil:
    """Whether there is a known optimum, and it lies in the node."""
    return node.incumbent.known is not None and node.incumbent.known.is_within(
        node.domain, node.domain.row_count
    )


cdef inline bint check_step(
    Relaxation node, bint held, const char *step, bint feasible
) except -1 nogil:
    """After a step: the optimum must still be there if it was `held` before. Returns `feasible`."""
    if held and not (feasible and holds_optimum(node)):
        report_loss(step)
    return feasible


cdef inline bint check_cutoff_step(
    Relaxation node, bint held, const char *step, bint feasible
) except -1 nogil:
    """The same for a step that rightly removes whatever is not wanted."""
    cdef const Ratio *cutoff = node.cutoff
    if held and node.has_cutoff:
        held = node.incumbent.known.compare(cutoff.numerator, cutoff.denominator) >= node.strict
    return check_step(node, held, step, feasible)
