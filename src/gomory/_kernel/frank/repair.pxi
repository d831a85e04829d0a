# Frank's method at any right-hand side: the recursion, and section II where that is not valid.

cdef int64_t LONGEST_CHAIN = 1000  # A basis whose chain is longer is left to Gomory's algorithm.
cdef int64_t REPAIR_CUTS = 32  # So is a point that takes more cuts than this to repair.


cdef enum:
    BUCKETS = 4096


cdef enum Route:
    BY_LP
    BY_RECURSION
    BY_REPAIR
    BY_CUTS


ROUTES = ("lp", "recursion", "repair", "cuts")


@cython.final
cdef class Basis(Owner):
    """An LP basis, its chain and its phi values."""

    cdef Chain chain
    cdef PhiCache cache  # None if the chain was too long.
    cdef uint64_t code
    cdef void *next  # The next Basis in its bucket.


@cython.final
cdef class FrankSolver(Owner):
    """For one thread. Its chains and phi values stay within about `memory` bytes."""

    cdef Program program
    cdef CuttingPlanes planes
    cdef CutSystem relaxed  # At the latest LP optimum.
    cdef bint interrupted  # A limit may have left `relaxed` half changed.
    cdef Rule rule
    cdef CutPoint point
    # The same without pinched rows, which a chain must not take for fixed.
    cdef CutPoint whole_point
    cdef Pass work
    cdef list bases  # Owns what the buckets point to.
    cdef void **buckets
    cdef int64_t memory, used
    cdef bint pricing
    cdef int route

    def __init__(self, Program program, int64_t memory, Budget budget):
        self.program, self.memory = program, memory
        self.planes = CuttingPlanes(program, budget)
        self.relaxed, self.rule = CutSystem(program), Rule(program)
        self.interrupted = True
        self.point, self.whole_point = CutPoint(program), CutPoint(program)
        self.work = Pass(program.columns)
        self.forget()

    cdef forget(self):
        self.buckets = <void **>self.storage.take(BUCKETS, sizeof(void *))
        self.bases, self.used = [], 0

    def sweep(self, Batch batch, bint solutions, Budget budget, point_seconds):
        """Answer a batch, giving each point at most `point_seconds` if that is not None.

        Returns the statuses, objectives, x or None, counts by route, and the proven bounds of
        stopped points. Points that the budget did not reach have the status LIMIT.
        """
        cdef Py_ssize_t mark = pool_mark()
        cdef Py_ssize_t index = 0
        cdef double seconds = INFINITY if point_seconds is None else point_seconds
        cdef int n = self.program.columns if solutions else 0
        cdef Output objective = Output(batch.count)
        cdef Output x = Output(batch.count, n)
        statuses = np.full(batch.count, LIMIT, np.uint8)
        cdef uint8_t *status = <uint8_t *>address(statuses, 1, batch.count)
        cdef int64_t[4] routes = [0, 0, 0, 0]
        cdef int column
        bounds = {}
        while index < batch.count:
            try:
                with nogil:
                    while index < batch.count:
                        if seconds < INFINITY:
                            budget.point_deadline = clock() + seconds
                        batch.load(index, self.point)
                        status[index] = self.solve(INT64_MAX, budget)
                        routes[self.route] += 1
                        if status[index] == OPTIMAL:
                            put(objective, index, self.point.objective[0])
                            for column in range(n):
                                put(x, index * n + column, self.point.values[column])
                        pool_release(mark)
                        index += 1
            except OutOfTime:
                if (bound := self.planes.proven_bound) is not None:
                    bounds[index] = bound
                index += 1
                if clock() >= budget.deadline or budget.cancelled:
                    break
            finally:
                budget.point_deadline = INFINITY
                pool_release(mark)
        counts = {name: routes[route] for route, name in enumerate(ROUTES) if routes[route]}
        return statuses, objective.finish(), x.finish() if solutions else None, counts, bounds

    def price(self, Batch batch, int64_t limit, Budget budget):
        """Solve a batch's first point with at most `limit` cuts, on a new solver.

        Returns a `Status` code and, at an optimum, the number of cuts and `CutLog.impute`.
        """
        cdef int outcome
        self.pricing = True
        with WideResults():
            with nogil:
                batch.load(0, self.point)
                outcome = self.solve(limit, budget)
            if outcome != OPTIMAL:
                return outcome, 0, [], 1
            return outcome, self.planes.work.made, *self.planes.log.impute(self.planes.work, budget)

    cdef int solve(self, int64_t limit, Budget budget) except -1 nogil:
        """Answer `point`, and say by which `route`."""
        self.planes.reset(limit)
        spend(budget, 100 + 20 * self.program.rows)
        self.route = BY_LP
        if self.point.is_crossed or not self.relax(budget):
            return INFEASIBLE
        if not self.planes.unbounded:
            store(
                self.planes.bound,
                floor_div(self.relaxed.tableau.entries[0], self.relaxed.tableau.denominator[0]),
            )
        if self.used > self.memory:
            with gil:
                self.forget()
        cdef void *basis = self.find_basis(min(limit, LONGEST_CHAIN), budget)
        cdef int outcome = LIMIT
        if (<Basis>basis).cache is not None:
            outcome = self.recur((<Basis>basis).cache, budget)
        if outcome == LIMIT:
            self.route = BY_CUTS
            self.planes.cuts = 0
            return self.planes.solve(self.point, None, budget)
        return UNBOUNDED if outcome == OPTIMAL and self.planes.unbounded else outcome

    cdef bint relax(self, Budget budget) except -1 nogil:
        """Take `relaxed` to the point's LP optimum; False if there is none."""
        cdef int row
        if self.interrupted:
            self.relaxed.load(self.planes.root)
        self.interrupted = True
        if self.point.pinched:
            copy_numbers(self.whole_point.b, self.point.b, self.program.rows)
            self.whole_point.shift(NULL)
            self.relaxed.place(self.whole_point, NULL)
        else:
            self.relaxed.place(self.point, NULL)
        cdef bint feasible = dual_simplex(self.relaxed.tableau, budget)
        self.interrupted = False
        return feasible

    cdef void *find_basis(self, int64_t longest, Budget budget) except NULL nogil:
        """The Basis of `relaxed`, which is recorded the first time."""
        cdef uint64_t code = basis_code(self.relaxed.tableau)
        cdef void *basis = self.buckets[code % BUCKETS]
        while basis:
            if (<Basis>basis).code == code:
                if same_basis((<Basis>basis).chain.root.tableau, self.relaxed.tableau):
                    return basis
            basis = (<Basis>basis).next
        with gil:
            return self.record(code, longest, budget)

    cdef void *record(self, uint64_t code, int64_t longest, Budget budget) except NULL:
        cdef Basis basis = Basis()
        cdef Chain chain = Chain(self.program)
        cdef bint complete
        with nogil:
            chain.begin(self.relaxed, budget)
            complete = self.rule.extend(chain, longest, NULL, budget)
        if complete:
            basis.cache = PhiCache(chain, self.memory // 4)
        if self.pricing:
            self.planes.log = chain.log
        basis.chain, basis.code, basis.next = chain, code, self.buckets[code % BUCKETS]
        self.bases.append(basis)
        self.buckets[code % BUCKETS] = <void *>basis
        self.used += chain.size()
        return <void *>basis

    cdef int recur(self, PhiCache cache, Budget budget) except -1 nogil:
        """Try the recursion, and then steps (a) to (c) for a while."""
        self.route = BY_RECURSION
        self.work.read_bounds(cache.chain, self.point)
        cdef int64_t before = cache.size()
        cdef bint possible = cache.look_up(self.work, budget)
        self.used += cache.size() - before
        if not possible:
            return INFEASIBLE
        self.work.write_values(cache.chain, self.point)
        if self.point.is_feasible() and not self.pricing:
            return OPTIMAL
        self.route = BY_REPAIR
        if not self.planes.unbounded:
            store(self.planes.bound, self.point.objective[0])
        self.planes.cuts = length(cache.chain)
        resume(self.planes.work, cache.chain, self.point)
        cdef int outcome = self.planes.run(self.planes.work, None, REPAIR_CUTS, budget)
        if outcome == OPTIMAL:
            self.planes.read_answer(self.point)
        return outcome


cdef int resume(CutSystem system, Chain chain, CutPoint point) except -1 nogil:
    """Make the chain's last tableau, where D is 1, as it would be at a point with its answer."""
    cdef int variable, place
    system.load(chain.last)
    system.drop_basic_cuts()
    store(&system.tableau.entries[0], point.objective[0])
    for variable in range(system.originals):
        place = system.tableau.place[variable]
        if place > 0:
            store(&row_of(system.tableau, place)[0], point.values[variable])
        else:
            store(&system.tableau.resting[-place], point.values[variable])
        if variable >= system.program.columns:
            store(&system.tableau.lower[variable], point.lower[variable])
            store(&system.tableau.upper[variable], point.upper[variable])
    anchor_priority(system.tableau)
    return 0


cdef int side_of(ExactTableau tableau, int column) except -2 nogil:
    return 0 if is_fixed(tableau, tableau.nonbasic[column]) else tableau.side[column]


cdef uint64_t basis_code(ExactTableau tableau) except? 0 nogil:
    """A hash of the non-basic variables and their sides, in any order."""
    cdef uint64_t code = 0
    cdef uint64_t term
    cdef int column
    for column in range(1, tableau.columns + 1):
        term = (3 * <uint64_t>tableau.nonbasic[column] + side_of(tableau, column) + 2)
        term *= 0x9E3779B97F4A7C15ULL
        code += (term ^ (term >> 29)) * 0xBF58476D1CE4E5B9ULL >> 20
    return code


cdef bint same_basis(ExactTableau first, ExactTableau second) except -1 nogil:
    cdef int column, place
    for column in range(1, first.columns + 1):
        place = second.place[first.nonbasic[column]]
        if place > 0 or side_of(first, column) != side_of(second, -place):
            return False
    return True
