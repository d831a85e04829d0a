# One thread's share of a job: claim some points, look them up, and route those that are left.

cdef int64_t LARGEST_CLAIM = 1 << 14
cdef int64_t LARGEST_ORDERED_CLAIM = 1 << 16  # More sorted points lie closer together.
cdef int64_t CLAIM_WORK = 300_000_000
cdef double MOST_FORESIGHT = 6  # The first points are a poor sample.


cdef extern from "groups/lookup_simd.h":
    enum:
        BLOCK


@cython.final
cdef class Worker(Owner):
    cdef Margin before
    cdef Router router
    cdef Task task
    cdef tuple names  # Of its engines.
    cdef AnswerWriter writer  # For the job in hand.
    cdef int64_t size  # Of the claim in hand.
    cdef double seen  # The points of all its claims.
    cdef int64_t claim_work  # The budget's work when it was made,
    cdef Statistics *claim_statistics  # and each seat's.
    cdef Pending *pending  # With room for as many again, which sorting needs.
    cdef int capacity
    cdef int count
    cdef int taken
    cdef int64_t current  # The point being searched, or -1.
    cdef Margin after

    def __init__(self, Router router):
        self.router, self.task = router, router.task
        self.names = tuple([engine.name for engine in router.engines])
        self.claim_statistics = <Statistics *>self.storage.take(router.count, sizeof(Statistics))

    cdef tuple run(self, Job job, board, Budget budget):
        """Work until the job is all claimed or the budget runs out. Returns a Tally."""
        cdef Py_ssize_t mark = pool_mark()
        cdef int64_t first_work = budget.work
        cdef int index
        self.size = self.count = self.taken = 0
        self.writer = AnswerWriter(job)
        begin(self, board, job.point_seconds)
        self.task.incumbent.relax(job.cutoff, job.gap, job.offset)
        for index in range(self.router.count):
            self.router.seats[index].statistics = self.claim_statistics[index] = Statistics(0, 0, 0)
        for index in range(job.size if job.count else 0):
            store(&self.task.point.b[index], side_at(&job.sides[index], 0))
        while True:
            self.current = -1
            try:
                with nogil:
                    work(self, job, budget)
                break
            except BaseException as error:
                if self.current >= 0:
                    self.router.hand_over()
                if not isinstance(error, OutOfTime):
                    raise
                if self.current >= 0:
                    write_answer(self, job, self.current, self.task.incumbent.is_settled())
                if budget.cancelled or clock() >= budget.deadline:
                    break
            finally:
                budget.point_deadline = INFINITY
                pool_release(mark)
        self.writer = None
        for index in range(self.router.count):
            self.claim_statistics[index] = self.router.seats[index].statistics
        counts = (<char *>self.claim_statistics)[:self.router.count * sizeof(Statistics)]
        return self.names, counts, budget.work - first_work

    cdef bint assist(self, board, Budget budget) except -1:
        cdef Engine engine
        self.task.board = board
        try:
            return not self.task.point.program.varies & OWN_PROGRAM and any(
                [engine.assist(budget) for engine in self.router.engines]
            )
        except OutOfTime:
            return False

    cdef int answer_alone(self, Budget budget) except -1:
        """Return the Status at the task's point. A solution is left in the incumbent."""
        self.task.incumbent.relax(None, 0, 0)
        self.seen += 1
        self.router.scale = max(1.0, self.task.caches.points / self.seen)
        with nogil:
            self.router.answer(budget)
            self.router.hand_over()
        if not self.task.incumbent.found:
            return INFEASIBLE
        return UNBOUNDED if self.task.is_unbounded else OPTIMAL


cdef int begin(Worker worker, board, double seconds) except -1:
    worker.task.board, worker.task.seconds, worker.task.foresight = board, seconds, 1
    worker.task.point.pinched, worker.task.point.is_crossed = NULL, False
    worker.router.optimum, worker.task.hint, worker.task.in_order = None, NULL, False
    return 0


cdef int work(Worker worker, Job job, Budget budget) except -1 nogil:
    cdef Py_ssize_t mark = pool_mark()
    cdef Pending *point
    while worker.taken < worker.count or claim(worker, job, budget):
        while worker.taken < worker.count:
            point = &worker.pending[worker.taken]
            worker.taken += 1
            if worker.taken < worker.count and point[1].index != point.index + 1:
                fetch_early(job, point[1].index)
            worker.task.hint = point.hint
            answer_point(worker, job, point.index, budget)
            pool_release(mark)
            if worker.taken % 16 == 0 or worker.taken == worker.count:
                fetch_add(&job.done, (worker.taken - 1) % 16 + 1)
    return 0


