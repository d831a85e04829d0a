# A search for small programs that spends a tenth as much on a node, and does nothing clever.
#
# It has no cuts, lattices or propagation, and every number is a double. A mixed program ends with a
# few leaves, usually one, that are settled exactly.


cdef extern from "<stdlib.h>" nogil:
    void *aligned_alloc(size_t alignment, size_t size)


cdef extern from "search/light_search_simd.h" nogil:
    enum:
        LIGHT_CLOSED
        LIGHT_OPEN
        LIGHT_FAILED
    size_t light_node_size(int rows, int width)
    void light_reset(Light *light)
    void light_reprice(Light *light)
    int light_root(Light *light)
    int light_search(Light *light)


cdef double STACK_BYTES = 2e6
cdef int MOST_LEVELS = 200
cdef int OLDEST = 200  # Pivots after which the root has gathered too much rounding error.
cdef int MOST_KEPT = 24  # Roots to start from. More no longer save pivots enough to pay.
cdef double KEPT_BYTES = 5e5
cdef int AIMED_PASSES = 6
cdef int64_t FLIP_WORK = 200_000  # At one point.
cdef double FLIP_REWARD = 0.3  # For a pass that they finish, where one that they do not costs 1.
cdef double FLIP_RECOVERY = 0.01
cdef double MOST_FLIP_CREDIT = 20
cdef double RECENT_POINTS = 16
cdef double WIDENING = 1.3
cdef double MIXED_WIDENING = 1.5
cdef int64_t MOST_LIGHT_WORK = 50_000_000  # It does not look at the clock.
cdef const char *STEP = "a pass of the light search"


