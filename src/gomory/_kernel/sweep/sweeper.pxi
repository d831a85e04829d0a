# The kernel's entry: the owner of one program's caches and of its threads' workers.

cdef int STALE_REFUSALS = 1000


@cython.final
cdef class Sweeper:
    """Answers one program at any points, from any number of threads.

    Building it runs phase one, which may raise OutOfTime.
    """

    cdef Program program
    cdef Forms forms  # None if the costs vary.
    cdef bint is_small
    cdef tuple lineup
    cdef Caches caches
    cdef list idle
    cdef long long memory

    def __init__(self, Program program, long long memory, int mechanisms, Budget budget):
        self.program, self.memory, self.is_small = program, memory, is_small(program, mechanisms)
        with DefaultFloatMode():
            if not program.cost_count:
                self.forms = Forms(program, self.is_small, budget)
                self.is_small = self.forms.is_small
                if self.is_small:
                    self.forms.first_tableau(budget)
            self.lineup = lineup_for(program, self.is_small, mechanisms)
            self.start_caches(mechanisms)

    @property
    def unbounded(self):
        """Whether the relaxation is, in a program whose costs do not vary."""
        return self.forms.unbounded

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
        """Work on a job, beside any other threads. Returns each engine's name and statistics."""
        cdef bint shares = self.caches.mechanisms & SHARING and not self.program.cost_count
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

    def answer(self, b, Budget budget=None):
        """Answer a list or tuple of ints: (objective, denominator, x), or None if infeasible.

        Anything else gets NotImplemented. It raises OutOfTime if a budget runs out.
        """
        if not isinstance(b, (list, tuple)) or len(b) != self.program.rows:
            return NotImplemented
        for value in b:
            if type(value) is not int:
                return NotImplemented
        cdef Worker worker
        cdef FloatMode hosts
        enter_default_mode(&hosts)
        try:
            self.caches.points += 1
            if self.caches.survey is not None:
                self.caches.survey.show_point(b)
            worker = self.hire()
            begin(worker, None, INFINITY)
            store_list(worker.task.point.b, b)
            answer = worker.answer_plain(Budget() if budget is None else budget)
        finally:
            leave_default_mode(&hosts)
        self.release(worker)
        return answer

    cdef int start_caches(self, int mechanisms) except -1:
        """The first worker's engines say whether the points are to be surveyed."""
        cdef Caches caches = Caches(self.memory, mechanisms)
        self.idle, self.caches = [self.new_worker(caches)], caches
        return 0

    cdef Worker new_worker(self, Caches caches):
        return Worker(Router(self.program, self.forms, self.is_small, caches, self.lineup))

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
        if worker.task.caches is self.caches:
            self.idle.append(worker)
