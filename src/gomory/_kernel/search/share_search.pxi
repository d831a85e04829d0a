# A thread's second tree, in which it works on shares of a round: another thread's or its own.


@cython.final
cdef class ShareSearch:
    cdef IndexedProgram indexed
    cdef Mechanisms mechanisms
    cdef SearchTree tree

    def __init__(self, IndexedProgram indexed, Mechanisms mechanisms):
        self.indexed, self.mechanisms = indexed, mechanisms

    cdef int do_share(self, Board board, Share share, int64_t work, Budget budget) except -1:
        """Search a share for about `work` at most, and report to its round however that ends."""
        cdef Py_ssize_t mark = pool_mark()
        cdef Round round = share.round
        cdef int outcome = STOPPED
        try:
            if self.tree is None:
                node = Relaxation(self.indexed, Incumbent(self.indexed.program), self.mechanisms)
                self.tree = SearchTree(node)
            self.tree.board, self.tree.round = board, round
            self.tree.depth_limit = round.depth_limit - share.depth
            self.tree.relaxation.incumbent.clear()
            self.tree.relaxation.incumbent.known = round.best.known
            round.exchange(self.tree.relaxation)
            if not round.cancelled:
                with nogil:
                    outcome = search_share(self.tree, share, work, budget)
                round.exchange(self.tree.relaxation)
        except BaseException:
            outcome = STOPPED
            raise
        finally:
            if self.tree is not None:
                self.tree.board = self.tree.round = None
            board.finish(share, outcome)
            pool_release(mark)
        return 0

    cdef int finish_round(
        self, SearchTree owner, int outcome, int64_t last_work, Budget budget
    ) except -1:
        """Help until the shares that `owner` gave away are done, and return the whole Outcome."""
        cdef Round round = owner.round
        cdef Share share
        while True:
            outcome = max(outcome, round.outcome)
            if outcome == STOPPED or not round.outstanding:
                break
            round.exchange(owner.relaxation)
            if owner.relaxation.incumbent.is_settled():
                break
            budget.poll()
            share = owner.board.take(round)
            if share is not None:
                self.do_share(owner.board, share, last_work - budget.work, budget)
        round.exchange(owner.relaxation)
        owner.abandon_round()
        return EXHAUSTED if owner.relaxation.incumbent.is_settled() else outcome


cdef int search_share(SearchTree tree, Share share, int64_t work, Budget budget) except -1 nogil:
    cdef int columns = tree.relaxation.domain.columns
    cdef int first_extra = columns + tree.relaxation.indexed.program.rows
    cdef void *directions = NULL
    cdef int variable
    if share.round.directions is not None:
        directions = <void *>share.round.directions
    tree.relaxation.start = <void *>share.round.start
    tree.relaxation.brancher.strictly = share.round.strictly
    for variable in range(2 * columns):
        tree.relaxation.brancher.pseudocosts.records[variable] = share.round.pseudocosts[variable]
    for variable in range(first_extra):
        tree.relaxation.domain.reset(variable, share.lower[variable], share.upper[variable])
    tree.relaxation.domain.row_count = first_extra - columns
    if tree.relaxation.incumbent.known is not None and not holds_optimum(tree.relaxation):
        with gil:  # This incumbent's bound speaks of the share alone.
            tree.relaxation.incumbent.known = None
    if not tree.relaxation.install(directions, share.round.cuts, share.round.cut_count, budget):
        return EXHAUSTED
    for variable in range(first_extra, columns + tree.relaxation.domain.row_count):
        tree.relaxation.domain.tighten(variable, 1, share.lower[variable])
        tree.relaxation.domain.tighten(variable, -1, share.upper[variable])
    tree.relaxation.aim(share.round.targeted, share.round.target[0])
    return tree.explore(work, budget)
