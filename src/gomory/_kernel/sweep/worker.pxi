# One thread's share of a job: claim some points, look them up, and route those that are left.

cdef int64_t LARGEST_CLAIM = 1 << 14
cdef int64_t LARGEST_ORDERED_CLAIM = 1 << 16  # More sorted points lie closer together.
cdef int64_t CLAIM_WORK = 300_000_000
cdef double MOST_FORESIGHT = 6  # The first points are a poor sample.
cdef int64_t GROUPING_WORK = 2000  # Points this hard are taken chamber by chamber.
cdef int64_t ORDERING_WORK = 800  # Walks this long gain more from order than sorting costs.


@cython.final
cdef class Worker:
    def __init__(self, Router router):
        self.storage = Storage()
        self.router = router

    cdef int run(self, Job job, Board board, Budget budget) except -1:
        """Work until the job is all claimed or the budget runs out. `routes` counts the answers.

        `board` is where to ask for help with a hard point, or None.
        """
        cdef Py_ssize_t mark = pool_mark()
        cdef int row
        memset(self.routes, 0, sizeof(self.routes))
        self.size = self.count = self.taken = self.claim_walks = 0
        self.writer = AnswerWriter(job)
        prepare(self.router)
        for row in range(job.rows if job.count else 0):
            store(&self.router.b[row], side_at(&job.sides[row], 0))
        while True:
            self.current = -1
            self.router.searches.ask_for_help(board)
            try:
                with nogil:
                    work(self, job, budget)
                return 0
            except OutOfTime:
                if self.current >= 0:
                    if self.router.tree_route is not None:
                        self.router.tree_route.salvage(self.router.incumbent)
                    self.writer.write_limit(self.current, self.router.incumbent)
                if budget.cancelled or clock() >= budget.deadline:
                    return 0
                budget.point_deadline = INFINITY
            finally:
                self.router.searches.ask_for_help(None)
                pool_release(mark)

    cdef bint assist(self, Board board, Budget budget) except -1:
        """Wait for a share of a hard point and search it. False once no more can come."""
        cdef Share share = None
        try:
            while share is None and board.busy:
                budget.poll()
                share = board.take(None)
            if share is not None:
                self.router.searches.dense_search().share_search.do_share(
                    board, share, WIDE // 2, budget
                )
        except OutOfTime:
            return False
        return share is not None

    cdef object answer_plain(self, object b, Budget budget):
        """For a sequence of ints: (objective, denominator, x), or None if it is infeasible."""
        cdef Router router = self.router
        cdef Py_ssize_t mark = pool_mark()
        cdef int index, route
        try:
            for index in range(router.program.rows):
                store(&router.b[index], from_python(b[index]))
            prepare(router)
            with nogil:
                route = router.answer(NULL, INFINITY, budget)
            if route == BY_TABLE:
                x = [router.table_x[index] for index in range(router.program.columns)]
                return router.table_objective, 1, x
            if route == BY_TREE:
                router.tree_route.walk.hand_over(router.incumbent)
            return solution_of(router.incumbent) if router.incumbent.found else None
        finally:
            pool_release(mark)


cdef int prepare(Router router) except -1:
    router.walker.building_work = router.walker.expected_work = router.has_aside = 0
    router.foresight, router.incumbent.known = 1, None
    return 0 if router.tree_route is None else router.tree_route.prepare()


cdef tuple solution_of(Incumbent incumbent):
    return (
        to_python(incumbent.value.numerator),
        to_python(incumbent.value.denominator),
        [to_python(incumbent.x[column]) for column in range(incumbent.program.columns)],
    )


