# At a node that the stored bounds leave open: solve its LP, and keep the lesson.

cdef double SAME = 1e-7  # Values that differ by a smaller share are not worth telling apart.
cdef int MOST_TWINS = 64  # Pieces with one bound. Trying more would cost as much as an LP.
cdef double MOST_DENSE = 40_000  # Rows times columns.


# What a lane of a sheet may point to.
cdef struct Record:
    num *bound  # The same bound exactly: a form and its denominator. Or NULL.
    Piece *pieces  # Those whose bases gave it.


cdef enum Result:
    CLOSED
    DEFERRED  # Other nodes now look better, and come first.
    DIVIDED  # Its children are to be visited.
    FAILED_HERE  # The floats could not be proved right, or there is no memory for children.


@cython.final
cdef class Grower:
    cdef Box box
    cdef NodeLp lp
    cdef BoundMaker bounds
    cdef PieceMaker pieces
    cdef BestPiece best
    cdef Arena arena
    cdef Arena passing  # For pieces that serve only the point in hand.
    cdef int most_sheets  # At a leaf.

    def __init__(self, SharedTree tree, Task task):
        self.box = tree.box
        cells = (self.box.rows + 4.0) * self.box.columns
        if is_sparse(task):
            self.lp = SparseLp(self.box, task.forms.in_floats(), task.caches.mechanisms)
            cells = 4.0 * (entry_count(self.box.matrix) + self.box.rows + self.box.columns)
        else:
            self.lp = DenseLp(self.box, task.forms)
        self.bounds, self.pieces = BoundMaker(self.lp), PieceMaker(self.lp)
        self.best = BestPiece(self.pieces)
        self.arena, self.passing = tree.new_arena(), Arena(None)
        # Reading a full leaf then costs about as much as solving its LP.
        self.most_sheets = min(16 + int(8 * cells / self.box.width), 4096)

    cdef bint review(self, Node *node, Budget budget) except -1 nogil:
        """Solve a node that the finished walk had to enter. True if it gains a closing bound."""
        cdef double cutoff = self.best.sieve.cutoff
        cdef int status = self.lp.solve_at(node, &self.best.point, False, budget)
        if status == LP_INFEASIBLE:
            return proves_infeasible(self, node, budget)
        if status != LP_OPTIMAL or not self.lp.objective < cutoff:
            return False
        if not (self.bounds.make_rough(False, budget) or self.bounds.make_exact(False, budget)):
            return False
        return estimate_here(self) < cutoff and keep_bound(self, node, False, NULL)

    cdef int examine(
        self, Waiting *item, double rival, Record *twin, Budget budget
    ) except -1 nogil:
        """Return the Result, and lower the item's value if its LP does.

        `rival` is the value of the next open node. `twin` is the node's least bound, or NULL.
        """
        cdef int result = attempt(self, item, rival, twin, False, budget)
        if result == FAILED_HERE:
            result = attempt(self, item, rival, twin, True, budget)
        return result


cdef inline bint is_sparse(Task task) noexcept nogil:
    cdef double cells = <double>task.point.program.rows * task.point.program.columns
    return not task.forms.is_small and (cells > MOST_DENSE or task.caches.mechanisms & ALL_SPARSE)


cdef int attempt(
    Grower grower, Waiting *item, double rival, Record *twin, bint afresh, Budget budget
) except -1 nogil:
    cdef Node *node = item.node
    cdef int status = grower.lp.solve_at(node, &grower.best.point, afresh, budget)
    cdef double objective = grower.lp.objective
    if status == LP_INFEASIBLE:
        return CLOSED if proves_infeasible(grower, node, budget) else FAILED_HERE
    if status != LP_OPTIMAL:
        return FAILED_HERE
    cdef bint later = not item.solved and objective + slack(objective) < rival
    cdef bint wanted = not later and objective >= grower.best.sieve.near
    if wanted and grower.lp.is_whole():
        if harvest(grower, node, twin, budget):
            return CLOSED
    elif not (item.solved and wanted) and learn_bound(grower, item, objective, budget):
        return CLOSED
    if later and item.value < rival:
        return DEFERRED
    if published(<void **>&node.children):
        return DIVIDED
    cdef int column = grower.lp.choose_split(&grower.best.point, grower.best.sieve.cutoff, budget)
    if column >= 0:
        if split(
            node, column, <int64_t>floor(grower.lp.values[column]), grower.box.width, grower.arena
        ):
            return DIVIDED
    elif not wanted and grower.lp.is_whole() and harvest(grower, node, twin, budget):
        return CLOSED
    return FAILED_HERE


cdef inline double slack(double value) noexcept nogil:
    return SAME * (fabs(value) + 1)


cdef inline double estimate_here(Grower grower) noexcept nogil:
    return rough_value(grower.bounds.estimate, &grower.best.point, grower.box.width)


