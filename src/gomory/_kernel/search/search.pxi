# Branch and bound at one right-hand side, as a series of depth-first rounds.
#
# The first round is short, and settles most points. After it, cuts and a reduced lattice are
# brought in once the work spent nears their cost. Most later rounds look only for solutions that
# reach a target a little below the dual bound. A round that finds none lowers the dual bound, so
# together they visit about the nodes that a best-first search would, in the memory of a depth-first
# one.
#
# The search ends. The limits on depth and work grow without bound, and once rounds run very deep
# the integer columns are confined to a box that holds an optimum, which makes the tree finite.

cdef int64_t CONFINING_DEPTH = 1 << 16  # The box is so wide that it is a last resort.
cdef int64_t ROUND_WORK = 100  # Even a round that ends at once must bring the next dive nearer.
cdef int RELIABILITY = 2  # Strong branching's tries of a column; more cost more than they save.
cdef double GROWTH = 4  # Each target round aims at this many times the work of the last.
cdef double WORTH_A_TARGET = 1.3  # With a gap of fewer steps, one plain round is cheaper than two.
cdef double LARGEST_STEP = 1e300  # Where one would have to be larger, rounds have no target.
cdef double FIRST_STEP_OF_CEILING = 1e-4  # With no incumbent to go by: a usual solver's final gap.
cdef double RIVAL_SHARE_UNKNOWN = 0.3  # Of the favourite's work, while either might be the better.
cdef double RIVAL_SHARE_KNOWN = 0.1  # Afterwards: insurance against a point that suits the rival.
cdef double WORTHWHILE_CUTS = 0.1  # Cuts that close less of the gap only slow every pivot.


# The strategies.
cdef enum:
    COLUMNS  # Branch on columns, with cuts.
    DIRECTIONS  # Branch on the thin directions of a lattice.


cdef enum:
    FIRST_STEPS_IN_GAP = 8  # The first target is near the dual bound, where rounds are cheap.
    FAVOURITE_GROWTH = 8  # Its round may take this many times all the work so far; restarts waste.
    SHORTEST_ROUND_PART = 16  # A round with a smaller part of the work so far gets nowhere.
    # Dives get one part in so many of all the work: more while there is no solution to report.
    DIVING_PART = 16
    DIVING_PART_UNSOLVED = 3
    # One dive's length, as a part of the work so far, is twice that, so that they come in bursts.
    DIVE_LENGTH_PART = 8
    DIVE_LENGTH_PART_UNSOLVED = 2
    BORROWED_LATTICE_PATIENCE = 30  # Reductions' worth of work to trust another point's lattice.
    REDUCTION_GROWTH = 8  # Reducing again only after such growth keeps reductions a small share.


@cython.final
cdef class Search:
    cdef IndexedProgram indexed
    cdef Incumbent incumbent
    cdef Relaxation relaxation
    cdef SearchTree tree
    cdef ShareSearch share_search
    cdef CutPool pool
    cdef Rounder rounder
    cdef Mechanisms mechanisms
    # Learnt across points.
    cdef MethodTally tally
    cdef int64_t cut_patience  # The work to spend on a point before trying cuts.
    # The state at one point.
    cdef Directions own_directions
    cdef void *directions  # NULL until there are any that could help.
    cdef int reductions  # Of the lattice, for this very point.
    cdef int64_t next_reduction  # The work at which another is due, or 0 before the first.
    cdef bint cuts_tried
    cdef bint open_ended  # Some integer column had no bound at the root.
    cdef int installed  # A Strategy, or -1.
    cdef int favourite
    cdef int strategy  # For the next round.
    cdef int64_t last_work  # The budget's work at which it pauses.
    cdef int64_t chosen_at  # The budget's work when there came to be a choice, or -1.
    cdef int64_t spent[2]
    cdef int64_t diving_work
    cdef double step  # How far the next target lies below the dual bound.
    cdef int64_t last_round_work

    def __init__(self, IndexedProgram indexed, Incumbent incumbent, Mechanisms mechanisms):
        self.indexed = indexed
        self.incumbent = incumbent
        self.mechanisms = mechanisms
        self.relaxation = Relaxation(indexed, incumbent, mechanisms)
        self.tree = SearchTree(self.relaxation)
        self.share_search = ShareSearch(indexed, mechanisms)
        self.pool, self.rounder = CutPool(self.relaxation), Rounder(self.relaxation)
        self.cut_patience = 0 if mechanisms & EAGER else 4 * first_round_work(self)

    cdef bint begin(self, CriticalRegion region, Point point, Budget budget) except -1 nogil:
        """Start on a point. False if it is plainly infeasible.

        The incumbent may hold a solution and a dual bound already. The region is the start.
        """
        cdef void *known = published(&region.directions.value)
        if not set_root(self, region, point, budget):
            return False
        self.open_ended = has_open_ends(self.relaxation)
        self.directions = known if known != NULL and helps(self, <Directions>known) else NULL
        self.favourite = COLUMNS
        if self.directions:
            choose_favourite(self, budget)
        self.strategy = self.favourite
        return True

    cdef bint run(
        self, CriticalRegion region, bint inside, int64_t work, Budget budget
    ) except -1 nogil:
        """Go on for about so much work. True once the incumbent is the optimum, or there is none.

        The region is also the home of a lattice, if b is `inside` it.
        """
        cdef int64_t before = budget.work
        cdef void *known = published(&region.directions.value)
        self.last_work = before + min(work, UNLIMITED)
        cdef bint finished = run_rounds(self, region, inside, budget)
        if self.chosen_at >= 0 and finished:
            record_method(&self.tally, self.favourite, budget.work - self.chosen_at)
        elif self.chosen_at < 0 and inside and not known:
            fetch_add(&region.directions.loss, budget.work - before)
        return finished