@cython.final
cdef class LightSearch(Owner):
    """For a program that `is_light_enough`. It must `follow` that before it solves."""

    cdef Margin before
    cdef Program program
    cdef Incumbent incumbent
    cdef Light light
    cdef LightBox box
    cdef bint is_ready  # The box holds the program as it now is.
    # These are None or NULL until they are wanted.
    cdef LeafProver prover
    cdef Leaf *leaves
    cdef Flips flips
    cdef bint has_flips
    cdef double flip_credit  # They are tried while this is not negative.
    cdef int64_t flip_work  # What they may still take at this point.
    cdef num *x
    cdef double *known  # The line of a known optimum. NULL until there is one.
    # Roots that are kept to start from, and then the last one: a bound as a function of b.
    cdef double *kept
    cdef int64_t *ages  # Their pivots.
    cdef double *planes  # By row and then the constant, for each root.
    cdef int kept_count
    cdef int kept_room
    cdef double gap  # Of late, between the relaxation and the optimum.
    cdef Margin after

    def __init__(self, Incumbent incumbent, LightBox box):
        cdef Program program = incumbent.program
        cdef Light *light = &self.light
        self.program, self.incumbent = program, incumbent
        light.columns, light.rows = program.columns, program.rows
        light.first_row = (program.columns + 3) // 4 * 4
        light.width = light.first_row + (program.rows + 3) // 4 * 4
        light.node_size = light_node_size(light.rows, light.width)
        light.levels = <int>min(MOST_LEVELS, STACK_BYTES / 8 / light.node_size)
        light.costs = take_doubles(self.storage, (12 + light.rows) * (light.width + 4))
        light.units, light.lower = light.costs + light.width, light.costs + 2 * light.width
        light.upper, light.best = light.costs + 3 * light.width, light.costs + 4 * light.width
        light.reduced, light.inverse = light.costs + 5 * light.width, light.costs + 6 * light.width
        light.weights, light.row_errors = (
            light.costs + 7 * light.width, light.costs + 8 * light.width
        )
        light.whole, light.matrix = light.costs + 9 * light.width, light.costs + 10 * light.width
        self.box, self.x = box, self.storage.numbers(program.columns)
        self.kept_room = <int>min(MOST_KEPT, KEPT_BYTES / 8 / light.node_size)
        self.kept_room *= not program.varies & (ENTRIES | COSTS)
        # Storage would clear them, which takes longer than most searches.
        light.nodes = <double *>aligned_alloc(
            32, 8 * (light.levels + self.kept_room) * light.node_size
        )
        if not light.nodes:
            raise MemoryError("no memory for the light search")
        self.kept = light.nodes + light.levels * light.node_size
        self.ages = take_int64s(self.storage, self.kept_room)
        self.planes = take_doubles(self.storage, (self.kept_room + 1) * (light.rows + 1))

    def __dealloc__(self):
        free(self.light.nodes)

    cdef int follow(self, int changes) except -1 nogil:
        """Take up the program, in which these kinds of number have changed."""
        cdef Light *light = &self.light
        cdef double scale = light.least_cost
        changes |= 0 if self.is_ready else ENTRIES
        self.is_ready = self.box.holds_program()
        if not self.is_ready:
            return 0
        self.box.describe(light)
        self.gap *= light.least_cost / scale if scale else 1
        if changes & ENTRIES:
            light_reset(light)
        elif changes & COSTS:
            light_reprice(light)
        cdef bint has_leaves = self.box.shift or not self.program.pure
        self.has_flips = not has_leaves and suits_flips(self.program)
        if (has_leaves and not self.leaves) or (self.has_flips and self.flips is None):
            with gil:
                equip_light(self, has_leaves)
        light.leaves = self.leaves if has_leaves else NULL
        if has_leaves:
            self.prover.shift = self.box.shift
        elif self.has_flips:
            self.flips.describe()
        return 0

    cdef bint solve(self, Point point, int64_t work, Budget budget) except -1 nogil:
        """Improve the incumbent and its dual bound, within `work`. True if that settles the point.

        The first passes look only as far below the relaxation as optima have lain of late, and a
        little further, since a dive's first solutions prune little.
        """
        cdef Light *light = &self.light
        light.work_left, light.found, light.tie, light.leaf_count = work, False, -INFINITY, 0
        cdef int outcome = (
            solve_light_root(self, point.b) if self.box.set_bounds(light, point) else LIGHT_FAILED
        )
        cdef bint settled = outcome == LIGHT_CLOSED and not self.box.has_prices
        cdef int column
        light.known, light.bad_step = NULL, NULL
        if outcome == LIGHT_OPEN and self.incumbent.known is not None:
            take_known_optimum(self, self.incumbent.known)
        if outcome == LIGHT_OPEN and light.leaves:
            settled = run_mixed_passes(self, self.incumbent, budget)
        elif outcome == LIGHT_OPEN:
            settled = run_passes(self, self.incumbent)
        if light.found:
            for column in range(light.columns):
                store(&self.x[column], from_machine(<int64_t>light.best[column]))
            self.incumbent.offer(self.x, 1)
        if light.bad_step:
            report_loss(light.bad_step)
        if settled:
            note_use(LIGHT_SEARCH)
            check_answer(self.incumbent, STEP)
        spend(budget, work - light.work_left + 40 + 3 * light.width)
        return settled


@cython.final
cdef class LightEngine(Engine):
    cdef LightBox box
    cdef LightSearch search  # None until it is wanted.
    cdef int64_t edition

    name = "light search"
    rests_on = 0

    cdef int prepare(self) except -1:
        cdef Program program = self.point.program
        self.box = LightBox(program) if is_light_enough(program) else None
        self.suits = self.box is not None and (
            program.varies & OWN_PROGRAM or self.box.holds_program()
        )
        return 0

    cdef bint applies(self) except -1 nogil:
        return not self.point.pinched

    cdef int attempt(self, int64_t work, Budget budget) except -1 nogil:
        cdef int changes = changes_since(self.point, &self.edition) & ~ROWS
        changes *= self.point.program.varies & OWN_PROGRAM != 0
        if self.search is None:
            changes = ENTRIES
            with gil:
                self.search = LightSearch(self.incumbent, self.box)
        if changes:
            self.search.follow(changes)
            spend(budget, 50 + 4 * self.point.program.most_entries + 8 * self.search.light.width)
        if not self.search.is_ready:
            return UNDECIDED
        work = min(work, MOST_LIGHT_WORK)
        return SETTLED if self.search.solve(self.point, work, budget) else UNDECIDED


