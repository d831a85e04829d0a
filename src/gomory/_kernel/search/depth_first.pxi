# One depth-first pass of branch and bound.

cdef int64_t SAVED_BYTES = 1 << 26  # Deeper frames start again from the root's tableau.
cdef int64_t SHARE_WORK = 1_000_000  # A pass is shared only after this much.


cdef enum Outcome:  # From best to worst.
    EXHAUSTED  # Nothing wanted is left.
    TRUNCATED  # The same, apart from nodes below the depth limit.
    STOPPED  # The work ran out.


# A child that is still to be visited, and its parent's state.
cdef struct Frame:
    Branch branch
    int64_t depth
    Py_ssize_t trail_length
    Py_ssize_t followed
    Py_ssize_t propagated
    bint saved
    FloatTableau tableau


cdef enum:
    PROPAGATION_PART = 16  # Its part of the work even when it never succeeds, so that it can start.


@cython.final
cdef class SearchTree(Owner):
    cdef Relaxation relaxation
    cdef Frame *frames
    cdef num *floors  # Owns each frame's `branch.floor`.
    cdef Py_ssize_t count
    cdef Py_ssize_t capacity
    cdef Py_ssize_t propagated  # The length of trail whose consequences are drawn.
    cdef int64_t depth_limit
    cdef int64_t propagation_credit
    # While other threads could help.
    cdef Board board
    cdef Round round  # Once a share has been given away.
    cdef int64_t next_share  # The budget's work before which none is given.
    cdef int64_t version  # The round's version plus own improvements, when last exchanged.

    def __init__(self, Relaxation relaxation):
        self.relaxation = relaxation

    cdef int explore(self, int64_t work, Budget budget) except -1 nogil:
        """Search the installed root for about `work` at most, and return the Outcome."""
        cdef int outcome = EXHAUSTED
        if self.relaxation.narrow_root(budget):
            outcome = descend(self, budget.work + work, budget)
        self.relaxation.domain.undo(0)
        return outcome

    cdef void abandon_round(self) noexcept:
        if self.round is not None:
            publish_count(&self.round.cancelled, 1)
            self.round = None


cdef int descend(SearchTree tree, int64_t last_work, Budget budget) except -1 nogil:
    cdef Py_ssize_t mark = pool_mark()
    cdef Branch branch = Branch(-1, 0, 0, 0, 0)
    cdef int64_t depth = 0
    cdef int64_t before
    cdef int outcome = EXHAUSTED
    cdef bint is_open
    tree.count = tree.propagated = 0
    tree.next_share = budget.work + share_work(tree)
    tree.relaxation.restart(budget)
    while True:
        before = budget.work
        is_open = propagate(tree, budget) and tree.relaxation.evaluate(&branch, budget)
        if is_open and depth >= tree.depth_limit:
            is_open, outcome = False, TRUNCATED
        if is_open:
            depth += 1
            push(tree, &branch, depth, budget)
        elif tree.relaxation.incumbent.is_settled():
            return EXHAUSTED
        elif not tree.count:
            return outcome
        else:
            depth = pop(tree, &branch, budget)
        if budget.work > last_work or (tree.board is not None and not cooperate(tree, budget)):
            return STOPPED
        tree.relaxation.domain.tighten(
            branch.variable, branch.side, add(branch.floor, branch.side > 0)
        )
        pool_release(mark)
        spend(budget, 60)
        tree.propagation_credit += (budget.work - before) // PROPAGATION_PART


cdef inline int64_t share_work(SearchTree tree) noexcept nogil:
    return 0 if tree.relaxation.mechanisms & EAGER else SHARE_WORK


cdef inline bint cooperate(SearchTree tree, Budget budget) except -1 nogil:
    """Swap solutions with helpers, and give an idle thread work. False if the round is over."""
    cdef int64_t version
    if tree.round is not None:
        if published_count(&tree.round.cancelled):
            return False
        version = published_count(&tree.round.version) + tree.relaxation.incumbent.improvements
        if version != tree.version:
            tree.version = version
            with gil:
                tree.round.exchange(tree.relaxation)
    if tree.count and budget.work >= tree.next_share and published_count(&tree.board.wanted) > 0:
        tree.next_share = budget.work + share_work(tree) // 4
        with gil:
            give_away(tree)
    return True


