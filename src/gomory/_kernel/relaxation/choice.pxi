# Which column to branch on: pseudocosts, made reliable by trying the children first.

cdef int TRIAL_PIVOTS = 15
cdef int LOOK_AHEAD = 6  # Trials that do not improve on the best.
cdef double SMALL_SHARE = 1e-4  # Of the usual loss: a smaller one counts as this.
cdef double UP_FIRST = 0.3


@cython.final
cdef class Chooser(Owner):
    def __init__(self, NodeSolver solver, Pseudocosts pseudocosts):
        self.solver, self.problem, self.pseudocosts = solver, solver.problem, pseudocosts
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
            if (
                misses < LOOK_AHEAD
                and times_seen(self.pseudocosts, self.problem.origin[column]) < self.reliability
            ):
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
    loss[0] = fraction * loss_of(chooser.pseudocosts, chooser.problem.origin[column], -1)
    loss[1] = (1 - fraction) * loss_of(chooser.pseudocosts, chooser.problem.origin[column], 1)


cdef inline double score_of(Chooser chooser, const double *loss) noexcept nogil:
    cdef double least = SMALL_SHARE * usual_loss(chooser.pseudocosts)
    return max(loss[0], least) * max(loss[1], least)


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
    cdef double distance, loss = INFINITY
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
            distance = max(side * (bound - value), LEAST_DISTANCE)
            note_loss(chooser.pseudocosts, chooser.problem.origin[column], side, loss, distance)
        loss = INFINITY if chooser.solver.is_closed_by(status, budget) else min(1e30, loss)
        chooser.problem.lp.restore(&chooser.snapshot)
    chooser.problem.ranges.undo(length)
    chooser.trial_work += budget.work - before
    return loss
