# What passes between threads when idle ones help with a hard point.
#
# A thread that is deep in a round gives away its shallowest unvisited child as a Share. The Round
# holds copies of all that a helper needs, so its owner may abandon it at any time. The GIL is the
# lock on all of it: these steps are rare.

cdef double WAIT_SECONDS = 0.02


@cython.final
cdef class Round(Owner):
    """The round that `relaxation` is in."""

    cdef ExactTableau start
    cdef Directions directions
    cdef Cut *cuts
    cdef int cut_count
    cdef bint targeted
    cdef num *target
    cdef bint strictly
    cdef Pseudocost *pseudocosts
    cdef int64_t depth_limit
    cdef Incumbent best
    cdef int64_t version  # Rises when `best` improves.
    cdef int64_t cancelled
    cdef int outstanding  # Shares that are not finished.
    cdef int outcome  # The worst Outcome of those that are.

    def __init__(self, Relaxation relaxation, int64_t depth_limit):
        cdef Domain domain = relaxation.domain
        cdef int first = relaxation.indexed.program.rows
        cdef int index
        cdef num *coefficients
        self.start, self.depth_limit = <ExactTableau>relaxation.start, depth_limit
        if relaxation.directions:
            self.directions = <Directions>relaxation.directions
            first += self.directions.count
        self.cut_count = domain.row_count - first
        self.cuts = <Cut *>self.storage.take(self.cut_count, sizeof(Cut))
        for index in range(self.cut_count):
            coefficients = self.storage.numbers(domain.columns)
            copy_numbers(coefficients, domain.rows[first + index].exact, domain.columns)
            fill_row(&self.cuts[index].row, coefficients, relaxation.indexed.program, self.storage)
            self.cuts[index].lower = domain.low[domain.columns + first + index]
        self.targeted, self.target = relaxation.targeted, self.storage.numbers(1)
        store(self.target, relaxation.target[0])
        self.strictly = relaxation.brancher.strictly
        self.pseudocosts = <Pseudocost *>self.storage.take(2 * domain.columns, sizeof(Pseudocost))
        for index in range(2 * domain.columns):
            self.pseudocosts[index] = relaxation.brancher.pseudocosts.records[index]
        self.best = Incumbent(relaxation.indexed.program)
        self.best.known = relaxation.incumbent.known

    cdef int exchange(self, Relaxation relaxation) except -1:
        """Give a thread and the round the better of their two solutions."""
        cdef Incumbent own = relaxation.incumbent
        if own.found and self.best.offer(own.x, own.value.denominator):
            fetch_add(&self.version, 1)
        elif self.best.found:
            relaxation.offer(self.best.x, self.best.value.denominator)
        return 0


@cython.final
cdef class Share(Owner):
    """A node of a round, as the bounds of all its variables."""

    cdef Round round
    cdef num *lower
    cdef num *upper
    cdef int64_t depth


cdef Share share_of(
    Round round, Relaxation relaxation, const Branch *branch, Py_ssize_t trail_length, int64_t depth
):
    """The child that `branch` makes of the node at which the trail had this length."""
    cdef Domain domain = relaxation.domain
    cdef int count = domain.columns + domain.row_count
    cdef Share share = Share()
    cdef Py_ssize_t index
    cdef Change *change
    share.round, share.depth = round, depth
    share.lower = share.storage.numbers(2 * count)
    share.upper = share.lower + count
    copy_numbers(share.lower, domain.lower, count)
    copy_numbers(share.upper, domain.upper, count)
    for index in range(domain.length - 1, trail_length - 1, -1):
        change = &domain.trail[index]
        store(
            (share.lower if change.side > 0 else share.upper) + change.variable,
            domain.replaced[index],
        )
    store(
        (share.lower if branch.side > 0 else share.upper) + branch.variable,
        add(branch.floor, branch.side > 0),
    )
    return share


@cython.final
cdef class Board:
    """Where one job's shares wait. `busy` counts the threads that have points of their own."""

    cdef object changed
    cdef list shares
    cdef int waiting
    cdef int64_t wanted  # Waiting threads less posted shares; read without the GIL.
    cdef int busy

    def __init__(self):
        self.changed = threading.Condition()
        self.shares = []
        self.busy = 1

    def enter(self):
        """Note that one more thread is about to claim points."""
        self.busy += 1

    def leave(self):
        """Note that a thread has no points left."""
        with self.changed:
            self.busy -= 1
            self.changed.notify_all()

    cdef int post(self, Share share) except -1:
        with self.changed:
            share.round.outstanding += 1
            self.shares.append(share)
            publish_count(&self.wanted, self.waiting - len(self.shares))
            self.changed.notify_all()
        return 0

    cdef Share take(self, Round round):
        """A share of that round, or of any if it is None; None if none comes for a moment."""
        cdef Share share
        with self.changed:
            self.waiting += 1
            try:
                publish_count(&self.wanted, self.waiting - len(self.shares))
                share = find(self, round)
                if share is None and (self.busy if round is None else round.outstanding):
                    self.changed.wait(WAIT_SECONDS)
                    share = find(self, round)
                return share
            finally:
                self.waiting -= 1
                publish_count(&self.wanted, self.waiting - len(self.shares))

    cdef int finish(self, Share share, int outcome) except -1:
        with self.changed:
            share.round.outcome = max(share.round.outcome, outcome)
            share.round.outstanding -= 1
            self.changed.notify_all()
        return 0


cdef Share find(Board board, Round round):
    cdef Share share
    for share in board.shares:
        if round is None or share.round is round:
            board.shares.remove(share)
            return share
    return None