cdef int give_away(SearchTree tree) except -1:
    """Post the shallowest child that is put by, which is likely to be the largest."""
    cdef Frame first = tree.frames[0]
    cdef Py_ssize_t index
    if tree.round is None:
        tree.round = Round(tree.relaxation, tree.depth_limit)
    tree.round.exchange(tree.relaxation)
    cdef int64_t depth = first.depth + tree.round.depth_limit - tree.depth_limit
    tree.board.post(share_of(tree.round, tree.relaxation, &first.branch, first.trail_length, depth))
    note_use(SHARING)
    tree.count -= 1
    for index in range(tree.count):
        tree.frames[index] = tree.frames[index + 1]
        store(&tree.floors[index], tree.floors[index + 1])
    tree.frames[tree.count] = first
    return 0


cdef inline bint propagate(SearchTree tree, Budget budget) except -1 nogil:
    """Propagate while that pays: it gets a part of the work, and more whenever it succeeds."""
    cdef Py_ssize_t length = tree.relaxation.domain.length
    cdef int64_t before = budget.work
    cdef Mechanisms mechanisms = tree.relaxation.mechanisms
    cdef bint feasible = True
    cdef int64_t cells
    if mechanisms & PROPAGATION and (tree.propagation_credit > 0 or mechanisms & EAGER):
        feasible = tree.relaxation.propagate(tree.propagated, budget)
        tree.propagation_credit -= budget.work - before
        if not feasible or tree.relaxation.domain.length > length:
            cells = <int64_t>tree.relaxation.domain.row_count * tree.relaxation.domain.columns
            tree.propagation_credit += cells // 4 if feasible else 500 + cells
    tree.propagated = tree.relaxation.domain.length
    return feasible


cdef inline int push(
    SearchTree tree, const Branch *branch, int64_t depth, Budget budget
) except -1 nogil:
    """Put by the child that `branch` does not visit first."""
    if tree.count == tree.capacity:
        grow(tree)
    cdef Frame *frame = &tree.frames[tree.count]
    store(&tree.floors[tree.count], branch.floor)
    tree.count += 1
    frame.branch, frame.depth = branch[0], depth
    frame.branch.side = -branch.side
    frame.trail_length, frame.propagated = tree.relaxation.domain.length, tree.propagated
    frame.followed = tree.relaxation.followed
    frame.saved = tree.relaxation.guided and (
        tree.storage.size < SAVED_BYTES or frame.tableau.capacity > tree.relaxation.current.rows
    )
    if frame.saved:
        reserve(
            &frame.tableau,
            tree.relaxation.current.columns,
            tree.relaxation.current.rows,
            tree.storage,
        )
        spend(budget, copy(&frame.tableau, &tree.relaxation.current))
    return 0


cdef inline int64_t pop(SearchTree tree, Branch *branch, Budget budget) except -1 nogil:
    """Go back to the parent of the last child put by, and return that child's depth."""
    tree.count -= 1
    cdef Frame *frame = &tree.frames[tree.count]
    branch[0] = frame.branch
    tree.relaxation.domain.undo(frame.trail_length)
    tree.propagated = frame.propagated
    if frame.saved:
        tree.relaxation.current, frame.tableau = frame.tableau, tree.relaxation.current
        tree.relaxation.followed = frame.followed
    else:
        tree.relaxation.restart(budget)
    return frame.depth


cdef int grow(SearchTree tree) except -1 nogil:
    cdef Py_ssize_t capacity = 2 * tree.capacity + 16
    cdef Frame *frames = <Frame *>tree.storage.take(capacity, sizeof(Frame))
    cdef num *floors = tree.storage.numbers(capacity)
    if tree.count:
        memcpy(frames, tree.frames, tree.count * sizeof(Frame))
        copy_numbers(floors, tree.floors, tree.count)
    tree.frames, tree.floors, tree.capacity = frames, floors, capacity
    return 0
