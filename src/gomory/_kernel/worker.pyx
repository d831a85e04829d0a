"""One thread's share of a job: claim a block, look it up, and route the points that are left."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libc.string cimport memcpy, memset

from gomory._kernel.budget cimport Budget, clock, spend
from gomory._kernel.integers cimport from_machine, from_python, pool_mark, pool_release, store
from gomory._kernel.job cimport INFEASIBLE, LIMIT, OPTIMAL, Job, solution_of
from gomory._kernel.lookup cimport BLOCK
from gomory._kernel.machine cimport fetch_add
from gomory._kernel.router cimport BY_TABLE, Router

from gomory._kernel.budget import OutOfTime

cdef int64_t BLOCK_WORK = 2_000_000  # Blocks shrink where points are hard, so no thread waits long.


@cython.final
cdef class Worker:
    def __init__(self, Router router):
        self.router = router

    cdef int run(self, Job job, Budget budget) except -1:
        """Work until the job is all claimed or the budget runs out. `routes` counts the answers."""
        cdef Py_ssize_t mark = pool_mark()
        memset(self.routes, 0, sizeof(self.routes))
        self.size = self.misses = self.taken = self.router.walker.building_work = 0
        while True:
            self.current = -1
            try:
                with nogil:
                    work(self, job, budget)
                return 0
            except OutOfTime:
                if self.current >= 0:
                    job.write_limit(self.current, self.router.incumbent)
                if budget.cancelled or clock() >= budget.deadline:
                    return 0
                budget.point_deadline = INFINITY
            finally:
                pool_release(mark)

    cdef object answer_plain(self, object b, Budget budget):
        """For a sequence of ints: (objective, denominator, x), or None if it is infeasible."""
        cdef Router router = self.router
        cdef Py_ssize_t mark = pool_mark()
        cdef int index, route
        try:
            for index in range(router.matrix.program.rows):
                store(&router.b[index], from_python(b[index]))
            router.walker.building_work = 0
            with nogil:
                route = router.answer(NULL, INFINITY, budget)
            if route == BY_TABLE:
                x = [router.table_x[index] for index in range(router.matrix.program.columns)]
                return router.table_objective, 1, x
            return solution_of(router.incumbent) if router.incumbent.found else None
        finally:
            pool_release(mark)


cdef int work(Worker worker, Job job, Budget budget) except -1 nogil:
    cdef Py_ssize_t mark = pool_mark()
    cdef int place
    while worker.taken < worker.misses or claim_block(worker, job, budget):
        while worker.taken < worker.misses:
            place = worker.misses - 1 - worker.taken if worker.backwards else worker.taken
            worker.taken += 1
            answer_point(worker, job, worker.first + worker.router.lookup.missed[place], budget)
            pool_release(mark)
    return 0


cdef bint claim_block(Worker worker, Job job, Budget budget) except -1 nogil:
    """Take the next points, and answer those that the tables can. False if none are left."""
    cdef int rows = worker.router.matrix.program.rows
    cdef int64_t size = 2 * worker.size
    cdef int index
    fetch_add(&job.done, worker.size)
    spend(budget, 20 * worker.size)
    if budget.work - worker.block_work > BLOCK_WORK // 2:
        size = worker.size * BLOCK_WORK // (budget.work - worker.block_work)
    worker.size, worker.block_work = max(1, min(size, <int64_t>BLOCK)), budget.work
    worker.first = fetch_add(&job.claimed, worker.size)
    worker.size = max(0, min(worker.size, job.count - worker.first))
    if not worker.size:
        return False
    worker.misses = worker.router.lookup.answer_block(
        job.b + worker.first * rows if not job.pinched else NULL,
        worker.size,
        job.objective + worker.first,
        job.x + worker.first * job.columns if job.x else NULL,
    )
    worker.routes[BY_TABLE] += worker.size - worker.misses
    memset(job.status + worker.first, OPTIMAL, worker.size)
    for index in range(worker.misses):
        job.status[worker.first + worker.router.lookup.missed[index]] = LIMIT
    worker.taken = 0
    worker.backwards = worker.misses > 1 and loosens(worker, job.b + worker.first * rows)
    return True


cdef bint loosens(Worker worker, const int64_t *b) noexcept nogil:
    """Whether the second point relaxes the first. The looser goes first: it gives a ceiling."""
    cdef int rows = worker.router.matrix.program.rows
    cdef int64_t *upper = worker.router.matrix.program.upper + worker.router.matrix.program.columns
    cdef int row
    for row in range(rows):
        if b[rows + row] != b[row] and (b[rows + row] > b[row]) != (upper[row] == 0):
            return False
    return True


cdef int answer_point(Worker worker, Job job, int64_t index, Budget budget) except -1 nogil:
    cdef int rows = worker.router.matrix.program.rows
    cdef const int64_t *b = job.b + index * rows
    cdef int row, route
    for row in range(rows):
        store(&worker.router.b[row], b[row] if job.tagged else from_machine(b[row]))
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
    elif worker.router.incumbent.found:
        job.write(index, worker.router.incumbent)
    cdef bint feasible = route == BY_TABLE or worker.router.incumbent.found
    job.status[index] = OPTIMAL if feasible else INFEASIBLE
    return 0
