"""The extension's entry: the engine that owns one program's caches and its threads' workers."""

cimport cython

from gomory._kernel.base cimport (
    SHARED_TREE, SHARING, Allowance, Budget, FloatMode, enter_default_mode, fetch_add, from_python,
    leave_default_mode, num, pool_mark, pool_release,
)
from gomory._kernel.groups cimport Atlas
from gomory._kernel.lp cimport Program
from gomory._kernel.search cimport Board
from gomory._kernel.sweep cimport ROUTES, Forms, Job, Router, TreeKeeper, Worker, suits_a_tree

from gomory._kernel.base import BY_NAME, DefaultFloatMode
from gomory._kernel import sweep

MECHANISMS, ROUTE_NAMES = BY_NAME, sweep.ROUTE_NAMES

cdef int STALE_REFUSALS = 1000


@cython.final
cdef class Engine:
    """Answers one program at any b, from any number of threads.

    Building it runs phase one, which may raise OutOfTime. If the relaxation is `unbounded`, the
    engine looks only for feasible points: with rational data, any one proves the program unbounded.
    """

    cdef Forms forms
    cdef Allowance allowance
    cdef Atlas atlas  # None unless the program is small.
    cdef TreeKeeper keeper  # None if there is to be no shared tree.
    cdef list idle
    cdef long long memory
    cdef int mechanisms
    cdef readonly bint unbounded

    def __init__(self, Program program, long long memory, int mechanisms, Budget budget):
        with DefaultFloatMode():
            self.forms = Forms(program, mechanisms, budget)
        self.unbounded, self.memory, self.mechanisms = self.forms.unbounded, memory, mechanisms
        if self.forms.is_small:
            self.forms.first_tableau(budget)
        self.start_caches()

    @property
    def cache_size(self):
        """The bytes that the caches take."""
        return self.memory - self.allowance.left

    def limit_memory(self, long long memory):
        """Change how many bytes the caches may take in all."""
        fetch_add(&self.allowance.left, memory - self.memory)
        self.memory = memory

    def rest(self):
        """Let go of what the threads keep for themselves, if that is much."""
        if not self.forms.is_small:
            self.idle = []

    def refresh(self):
        """Empty caches that are full and keep turning new entries away."""
        if self.allowance.refusals > STALE_REFUSALS + 4 * len(self.atlas or ()):
            self.start_caches()

    def expect(self, Job job):
        """Look over a job's points, once, before any thread runs it."""
        cdef TreeKeeper keeper = self.keeper
        if keeper is not None and job.count:
            with DefaultFloatMode():
                job.show(keeper.survey)
                self.announce(keeper, job.count)

    def run(self, Job job, Budget budget, Board board=None):
        """Work on a job, beside any other threads. Returns how many points each route answered."""
        cdef Worker worker
        with DefaultFloatMode():
            worker = self.hire()
            worker.run(job, board if self.mechanisms & SHARING else None, budget)
        routes = [worker.routes[route] for route in range(ROUTES)]
        self.release(worker)
        return routes

    def assist(self, Board board, Budget budget):
        """Help another thread with a part of a hard point. False once none needs help."""
        cdef Worker worker
        with DefaultFloatMode():
            worker = self.hire()
            has_helped = worker.assist(board, budget)
        self.release(worker)
        return has_helped

    def answer(self, b, Budget budget=None):
        """Answer a list or tuple of ints: (objective, denominator, x), or None if infeasible.

        Anything else gets NotImplemented. It raises OutOfTime if a budget runs out.
        """
        if not isinstance(b, (list, tuple)) or len(b) != self.forms.program.rows:
            return NotImplemented
        for value in b:
            if type(value) is not int:
                return NotImplemented
        cdef Worker worker
        cdef FloatMode hosts
        enter_default_mode(&hosts)
        try:
            if self.keeper is not None:
                self.expect_point(b)
            worker = self.hire()
            answer = worker.answer_plain(b, Budget() if budget is None else budget)
        finally:
            leave_default_mode(&hosts)
        self.release(worker)
        return answer

    cdef int start_caches(self) except -1:
        cdef Allowance allowance = Allowance(self.memory)
        cdef Atlas atlas = Atlas(self.forms.start, allowance) if self.forms.is_small else None
        cdef TreeKeeper keeper = None
        if self.mechanisms & SHARED_TREE and suits_a_tree(self.forms.program):
            keeper = TreeKeeper(self.forms, allowance)
        self.allowance, self.atlas, self.keeper, self.idle = allowance, atlas, keeper, []
        return 0

    cdef int expect_point(self, b) except -1:
        cdef TreeKeeper keeper = self.keeper
        cdef Py_ssize_t mark = pool_mark()
        cdef num value
        cdef int row
        for row in range(len(b)):
            value = from_python(b[row])
            keeper.survey.widen(row, value, value)
        pool_release(mark)
        return self.announce(keeper, 1)

    cdef int announce(self, TreeKeeper keeper, long long count) except -1:
        """Idle workers let go of a tree that is dropped, so that its memory comes back at once."""
        cdef Worker worker
        if keeper.announce(count):
            for worker in list(self.idle):
                worker.router.tree_route.prepare()
        return 0

    cdef Worker hire(self):
        if self.idle:
            return self.idle.pop()
        return Worker(Router(self.forms, self.allowance, self.atlas, self.keeper, self.mechanisms))

    cdef void release(self, Worker worker):
        """Never after an error: Ctrl-C or a lack of memory may have left its state half changed."""
        worker.writer = None
        if worker.router.allowance is self.allowance:
            self.idle.append(worker)