cdef inline void fetch_early(Job job, int64_t index) noexcept nogil:
    """Points that have been put in order lie scattered in the job's arrays."""
    cdef int line
    cdef Side *side
    for line in range(min(job.width, 8)):
        side = &job.sides[job.varying[line]]
        prefetch(side.values + index * side.stride)
    prefetch(job.objective + index)
    prefetch(job.denominator + index if job.denominator else job.objective)
    for line in range(min(job.columns // 8 + 1, 8) if job.x else 0):
        prefetch(job.x + index * job.columns + 8 * line)


cdef bint claim(Worker worker, Job job, Budget budget) except -1 nogil:
    """Take the next points, and answer those that can be looked up. False if none are left.

    Claims start with one point and grow, but shrink again towards the end of a shared job, so that
    no thread is left with a long tail of work.
    """
    cdef int64_t work = budget.work - worker.claim_work if worker.size else 0
    cdef Seat *sorter = choose_sorter(worker, work)
    cdef int64_t size = min(
        (4 if sorter else 2) * worker.size,
        LARGEST_ORDERED_CLAIM if sorter else LARGEST_CLAIM,
        worker.size * CLAIM_WORK // (work + 1),
    )
    cdef int64_t parts = (2 if sorter else 4) * <int64_t>job.threads
    cdef int64_t first, start
    if job.threads > 1:
        size = min(size, (job.count - published_count(&job.claimed)) // parts)
    size = max(size, 1)
    first = fetch_add(&job.claimed, size)
    worker.size, worker.claim_work = min(size, job.count - first), budget.work
    worker.count = worker.taken = 0
    if worker.size <= 0:
        return False
    worker.router.scale = max(1.0, worker.task.caches.points / (worker.seen + 1))
    worker.seen += worker.size
    worker.task.foresight = max(
        1.0, min((job.count - first) / (worker.seen * job.threads), MOST_FORESIGHT)
    )
    if worker.size > worker.capacity:
        worker.pending = <Pending *>worker.storage.take(4 * worker.size, sizeof(Pending))
        worker.capacity = 2 * worker.size
    start = first
    while start < first + worker.size:
        look_up_block(worker, job, start, min(<int64_t>BLOCK, first + worker.size - start))
        start += BLOCK
    fetch_add(&job.done, worker.size - worker.count)
    spend(budget, 20 * worker.size)
    worker.task.in_order = sorter != NULL and worker.count > 1
    if worker.task.in_order:
        (<Engine>sorter.engine).arrange(
            worker.pending, worker.count, worker.pending + worker.capacity, job, budget
        )
    return True


cdef Seat *choose_sorter(Worker worker, int64_t work) noexcept nogil:
    """Of the engines that met most of the last claim and gain from order, the one that won most."""
    cdef Seat *chosen = NULL
    cdef Seat *seat
    cdef Statistics *before
    cdef int64_t tries, wins, most = -1
    cdef int index
    for index in range(worker.router.count):
        seat, before = &worker.router.seats[index], &worker.claim_statistics[index]
        tries, wins = seat.statistics.tries - before.tries, seat.statistics.wins - before.wins
        if 0 < seat.terms.sorting * worker.count < work and 2 * tries > worker.count:
            if wins > most:
                chosen, most = seat, wins
        before[0] = seat.statistics
    return chosen


cdef void look_up_block(Worker worker, Job job, int64_t first, int count) noexcept nogil:
    cdef int missed[BLOCK]
    cdef int index, misses = -1
    cdef Seat *seat = worker.router.seats
    while (
        misses < 0
        and seat < worker.router.seats + worker.router.searches
        and not worker.task.forms.unbounded
    ):
        misses = (<Engine>seat.engine).look_up(job, first, count, missed)
        if misses >= 0:
            seat.statistics.tries += count - misses
            seat.statistics.wins += count - misses
            seat.statistics.work += 20 * count
            memset(job.status + first, OPTIMAL, count)
        seat += 1
    for index in range(count if misses < 0 else misses):
        worker.pending[worker.count] = Pending(
            0, first + (index if misses < 0 else missed[index]), NULL
        )
        job.status[worker.pending[worker.count].index] = LIMIT
        worker.count += 1


cdef inline int answer_point(Worker worker, Job job, int64_t index, Budget budget) except -1 nogil:
    load_point(job, index, worker.task.point)
    if job.optima is not None:
        with gil:
            worker.router.optimum = job.optima[index]
    worker.current = index
    worker.router.answer(budget)
    worker.current = -1
    if worker.router.optimum is not None and worker.task.incumbent.known is None:
        with gil:
            raise BadStep("scaling to integers lost the known optimum")
    if (
        not worker.task.is_unbounded
        and (<Engine>worker.router.current.engine).write(worker.writer, index)
    ):
        job.status[index] = OPTIMAL
        return 0
    worker.router.hand_over()
    return write_answer(worker, job, index, True)


cdef int write_answer(Worker worker, Job job, int64_t index, bint is_settled) except -1 nogil:
    """The status says what the incumbent proves."""
    cdef int status = worker.task.incumbent.conclude(worker.task.is_exact) if is_settled else LIMIT
    if worker.task.is_unbounded:
        job.status[index] = UNBOUNDED if worker.task.incumbent.found else status
        return 0
    if worker.task.incumbent.found:
        worker.writer.write(index, worker.task.incumbent)
    if status != OPTIMAL and status != INFEASIBLE:
        with gil:
            worker.writer.write_bound(index, worker.task.incumbent)
    job.status[index] = status
    return 0
