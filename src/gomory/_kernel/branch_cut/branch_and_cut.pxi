# Branch and cut: a root, then a best-first tree with plunges.
#
# Whenever enough columns have become fixed, it presolves again and starts a new tree. A second
# search of the same kind, which proves nothing, looks for solutions in neighbourhoods.

cdef double PLUNGE_SHARE = 0.4  # Of the gap: a child that has lost more waits its turn.
cdef int YOUNG_TREE = 2000  # Nodes. An older one is not given up for a restart.
cdef int WARM_NODES = 500  # Before a warm search that has a solution looks for others.
cdef double WARM_WORK = 10_000  # For each entry, before it is worth a restart.
cdef int CUT_WAIT = 300  # Nodes before any are cut.
cdef double CUT_SHARE = 0.2  # Of the work, if cuts in the tree closed each node that they met.
cdef double LEAST_CUT_SHARE = 0.003
cdef double RECENT_CUTS = 8
cdef int CUT_PATIENCE = 10
cdef int RELIABILITY = 3
cdef int TRIAL_PART = 3  # Past this part of the work, a column's children are tried only once.


cdef enum Progress:
    FINISHED
    PAUSED
    GIVEN_UP  # Its whole columns are too large, or run off for ever.
    HANDED_ON  # A warm search leaves the point to a cold one.
    AT_ROOT  # The next step is to presolve,
    IN_TREE  # or to take a node.


@cython.final
cdef class BranchAndCut:
    cdef Arbiter arbiter
    cdef Pseudocosts pseudocosts
    cdef Mechanisms mechanisms
    cdef bint is_proof
    cdef bint is_warm  # Its problem is kept for the next point, so it cannot restart.
    # Each is None until it is wanted.
    cdef Subproblem problem
    cdef NodeSolver solver
    cdef Root root
    cdef Chooser chooser
    cdef OpenNodes nodes
    cdef Heuristics heuristics  # It stays so if no solutions are to be looked for.
    cdef BranchAndCut inner  # It searches neighbourhoods.
    # At one point.
    cdef int stage
    cdef int64_t first_work
    cdef int64_t node_count
    cdef int64_t cut_work  # In the tree.
    cdef double cut_gain  # Of late, the share of a node's gap that cutting there has closed.

    def __init__(
        self, Arbiter arbiter, Pseudocosts pseudocosts, bint is_proof, Mechanisms mechanisms
    ):
        self.arbiter, self.pseudocosts = arbiter, pseudocosts
        self.is_proof, self.mechanisms = is_proof, mechanisms

    cdef int begin(self, Budget budget) except -1 nogil:
        """Start on the arbiter's point, with what the incumbent already holds."""
        cdef int64_t first_work = budget.work
        self.arbiter.begin(budget)
        self.arbiter.solve_root(budget)
        self.arbiter.restore_base()
        return start_from(self, self.arbiter.base, first_work)

    cdef int run(self, int64_t work, Budget budget) except -1 nogil:
        """Go on for about so much work, or until the arbiter is asked, and return the Progress."""
        cdef Py_ssize_t mark = pool_mark()
        cdef int64_t last_work = budget.work + work, settling = self.arbiter.settling_work
        self.arbiter.read_incumbent()
        while self.stage >= AT_ROOT and budget.work < last_work:
            self.stage = (
                solve_root(self, budget) if self.stage == AT_ROOT else take_node(self, budget)
            )
            if self.is_proof:
                self.arbiter.confirm(self.stage >= AT_ROOT and budget.work < last_work, budget)
                if self.stage == FINISHED and self.arbiter.drop_assumption():
                    if self.is_warm:
                        self.stage = HANDED_ON
                    else:
                        start_from(self, self.arbiter.base, self.first_work)
            pool_release(mark)
            if self.arbiter.settling_work > settling:
                break
        return PAUSED if self.stage >= AT_ROOT else self.stage


cdef int equip(BranchAndCut search) except -1:
    cdef Subproblem problem = Subproblem(search.arbiter.scaled, search.arbiter.base)
    search.solver = NodeSolver(search.arbiter, problem, search.is_proof, search.mechanisms)
    search.root = Root(search.solver, Diver(search.solver, search.pseudocosts))
    search.root.is_warm = search.is_warm
    search.chooser, search.nodes = Chooser(search.solver, search.pseudocosts), OpenNodes()
    if search.is_proof and search.mechanisms & HEURISTICS:
        search.heuristics = Heuristics(search.arbiter, problem, search.mechanisms)
    search.problem = problem
    return 0


cdef int start_from(BranchAndCut search, Subproblem source, int64_t first_work) except -1 nogil:
    if search.problem is None:
        with gil:
            equip(search)
    search.problem.load(source)
    return reset(search, first_work)