cdef inline void choose_favourite(Search search, Budget budget) noexcept nogil:
    if search.chosen_at < 0:
        search.favourite, search.chosen_at = pick_method(&search.tally), budget.work


cdef inline int64_t first_round_work(Search search) noexcept nogil:
    """Enough for a few dives."""
    cdef int64_t rows = search.indexed.program.rows + 8
    if search.mechanisms & EAGER:
        return 0
    return 2 * rows * (search.indexed.stride + 50) * (rows + 40)


cdef bint set_root(
    Search search, CriticalRegion region, Point point, Budget budget
) except -1 nogil:
    """Set the root's bounds; False if they cannot be met."""
    cdef int columns = search.indexed.program.columns
    cdef int variable
    search.relaxation.start = <void *>region.tableau
    search.relaxation.domain.length = 0
    search.relaxation.domain.row_count = search.indexed.program.rows
    search.relaxation.brancher.reliability = 0
    search.installed, search.cuts_tried = -1, False
    search.reductions = search.next_reduction = 0
    search.spent[COLUMNS] = search.spent[DIRECTIONS] = search.diving_work = 0
    search.step, search.last_round_work, search.chosen_at = 0, 0, -1
    search.pool.count = 0
    search.tree.depth_limit = 2 if search.mechanisms & EAGER else 100 + 4 * columns
    point.find_row_bounds()
    for variable in range(columns + search.indexed.program.rows):
        search.relaxation.domain.reset(variable, point.lower[variable], point.upper[variable])
    spend(budget, 50 + 5 * (columns + search.indexed.program.rows))
    return not search.mechanisms & PROPAGATION or search.relaxation.propagate(-1, budget)


cdef inline bint helps(Search search, Directions directions) noexcept nogil:
    """Plain columns, thinnest first, are worth a try only where others could run off for ever."""
    return directions.count or search.open_ended


cdef bint run_rounds(
    Search search, CriticalRegion region, bint inside, Budget budget
) except -1 nogil:
    cdef Py_ssize_t mark = pool_mark()
    cdef int strategy = search.strategy
    cdef int64_t before, work
    cdef bint finished
    while budget.work < search.last_work:
        before = budget.work
        work = search.spent[COLUMNS] + search.spent[DIRECTIONS]
        if not install(search, strategy, budget) or search.incumbent.is_settled():
            return True
        spend(budget, ROUND_WORK)
        if not search.mechanisms & (LATTICE | CUTS | TARGETS):
            finished = dive(search, UNLIMITED, budget)
        elif not work:
            work = min(first_round_work(search), lattice_wait(search, region))
            finished = dive(search, work, budget)
        elif needs_a_dive(search):
            work //= DIVE_LENGTH_PART if search.incumbent.found else DIVE_LENGTH_PART_UNSOLVED
            finished = dive(search, work, budget)
        else:
            finished = aim_lower(search, work_limit(search, region, strategy), budget)
        if finished:
            return True
        search.spent[strategy] += budget.work - before
        search.relaxation.brancher.reliability = RELIABILITY
        if lattice_wait(search, region) <= 0:
            reduce_lattice(search, region, inside, budget)
        strategy = search.strategy = next_strategy(search)
        if strategy == COLUMNS and not try_cuts(search, budget):
            return True
        pool_release(mark)
    return False


