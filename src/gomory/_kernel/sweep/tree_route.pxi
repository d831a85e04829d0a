# When the shared tree answers a point: whenever it has been saving work, or still may.
#
# A young tree costs more than a search, so it gets an advance, in proportion to the points to come.
# If that runs out it stays idle, apart from a small part of the work with which it can recover.

cdef double ADVANCE_SHARE = 0.1  # Of the points: about the most that a useless tree can add.
cdef double USUAL_ADVANCE = 200  # Searches' worth. Most trees that will pay have begun to by then,
cdef double PATIENT_SHARE = 0.03  # and the larger ones get this share of a long sweep besides.
cdef double UNPROVEN_POINTS = 150  # Until a medium program's tree proves one, only so many count,
cdef double UNPROVEN_PART = 0.1  # and this part of all.
cdef double ADVANCE_A_SEARCH = 10  # So that one hard search does not pass for the usual.
cdef double PURE_WAIT = 500  # Searches before any advance, as residues may leave few to be done.
cdef double LIGHT_PATIENCE = 3  # A tree takes more light searches' worth to pay than full ones.
cdef double IDLE_SHARE = 0.02  # Of the searches' work.
cdef double LEAST_CREDIT = 2  # Searches' worth. With less, a walk would only be cut short.
cdef double LONGEST_WALK = 100  # Searches' worth. Such a point needs the search's cuts or lattice.
cdef double SECOND_OPINION = 8  # Walks after which one search is no longer taken on trust.
cdef double CLEAR_LEAD = 3  # Until the tree is this many times as fast, searches go on checking.
cdef double RECENT_WALKS = 16
cdef double LARGEST_TREE_TABLEAU = 1e6  # Its linear programs are dense.
cdef double CELL_WORK = 150
cdef double EAGER_WORK = 3e6


cdef bint suits_a_tree(Program program) except -1:
    """Whether few values of the whole columns are likely to serve many points.

    In a pure program with wide columns each point has its own, and residues do better.
    """
    cdef Py_ssize_t mark = pool_mark()
    cdef int column
    cdef bint narrow = True
    cdef num lower
    for column in range(program.columns):
        lower = program.lower[column]
        narrow &= is_finite(lower) and compare(program.upper[column], add(lower, 1)) <= 0
    pool_release(mark)
    return (
        (narrow or not program.pure)
        and <double>program.rows * program.columns <= LARGEST_TREE_TABLEAU
    )


@cython.final
cdef class TreeKeeper:
    """Holds the tree that all threads share, and drops it when points leave its box."""

    def __init__(self, Forms forms, Allowance allowance):
        self.forms, self.allowance = forms, allowance
        self.survey = Survey(forms.program.rows)

    cdef bint announce(self, long long count) except -1:
        """Note that the survey has taken in so many more points. True if the tree is dropped."""
        self.survey.count += count
        if self.tree is None:
            return False
        if self.tree.box.covers(self.survey):
            self.hints.frame(self.survey)
            return False
        self.tree = self.hints = None
        return True

    cdef void add_sample(self, int64_t work) noexcept nogil:
        """A mean of cube roots, without the hardest: hard points must not finance the tree."""
        cdef double root = cbrt(work)
        if not claim_flag(&self.busy):
            return
        self.roots += root
        self.largest_root = max(self.largest_root, root)
        if self.samples:
            root = (self.roots - self.largest_root) / self.samples
        publish_double(&self.usual_search, root * root * root)
        publish_count(&self.samples, self.samples + 1)
        release_flag(&self.busy, 0)