cdef int reset(BranchAndCut search, int64_t first_work) except -1 nogil:
    note_use(SPARSE)
    search.first_work, search.problem.lp.is_trial = first_work, False
    search.stage, search.root.restarts, search.cut_gain = AT_ROOT, 0, 0
    search.node_count = search.cut_work = search.chooser.trial_work = 0
    if search.heuristics is not None:
        search.heuristics.begin(search.first_work)
    return 0


cdef inline int progress_after(int ruling) noexcept nogil:
    return (
        IN_TREE if ruling == OPEN or ruling == SPLIT else FINISHED if ruling == CLOSED else GIVEN_UP
    )


cdef inline bint may_restart(BranchAndCut search, Budget budget) noexcept nogil:
    return not search.is_warm or (
        budget.work - search.first_work > WARM_WORK * entry_count(search.problem.matrix)
    )


cdef inline int restart(BranchAndCut search) noexcept nogil:
    search.root.restarts += 1
    return HANDED_ON if search.is_warm else AT_ROOT


cdef inline double rounded_bound(BranchAndCut search) except? -1 nogil:
    cdef double bound = search.arbiter.round_up(search.solver.dual_bound)
    check_bound(search.problem, bound, "rounding a node's bound")
    return bound


cdef int solve_root(BranchAndCut search, Budget budget) except -1 nogil:
    cdef int ruling = search.root.solve(search.first_work, budget)
    if ruling == OPEN and may_restart(search, budget) and search.root.is_restart_due():
        return restart(search)
    search.nodes.clear()
    if ruling != CLOSED:
        search.nodes.push(Leaf(rounded_bound(search), 0, 0, -1, 0))
    return progress_after(ruling)


cdef int take_node(BranchAndCut search, Budget budget) except -1 nogil:
    """Return the Progress."""
    cdef int progress
    search.problem.ranges.undo(search.root.length)
    if not search.nodes.count:
        return FINISHED
    if search.heuristics is not None:
        search.heuristics.exchange(budget)
    if search.arbiter.cutoff < search.root.cutoff:
        progress = progress_after(search.root.revisit(budget))
        if progress != IN_TREE:
            return progress
        if (
            search.nodes.count > 2
            and search.node_count < YOUNG_TREE
            and may_restart(search, budget)
            and search.root.is_restart_due()
        ):
            return restart(search)
    if search.is_proof:
        search.arbiter.publish_bound(search.nodes.dual_bound())
    cdef Leaf leaf = search.nodes.pop()
    progress = IN_TREE
    if leaf.dual_bound <= search.arbiter.cutoff and enter(search, leaf.step, budget):
        progress = plunge(search, &leaf, budget)
    search.nodes.release(leaf.step)
    return progress


cdef int plunge(BranchAndCut search, Leaf *leaf, Budget budget) except -1 nogil:
    """Go on into a node's children while they stay promising."""
    cdef Split split
    cdef int ruling = evaluate_node(search, leaf, &split, budget)
    if ruling == OPEN and are_cuts_due(search, budget):
        ruling = cut_node(search, leaf, &split, budget)
    if ruling == OPEN and look_for_solutions(search, budget):
        ruling = evaluate_node(search, leaf, &split, budget)
    while ruling != CLOSED:
        if ruling == BEYOND_FLOATS or leaf.depth > 1000 + 50 * search.problem.whole_count:
            return GIVEN_UP
        if ruling == SPLIT or choose(search, &split, budget):
            set_aside(search, leaf[0], &split, -split.side)
            if ruling == OPEN and not is_promising(search):
                set_aside(search, leaf[0], &split, split.side)
                break
        if not descend(search, leaf, &split, budget):
            break
        ruling = evaluate_node(search, leaf, &split, budget)
    return IN_TREE


cdef bint enter(BranchAndCut search, int step, Budget budget) except -1 nogil:
    """From the root, take all the bounds on the way to a node. False if no point is left."""
    cdef const Step *own
    while step >= 0:
        own = &search.nodes.steps[step]
        if not search.problem.ranges.tighten(own.column, own.side, own.bound):
            return False
        step = own.parent
    return search.solver.propagate(budget)


cdef int evaluate_node(
    BranchAndCut search, Leaf *leaf, Split *split, Budget budget
) except -1 nogil:
    cdef int ruling = search.solver.evaluate(split, budget)
    cdef double cost = search.problem.lp.objective
    cdef const Step *step
    search.node_count += 1
    if leaf.distance and cost < INFINITY:
        step = search.nodes.steps + leaf.step
        note_loss(
            search.pseudocosts, search.problem.origin[step.column], step.side, cost - leaf.cost,
            max(leaf.distance, LEAST_DISTANCE),
        )
    leaf.dual_bound = max(leaf.dual_bound, rounded_bound(search))
    leaf.cost, leaf.distance = cost, 0
    if ruling == CLOSED or ruling == BEYOND_FLOATS:
        return ruling
    return (
        ruling if search.solver.fix_by_costs(False) and search.solver.propagate(budget) else CLOSED
    )


