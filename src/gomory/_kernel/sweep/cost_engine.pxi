# Points that each have their own costs, so that no chamber, table or bound of one serves another.
#
# The rows are still shared. Where neighbours have the same b, so are solutions and infeasibility.


@cython.final
cdef class CostEngine:
    """Runs one job as an `Engine` does.

    `multiples` maps some columns to (values, factor), as a job has for a row: at each point the
    column's cost is that many times the program's.
    """

    cdef Storage storage
    cdef Program program
    cdef dict multiples
    cdef int width
    cdef int *columns
    cdef Side *sides
    cdef int mechanisms

    def __init__(self, Program program, dict multiples, Py_ssize_t count, int mechanisms):
        cdef int place
        self.storage = Storage()
        self.program, self.multiples, self.mechanisms = program, multiples, mechanisms
        self.width = len(multiples)
        self.columns = take_ints(self.storage, self.width)
        self.sides = <Side *>self.storage.take(self.width, sizeof(Side))
        for place, (column, (values, factor)) in enumerate(multiples.items()):
            self.columns[place] = column
            self.sides[place] = read_side(values, factor, count, self.storage)

    def expect(self, Job job):
        pass

    def assist(self, board, Budget budget):
        return False

    def run(self, Job job, Budget budget, board=None):
        with DefaultFloatMode():
            return self.work(job, budget)

    cdef list work(self, Job job, Budget budget):
        cdef CostWorker worker = CostWorker(self, job)
        cdef Py_ssize_t mark = pool_mark()
        cdef int64_t index = fetch_add(&job.claimed, 1)
        while index < job.count:
            try:
                worker.answer(index, budget)
            except OutOfTime:
                worker.give_up(index)
                if budget.cancelled or clock() >= budget.deadline:
                    break
            finally:
                budget.point_deadline = INFINITY
                pool_release(mark)
            fetch_add(&job.done, 1)
            index = fetch_add(&job.claimed, 1)
        return [worker.routes[route] for route in range(ROUTES)]


@cython.final
cdef class CostWorker:
    cdef Storage storage
    cdef CostEngine engine
    cdef Job job
    cdef AnswerWriter writer
    cdef Searches searches  # For the costs of the last point, or None.
    cdef Incumbent proven  # At the last point, or None if that was not finished.
    cdef num *b
    cdef num *multiples
    cdef int64_t routes[ROUTES]

    def __init__(self, CostEngine engine, Job job):
        self.storage = Storage()
        self.engine, self.job, self.writer = engine, job, AnswerWriter(job)
        self.b = self.storage.numbers(job.rows + engine.width)
        self.multiples = self.b + job.rows

    cdef int answer(self, int64_t index, Budget budget) except -1:
        cdef Job job = self.job
        cdef const uint8_t *pinched = job.pinched + index * job.rows if job.pinched else NULL
        cdef bint same_b = not load(self.b, job.sides, job.rows, index) and not pinched
        cdef Incumbent earlier = self.proven if same_b else None
        cdef int route = BY_REUSE
        self.proven = None
        if load(self.multiples, self.engine.sides, self.engine.width, index):
            self.searches = None
        if self.searches is None:
            self.searches = self.new_searches(budget)
        cdef Searches searches = self.searches
        if searches.incumbent is not earlier:
            searches.incumbent.clear()
        searches.incumbent.known = job.optimum_at(searches.forms.program, index)
        spend(budget, 100 + job.rows + job.columns)
        if earlier is None or (earlier.found and searches.incumbent is not earlier):
            if earlier is not None:
                searches.incumbent.offer(earlier.x, earlier.value.denominator)
            if job.point_seconds < INFINITY:
                budget.point_deadline, budget.next_poll = clock() + job.point_seconds, 0
            route = BY_BRANCHING
            with nogil:
                searches.solve(NULL, False, self.b, pinched, budget)
        check_answer(searches.incumbent, "the search at a point's own costs")
        self.proven = searches.incumbent
        self.routes[route] += 1
        if not self.proven.found:
            job.status[index] = INFEASIBLE
        elif searches.forms.unbounded:
            job.status[index] = UNBOUNDED
        else:
            self.writer.write(index, self.proven)
            job.status[index] = OPTIMAL
        return 0

    cdef Searches new_searches(self, Budget budget):
        cdef Program base = self.engine.program
        cdef Program program = base.without_objective()
        cdef int place, column
        for column in range(base.columns):
            store(&program.objective[column], base.objective[column])
        for place in range(self.engine.width):
            column = self.engine.columns[place]
            store(&program.objective[column], mul(base.objective[column], self.multiples[place]))
        program.whole_objective = base.whole_objective
        cdef Forms forms = Forms(program, self.engine.mechanisms, budget)
        return Searches(forms, Incumbent(forms.program), None, self.engine.mechanisms)

    cdef int give_up(self, int64_t index) except -1:
        if self.searches is not None and not self.searches.forms.unbounded:
            self.writer.write_limit(index, self.searches.incumbent)
        return 0


cdef bint load(num *slots, const Side *sides, int count, int64_t index) except -1:
    """Store a point's values. True if any has changed."""
    cdef bint changed = False
    cdef num value
    cdef int place
    for place in range(count):
        value = side_at(&sides[place], index)
        if compare(value, slots[place]):
            changed = True
            store(&slots[place], value)
    return changed
