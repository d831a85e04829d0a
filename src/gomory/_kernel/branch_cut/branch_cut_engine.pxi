# Branch and cut as an engine. It gives up on numbers that floats cannot guide it through.


@cython.final
cdef class BranchCutEngine(Engine):
    cdef BranchAndCut search  # None until it is wanted.

    name = "branch and cut"

    cdef int reset(self) except -1:
        self.search, self.suits = None, True
        return 0

    cdef int attempt(self, int64_t work, Budget budget) except -1 nogil:
        if self.search is None:
            with gil:
                self.suits = self.task.forms.in_floats().usable
                if not self.suits:
                    return GAVE_UP
                arbiter = Arbiter(self.task.forms.scaled, self.point, self.incumbent)
                pseudocosts = Pseudocosts(self.point.program.columns)
                self.search = BranchAndCut(arbiter, pseudocosts, True, self.mechanisms)
        return self.resume(work, budget) if self.search.begin(budget) else SETTLED

    cdef int resume(self, int64_t work, Budget budget) except -1 nogil:
        cdef int progress = self.search.run(work, budget)
        return SETTLED if progress == FINISHED else UNDECIDED if progress == PAUSED else GAVE_UP
