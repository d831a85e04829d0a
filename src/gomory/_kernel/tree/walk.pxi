# One thread's way through the shared tree at one point.
#
# It takes the piece that won nearby as its incumbent, and sifts the tree for the nodes that stored
# bounds do not close. Usually none is left. Any that are it takes best first: it tries their
# pieces, then their exact bounds, and only then solves an LP, from which the tree grows.

cdef double LEAST_TOO = 1e-9  # Bounds that differ by a smaller share may both be the least.
cdef double REVIEW_SHARE = 0.02  # Of the sifting's work.
cdef double REVIEW_REWARD = 3  # Reviews that a useful one pays for.


cdef enum:
    SIFTED = 2048  # Nodes at a time.


@cython.final
cdef class Walk(Owner):
    cdef Margin before
    cdef SharedTree tree
    cdef Box box
    cdef Grower grower
    cdef BestPiece best
    cdef Hints hints
    cdef Piece *last_winner
    cdef bint in_order  # Each point is a neighbour of the last.
    cdef Frontier frontier
    cdef double dual_bound  # No solution is better than both this and the best piece.
    cdef double *values  # Of one node's bounds.
    cdef Record *twin  # Of the least of those, or NULL.
    cdef double review_credit
    cdef unsigned draw
    cdef Margin after

    def __init__(self, SharedTree tree, Hints hints, Task task):
        self.tree, self.box = tree, tree.box
        self.grower = Grower(tree, task)
        self.best = self.grower.best
        self.hints = hints
        self.best.sieve.queue = <OpenNode *>self.storage.take(2 * (SIFTED + 2), sizeof(OpenNode))
        self.best.sieve.open = self.best.sieve.queue + SIFTED + 2
        self.values = take_doubles(self.storage, SHEET_LANES * self.grower.most_sheets)

    cdef bint answer(
        self, const num *b, KnownOptimum known, int64_t work, Budget budget
    ) except -1 nogil:
        """True if `best` is proven optimal within `work`, or b infeasible if it has no piece.

        `known` is None, except in the known-optimum check.
        """
        cdef int64_t last_work = budget.work + work
        cdef Waiting item
        self.best.clear()
        self.dual_bound, self.frontier.count = INFINITY, 0
        if self.grower.passing.admitted:
            self.grower.passing.clear()
        if not (self.tree.root and self.box.read(b, &self.best.point)):
            return False
        spend(budget, 60 + self.box.rows + 4 * self.box.width)
        cdef Cell *cell = cell_at(self.hints, self.best.point.rough)
        follow_hints(self, read_cell(cell), budget)
        cdef OpenNode entered = OpenNode(0, NULL)
        if self.best.sieve.settled != self.tree.root:
            enter(self, self.tree.root, 1, INFINITY, budget)
            entered = choose_review(self)
        while True:
            if known is not None:
                check_walk(known, self.tree.root, self.best, &self.frontier)
            if not highest(&self.frontier) >= self.best.sieve.cutoff:
                break
            item = pop(&self.frontier)
            self.dual_bound = item.value
            if budget.work > last_work or not visit(self, item, budget):
                return False
        if self.best.piece and self.best.piece.lasting:
            self.last_winner = self.best.piece
            note_winner(cell, self.best.piece)
        if entered.node:
            review(self, entered, budget)
        return True

    cdef int hand_over(self, Incumbent incumbent) except -1 nogil:
        """Give an incumbent the best solution and the dual bound, whether or not the walk ended."""
        cdef num top, bottom = 1 << 16 if fabs(self.dual_bound) < 2.0**45 else 1
        cdef const num *answer
        if self.best.piece:
            answer = self.grower.pieces.answer(self.best.piece, &self.best.point)
            incumbent.offer(answer + FIRST_COLUMN, answer[DENOMINATOR])
        if fabs(self.dual_bound) < 2.0**62:
            top = from_machine(<int64_t>ceil(self.dual_bound * bottom))
            incumbent.tighten_bound(top, bottom, "the shared tree's bound")
        return 0


cdef inline int follow_hints(Walk walk, Cell cell, Budget budget) except -1 nogil:
    """Find a first incumbent: a neighbour's piece, or else another of the same leaf."""
    cdef Piece *last = walk.last_winner if walk.in_order or not cell.latest else NULL
    cdef Piece *pieces[3]
    cdef Node *tried = NULL
    cdef int index
    pieces[0], pieces[1] = cell.latest, cell.earlier
    pieces[2] = NULL if last == cell.latest or last == cell.earlier else last
    for index in range(3):
        if pieces[index] and walk.best.offer(pieces[index], budget) == UNFIT:
            if pieces[index].home != tried and pieces[index].home != walk.best.sieve.settled:
                tried = pieces[index].home
                consult(walk, tried, walk.grower.most_sheets, budget)
    return 0


