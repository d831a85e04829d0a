# Cuts that hold at every point of a sweep, so that each is derived only once.
#
# They come from the program with each row's limits widened to cover all the points, which makes a
# right-hand side one more bounded variable. That is presolved too, by the rules that remove no
# solution. A point outside those limits widens them, and the cuts are thrown away.

cdef double DEPTH = 1e-3
cdef int MOST_ENTRIES = 4  # Times the program's.
cdef int NEVER = 1 << 30


@cython.final
cdef class CommonCuts:
    """`base` is the whole program, with the limits of the point in hand.

    The owner may widen `low` and `high` beforehand to what it knows of the points.
    """

    def __init__(self, Subproblem base, int mechanisms):
        cdef int rows = base.matrix.rows
        self.storage = Storage()
        self.base, self.common = base, Subproblem(base.scaled)
        self.mechanisms = mechanisms & (BIG_M | PROPAGATION | REDUNDANT_ROWS)
        self.separator = Separator(self.common, mechanisms & ~CUTS)
        self.low = take_doubles(self.storage, 2 * rows)
        self.high, self.places = self.low + rows, take_ints(self.storage, base.matrix.columns)
        memcpy(self.low, base.matrix.low, rows * sizeof(double))
        memcpy(self.high, base.matrix.high, rows * sizeof(double))

    cdef int offer_to(self, CandidatePool pool, Budget budget) except -1 nogil:
        """Those that the solution of the pool's problem violates."""
        cdef int row
        cover_the_point(self)
        if not self.is_framed or self.common.matrix.rows == self.common.ranges.rows:
            return 0
        if self.common.lp.count != self.common.lp.columns + self.common.matrix.rows:
            with gil:
                raise AssertionError("a stop left the common cuts with rows that their LP lacks")
        take_solution(self, pool.problem)
        for row in range(self.common.ranges.rows, self.common.matrix.rows):
            if overflow(self.common.matrix, row, self.common.lp.state.value) > DEPTH:
                translate(self, row, pool)
        return spend(budget, 3 * entry_count(self.common.matrix))

    cdef int harvest(self, Subproblem problem, Budget budget) except -1 nogil:
        """Look for new ones at a problem's solution. That is done less and less often."""
        cdef int row
        self.visits += 1
        if self.visits < self.next_harvest:
            return 0
        self.next_harvest = self.visits + self.visits // 3
        cover_the_point(self)
        share_optimum(self.common, problem)
        if not self.is_framed:
            frame(self, budget)
        if (
            not self.is_framed
            or entry_count(self.common.matrix) > MOST_ENTRIES * entry_count(self.base.matrix)
        ):
            return 0
        take_solution(self, problem)
        for row in range(self.common.matrix.rows):
            self.common.lp.state.value[self.common.lp.columns + row] = -dot(
                row_at(self.common.matrix, row), self.common.lp.state.value
            )
        self.separator.start()
        self.separator.add_cuts(NEVER, budget)
        return 0


cdef void cover_the_point(CommonCuts cuts) noexcept nogil:
    cdef int row
    for row in range(cuts.base.matrix.rows):
        if cuts.base.matrix.low[row] < cuts.low[row]:
            cuts.low[row], cuts.is_framed = -INFINITY, False
        if cuts.base.matrix.high[row] > cuts.high[row]:
            cuts.high[row], cuts.is_framed = INFINITY, False


cdef int frame(CommonCuts cuts, Budget budget) except -1 nogil:
    cdef int rows = cuts.base.matrix.rows
    cdef int index, column
    cuts.common.load(cuts.base)
    memcpy(cuts.common.matrix.low, cuts.low, rows * sizeof(double))
    memcpy(cuts.common.matrix.high, cuts.high, rows * sizeof(double))
    for index in range(cuts.base.scaled.program.bound_count):
        widen_column(cuts.common, cuts.base.scaled.program.places[index] // 2)
    for column in range(cuts.common.matrix.columns):
        if cuts.common.ranges.kind[column] == FOLLOWER:  # That depends on the point.
            cuts.common.ranges.kind[column] = CONTINUOUS
    cuts.is_framed = presolve(cuts.common, INFINITY, cuts.mechanisms, budget)
    return 0


cdef int widen_column(Subproblem problem, int column) except -1 nogil:
    """Give it the program's bounds, which cover those of every point."""
    cdef int shift = problem.scaled.shift[column]
    problem.ranges.lower[column] = outward(problem.scaled.program.lower[column], shift, 1)
    problem.ranges.upper[column] = outward(problem.scaled.program.upper[column], shift, -1)
    problem.lp.lower[column] = problem.ranges.lower[column]
    problem.lp.upper[column] = problem.ranges.upper[column]
    return 0


cdef void take_solution(CommonCuts cuts, Subproblem problem) noexcept nogil:
    cdef int column
    for column in range(cuts.common.matrix.columns):
        cuts.places[column], cuts.common.lp.state.value[column] = -1, problem.held[column]
    for column in range(problem.matrix.columns):
        cuts.places[problem.origin[column]] = column
        cuts.common.lp.state.value[problem.origin[column]] = problem.lp.state.value[column]


cdef int translate(CommonCuts cuts, int row, CandidatePool pool) except -1 nogil:
    """Offer one cut in the columns that the pool's problem still has."""
    cdef Span whole = row_at(cuts.common.matrix, row)
    cdef Span cut = Span(0, pool.problem.spare_index, pool.problem.spare_value)
    cdef double limit = cuts.common.matrix.high[row]
    cdef double size = fabs(limit)
    cdef double term
    cdef int entry
    for entry in range(whole.length):
        if cuts.places[whole.index[entry]] >= 0:
            cut.index[cut.length] = cuts.places[whole.index[entry]]
            cut.value[cut.length] = whole.value[entry]
            cut.length += 1
        else:
            term = whole.value[entry] * pool.problem.held[whole.index[entry]]
            limit, size = limit - term, size + fabs(term)
    return pool.offer(cut, limit + rounding_error(size, whole.length + 4), -1, COMMON_CUTS)