@cython.final
cdef class TreeRoute:
    """One thread's use of the tree."""

    def __init__(self, TreeKeeper keeper, bint eager):
        self.keeper, self.eager, self.patience = keeper, eager, 1

    cdef int prepare(self) except -1:
        """Catch up with the keeper, before some points."""
        self.walking = self.failed = False
        if self.walk is not None and self.walk.tree is not self.keeper.tree:
            self.walk = None
            self.walks = self.proofs = self.tree_work = self.recent_work = 0
        return 0

    cdef bint answer(
        self, const num *b, const int128 *aside, Incumbent incumbent, Budget budget
    ) except -1 nogil:
        """True if the walk has proved its best piece optimal. Else the incumbent may gain."""
        cdef int64_t before = budget.work
        cdef double search = published_double(&self.keeper.usual_search)
        cdef double credit = (
            (self.proofs + advance(self)) * search + IDLE_SHARE * self.search_work - self.tree_work
        )
        cdef bint proven
        self.failed = False
        if self.eager:
            credit = EAGER_WORK
        elif credit <= LEAST_CREDIT * search or is_sample_due(self, search) or not search:
            return False
        elif self.walk is None and credit < starting_work(self):
            return False
        else:
            credit = min(credit, LONGEST_WALK * self.patience * search, 1e18)
        if self.walk is None:
            with gil:
                start_walking(self, budget)
        note_use(SHARED_TREE)
        self.walking = True
        proven = self.walk.answer(b, aside, incumbent.known, <int64_t>credit, budget)
        self.walking = False
        if not proven:
            self.walk.hand_over(incumbent)
        cdef double work = budget.work - before
        self.walks += 1
        self.proofs += proven
        self.failed = not proven
        self.tree_work += work
        self.recent_work += (work - self.recent_work) / min(self.walks, RECENT_WALKS)
        return proven

    cdef void note_search(self, int64_t work, bint some_are_light) noexcept nogil:
        """A point that the tree gave up on is no fair sample. Its excess is the tree's debt."""
        if some_are_light:
            self.patience = LIGHT_PATIENCE
        if self.failed:
            self.failed = False
            self.tree_work += max(work - published_double(&self.keeper.usual_search), 0.0)
            return
        self.searches += 1
        self.search_work += work
        self.keeper.add_sample(work)

    cdef int salvage(self, Incumbent incumbent) except -1:
        """After a walk was stopped, keep what it had found."""
        if self.walking:
            self.walking = False
            self.walk.hand_over(incumbent)
        return 0


cdef inline double advance(TreeRoute route) noexcept nogil:
    """In searches. Of a pure program's points, only those that have come this far count."""
    cdef double points = route.keeper.survey.count
    cdef double searches = published_count(&route.keeper.samples)
    if route.keeper.forms.program.pure:
        points, searches = route.searches + route.walks, max(searches - PURE_WAIT, 0.0)
    if not route.proofs and not route.keeper.forms.is_small:
        points = min(points, UNPROVEN_POINTS + UNPROVEN_PART * points)
    return min(
        route.patience * min(ADVANCE_SHARE * points, ADVANCE_A_SEARCH * searches),
        route.patience * USUAL_ADVANCE + PATIENT_SHARE * points,
    )


cdef inline double starting_work(TreeRoute route) noexcept nogil:
    """A small program already has the dense forms that a tree needs."""
    if route.keeper.forms.is_small:
        return 0
    return CELL_WORK * route.keeper.forms.program.rows * route.keeper.forms.program.columns


cdef inline bint is_sample_due(TreeRoute route, double search) noexcept nogil:
    cdef double samples = published_count(&route.keeper.samples)
    if samples == 1:
        return route.walks >= SECOND_OPINION
    return CLEAR_LEAD * route.recent_work > search and samples * samples < route.walks


cdef int start_walking(TreeRoute route, Budget budget) except -1:
    cdef TreeKeeper keeper = route.keeper
    cdef SharedTree tree = keeper.tree
    cdef Hints hints = keeper.hints
    if tree is None:
        tree = SharedTree(Box(keeper.forms.with_zeros(), keeper.survey, budget), keeper.allowance)
        hints = Hints(tree.box)
        hints.frame(keeper.survey)
        keeper.tree, keeper.hints = tree, hints
    start = keeper.forms.start if keeper.forms.is_small else keeper.forms.program.slack_tableau()
    route.walk = Walk(tree, hints, start, keeper.forms.basis)
    return 0