cdef inline bint are_cuts_due(BranchAndCut search, Budget budget) noexcept nogil:
    cdef double share = CUT_SHARE * search.cut_gain + LEAST_CUT_SHARE
    if not (search.is_proof and search.mechanisms & ANY_CUTS):
        return False
    if search.mechanisms & EAGER:
        return True
    return (
        search.node_count > CUT_WAIT and search.cut_work < share * (budget.work - search.first_work)
    )


cdef int cut_node(BranchAndCut search, Leaf *leaf, Split *split, Budget budget) except -1 nogil:
    """Cut an open node's solution off by what holds at the root, and return its new Ruling."""
    cdef int64_t before = budget.work
    cdef double uncut = search.solver.cost
    cdef double gain = 1
    cdef int ruling = CLOSED
    search.problem.ranges.undo(search.root.length)
    search.root.separator.add_cuts(CUT_PATIENCE, budget)
    search.cut_work += budget.work - before
    if enter(search, leaf.step, budget):
        ruling = evaluate_node(search, leaf, split, budget)
        search.root.separator.note_binding_cuts()
    if ruling == OPEN:
        gain = min(max((search.solver.cost - uncut) / (search.arbiter.cutoff - uncut), 0.0), 1.0)
    search.cut_gain += (gain - search.cut_gain) / RECENT_CUTS
    return ruling


cdef inline bint choose(BranchAndCut search, Split *split, Budget budget) except -1 nogil:
    cdef bint is_ample = TRIAL_PART * search.chooser.trial_work < budget.work - search.first_work
    search.chooser.reliability = (RELIABILITY if is_ample else 1) if search.is_proof else 0
    return search.chooser.choose(split, budget)


cdef inline bint is_promising(BranchAndCut search) noexcept nogil:
    cdef double bound = min(search.nodes.dual_bound(), search.solver.dual_bound)
    if not search.arbiter.has_solution or bound == -INFINITY:
        return True
    return search.solver.cost - bound <= PLUNGE_SHARE * (search.arbiter.cutoff - bound)


cdef int become_child(
    BranchAndCut search, Leaf *leaf, const Split *split, int side
) except -1 nogil:
    leaf.step = search.nodes.extend(leaf.step, split.column, side, split.floor + (side > 0))
    leaf.distance = split.fraction if side < 0 or not split.fraction else 1 - split.fraction
    leaf.depth += 1
    return 0


cdef int set_aside(BranchAndCut search, Leaf leaf, const Split *split, int side) except -1 nogil:
    become_child(search, &leaf, split, side)
    return search.nodes.push(leaf)


cdef bint descend(
    BranchAndCut search, Leaf *leaf, const Split *split, Budget budget
) except -1 nogil:
    """Make the node in hand its first child. False if that has no point."""
    cdef int parent = leaf.step
    become_child(search, leaf, split, split.side)
    search.nodes.release(parent)
    if not search.problem.ranges.tighten(split.column, split.side, split.floor + (split.side > 0)):
        return False
    return search.solver.propagate(budget)


cdef bint look_for_solutions(BranchAndCut search, Budget budget) except -1 nogil:
    """From an open node, if it is their turn. True if that found a better one."""
    cdef int64_t before = budget.work
    cdef int64_t total = before - search.first_work
    cdef long finds = search.arbiter.finds
    cdef int wait = WARM_NODES if search.is_warm and search.arbiter.has_solution else 2
    if (
        search.heuristics is None
        or search.node_count < wait
        or not search.heuristics.takes_turn(budget)
    ):
        return False
    if search.heuristics.turn % 2 == 0 or not search_neighbourhood(search, total // 3, budget):
        search.root.diver.dive(total // 4, budget)
    if search.arbiter.finds == finds:
        search.heuristics.wasted += budget.work - before
    return search.arbiter.finds != finds


cdef bint search_neighbourhood(BranchAndCut search, int64_t work, Budget budget) except -1 nogil:
    """False if the node has none that is small enough."""
    if search.inner is None:
        with gil:
            search.inner = BranchAndCut(
                search.arbiter, search.pseudocosts, False, search.mechanisms
            )
    start_from(search.inner, search.problem, budget.work)
    if not search.heuristics.frame_neighbourhood(search.inner.problem, search.root.length):
        return False
    search.inner.run(work, budget)
    return True
