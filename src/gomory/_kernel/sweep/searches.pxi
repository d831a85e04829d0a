# One thread's searches, and how they share a point.
#
# A medium program goes to branch and cut, and to the dense search only if that gives up. A small
# one starts with the dense search, which is quicker over few nodes and has the lattices. If that
# drags on, the two take turns with one incumbent. A small program tries the light search before
# either, for as long as that saves work.

cdef int64_t UNLIMITED = <int64_t>1 << 61
cdef int64_t MIXED_HEAD_START = 2_000_000
cdef int64_t PURE_HEAD_START = 150_000_000  # About a tenth of a second.
cdef double MIXED_SHARE = 0.85
cdef double PURE_SHARE = 0.5
cdef double DENSE_ROWS = 0.3  # In a pure program with fuller rows, cuts seldom help.
cdef double FIRST_CREDIT = 100_000  # The light search's work before it has shown anything.
cdef double LIGHT_ADVANCE = 4  # Times the first full search.
cdef double LIGHT_SHARE = 0.1  # Of the others' work, so that it can recover.
cdef double LONGEST_LIGHT = 50  # Full searches' worth.
cdef double MOST_LIGHT_WORK = 5e7  # It does not look at the clock.
cdef double HARD_POINT_WORK = 4e6  # Where points take this long, lattices save more than it does.
cdef double SAMPLE_GAP = 30  # Its wins before the others are first sampled; then ever more.
cdef int GROWTH = 3
cdef int LONE_POINTS = 2  # Hard ones, before cuts are kept for later points.


