# The shared tree as an engine. It proves the optimum itself, whatever the cutoff.

cdef double MOST_CELLS = 1e6  # Rows times columns. A piece is dense while it is being made.
cdef double CELL_WORK = 150  # To make a tableau or a piece of a program that is not small,
cdef double ENTRY_WORK = 500  # and a sparse linear program.
cdef int MOST_PIECE_SOLVES = 50


cdef enum:
    DIGIT_BITS = (CELL_BITS + 1) // 2
    DIGITS = 1 << DIGIT_BITS


@cython.final
cdef class TreeEngine(Engine):
    """All threads share a tree and its hints, which are dropped when points leave its box."""

    cdef Walk walk  # None until it is wanted.
    cdef bint has_walked  # At the point in hand.

    name = "shared tree"

    cdef int prepare(self) except -1:
        self.suits = suits_a_tree(self.point.program)
        if self.suits and self.task.caches.survey is None:
            self.task.caches.survey = Survey(self.point.size)
        return 0

    cdef bint begin_job(self) except -1:
        cdef Caches caches = self.task.caches
        cdef Hints hints = caches.kept.get(Hints)
        if hints is not None and hints.box.covers(caches.survey):
            hints.frame(caches.survey)
        elif hints is not None:
            del caches.kept[SharedTree], caches.kept[Hints]
        if self.walk is None or self.walk.tree is caches.kept.get(SharedTree):
            return False
        self.walk = None
        return True

    cdef bint applies(self) except -1 nogil:
        return not self.point.pinched

    cdef int attempt(self, int64_t work, Budget budget) except -1 nogil:
        self.has_walked = False
        if self.walk is None:
            if not self.task.forms.is_small and not pays_for_a_start(self, work):
                return UNDECIDED
            with gil:
                self.walk = start_walking(self.task, budget)
        note_use(SHARED_TREE)
        self.has_walked, self.walk.in_order = True, self.task.in_order
        cdef bint proven = self.walk.answer(self.point.b, self.incumbent.known, work, budget)
        if not proven or self.point.program.pure:
            self.hand_over()
        return SOLVED if proven else UNDECIDED

    cdef int hand_over(self) except -1 nogil:
        if self.has_walked:
            self.has_walked = False
            self.walk.hand_over(self.incumbent)
        return 0

    cdef bint write(self, AnswerWriter writer, int64_t index) except -1 nogil:
        cdef const Piece *piece = self.walk.best.piece
        cdef const Coordinates *point = &self.walk.best.point
        if not (piece and point.short):
            return False
        cdef uint64_t *line = writer.start_line(piece.length)
        answer_in_words(piece, point, writer.job.columns, writer.job.x != NULL, line)
        writer.end_line(index, piece.length)
        return True

    cdef int arrange(
        self, Pending *points, int count, Pending *spare, Job job, Budget budget
    ) except -1 nogil:
        """Put neighbours together. Their walks then read the same nodes and take the same turns,
        which the processor does much faster.
        """
        cdef const Side *side
        cdef const Axis *axis
        cdef int term, index
        for term in range(0 if self.walk is None else self.walk.hints.count):
            side, axis = &job.sides[self.walk.box.axes[term + 1]], &self.walk.hints.axes[term]
            for index in range(count):
                points[index].rank |= code_of(axis, rough_side_at(side, points[index].index))
            spend(budget, 2 * <int64_t>count)
        distribute(spare, points, count, 0)
        distribute(points, spare, count, DIGIT_BITS)
        return spend(budget, 10 * <int64_t>count)


cdef bint pays_for_a_start(TreeEngine engine, int64_t work) noexcept nogil:
    """A linear program's piece takes about an exact solve for each number that varies."""
    cdef int place, axes = 0
    cdef int rows = engine.point.program.rows, columns = engine.point.program.columns
    cdef double start = CELL_WORK * rows * columns
    for place in range(engine.point.size):
        axes += engine.task.caches.survey.varies[place]
    if is_sparse(engine.task):
        start = ENTRY_WORK * engine.point.program.most_entries + CELL_WORK * axes * (rows + columns)
    return work >= start and (
        not engine.point.program.is_linear
        or work >= engine.usual * min(axes, MOST_PIECE_SOLVES)
        or engine.mechanisms & EAGER
    )


cdef bint suits_a_tree(Program program) except -1:
    """Whether few values of the whole columns are likely to serve many points.

    In a pure program with wide columns each point has its own, and residues do better.
    """
    cdef Py_ssize_t mark = pool_mark()
    cdef int column
    cdef bint narrow = True
    cdef num lower
    for column in range(program.columns):
        lower = program.lower[column]
        narrow &= is_finite(lower) and compare(program.upper[column], add(lower, 1)) <= 0
    pool_release(mark)
    return (
        (narrow or not program.pure)
        and <double>program.rows * program.columns <= MOST_CELLS
    )


cdef Walk start_walking(Task task, Budget budget):
    cdef Caches caches = task.caches
    cdef SharedTree tree = caches.kept.get(SharedTree)
    cdef Hints hints = caches.kept.get(Hints)
    if tree is None:
        tree = SharedTree(Box(task.forms.program, caches.survey, budget), caches.allowance)
        hints = Hints(tree.box)
        hints.frame(caches.survey)
        caches.kept.update({SharedTree: tree, Hints: hints})
    return Walk(tree, hints, task)


cdef void distribute(Pending *target, const Pending *source, int count, int shift) noexcept nogil:
    """One pass of a radix sort."""
    cdef int places[DIGITS + 1]
    cdef int index, digit
    memset(places, 0, sizeof(places))
    for index in range(count):
        places[(source[index].rank >> shift & (DIGITS - 1)) + 1] += 1
    for digit in range(DIGITS):
        places[digit + 1] += places[digit]
    for index in range(count):
        digit = source[index].rank >> shift & (DIGITS - 1)
        target[places[digit]] = source[index]
        places[digit] += 1
