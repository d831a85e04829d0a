# One point, by the cheapest route that gives a proof.

ROUTE_NAMES = (
    "chamber", "phi table", "reuse", "residue search", "shared tree", "branch and bound"
)

cdef int64_t EASY_POINT_WORK = 10_000  # A table answers the easy points: count no more as saved.
cdef int64_t GUIDED_SIZE = 1 << 30  # Beyond such values, floats no longer guide a search.
cdef int64_t LEAST_SCAN_WORK = 20_000  # A scan may take this even where branching has been cheap.
cdef double EAGER_BUILD_WORK = 1e7  # Tests build any cache at once, short of one that takes long.
cdef double CONE_PATIENCE = 2  # A point that is long in the cone is long in the other searches too.
cdef double PRIOR_HITS = 20  # A kind of cache is trusted until it has missed about this often.


cdef enum:
    RECENT_POINTS = 8  # Running means follow about this many, as neighbours are alike.
    SCAN_PART = 16  # Scans that fail still get this part of branching's work, so they can recover.
    SCAN_SAVING_PART = 3  # Longer lists would save about this part of a scan that succeeds.


@cython.final
cdef class Router:
    """One thread's working state. The atlas and the keeper are shared, and either may be None."""

    def __init__(
        self, Forms forms, Allowance allowance, Atlas atlas, TreeKeeper keeper, int mechanisms
    ):
        cdef Program program = forms.program
        cdef Survey survey = None if keeper is None else keeper.survey
        self.storage = Storage()
        self.program, self.forms, self.allowance = program, forms, allowance
        self.atlas, self.mechanisms = atlas, mechanisms
        self.incumbent = Incumbent(program)
        self.lookup = Lookup(program.rows + program.columns)
        self.memo = Memo(program, allowance)
        self.searches = Searches(forms, self.incumbent, survey, mechanisms)
        if atlas is not None:
            self.residue_search = ResidueSearch(self.incumbent)
            self.cone_search = ConeSearch(self.incumbent)
            self.walker.chamber = <void *>atlas.root
        if keeper is not None:
            self.tree_route = TreeRoute(keeper, mechanisms & EAGER)
        if keeper is not None and not program.pure:
            self.aside = <int128 *>self.storage.take(program.rows, sizeof(int128))
        self.b = self.storage.numbers(program.rows)
        self.table_x = take_int64s(self.storage, program.columns)
        self.walker.values = take_int64s(self.storage, program.rows + 4)
        self.foresight = self.past_cone = 1
        self.table_record = self.residue_record = self.cone_record = Record(PRIOR_HITS, PRIOR_HITS)

    cdef int locate(self, const uint8_t *pinched, Budget budget) except -1 nogil:
        """Walk towards the chamber of `b`, and return the Location."""
        cdef int row
        self.size = 0
        for row in range(self.program.rows):
            self.size = max(self.size, WIDE if pinched and pinched[row] else llabs(self.b[row]))
        if self.atlas is None or not self.mechanisms & CHAMBERS:
            return NEARBY
        if not (self.program.pure or self.searches.needs_chamber(pinched)):
            return NEARBY
        note_use(CHAMBERS)
        return self.atlas.locate(&self.walker, self.b, self.size, budget)

    cdef int answer(self, const uint8_t *pinched, double seconds, Budget budget) except -1 nogil:
        """Answer the point `b`, and return the route.

        BY_TABLE leaves the optimum in `table_x` and `table_objective`, and BY_TREE in the
        walk's best piece. The others leave it in the incumbent, which is empty if b is infeasible.
        `seconds` limits the searches alone, since chambers and tables serve other points too.
        """
        cdef int route, row
        cdef int64_t before
        cdef bint tree_first = self.tree_route is not None and not self.program.pure
        self.incumbent.clear()
        if tree_first:
            start_clock(budget, seconds)
            if walk_tree(self, pinched, budget):
                budget.point_deadline = INFINITY
                return BY_TREE
        for row in range(self.program.rows if self.has_aside else 0):
            if self.b[row] == SET_ASIDE:
                store(&self.b[row], from_machine(self.aside[row]))
        before = budget.work
        route = answer_alone(self, pinched, INFINITY if tree_first else seconds, budget)
        budget.point_deadline = INFINITY
        if self.incumbent.known is not None:
            check_route(self, route)
        if tree_first:
            self.tree_route.note_search(budget.work - before, self.searches.light_wins > 0)
        return route