@cython.final
cdef class Searches:
    def __init__(self, Forms forms, Incumbent incumbent, Survey survey, int mechanisms):
        cdef Program program = forms.program
        self.forms, self.incumbent, self.mechanisms = forms, incumbent, mechanisms
        self.survey, self.light_credit = survey, FIRST_CREDIT
        self.may_be_light = (
            mechanisms & LIGHT_SEARCH
            and (forms.is_small or not mechanisms & ALL_SPARSE)
            and suits_light_search(program)
        )
        self.head_start = PURE_HEAD_START if program.pure else MIXED_HEAD_START
        self.sparse_share = PURE_SHARE if program.pure else MIXED_SHARE
        if (
            program.pure
            and program.start[program.rows] > DENSE_ROWS * program.rows * program.columns
        ):
            self.head_start = UNLIMITED
        if not mechanisms & SPARSE:
            self.head_start = UNLIMITED

    cdef Search dense_search(self):
        if self.dense is None:
            self.dense = Search(self.forms.with_zeros(), self.incumbent, self.mechanisms)
            self.dense.tree.board = self.board
        return self.dense

    cdef void ask_for_help(self, Board board) noexcept:
        """Post shares of hard points there from now on; or with None, withdraw any."""
        self.board = board
        if self.dense is not None:
            self.dense.tree.abandon_round()
            self.dense.tree.board = board

    cdef bint needs_chamber(self, const uint8_t *pinched) noexcept nogil:
        """The light search does not start from one."""
        return self.light_failed or not tries_light(self, pinched)

    cdef int solve(
        self, void *chamber, bint inside, const num *b, const uint8_t *pinched, Budget budget
    ) except -1 nogil:
        """Leave the optimum in the incumbent, or nothing there if b is infeasible.

        The chamber is where a small program's search starts, and b may be `inside` it. With
        NULL it starts from the first tableau.
        """
        cdef int64_t before = budget.work
        cdef double limit = light_limit(self)
        cdef bint is_light = tries_light(self, pinched)
        if is_light:
            if self.light is None:
                with gil:
                    self.light = light_search(self)
            limit = FIRST_CREDIT if self.mechanisms & EAGER else min(limit, MOST_LIGHT_WORK)
            self.light_failed = not self.light.solve(b, <int64_t>limit, budget)
            if not self.light_failed:
                self.light_wins += 1
                self.light_credit += self.usual_work - (budget.work - before)
                return 0
            self.light_credit -= budget.work - before
            before = budget.work
        self.solve_in_full(chamber, inside, b, pinched, budget)
        self.light_credit += LIGHT_SHARE * (budget.work - before)
        if not is_light or not self.samples:
            self.light_credit += LIGHT_ADVANCE * (budget.work - before) * (not self.samples)
            self.samples += 1
            self.usual_work += (budget.work - before - self.usual_work) / min(self.samples, 16.0)
        return 0

    cdef int solve_in_full(
        self, void *chamber, bint inside, const num *b, const uint8_t *pinched, Budget budget
    ) except -1 nogil:
        cdef int64_t work = self.head_start
        cdef int progress
        if not self.forms.is_small:
            if (
                not begin_sparse(self, b, pinched, budget)
                or self.sparse.run(UNLIMITED, budget) == FINISHED
            ):
                return 0
            chamber, work = NULL, UNLIMITED
        if not chamber:
            if self.root is None:
                with gil:
                    self.root = Chamber(self.forms.first_tableau(budget), Allowance(0), 0)
            chamber, inside = <void *>self.root, False
        if self.dense is None:
            with gil:
                self.dense_search()
        if not self.dense.begin(<Chamber>chamber, b, pinched, budget):
            return 0
        if self.dense.run(<Chamber>chamber, inside, work, budget):
            return 0
        with gil:
            progress = PAUSED if self.forms.in_floats().usable else GIVEN_UP
        if progress == PAUSED and not begin_sparse(self, b, pinched, budget):
            return 0
        while progress != GIVEN_UP:
            work = min(GROWTH * work, UNLIMITED // GROWTH)
            progress = self.sparse.run(<int64_t>(self.sparse_share * work), budget)
            if progress == FINISHED:
                return 0
            if self.dense.run(
                <Chamber>chamber, inside, <int64_t>((1 - self.sparse_share) * work), budget
            ):
                return 0
        self.dense.run(<Chamber>chamber, inside, UNLIMITED, budget)
        return 0


cdef inline double light_limit(Searches searches) noexcept nogil:
    return min(searches.light_credit, LONGEST_LIGHT * searches.usual_work + FIRST_CREDIT)


cdef inline bint tries_light(Searches searches, const uint8_t *pinched) noexcept nogil:
    return searches.may_be_light and not pinched and (
        searches.mechanisms & EAGER
        or min(light_limit(searches), HARD_POINT_WORK) >= searches.usual_work
        and searches.samples * searches.samples * SAMPLE_GAP > searches.light_wins - SAMPLE_GAP
    )


cdef LightSearch light_search(Searches searches):
    if searches.forms.program.pure:
        return LightSearch(searches.incumbent, None)
    prover = LeafProver(searches.incumbent)
    return LightSearch(searches.incumbent, prover)


cdef bint begin_sparse(
    Searches searches, const num *b, const uint8_t *pinched, Budget budget
) except -1 nogil:
    if searches.sparse is None:
        with gil:
            arbiter = Arbiter(searches.forms.in_floats(), searches.incumbent)
            history = History(searches.forms.program.columns)
            searches.sparse = BranchAndCut(arbiter, history, True, searches.mechanisms)
    if not searches.sparse.begin(b, pinched, budget):
        return False
    if searches.hard_points <= LONE_POINTS and searches.mechanisms & COMMON_CUTS:
        searches.hard_points += 1
        if searches.hard_points > LONE_POINTS:
            with gil:
                share_cuts(searches, b)
    return True


cdef int share_cuts(Searches searches, const num *b) except -1:
    """Move the limits of the point in hand as far as the surveyed points reach."""
    cdef CommonCuts common = CommonCuts(searches.sparse.arbiter.base, searches.mechanisms)
    cdef Survey survey = searches.survey
    cdef double own
    cdef int row, shift
    for row in range(0 if survey is None else survey.rows):
        if survey.varies[row]:
            own, shift = approximate(b[row], 1), common.base.scaled.shift[
                common.base.matrix.columns + row
            ]
            if own > survey.least[row]:
                common.low[row] -= ldexp(own - survey.least[row], shift)
            if own < survey.most[row]:
                common.high[row] += ldexp(survey.most[row] - own, shift)
    searches.sparse.root.common = common
    return 0