cdef int equip_light(LightSearch search, bint has_leaves) except -1:
    if has_leaves:
        search.prover = LeafProver(search.incumbent)
        search.leaves = take_leaves(search.storage, search.light.width)
    else:
        search.flips = Flips(search.program)
    return 0


cdef int take_known_optimum(LightSearch search, KnownOptimum known) except -1 with gil:
    """The box keeps only some optimum, and may rightly leave this one out."""
    cdef Light *light = &search.light
    cdef int variable, lane
    if not search.known:
        search.known = take_doubles(search.storage, light.width)
    for variable, value in enumerate(known.values):
        lane = variable if variable < light.columns else light.first_row + variable - light.columns
        if not light.lower[lane] <= value <= light.upper[lane]:
            return 0
        search.known[lane] = value
    objective = known.objective / (<object>1 << search.box.shift) if search.box.shift else (
        known.objective
    )
    light.known, light.known_objective = search.known, objective
    if light.known_objective > objective:
        light.known_objective = nextafter(light.known_objective, -INFINITY)
    return 0


cdef Leaf *take_leaves(Storage storage, int width) except NULL:
    cdef Leaf *leaves = <Leaf *>storage.take(MOST_LEAVES, sizeof(Leaf))
    cdef double *lines = take_doubles(storage, 3 * MOST_LEAVES * width)
    cdef char *flags = take_chars(storage, MOST_LEAVES * width)
    cdef int index
    for index in range(MOST_LEAVES):
        leaves[index] = Leaf(0, False, lines, lines + width, lines + 2 * width, flags)
        lines += 3 * width
        flags += width
    return leaves


cdef void prepare_flips(LightSearch search) noexcept nogil:
    """The root's reduced costs must still be at hand."""
    cdef Light *light = &search.light
    search.flip_work = 0
    if search.has_flips:
        search.flip_credit = min(search.flip_credit + FLIP_RECOVERY, MOST_FLIP_CREDIT)
        if search.flip_credit >= 0:
            search.flip_work = FLIP_WORK
            search.flips.prepare(
                light.reduced, light.bound, light.lower, light.upper, light.first_row
            )
            light.work_left -= 100 + 20 * light.columns


cdef bint try_flips(LightSearch search) noexcept nogil:
    cdef Light *light = &search.light
    cdef int64_t before = search.flip_work
    if before <= 0:
        return False
    cdef bint finished = search.flips.search(
        &light.cutoff, light.best, &light.found, &search.flip_work
    )
    light.work_left -= before - search.flip_work
    search.flip_credit += FLIP_REWARD if finished else -1
    search.flip_work *= finished
    return finished