cdef bint install(Search search, int strategy, Budget budget) except -1 nogil:
    """Solve the root for a strategy, unless that is done; False if nothing wanted is left."""
    if search.installed != strategy:
        search.installed = strategy
        if strategy == DIRECTIONS:
            note_use(LATTICE)
            search.relaxation.brancher.strictly = search.open_ended
            return search.relaxation.install(search.directions, NULL, 0, budget)
        return search.relaxation.install(NULL, search.pool.cuts, search.pool.count, budget)
    return True


cdef inline int64_t rival_due(Search search) noexcept nogil:
    """The work owed to the strategy that is not the favourite: less, the more is known."""
    cdef double known = min(search.tally.uses[COLUMNS], search.tally.uses[DIRECTIONS])
    cdef double share = RIVAL_SHARE_UNKNOWN if known < FAIR_TRIAL else RIVAL_SHARE_KNOWN
    return <int64_t>(share * search.spent[search.favourite]) - search.spent[1 - search.favourite]


cdef inline int next_strategy(Search search) noexcept nogil:
    if not search.directions:
        return COLUMNS
    cdef int rival = 1 - search.favourite
    return rival if 2 * rival_due(search) > search.spent[rival] else search.favourite


cdef inline int64_t work_limit(Search search, CriticalRegion region, int strategy) noexcept nogil:
    """A round is cut short only to give something else its turn."""
    cdef int64_t spent = search.spent[COLUMNS] + search.spent[DIRECTIONS]
    cdef int64_t limit = lattice_wait(search, region)
    if search.directions:
        limit = FAVOURITE_GROWTH * spent if strategy == search.favourite else 2 * rival_due(search)
    elif search.mechanisms & CUTS and not search.cuts_tried:
        limit = min(limit, search.cut_patience - spent)
    return max(limit, spent // SHORTEST_ROUND_PART + first_round_work(search) // 4)


cdef inline bint needs_a_dive(Search search) noexcept nogil:
    """Rounds with no target find good solutions early, and are how infeasibility is proved."""
    cdef int64_t total = search.spent[COLUMNS] + search.spent[DIRECTIONS]
    cdef int part = DIVING_PART if search.incumbent.found else DIVING_PART_UNSOLVED
    return (
        search.mechanisms & TARGETS
        and search.indexed.objective.length
        and part * search.diving_work < total
    )


cdef bint dive(Search search, int64_t work, Budget budget) except -1 nogil:
    """A round with no target. True if it ends the search."""
    cdef int64_t before = budget.work
    search.relaxation.aim(False, 0)
    if search.mechanisms & HEURISTICS and not search.incumbent.found:
        note_use(HEURISTICS)
        search.rounder.round_root(budget)
    cdef bint finished = search.incumbent.is_settled() or explore(search, work, budget) == EXHAUSTED
    search.diving_work += budget.work - before
    return finished


cdef bint aim_lower(Search search, int64_t work, Budget budget) except -1 nogil:
    """A round with the next target, if that is above the incumbent. True if it ends the search."""
    cdef int64_t before = budget.work
    cdef double gap = gap_of(search.incumbent) if search.incumbent.has_cutoff else INFINITY
    cdef num target = next_target(search)
    cdef bint targeted = (
        search.mechanisms & TARGETS
        and search.indexed.objective.length
        and WORTH_A_TARGET * search.step < gap
        and search.step < LARGEST_STEP
    )
    search.relaxation.aim(targeted, target)
    if explore(search, work, budget) != EXHAUSTED:
        return False
    if not targeted or search.incumbent.excludes(target, 1):
        return True
    note_use(TARGETS)
    target = sub(target, search.indexed.program.whole_objective)
    search.incumbent.tighten_bound(target, 1, "a round with a target")
    adjust_step(search, budget.work - before)
    return False


cdef num next_target(Search search) except? -1 nogil:
    cdef Ratio *dual_bound = search.incumbent.dual_bound
    cdef num top = ceil_div(dual_bound.numerator, dual_bound.denominator)
    if not search.step and search.incumbent.has_cutoff:
        search.step = gap_of(search.incumbent) / FIRST_STEPS_IN_GAP
    elif not search.step:
        search.step = FIRST_STEP_OF_CEILING * fabs(approximate(top, 1))
    search.step = max(1.0, min(search.step, LARGEST_STEP))
    cdef int shift = max(0, ilogb(search.step) - 60)
    cdef num step = mul(from_machine(<int64_t>ldexp(search.step, -shift)), power_of_two(shift))
    return add(sub(top, step), search.indexed.program.whole_objective)


cdef double gap_of(Incumbent incumbent) except? -1 nogil:
    return approximate(
        sub(
            ceil_div(incumbent.dual_bound.numerator, incumbent.dual_bound.denominator),
            ceil_div(incumbent.cutoff.numerator, incumbent.cutoff.denominator),
        ),
        1,
    )


cdef void adjust_step(Search search, int64_t work) noexcept nogil:
    """Suppose that work grows exponentially as the target falls."""
    cdef double growth = (work + 1.0) / search.last_round_work if search.last_round_work else 1
    search.step = max(1.0, search.step * min(2.0, max(0.5, log(GROWTH) / log(max(growth, 1.1)))))
    search.last_round_work = work


cdef int explore(Search search, int64_t work, Budget budget) except -1 nogil:
    work = min(work, search.last_work - budget.work)
    cdef int64_t last_work = budget.work + work
    cdef int outcome = search.tree.explore(work, budget)
    if search.tree.round is not None:
        with gil:
            outcome = search.share_search.finish_round(search.tree, outcome, last_work, budget)
    if outcome == TRUNCATED:
        search.tree.depth_limit *= 4
        if search.tree.depth_limit > (32 if search.mechanisms & EAGER else CONFINING_DEPTH):
            if has_open_ends(search.relaxation):
                confine(search.relaxation)
                search.installed, search.next_reduction = -1, UNLIMITED
    return outcome


cdef inline int64_t saturated(int times, int64_t work) noexcept nogil:
    return times * min(work, UNLIMITED // times)


cdef int64_t lattice_wait(Search search, CriticalRegion region) noexcept nogil:
    """How much more work is to be spent before reducing the lattice for this point."""
    cdef int64_t spent = search.spent[COLUMNS] + search.spent[DIRECTIONS]
    cdef int64_t cost = 0 if search.mechanisms & EAGER else reduction_work(search.indexed)
    if not search.mechanisms & LATTICE:
        return UNLIMITED
    if search.next_reduction:
        return search.next_reduction - spent
    if published(&region.directions.value):  # It was shaped by another point, so may not suit.
        return saturated(BORROWED_LATTICE_PATIENCE, cost) - spent
    if better_method(&search.tally) == DIRECTIONS:
        cost //= 4
    cost -= spent + region.directions.loss
    return cost if spent else max(cost, first_round_work(search) // 4)


cdef int reduce_lattice(
    Search search, CriticalRegion region, bint inside, Budget budget
) except -1 nogil:
    """Shape a lattice to the region that is left, and again whenever the work has grown.

    With no incumbent, the region is the whole root and the part above the next target in turn.
    """
    cdef Ratio least = search.incumbent.value[0]
    cdef int64_t spent = search.spent[COLUMNS] + search.spent[DIRECTIONS]
    cdef bint whole_root = not search.incumbent.found and search.reductions % 2 == 0
    if not search.incumbent.found:
        least = Ratio(next_target(search), 1)
    search.reductions += 1
    spent = max(spent, reduction_work(search.indexed))
    search.next_reduction = saturated(REDUCTION_GROWTH, spent)
    with gil:
        directions = directions_at_root(search.relaxation, NULL if whole_root else &least, budget)
        search.directions = search.relaxation.directions = NULL
        search.own_directions = directions
        if inside and not region.directions.value:
            if region.allowance.admit(directions.storage.size + 200):
                region.keep(&region.directions, directions)
        if helps(search, directions):
            search.directions = <void *>directions
    if search.installed == DIRECTIONS:
        search.installed = -1
    if search.directions:
        choose_favourite(search, budget)
    return 0


cdef bint try_cuts(Search search, Budget budget) except -1 nogil:
    """Add cuts once, and keep them if they close enough of the gap. False if they close it all."""
    cdef int64_t before = budget.work
    cdef double objective, gap
    if search.cuts_tried or not search.mechanisms & CUTS:
        return True
    if search.spent[COLUMNS] < search.cut_patience:
        return True
    search.cuts_tried = True
    search.relaxation.aim(False, 0)
    if not (install(search, COLUMNS, budget) and search.relaxation.narrow_root(budget)):
        return False
    if not search.relaxation.install(NULL, NULL, 0, budget):
        return False
    if not search.relaxation.guided:
        return True
    objective = search.relaxation.root.objective
    gap = objective - search.relaxation.float_cutoff if search.relaxation.thresholded else 0
    if not search.pool.strengthen(budget):
        return False
    if objective - search.relaxation.root.objective <= WORTHWHILE_CUTS * gap + 1e-9:
        if not search.mechanisms & EAGER:
            search.pool.count, search.installed = 0, -1
            search.cut_patience = min(UNLIMITED, 2 * search.cut_patience + budget.work - before)
    return True