cdef int check_route(Router router, int route) except -1 with gil:
    """The known-optimum check of a route's answer."""
    if route == BY_TABLE:
        router.incumbent.offer(router.table_x, 1)
    step = f"the route by {ROUTE_NAMES[route]}".encode()
    return check_answer(router.incumbent, step)


cdef inline void start_clock(Budget budget, double seconds) noexcept nogil:
    if seconds < INFINITY:
        budget.point_deadline, budget.next_poll = clock() + seconds, 0


cdef inline bint walk_tree(Router router, const uint8_t *pinched, Budget budget) except -1 nogil:
    """Whether the shared tree answers the point. It knows nothing of pinched rows."""
    cdef int row
    for row in range(router.program.rows if pinched else 0):
        if pinched[row]:
            return False
    return router.tree_route.answer(router.b, router.aside, router.incumbent, budget)


cdef int branch(Router router, bint inside, const uint8_t *pinched, Budget budget) except -1 nogil:
    """Branch and bound, and return the route. A pure program tries the shared tree only now."""
    cdef bint tree_last = router.tree_route is not None and router.program.pure
    if tree_last and walk_tree(router, pinched, budget):
        router.tree_route.walk.hand_over(router.incumbent)
        return BY_TREE
    cdef int64_t before = budget.work
    router.searches.solve(router.walker.chamber, inside, router.b, pinched, budget)
    if tree_last:
        router.tree_route.note_search(budget.work - before, False)
    return BY_BRANCHING


cdef int answer_alone(
    Router router, const uint8_t *pinched, double seconds, Budget budget
) except -1 nogil:
    """Answer from the point's chamber, and return the route."""
    cdef int route
    cdef int64_t before
    cdef int location = router.locate(pinched, budget)
    if location == NOWHERE:
        return BY_CHAMBER
    cdef bint tabular = (
        location == INSIDE and router.program.pure and router.mechanisms & TABLES
    )
    if tabular:
        route = consult_table(router, <Chamber>router.walker.chamber, budget)
        if route != ROUTES:
            return route
    if router.size > GUIDED_SIZE and is_shifted(router, pinched, budget):
        with gil:
            return answer_shifted(router, pinched, seconds, budget)
    cdef bint reusable = router.size < WIDE and router.mechanisms & REUSE
    cdef bint listed = (
        location == INSIDE
        and router.program.pure
        and router.mechanisms & (RESIDUE_SEARCH | CONE_SEARCH)
    )
    if listed:
        grow_lists(router, <Chamber>router.walker.chamber, budget)
        grow_cone(router, <Chamber>router.walker.chamber, budget)
    before = budget.work
    spend(budget, 100 + 10 * router.program.rows)
    if reusable and router.memo.recall(router.b, router.incumbent):
        route = BY_REUSE
        note_use(REUSE)
    else:
        start_clock(budget, seconds)
        if listed:
            route = search_lists(router, <Chamber>router.walker.chamber, budget)
        else:
            route = branch(router, location == INSIDE, pinched, budget)
        if reusable:
            router.memo.remember(router.b, router.incumbent)
    if tabular:
        add_loss(
            &(<Chamber>router.walker.chamber).table,
            min(budget.work - before, EASY_POINT_WORK),
            &router.table_record,
        )
    return route


cdef bint is_shifted(Router router, const uint8_t *pinched, Budget budget) except -1 nogil:
    """Try to make b smaller. A pinched row passes for a huge one, so that seldom succeeds."""
    if router.is_shifted or router.atlas is None or not router.mechanisms & SHIFT:
        return False
    if router.shift is None:
        with gil:
            router.shift = Shift(router.program, router.forms.start)
    return router.shift.apply(router.b, pinched, budget)


cdef int answer_shifted(
    Router router, const uint8_t *pinched, double seconds, Budget budget
) except -1:
    """Leave the answer in the incumbent, also if the time runs out."""
    cdef int route
    known = router.incumbent.known
    note_use(SHIFT)
    router.incumbent.clear()
    router.is_shifted = True
    try:
        if known is not None:
            router.incumbent.known = router.shift.follow(known, router.b, pinched)
        with nogil:
            route = answer_alone(router, pinched, seconds, budget)
        if route == BY_TABLE:
            router.incumbent.offer(router.table_x, 1)
        return BY_RESIDUES if route == BY_TABLE or route == BY_TREE else route
    finally:
        router.is_shifted, router.incumbent.known = False, known
        router.shift.undo(router.b, router.incumbent)


