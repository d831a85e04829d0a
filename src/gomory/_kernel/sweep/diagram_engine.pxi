# The decision diagram as an engine, for points that differ only in their costs.
#
# It needs some optimum to be whole. That is so in a pure program, and in a network's.

cdef double MOST_DIAGRAM_BYTES = 5e7
cdef int ARC_WORK = 2
cdef int RETRY = 4  # Times the work that was not enough.


@cython.final
@cython.no_gc_clear
cdef class DiagramEngine(Engine):
    cdef Diagram diagram  # None until one has been built for the present limits.
    cdef double least_work  # For the next attempt to build one.
    cdef int64_t edition
    cdef num *x
    cdef Allowance allowance
    cdef int64_t admitted  # The bytes that it has drawn, and pays back in the end.

    name = "decision diagram"
    rests_on = 0

    cdef int prepare(self) except -1:
        self.suits, self.allowance = self.point.program.varies & COSTS, self.task.caches.allowance
        return 0

    def __dealloc__(self):
        if self.admitted:
            fetch_add(&self.allowance.left, self.admitted)

    cdef bint applies(self) except -1 nogil:
        if not changes_since(self.point, &self.edition) & ~COSTS:
            return self.least_work < INFINITY
        self.least_work = 0
        if self.diagram is not None:
            with gil:
                self.diagram = None
            fetch_add(&self.allowance.left, self.admitted)
            self.admitted = 0
        return False

    cdef int attempt(self, int64_t work, Budget budget) except -1 nogil:
        if self.diagram is None and work >= self.least_work:
            with gil:
                build_diagram(self, work, budget)
        if self.diagram is None or not self.diagram.take_costs(self.point.program.objective):
            return UNDECIDED
        note_use(DIAGRAM)
        spend(budget, walk_work(self.diagram))
        if self.diagram.root >= 0:
            self.diagram.find_best(self.x)
            self.incumbent.offer(self.x, 1)
        return SOLVED


cdef inline int64_t walk_work(Diagram diagram) noexcept nogil:
    return 50 + 5 * diagram.columns + ARC_WORK * diagram.graph.first[diagram.graph.nodes]


cdef int build_diagram(DiagramEngine engine, int64_t work, Budget budget) except -1:
    """One that is slower than the later engines is not kept."""
    cdef DiagramBuilder builder = DiagramBuilder(engine.point)
    cdef double room = min(MOST_DIAGRAM_BYTES, engine.allowance.left / 4.0)
    cdef int outcome = UNFIT
    engine.point.find_row_bounds()
    if engine.point.program.pure or is_network(engine.point):
        with nogil:
            outcome = builder.build(work, room, budget)
    engine.least_work = RETRY * <double>work if outcome == TOO_LARGE else INFINITY
    if outcome != BUILT:
        return 0
    cdef Diagram diagram = builder.finish()
    if walk_work(diagram) < engine.usual or engine.mechanisms & EAGER:
        engine.x = engine.x if engine.x else engine.storage.numbers(diagram.columns)
        if engine.allowance.admit(diagram.storage.size):
            engine.diagram, engine.admitted, engine.least_work = diagram, diagram.storage.size, 0
    return 0


cdef bint is_network(Point point) except -1:
    """Whether its matrix is totally unimodular by Heller and Tompkins's test, with whole limits.

    Each row must be a multiple of one with entries of 1 and -1, and each column may have two. Some
    rows must then be able to turn so that each column's two have opposite signs.
    """
    cdef Program program = point.program
    cdef Storage scratch = Storage()
    cdef char *signs = take_chars(scratch, program.rows)  # 0 until it is reached; then 1 or 2.
    cdef int *stack = take_ints(scratch, program.rows)
    cdef const num *values = program.column_values
    cdef int root, row, entry, first, other, sign, waiting
    for root in range(program.rows):
        stack[0], waiting = root, not signs[root]
        signs[root] |= waiting
        while waiting:
            waiting -= 1
            row = stack[waiting]
            if not has_unit_entries(point, row):
                return False
            for entry in range(program.start[row], program.start[row + 1]):
                first = program.column_start[program.index[entry]]
                other = program.column_start[program.index[entry] + 1] - first
                if other > 2:
                    return False
                if other == 2:
                    other = program.column_row[first + (program.column_row[first] == row)]
                    sign = (values[first] > 0) == (values[first + 1] > 0)
                    sign = 3 - signs[row] if sign else signs[row]
                    if not signs[other]:
                        signs[other], stack[waiting], waiting = sign, other, waiting + 1
                    if signs[other] != sign:
                        return False
    return True


cdef bint has_unit_entries(Point point, int row) except -1:
    """Whether all its entries have one size, which divides its limits."""
    cdef Program program = point.program
    cdef int entry, variable = program.columns + row
    if program.start[row] == program.start[row + 1]:
        return True
    cdef num limit, size = llabs(program.values[program.start[row]])
    for entry in range(program.start[row], program.start[row + 1]):
        if compare(llabs(program.values[entry]), size):
            return False
    for entry in range(2):
        limit = (point.lower if entry else point.upper)[variable]
        if is_finite(limit) and mod(limit, size):
            return False
    return True
