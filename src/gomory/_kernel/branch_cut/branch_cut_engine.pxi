# Branch and cut as an engine. It gives up on numbers that floats cannot guide it through.

cdef int LONE_POINTS = 2  # Hard ones, before cuts are kept for later points.


@cython.final
cdef class BranchCutEngine(Engine):
    cdef BranchAndCut search  # None until it is wanted.
    cdef int hard_points  # That have needed a root, up to a few.

    name = "branch and cut"

    cdef int reset(self) except -1:
        self.search, self.hard_points, self.suits = None, 0, True
        return 0

    cdef int attempt(self, int64_t work, Budget budget) except -1 nogil:
        if self.search is None:
            with gil:
                self.suits = self.task.forms.in_floats().usable
                if not self.suits:
                    return GAVE_UP
                arbiter = Arbiter(self.task.forms.scaled, self.point, self.incumbent)
                history = History(self.point.program.columns)
                self.search = BranchAndCut(arbiter, history, True, self.mechanisms)
        if not self.search.begin(budget):
            return SETTLED
        if self.hard_points <= LONE_POINTS and self.mechanisms & COMMON_CUTS:
            self.hard_points += 1
            if self.hard_points > LONE_POINTS:
                with gil:
                    self.search.root.common = common_cuts(self, self.task.caches.survey)
        return self.resume(work, budget)

    cdef int resume(self, int64_t work, Budget budget) except -1 nogil:
        cdef int progress = self.search.run(work, budget)
        return SETTLED if progress == FINISHED else UNDECIDED if progress == PAUSED else GAVE_UP


cdef CommonCuts common_cuts(BranchCutEngine engine, Survey survey):
    """Move the limits of the point in hand as far as the surveyed points reach."""
    cdef CommonCuts common = CommonCuts(engine.search.arbiter.base, engine.mechanisms)
    cdef double own
    cdef int row, shift
    for row in range(0 if survey is None else common.base.matrix.rows):
        if survey.varies[row]:
            own = approximate(engine.point.b[row], 1)
            shift = common.base.scaled.shift[common.base.matrix.columns + row]
            common.low[row] -= ldexp(max(own - survey.least[row], 0.0), shift)
            common.high[row] += ldexp(max(survey.most[row] - own, 0.0), shift)
    return common