cdef inline double share_of_hits(const Record *record) noexcept nogil:
    return record.hits / record.tries


cdef inline void add_loss(Cached *slot, double work, const Record *record) noexcept nogil:
    """Count work as lost for want of a cache, going by how often others of its kind have helped."""
    if work > 0:
        fetch_add(&slot.loss, <int64_t>(work * share_of_hits(record)))


cdef inline bint claim_cache(Router router, Cached *slot, double work) noexcept nogil:
    """Whether this thread is now to build a cache that costs `work`."""
    cdef bint eager = (
        router.mechanisms & EAGER and work < EAGER_BUILD_WORK and not published(&slot.value)
    )
    return (
        (eager or router.foresight * published_count(&slot.loss) >= work)
        and not published_count(&slot.claims)
        and not fetch_add(&slot.claims, 1)
    )


cdef int consult_table(Router router, Chamber chamber, Budget budget) except -1 nogil:
    """Return the route if the chamber's table settles the point, and otherwise ROUTES."""
    cdef const Table *table
    cdef int64_t cost
    if not published(&chamber.table.value):
        if not claim_cache(router, &chamber.table, table_work(chamber)):
            return ROUTES
        with gil:
            try:
                with nogil:
                    build_table(chamber, budget)
            except BaseException:
                publish_count(&chamber.table.claims, 0)
                raise
        if not chamber.table.value:
            return ROUTES
    table = &(<PhiTable>chamber.table.value).table
    if router.size >= table.reach:
        return ROUTES
    note_use(TABLES)
    router.table_record.tries += 1
    router.lookup.remember(table)
    if router.lookup.answer(table, router.b, &router.table_objective, router.table_x):
        router.table_record.hits += 1
        return BY_TABLE
    cost = table.costs[residue_at(table, table.rows, router.b)]
    if cost == UNREACHED:  # No correction makes up this residue, whatever the bounds.
        router.table_record.hits += 1
        return BY_RESIDUES
    router.incumbent.lower_ceiling(
        router.walker.values[0] - cost, chamber.tableau.denominator[0], "the phi table's bound"
    )
    return ROUTES


cdef inline double typical_cost(Router router, Chamber chamber) noexcept nogil:
    cdef int64_t cost = published_count(&chamber.typical_cost)
    return cost if cost else router.gap * chamber.tableau.denominator[0]


cdef void note_gap(Router router, Chamber chamber) noexcept nogil:
    cdef double denominator = chamber.tableau.denominator[0]
    cdef double gap = router.walker.values[0] / denominator - router.incumbent.value.numerator
    cdef double total
    if router.incumbent.found and 0 <= gap * denominator < WIDE:
        router.gap += (gap - router.gap) / RECENT_POINTS if router.gap else gap
        total = (RECENT_POINTS - 1) * typical_cost(router, chamber) + gap * denominator
        publish_count(&chamber.typical_cost, <int64_t>(total / RECENT_POINTS))


cdef bint grow(Router router, Chamber chamber, Cached *slot, Budget budget) except -1 nogil:
    """Build longer lists in a slot that this thread has claimed. False if there can be none."""
    cdef double gap = typical_cost(router, chamber)
    cdef bint again = True
    with gil:
        try:
            with nogil:
                if slot == &chamber.cone:
                    again = build_cone(chamber, router.program, gap, budget)
                else:
                    again = build_lists(chamber, gap, budget)
        finally:
            publish_count(&slot.loss, 0)
            publish_count(&slot.claims, not again)
    return again


cdef bint grow_lists(Router router, Chamber chamber, Budget budget) except -1 nogil:
    """Build longer lists once the branching that they might have saved has cost as much."""
    cdef double work = lists_work(chamber)
    if not router.mechanisms & RESIDUE_SEARCH:
        return False
    if not published(&chamber.lists.value):  # The points that other chambers have seen count too.
        work -= router.branching_work * share_of_hits(&router.residue_record) * router.past_cone
    return claim_cache(router, &chamber.lists, work) and grow(
        router, chamber, &chamber.lists, budget
    )


