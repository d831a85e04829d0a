# Branch and cut as an engine. It gives up on numbers that floats cannot guide it through.


@cython.final
cdef class BranchCutEngine(Engine):
    cdef BranchAndCut search  # None until it is wanted.

    name = "branch and cut"
    rests_on = 0

    cdef int attempt(self, int64_t work, Budget budget) except -1 nogil:
        if self.search is None:
            with gil:
                arbiter = arbiter_of(self.task)
                pseudocosts = Pseudocosts(self.point.program.columns)
                self.search = BranchAndCut(arbiter, pseudocosts, True, self.mechanisms)
        self.search.arbiter.take_point()
        if not self.search.arbiter.scaled.usable:
            return GAVE_UP
        self.search.begin(budget)
        return self.resume(work, budget)

    cdef int resume(self, int64_t work, Budget budget) except -1 nogil:
        cdef int progress = self.search.run(work, budget)
        return SETTLED if progress == FINISHED else UNDECIDED if progress == PAUSED else GAVE_UP
