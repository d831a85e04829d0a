# The study's measurements of criteria on one program.

cdef int64_t LARGEST_TABLE = 100_000  # The exact phi is found for a D up to this.


def limit_next(Budget budget, seconds):
    """Give the next piece of work its own time limit, or None. A cancelled budget stops here."""
    budget.point_deadline = INFINITY
    budget.poll()
    if seconds is not None:
        budget.point_deadline, budget.next_poll = clock() + seconds, 0


@cython.final
cdef class Bench(Owner):
    """An LP optimum, at most `residues` of its residues, and the exact phi at them."""

    cdef CutSystem start
    cdef Group group
    cdef ResidueSample sample
    cdef num *exact  # Its sum over the sample, times D; NO_BOUND if D is too large.
    cdef num *cost  # The same for the latest recursion's phi.
    cdef int64_t tested, negative
    cdef Chain chain
    cdef CuttingPlanes planes
    cdef CutPoint point
    cdef readonly int64_t bits  # The longest number's, in the latest recursion and the solve after.

    def __init__(
        self, CutSystem start, Batch batch, int64_t residues, uint64_t seed, Budget budget
    ):
        cdef Py_ssize_t mark = pool_mark()
        cdef int columns = start.program.columns
        cdef Storage scratch = Storage()
        self.start = start
        self.group, self.sample = Group(columns), ResidueSample(columns)
        self.exact = self.storage.numbers(2)
        self.exact[0], self.cost = NO_BOUND, self.exact + 1
        self.chain, self.point = Chain(start.program), CutPoint(start.program)
        self.planes = CuttingPlanes(start.program, budget)
        self.planes.watch = True
        try:
            with nogil:
                batch.load(0, self.point)
                self.group.build(start, False, budget)
                self.sample.take(self.group, residues, seed, budget)
                if machine_value(self.group.modulus[0]) <= LARGEST_TABLE:
                    self.add_exact(scratch, budget)
        finally:
            pool_release(mark)

    @property
    def determinant(self):
        return to_python(self.group.modulus[0])

    @property
    def sampled(self):
        return not self.sample.complete

    def recursion(self, Rule rule, int64_t limit, Budget budget):
        """Record a chain and judge it; None if it needs more than `limit` cuts.

        Returns its cuts, its pivots on cuts' slacks, the residues that may be feasible, those of
        them that go negative, and D times their total gap to the exact phi, or None.
        """
        cdef bint complete
        self.bits = 0
        with WideResults():
            with nogil:
                self.chain.begin(self.start, budget)
                complete = rule.extend(self.chain, limit, &self.bits, budget)
                if complete:
                    self.judge(budget)
        if not complete:
            return None
        cdef int64_t cuts = length(self.chain)
        gap = None
        if is_finite(self.exact[0]):
            gap = to_python(self.exact[0]) - to_python(self.cost[0])
        return cuts, self.chain.log.slack_pivots(cuts), self.tested, self.negative, gap

    def solve(self, Rule rule, int64_t limit, Budget budget):
        """The cuts with which the rule solves the program; None if that is more than `limit`."""
        cdef Py_ssize_t mark = pool_mark()
        cdef int outcome
        try:
            with nogil:
                self.planes.reset(limit)
                outcome = self.planes.solve(self.point, rule, budget)
        finally:
            self.bits = max(self.bits, self.planes.bits)
            pool_release(mark)
        return None if outcome == LIMIT else self.planes.cuts

    cdef int add_exact(self, Storage scratch, Budget budget) except -1 nogil:
        cdef Py_ssize_t mark = pool_mark()
        cdef num *costs = least_costs(self.start, self.group, scratch, budget)
        cdef num *parts = scratch.numbers(self.group.rank)
        cdef int64_t index
        cdef num least
        store(self.exact, 0)
        for index in range(self.sample.count):
            self.sample.select(index)
            least = costs[machine_value(self.group.residue(self.sample.work.bounds, parts))]
            if is_finite(least):
                store(self.exact, add(self.exact[0], least))
            pool_release(mark)
            spend(budget, 50 + 5 * self.group.columns)
        return 0

    cdef int judge(self, Budget budget) except -1 nogil:
        cdef Py_ssize_t mark = pool_mark()
        cdef num *costs = self.start.tableau.entries + 1
        cdef num *t = self.sample.work.t
        cdef int n = self.group.columns
        cdef num remainder = 0
        cdef int64_t index
        cdef int verdict
        self.tested = self.negative = 0
        store(self.cost, 0)
        for index in range(self.sample.count):
            verdict = self.sample.judge(index, self.chain.log, length(self.chain), budget)
            if verdict != IMPOSSIBLE:
                self.tested += 1
                self.negative += verdict == NEGATIVE
                store(self.cost, divide_sum(self.cost[0], costs, t, n, 1, &remainder))
            pool_release(mark)
        return 0


cdef num *least_costs(
    CutSystem start, Group group, Storage storage, Budget budget
) except NULL nogil:
    """For each residue, the least cost of non-basic values t >= 0 that have it: the exact phi.

    Columns are allowed one at a time. A column's steps split the residues into cycles, and two
    turns round a cycle carry its least cost to all of it.
    """
    cdef Py_ssize_t mark = pool_mark()
    cdef int64_t size = machine_value(group.modulus[0])
    cdef int rank = group.rank
    cdef num *costs = storage.numbers(size + (size + 2) * rank + group.columns)
    cdef num *parts = costs + size  # Of each residue that has been reached.
    cdef num *step = parts + size * rank
    cdef num *here = step + rank
    cdef num *unit = here + rank
    cdef int *visited = take_ints(storage, size)  # The last column whose cycle came by.
    cdef int64_t first, index, following
    cdef int column, place, turns
    cdef num cost
    for index in range(1, size):
        costs[index] = NO_BOUND
    for column in range(1, group.columns + 1):
        if is_fixed(start.tableau, start.tableau.nonbasic[column]):
            continue
        unit[column - 1] = 1
        group.residue(unit, step)
        unit[column - 1] = 0
        for first in range(size):
            if visited[first] == column or not is_finite(costs[first]):
                continue
            copy_numbers(here, parts + first * rank, rank)
            index, turns = first, 0
            while turns < 2:
                for place in range(rank):
                    store(&here[place], mod(add(here[place], step[place]), group.modulus[0]))
                following = machine_value(group.index_of(here))
                cost = add(costs[index], start.tableau.entries[column])
                if compare(cost, costs[following]) < 0:
                    store(&costs[following], cost)
                    copy_numbers(parts + following * rank, here, rank)
                index, visited[following] = following, column
                turns += index == first
                pool_release(mark)
                spend(budget, 20 + 30 * rank)
    pool_release(mark)
    return costs
