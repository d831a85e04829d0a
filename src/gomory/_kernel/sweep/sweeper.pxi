# The kernel's entry: the owner of one program's caches and of its threads' workers.

cdef int STALE_REFUSALS = 1000


@cython.final
cdef class Sweeper:
    """Answers one program at any points, from any number of threads.

    Building it runs phase one, which may raise OutOfTime.
    """

    cdef Program program
    cdef Forms forms  # None if each point has a program of its own.
    cdef bint is_small
    cdef tuple lineup
    cdef Caches caches
    cdef list idle
    cdef long long memory

    def __init__(self, Program program, long long memory, Mechanisms mechanisms, Budget budget):
        self.program, self.memory, self.is_small = program, memory, is_small(program, mechanisms)
        with DefaultFloatMode():
            if not program.varies & OWN_PROGRAM:
                self.forms = Forms(program, self.is_small, budget)
                self.is_small = self.forms.is_small
                if self.is_small:
                    self.forms.first_tableau(budget)
            self.start_caches(mechanisms)

    @property
    def cache_size(self):
        """The bytes that the caches take."""
        return self.memory - self.caches.allowance.left

    def limit_memory(self, long long memory):
        """Change how many bytes the caches may take in all."""
        fetch_add(&self.caches.allowance.left, memory - self.memory)
        self.memory = memory

    def rest(self):
        """Let go of what the threads keep for themselves, if that is much."""
        if not self.is_small:
            self.idle = []

    def refresh(self):
        """Empty caches that are full and keep turning new entries away."""
        if self.caches.allowance.refusals > STALE_REFUSALS + 4 * self.caches.allowance.grants:
            with DefaultFloatMode():
                self.start_caches(self.caches.mechanisms)

    def expect(self, Job job):
        """Look over a job's points, once, before any thread runs it."""
        self.caches.points += job.count
        if self.caches.survey is not None and job.count:
            with DefaultFloatMode():
                job.show(self.caches.survey)
                self.wake_idle()

    def run(self, Job job, Budget budget, board=None):
        """Work on a job, beside any other threads. Returns the thread's statistics."""
        cdef bint shares = self.caches.mechanisms & SHARING and self.forms is not None
        with DefaultFloatMode():
            worker = self.hire()
            statistics = worker.run(job, board if shares else None, budget)
        self.release(worker)
        return statistics

    def assist(self, board, Budget budget):
        """Help another thread with a part of a hard point. False once none needs help."""
        with DefaultFloatMode():
            worker = self.hire()
            has_helped = worker.assist(board, budget)
        self.release(worker)
        return has_helped

    def answer(self, PointTable table, report, Budget budget=None):
        """Answer a table's first point, and return `report(status, incumbent)`.

        It raises OutOfTime if a budget runs out.
        """
        if table.size != self.program.point_size or not table.count:
            raise ValueError("the point is not one of this program")
        cdef Worker worker = self.idle.pop() if self.idle else None
        cdef Py_ssize_t mark = pool_mark()
        cdef FloatMode hosts
        enter_default_mode(&hosts)
        try:
            worker = self.new_worker(self.caches) if worker is None else worker
            begin(worker, None, INFINITY)
            table.write(0, worker.task.point.b)
            if table.size > self.program.rows or table.pinched:
                worker.task.point.take_bounds(table.pinched)
            self.caches.points += 1
            if self.caches.survey is not None:
                self.caches.survey.show_point(worker.task.point.b)
            if worker.router.begin_job():
                self.wake_idle()
            status = worker.answer_alone(Budget() if budget is None else budget)
            answer = report(status, worker.task.incumbent)
        finally:
            pool_release(mark)
            leave_default_mode(&hosts)
        self.release(worker)
        return answer

    cdef int start_caches(self, Mechanisms mechanisms) except -1:
        """The first worker's engines say whether the points are to be surveyed."""
        cdef Caches caches = Caches(self.memory, mechanisms, ENGINES)
        self.lineup = lineup_for(self.program, self.is_small, caches)
        self.idle, self.caches = [self.new_worker(caches)], caches
        return 0

    cdef Worker new_worker(self, Caches caches):
        cdef Forms forms = self.forms
        if forms is None:
            forms = Forms(self.program.for_one_point(), self.is_small, None)
        return Worker(Router(forms, caches, self.lineup))

    cdef int wake_idle(self) except -1:
        """They let go of what has been dropped, so that its memory comes back at once."""
        cdef Worker worker
        for worker in list(self.idle):
            worker.router.begin_job()
        return 0

    cdef Worker hire(self):
        cdef Worker worker = self.idle.pop() if self.idle else self.new_worker(self.caches)
        if worker.router.begin_job():
            self.wake_idle()
        return worker

    cdef void release(self, Worker worker):
        """Never after an error: Ctrl-C or a lack of memory may have left its state half changed."""
        worker.task.point.pinched = NULL
        if worker.task.caches is self.caches:
            self.idle.append(worker)
