# Which column to branch on: pseudocosts, made reliable by trying the children first.

cdef int TRIAL_PIVOTS = 15
cdef int LOOK_AHEAD = 6  # Trials that do not improve on the best.
cdef double SMALL_SHARE = 1e-4  # Of the usual loss: a smaller one counts as this.
cdef double UP_FIRST = 0.3


@cython.final
cdef class History:
    """What branching on each column has cost. It carries over to restarts and later points."""

    def __init__(self, int columns):
        self.storage = Storage()
        self.losses = <Losses *>self.storage.take(2 * columns, sizeof(Losses))

    cdef void learn(self, int column, int side, double distance, double loss) noexcept nogil:
        cdef Losses *own = &self.losses[2 * column + (side > 0)]
        loss = max(loss, 0.0) / max(distance, 1e-3)
        own.total, own.count = own.total + loss, own.count + 1
        self.overall.total, self.overall.count = self.overall.total + loss, self.overall.count + 1

    cdef double loss_of(self, int column, int side) noexcept nogil:
        cdef Losses *own = &self.losses[2 * column + (side > 0)]
        return own.total / own.count if own.count else usual_loss(self)


cdef inline double usual_loss(History history) noexcept nogil:
    return history.overall.total / history.overall.count if history.overall.total else 1


@cython.final
cdef class Chooser:
    def __init__(self, NodeSolver solver, History history):
        self.storage = Storage()
        self.solver, self.problem, self.history = solver, solver.problem, history
        self.order = <Ranked *>self.storage.take(self.problem.lp.most_columns, sizeof(Ranked))

    cdef bint choose(self, Split *split, Budget budget) except -1 nogil:
        """At an open node. False if a trial has closed one child: `split` is then the other."""
        cdef const double *x = self.problem.lp.state.value
        cdef int count = rank_columns(self)
        cdef int misses = 0
        cdef bint is_saved = False
        cdef double best = -1
        cdef double loss[2]
        cdef double score, value
        cdef int index, column, side
        spend(budget, 3 * self.problem.whole_count + 60 * count)
        for index in range(count):
            column = self.order[index].index
            value = x[column]
            estimate(self, column, loss)
            if misses < LOOK_AHEAD and not is_reliable(self, column):
                if not is_saved:
                    is_saved = self.problem.lp.save(&self.snapshot) == 0
                for side in range(2):
                    loss[side] = try_child(self, column, 2 * side - 1, budget)
                    if loss[side] == INFINITY:
                        split[0] = Split(column, 1 - 2 * side, floor(value), 0)
                        return False
                misses += 1
            elif index and -self.order[index].key <= best and misses >= LOOK_AHEAD:
                break
            score = score_of(self, loss)
            if score > best:
                best, misses = score, 0
                split[0] = Split(
                    column, first_side(self, column, loss), floor(value), value - floor(value)
                )
        return True


cdef inline void estimate(Chooser chooser, int column, double *loss) noexcept nogil:
    cdef double value = chooser.problem.lp.state.value[column]
    cdef double fraction = value - floor(value)
    loss[0] = fraction * chooser.history.loss_of(chooser.problem.origin[column], -1)
    loss[1] = (1 - fraction) * chooser.history.loss_of(chooser.problem.origin[column], 1)


cdef inline double score_of(Chooser chooser, const double *loss) noexcept nogil:
    cdef double least = SMALL_SHARE * usual_loss(chooser.history)
    return max(loss[0], least) * max(loss[1], least)


cdef inline bint is_reliable(Chooser chooser, int column) noexcept nogil:
    cdef const Losses *own = &chooser.history.losses[2 * chooser.problem.origin[column]]
    return min(own[0].count, own[1].count) >= chooser.reliability


cdef inline int first_side(Chooser chooser, int column, const double *loss) noexcept nogil:
    cdef double value = chooser.problem.lp.state.value[column]
    if not chooser.solver.arbiter.has_solution or loss[0] == loss[1]:
        return 1 if value - floor(value) > UP_FIRST else -1
    return 1 if loss[1] < loss[0] else -1


cdef int rank_columns(Chooser chooser) noexcept nogil:
    cdef double loss[2]
    cdef int count = 0
    cdef int index, column
    for index in range(chooser.problem.whole_count):
        column = chooser.problem.wholes[index]
        if is_fractional(chooser.problem.lp.state.value[column]):
            estimate(chooser, column, loss)
            chooser.order[count] = Ranked(-score_of(chooser, loss), column)
            count += 1
    sort_ranked(chooser.order, count)
    return count


cdef double try_child(Chooser chooser, int column, int side, Budget budget) except? -1 nogil:
    """What a few pivots in one child add to the cost; infinity if that child is closed."""
    cdef Py_ssize_t length = chooser.problem.ranges.length
    cdef long long before = budget.work
    cdef double value = chooser.problem.lp.state.value[column]
    cdef double bound = floor(value) + (side > 0)
    cdef double loss = INFINITY
    cdef int status
    if (
        chooser.problem.ranges.tighten(column, side, bound)
        and chooser.problem.propagate(False, budget)
    ):
        chooser.problem.follow_ranges()
        chooser.problem.lp.is_trial = True
        status = chooser.problem.lp.solve(chooser.solver.lp_cutoff(), TRIAL_PIVOTS, budget)
        chooser.problem.lp.is_trial = False
        loss = chooser.problem.lp.objective - chooser.snapshot.objective
        if status != LP_INFEASIBLE and loss < INFINITY:
            chooser.history.learn(
                chooser.problem.origin[column], side, side * (bound - value), loss
            )
        loss = INFINITY if chooser.solver.is_closed_by(status, budget) else min(1e30, loss)
        chooser.problem.lp.restore(&chooser.snapshot)
    chooser.problem.ranges.undo(length)
    chooser.trial_work += budget.work - before
    return loss