cdef void choose_root(LightSearch search, const num *b) noexcept nogil:
    """Take the root whose bound is lowest at b, since that needs the fewest pivots."""
    cdef Light *light = &search.light
    cdef const double *plane = search.planes
    cdef double value, lowest = INFINITY
    cdef int index, row, best = search.kept_count
    for index in range(search.kept_count + (0 < light.pivots <= OLDEST)):
        value = plane[light.rows]
        for row in range(light.rows):
            value += plane[row] * b[row]
        if value <= lowest:
            lowest, best = value, index
        plane += light.rows + 1
    light.work_left -= search.kept_count * (2 + light.rows // 2)
    if best < search.kept_count:
        memcpy(light.nodes, search.kept + best * light.node_size, 8 * light.node_size)
        light.pivots = search.ages[best]
    elif light.pivots > OLDEST:
        light_reset(light)


cdef void note_root(LightSearch search, const num *b, int64_t pivots) noexcept nogil:
    """Note the bound of the root just solved, and keep that root if it took several pivots."""
    cdef Light *light = &search.light
    cdef double *plane = search.planes + search.kept_count * (light.rows + 1)
    cdef int row
    plane[light.rows] = light.bound
    for row in range(light.rows):
        plane[row] = light.reduced[light.first_row + row]
        plane[light.rows] -= plane[row] * b[row]
    if pivots > 2 and search.kept_count < search.kept_room and light.pivots < OLDEST // 2:
        memcpy(search.kept + search.kept_count * light.node_size, light.nodes, 8 * light.node_size)
        memcpy(plane + light.rows + 1, plane, 8 * (light.rows + 1))
        search.ages[search.kept_count] = light.pivots
        search.kept_count += 1


cdef int solve_light_root(LightSearch search, const num *b) noexcept nogil:
    cdef Light *light = &search.light
    choose_root(search, b)
    cdef int64_t age = light.pivots
    cdef int outcome = light_root(light)
    if outcome == LIGHT_OPEN and not fabs(light.dual_bound) < 4 * LARGEST_SUM:
        outcome = LIGHT_FAILED
    if outcome == LIGHT_OPEN:
        note_root(search, b, light.pivots - age)
    light.pivots += OLDEST * (outcome == LIGHT_FAILED)
    return outcome


cdef inline void note_gap(LightSearch search, double gap) noexcept nogil:
    search.gap += (gap - search.gap) / (RECENT_POINTS if search.gap else 1)


cdef bint run_passes(LightSearch search, Incumbent incumbent) except -1 nogil:
    cdef Light *light = &search.light
    cdef int turn
    cdef double relaxed = light.dual_bound
    cdef double least = -LARGEST_SUM
    if incumbent.has_cutoff and is_narrow(incumbent.cutoff.numerator):
        least = max(least, min(incumbent.cutoff.numerator + 1.0, 2 * LARGEST_SUM))
    if incumbent.has_bound and llabs(incumbent.dual_bound.numerator) < LARGEST_SUM:
        light.dual_bound = min(light.dual_bound, <double>incumbent.dual_bound.numerator)
    prepare_flips(search)
    cdef double gap = max(search.gap, WIDENING * (relaxed - light.dual_bound))
    for turn in range(AIMED_PASSES + 1):
        if light.dual_bound < least or light.found:
            break
        light.cutoff = max(relaxed - floor(gap), least) if turn < AIMED_PASSES else least
        incumbent.tighten_bound(from_machine(<int64_t>light.dual_bound), 1, STEP)
        if not (try_flips(search) or light_search(light) == LIGHT_CLOSED):
            return False
        light.dual_bound, gap = light.cutoff - 1, max(WIDENING * gap, search.gap) + 1
    if light.found or incumbent.has_cutoff:
        incumbent.tighten_bound(from_machine(<int64_t>light.dual_bound), 1, STEP)
        note_gap(search, relaxed - light.dual_bound)
    return True


cdef bint run_mixed_passes(LightSearch search, Incumbent incumbent, Budget budget) except -1 nogil:
    """The last pass has no aim. If it puts no leaf by, then nothing reaches `least`."""
    cdef Light *light = &search.light
    cdef double least = max(search.box.outside, -LARGEST_SUM)
    cdef double gap = WIDENING * search.gap
    cdef double known
    cdef int outcome = LIGHT_CLOSED
    cdef int turn = 0
    cdef num top = from_machine(<int64_t>ceil(max(light.dual_bound, least)))
    incumbent.tighten_bound(mul(top, power_of_two(search.box.shift)), 1, STEP)
    if incumbent.has_cutoff:
        top = incumbent.cutoff.numerator
        known = scaled_quotient(top, incumbent.cutoff.denominator, -search.box.shift)
        known += 1 if light.whole_objective else -1e-9 * fabs(known) - 1e-4
        least = max(least, known)
    light.cutoff = INFINITY
    while outcome == LIGHT_CLOSED and light.cutoff > least and not light.leaf_count:
        light.cutoff = floor(light.dual_bound - gap) if gap and turn < AIMED_PASSES else least
        light.cutoff = max(light.cutoff, least)
        outcome = light_search(light)
        gap, turn = MIXED_WIDENING * gap, turn + 1
    search.prover.take_solutions(light, budget)
    if outcome != LIGHT_CLOSED:
        return False
    if not (incumbent.has_cutoff or light.leaf_count):
        return not search.box.has_prices
    note_gap(search, max(light.dual_bound - light.cutoff, 0.0))
    return search.prover.closes_all(light, budget)