cdef int work(Worker worker, Job job, Budget budget) except -1 nogil:
    cdef Py_ssize_t mark = pool_mark()
    cdef Pending *point
    while worker.taken < worker.count or claim(worker, job, budget):
        while worker.taken < worker.count:
            point = &worker.pending[worker.taken]
            worker.taken += 1
            if worker.taken < worker.count and point[1].index != point.index + 1:
                fetch_early(job, point[1].index)
            if point.chamber:
                worker.router.walker.chamber = point.chamber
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
    """Take the next points, and answer those that the tables can. False if none are left.

    Claims start with one point and grow, but shrink again towards the end of a shared job, so that
    no thread is left with a long tail of work.
    """
    cdef int64_t work = budget.work - worker.claim_work if worker.size else 0
    cdef bint hard = work > GROUPING_WORK * <int64_t>worker.count > 0
    cdef bint walked = (
        2 * (worker.routes[BY_TREE] - worker.claim_walks) > worker.size
        and worker.router.tree_route.walk is not None
    )
    cdef bint ordered = walked and work > ORDERING_WORK * worker.size
    cdef int64_t size = min(
        (4 if ordered else 2) * worker.size,
        LARGEST_ORDERED_CLAIM if ordered else LARGEST_CLAIM,
        worker.size * CLAIM_WORK // (work + 1),
    )
    cdef int64_t first, start
    worker.claim_walks = worker.routes[BY_TREE]
    cdef int64_t parts = (2 if ordered else 4) * <int64_t>job.threads
    if job.threads > 1:
        size = min(size, (job.count - published_count(&job.claimed)) // parts)
    size = max(size, 1)
    first = fetch_add(&job.claimed, size)
    worker.size, worker.claim_work = min(size, job.count - first), budget.work
    worker.count = worker.taken = 0
    if worker.size <= 0:
        return False
    worker.seen += worker.size
    worker.router.foresight = max(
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
    if walked:
        worker.router.tree_route.walk.in_order = ordered
    if ordered:
        order_by_cell(
            worker.pending,
            worker.count,
            job,
            worker.router.tree_route.walk.hints,
            worker.pending + worker.capacity,
            budget,
        )
    elif hard and not walked and worker.count > 1 and worker.router.atlas is not None:
        worker.router.walker.expected_work = work
        order_by_chamber(worker.pending, worker.count, job, worker.router, budget)
    return True


cdef void look_up_block(Worker worker, Job job, int64_t first, int count) noexcept nogil:
    cdef int64_t index
    cdef int miss
    cdef int misses = worker.router.lookup.answer_block(
        job.matrix + first * job.rows if job.matrix and not job.pinched else NULL,
        count,
        job.objective + first,
        job.x + first * job.columns if job.x else NULL,
    )
    worker.routes[BY_TABLE] += count - misses
    memset(job.status + first, OPTIMAL, count)
    for miss in range(misses):
        index = first + worker.router.lookup.missed[miss]
        job.status[index] = LIMIT
        worker.pending[worker.count] = Pending(0, index, NULL)
        worker.count += 1


cdef inline int write_best_piece(Worker worker, int64_t index) except -1 nogil:
    cdef const Point *point = &worker.router.tree_route.walk.best.point
    if point.short:
        return worker.writer.write_piece(index, worker.router.tree_route.walk.best.piece, point)
    worker.router.tree_route.walk.hand_over(worker.router.incumbent)
    return worker.writer.write(index, worker.router.incumbent)


cdef int take_known_optimum(Worker worker, Job job, int64_t index) except -1 with gil:
    worker.router.incumbent.known = job.optimum_at(worker.router.program, index)
    return 0


cdef int answer_point(Worker worker, Job job, int64_t index, Budget budget) except -1 nogil:
    cdef int rows = worker.router.program.rows
    cdef int route
    cdef bint feasible = True
    worker.router.has_aside = load_point(job, index, worker.router.b, worker.router.aside)
    if job.optima is not None:
        take_known_optimum(worker, job, index)
    worker.current = index
    route = worker.router.answer(
        job.pinched + index * rows if job.pinched else NULL, job.point_seconds, budget
    )
    worker.current = -1
    worker.routes[route] += 1
    if route == BY_TABLE:
        job.objective[index] = worker.router.table_objective
        if job.x:
            memcpy(job.x + index * job.columns, worker.router.table_x, 8 * job.columns)
    elif route == BY_TREE and worker.router.tree_route.walk.best.piece:
        write_best_piece(worker, index)
    elif worker.router.incumbent.found:
        worker.writer.write(index, worker.router.incumbent)
    else:
        feasible = False
    job.status[index] = OPTIMAL if feasible else INFEASIBLE
    return 0
