# When the tree makes way for looking for solutions, and which neighbourhoods are searched.

cdef double WASTED_SHARE = 0.15  # Of all the work,
cdef double UNSOLVED_SHARE = 0.5  # or this until there is a solution.
cdef double LEAST_HELD = 0.5  # Of the integer columns, for a neighbourhood.
cdef double FIRST_EXCHANGE_SHARE = 0.1  # For each unit of other work.
cdef double LEAST_EXCHANGE_SHARE = 0.02
cdef double MOST_EXCHANGE_SHARE = 2
cdef double EXCHANGE_DECAY = 0.9  # After a failure. A success doubles the share.
cdef int64_t EXCHANGE_WORK = 300  # For each entry.


@cython.final
cdef class Heuristics:
    cdef Arbiter arbiter
    cdef Subproblem problem
    cdef Exchanger exchanger
    cdef Mechanisms mechanisms
    cdef double exchange_share  # It follows their success, from point to point.
    # At one point.
    cdef int64_t first_work
    cdef int64_t exchange_credit
    cdef int64_t credited_at  # The work when that was last brought up to date.
    cdef int64_t wasted  # On dives and neighbourhoods that found nothing.
    cdef int turn

    def __init__(self, Arbiter arbiter, Subproblem problem, Mechanisms mechanisms):
        self.arbiter, self.problem, self.mechanisms = arbiter, problem, mechanisms
        self.exchanger, self.exchange_share = Exchanger(arbiter, problem), FIRST_EXCHANGE_SHARE

    cdef void begin(self, int64_t work) noexcept nogil:
        self.first_work = self.credited_at = work
        self.exchange_credit = self.wasted = self.turn = 0

    cdef int exchange(self, Budget budget) except -1 nogil:
        """Local search at the present ranges, if it is its turn."""
        cdef int64_t work = EXCHANGE_WORK * (entry_count(self.problem.matrix) + 100)
        cdef int64_t before = budget.work
        self.exchange_credit += <int64_t>(self.exchange_share * (before - self.credited_at))
        if self.arbiter.all_whole and (self.exchange_credit >= 0 or self.mechanisms & EAGER):
            if self.exchanger.search(max(work, self.exchange_credit), budget):
                self.exchange_share = min(2 * self.exchange_share, MOST_EXCHANGE_SHARE)
            else:
                self.exchange_share = max(
                    EXCHANGE_DECAY * self.exchange_share, LEAST_EXCHANGE_SHARE
                )
                self.exchange_credit -= budget.work - before
        self.credited_at = budget.work
        return 0

    cdef bint takes_turn(self, Budget budget) noexcept nogil:
        """Whether a dive or a neighbourhood is due."""
        cdef double share = WASTED_SHARE if self.arbiter.has_solution else UNSOLVED_SHARE
        if self.wasted > share * (budget.work - self.first_work) and not self.mechanisms & EAGER:
            return False
        self.turn += 1
        return True

    cdef bint frame_neighbourhood(self, Subproblem target, Py_ssize_t root_length) except -1 nogil:
        """In a copy of an open node, put back the root's ranges, and hold some columns.

        At first those are the whole ones (RENS), and later those that agree with the best solution
        (RINS). False if there are too few.
        """
        cdef const double *x = self.problem.lp.state.value
        cdef bint by_best = self.arbiter.has_solution and self.turn > 1
        cdef int held = 0
        cdef Py_ssize_t index
        cdef int column
        cdef const Tightening *change
        for index in range(self.problem.ranges.length - 1, root_length - 1, -1):
            change = &self.problem.ranges.trail[index]
            (target.ranges.lower if change.side > 0 else target.ranges.upper)[change.column] = (
                change.before
            )
        for index in range(self.problem.whole_count):
            column = self.problem.wholes[index]
            if (
                not by_best
                or fabs(x[column] - self.arbiter.best[self.problem.origin[column]]) < 1e-6
            ):
                target.ranges.tighten(column, 1, floor(x[column] + 1e-6))
                target.ranges.tighten(column, -1, ceil(x[column] - 1e-6))
                held += not is_fractional(x[column])
        return held >= LEAST_HELD * self.problem.whole_count