cdef bint grow_cone(Router router, Chamber chamber, Budget budget) except -1 nogil:
    cdef double work = cone_work(chamber)
    if not (router.mechanisms & CONE_SEARCH and router.gap and chamber.suits_cone):
        return False
    if not published(&chamber.cone.value):
        work -= router.later_work * share_of_hits(&router.cone_record)
    return claim_cache(router, &chamber.cone, work) and grow(router, chamber, &chamber.cone, budget)


cdef int search_lists(Router router, Chamber chamber, Budget budget) except -1 nogil:
    """Search the cone, if that has been paying, and go on if the point is still open."""
    cdef bint trying = chamber.suits_cone and (router.mechanisms & EAGER or router.cone_credit >= 0)
    cdef int route = BY_RESIDUES
    cdef bint settled = trying and search_cone(router, chamber, budget)
    cdef int64_t work = budget.work
    router.past_cone += (1 - settled - router.past_cone) / RECENT_POINTS
    if settled:
        router.cone_credit += router.later_work
    else:
        route = search_both_ways(router, chamber, budget)
        work = budget.work - work
        router.later_work += (work - router.later_work) / RECENT_POINTS
        router.cone_credit += <double>work / SCAN_PART
    note_gap(router, chamber)
    return route


cdef bint search_cone(Router router, Chamber chamber, Budget budget) except -1 nogil:
    """Whether it settles the point. Lists that fall short grow, if that is worth its cost."""
    cdef void *lists = published(&chamber.cone.value)
    cdef int64_t start
    cdef bint settled = False
    router.cone_record.tries += lists != NULL
    while lists:
        note_use(CONE_SEARCH)
        start = budget.work
        settled = router.cone_search.search(
            chamber,
            <ConeLists>lists,
            router.b,
            router.walker.values,
            typical_cost(router, chamber),
            LEAST_SCAN_WORK + <int64_t>(CONE_PATIENCE * router.later_work),
            budget,
        )
        router.cone_credit -= budget.work - start
        if settled or router.cone_search.work <= 0:
            router.cone_record.hits += settled
            return settled
        add_loss(&chamber.cone, router.later_work, &router.cone_record)
        if not grow_cone(router, chamber, budget):
            return False
        lists = published(&chamber.cone.value)
    add_loss(&chamber.cone, router.later_work, &router.cone_record)
    return False


cdef inline bint scan(Router router, Chamber chamber, Budget budget) except -1 nogil:
    note_use(RESIDUE_SEARCH)
    return router.residue_search.search(
        chamber,
        <CorrectionLists>published(&chamber.lists.value),
        router.b,
        router.walker.values,
        typical_cost(router, chamber),
        LEAST_SCAN_WORK + <int64_t>router.branching_work,
        budget,
    )


cdef int search_both_ways(Router router, Chamber chamber, Budget budget) except -1 nogil:
    """Search the residues, if that has been paying, and branch if the point is still open."""
    cdef void *lists = published(&chamber.lists.value)
    cdef bint scanning = lists != NULL and (router.mechanisms & EAGER or router.scan_credit >= 0)
    cdef int64_t start = budget.work
    cdef int route = BY_RESIDUES
    cdef bint settled = scanning and scan(router, chamber, budget)
    cdef bint too_short = scanning and not settled and router.residue_search.work > 0
    cdef int64_t scan_work = budget.work - start
    cdef int64_t work
    if too_short:  # Longer lists may well cost less than branching at this one point.
        add_loss(&chamber.lists, router.branching_work, &router.residue_record)
        settled = grow_lists(router, chamber, budget) and scan(router, chamber, budget)
    router.residue_record.tries += scanning
    router.residue_record.hits += settled
    if settled:
        router.scan_credit += router.branching_work - scan_work
        add_loss(&chamber.lists, <double>scan_work / SCAN_SAVING_PART, &router.residue_record)
    else:
        work = budget.work
        route = branch(router, True, NULL, budget)
        work = budget.work - work
        router.branching_work += (work - router.branching_work) / RECENT_POINTS
        router.scan_credit += <double>work / SCAN_PART - scan_work
        if not lists:
            add_loss(&chamber.lists, work, &router.residue_record)
    return route