cdef inline int sheet_limit(Grower grower, Node *node) noexcept nogil:
    return INNER_SHEETS if published(<void **>&node.children) else grower.most_sheets


cdef bint keep_bound(Grower grower, Node *node, bint ray, Record *record) except -1 nogil:
    cdef const double *form = grower.bounds.estimate
    cdef int limit = sheet_limit(grower, node)
    return add_bound(node, form, grower.box.width, ray, record, limit, grower.arena)


cdef Record *keep_exact_bound(Grower grower, Node *node, bint exact) except? NULL nogil:
    """Keep the latest bound with a record, which has the `exact` form too if there is one."""
    cdef int count = grower.box.width + 1
    if not has_room(node, sheet_limit(grower, node)):
        return NULL
    if not grower.arena.prepare(aligned(sizeof(Record)), count):
        return NULL
    cdef Record *record = <Record *>grower.arena.take(sizeof(Record))
    if exact:
        record.bound = grower.arena.keep(grower.bounds.exact, count)
    return record if keep_bound(grower, node, False, record) else NULL


cdef bint proves_infeasible(Grower grower, Node *node, Budget budget) except -1 nogil:
    cdef Py_ssize_t mark = pool_mark()
    cdef bint proven = grower.bounds.make_rough(True, budget) and estimate_here(grower) < 0
    if not proven and grower.bounds.make_exact(True, budget):
        proven = exact_value(grower.bounds.exact, &grower.best.point, grower.box.width) < 0
        settle_pool(mark, budget)
    if proven and estimate_here(grower) < 0:
        keep_bound(grower, node, True, NULL)
    return proven


cdef bint learn_bound(
    Grower grower, Waiting *item, double objective, Budget budget
) except -1 nogil:
    """Keep the LP's bound, which is exact only if it has to be. True if it closes the node."""
    cdef double cutoff = grower.best.sieve.cutoff
    cdef bint closing = objective < grower.best.sieve.near
    cdef double value = INFINITY
    cdef bint closed
    if grower.bounds.make_rough(False, budget):
        value = estimate_here(grower)
    if value < (cutoff if closing else objective + slack(objective)):
        if closing or value + slack(value) < item.value:
            keep_bound(grower, item.node, False, NULL)
        item.value = min(item.value, value)
        return value < cutoff
    if not grower.bounds.make_exact(False, budget):
        return False
    value = estimate_here(grower)
    closed = is_closing(grower, value, budget)
    if closed or value + slack(value) < item.value:
        keep_exact_bound(grower, item.node, True)
    item.value = min(item.value, value)
    return closed


cdef bint is_closing(Grower grower, double value, Budget budget) except -1 nogil:
    """Whether the latest exact bound, which is about `value`, closes its node."""
    return value < grower.best.sieve.cutoff or (
        grower.best.piece != NULL and grower.best.reaches(grower.bounds.exact, budget)
    )


cdef bint harvest(Grower grower, Node *node, Record *twin, Budget budget) except -1 nogil:
    """Make and offer the piece of a whole solution. True if its node is then closed."""
    cdef bint exact = grower.bounds.make_exact(False, budget)
    cdef Record *record = NULL
    cdef Piece **link = NULL
    cdef Piece *piece = NULL
    if not ((exact or grower.bounds.make_rough(False, budget)) and grower.pieces.derive(budget)):
        return False
    if exact and twin and twin.bound and is_same(twin.bound, grower.bounds.exact, grower.box.width):
        record = twin
    else:
        record = keep_exact_bound(grower, node, exact)
    link = end_of_chain(record) if record else NULL
    if link:
        piece = grower.pieces.pack(grower.arena, budget)
    if not piece:
        link = NULL
        piece = grower.pieces.pack(grower.passing, budget)
    piece.home, piece.lasting = node, link != NULL
    piece.settles = exact and has_objective(piece, grower.bounds.exact, grower.box)
    if link:
        publish_first(<void **>link, piece)
    grower.best.offer(piece, budget)
    if exact:
        return is_closing(grower, estimate_here(grower), budget)
    return estimate_here(grower) < grower.best.sieve.cutoff


cdef Piece **end_of_chain(Record *record) noexcept nogil:
    """Where the record's next piece goes; NULL if it has enough."""
    cdef Piece **link = &record.pieces
    cdef int _
    for _ in range(MOST_TWINS):
        if not published(<void **>link):
            return link
        link = &link[0].next
    return NULL


cdef bint is_same(const num *first, const num *second, int width) except -1 nogil:
    """Whether two forms, each followed by its denominator, are equal."""
    cdef int term
    for term in range(width):
        if compare_products(first[term], second[width], second[term], first[width]):
            return False
    return True