cdef inline OpenNode choose_review(Walk walk) noexcept nogil:
    """Now and then, one of the nodes that the first sifting entered, with its bound."""
    cdef OpenNode child
    cdef int queued = walk.best.sieve.queued
    walk.review_credit += REVIEW_SHARE * queued * sheet_work(walk)
    if walk.review_credit <= 0 or queued == 1:
        return OpenNode(0, NULL)
    walk.draw = walk.draw * 1_664_525U + 1_013_904_223U
    child = walk.best.sieve.queue[1 + (walk.draw >> 8) % (queued - 1)]
    return OpenNode(child.value, child.node.parent)


cdef inline int review(Walk walk, OpenNode entered, Budget budget) except -1 nogil:
    """An inner node has only the bounds that it met as a leaf. One more may spare many descents."""
    cdef int64_t before = budget.work
    cdef bint gained
    if entered.value >= walk.best.sieve.near and has_room(entered.node, INNER_SHEETS):
        gained = walk.grower.review(entered.node, budget)
        walk.review_credit += (REVIEW_REWARD * gained - 1) * (budget.work - before)
    return 0


cdef inline int sheet_work(Walk walk) noexcept nogil:
    return 6 + walk.box.width // 2


cdef inline int enter(
    Walk walk, Node *first, int count, double value, Budget budget
) except -1 nogil:
    """Put the open nodes at or below a root or two children on the frontier.

    Without an incumbent nothing closes, so that goes down only one step at a time.
    """
    cdef OpenNode *found = walk.best.sieve.open
    cdef int index
    walk.best.sieve.queue[0] = OpenNode(value, first)
    walk.best.sieve.queue[1] = OpenNode(value, sibling(first, walk.box.width))
    count = sift_queue(&walk.best.sieve, count, SIFTED if walk.best.piece else 0)
    for index in range(count):
        push(&walk.frontier, Waiting(found[index].value, found[index].node, False), walk.storage)
    spend(budget, 20 + 25 * count + walk.best.sieve.sheets * sheet_work(walk))
    walk.best.sieve.sheets = 0
    return 0


cdef bint visit(Walk walk, Waiting item, Budget budget) except -1 nogil:
    """Close a node or replace it on the frontier. False if neither can be done."""
    cdef Node *node = item.node
    cdef bint is_leaf = not published(<void **>&node.children)
    cdef int result = DIVIDED
    if node == walk.best.sieve.settled:
        return True
    if is_leaf or item.value < walk.best.sieve.near:
        if consult(walk, node, walk.grower.most_sheets if is_leaf else INNER_SHEETS, budget):
            return True
        if is_leaf or has_room(node, INNER_SHEETS):
            result = walk.grower.examine(&item, highest(&walk.frontier), walk.twin, budget)
    if result == DEFERRED:
        push(&walk.frontier, Waiting(item.value, node, True), walk.storage)
    elif result != CLOSED and published(<void **>&node.children):
        enter(walk, node.children, 2, item.value, budget)
    else:
        return result == CLOSED
    return True


cdef bint consult(Walk walk, Node *node, int most_sheets, Budget budget) except -1 nogil:
    """Try the pieces of a node's least bounds, then the bounds exactly. True if that closes it."""
    cdef int count
    cdef double least = values_on(node, &walk.best.sieve, most_sheets, walk.values, &count)
    cdef double enough = least + LEAST_TOO * (fabs(least) + 1)
    cdef Sheet *sheet = first_sheet(node)
    cdef int passed = 0
    cdef Record *record
    walk.twin = NULL
    if least < walk.best.sieve.cutoff or least == INFINITY:
        return least < INFINITY
    cdef int lane = next_at_most(walk.values, 0, count, enough)
    while lane < count:
        while passed + SHEET_LANES <= lane:
            sheet, passed = sheet.next, passed + SHEET_LANES
        record = record_at(sheet, lane - passed)
        if record and try_record(walk, node, record, walk.values[lane], budget):
            return True
        lane = next_at_most(walk.values, lane + 1, count, enough)
    return False


cdef inline int next_at_most(const double *values, int lane, int count, double most) noexcept nogil:
    """Whole sheets are passed over with one branch each."""
    while lane < count:
        if lane % SHEET_LANES == 0 and not (
            (values[lane] <= most) | (values[lane + 1] <= most)
            | (values[lane + 2] <= most) | (values[lane + 3] <= most)
        ):
            lane += SHEET_LANES
        elif values[lane] <= most:
            break
        else:
            lane += 1
    return lane


cdef inline Record *record_at(Sheet *sheet, int lane) noexcept nogil:
    cdef void **records = <void **>published(<void **>&sheet.records)
    return <Record *>published(&records[lane]) if records else NULL


cdef bint try_record(
    Walk walk, Node *node, Record *record, double value, Budget budget
) except -1 nogil:
    cdef Piece *piece = <Piece *>published(<void **>&record.pieces)
    cdef int offer = UNFIT
    walk.twin = record
    while piece and offer == UNFIT and value >= walk.best.sieve.near:
        offer = walk.best.offer(piece, budget)
        piece = <Piece *>published(<void **>&piece.next)
    if node == walk.best.sieve.settled or value < walk.best.sieve.cutoff:
        return True
    return (
        value < walk.best.sieve.near and record.bound and walk.best.meets(record.bound, budget)
    )
