# The dense search as an engine. It can settle any point, and other threads can help it.


@cython.final
cdef class DenseEngine(Engine):
    cdef Search search  # None until it is wanted.
    cdef Walker walker
    cdef CriticalRegion root  # Where it starts if there is no atlas.
    cdef void *region  # For the point in hand.
    cdef int64_t edition

    name = "dense search"
    rests_on = 0

    cdef int prepare(self) except -1:
        self.walker = walker_of(self.task)
        return 0

    cdef int attempt(self, int64_t work, Budget budget) except -1 nogil:
        if self.point.program.varies & OWN_PROGRAM:
            if changes_since(self.point, &self.edition) & ~ROWS:
                with gil:
                    self.search = self.root = None
                    self.task.forms.forget_exact_forms()
        if self.search is None or self.search.tree.board is not self.task.board:
            with gil:
                equip(self).tree.board = self.task.board
        if not self.walker.region and self.root is None:
            with gil:
                self.root = CriticalRegion(self.task.forms.first_tableau(budget), Allowance(0), 0)
        self.region = self.walker.region if self.walker.region else <void *>self.root
        if not self.search.begin(<CriticalRegion>self.region, self.point, budget):
            return SETTLED
        return self.resume(work, budget)

    cdef int resume(self, int64_t work, Budget budget) except -1 nogil:
        cdef bint inside = self.walker.location == INSIDE
        return (
            SETTLED if self.search.run(
                <CriticalRegion>self.region, inside, work, budget
            ) else UNDECIDED
        )

    cdef int hand_over(self) except -1 nogil:
        if self.search is not None and self.search.tree.round is not None:
            with gil:
                self.search.tree.abandon_round()
        return 0

    cdef bint assist(self, Budget budget) except -1:
        cdef Board board = self.task.board
        cdef Share share = None
        while share is None and board.busy:
            budget.poll()
            share = board.take(None)
        if share is not None:
            equip(self).share_search.do_share(board, share, UNLIMITED, budget)
        return share is not None


cdef Search equip(DenseEngine engine):
    if engine.search is None:
        engine.search = Search(engine.task.forms.with_zeros(), engine.incumbent, engine.mechanisms)
    return engine.search
