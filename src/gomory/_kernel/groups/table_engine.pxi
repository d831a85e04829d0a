# Answers from phi tables: for one point, and for whole blocks from one thread's short list of them.


cdef extern from "groups/lookup_simd.h" nogil:
    enum:
        BLOCK
        MOST_ROWS
    int look_up_block "look_up"(
        const Table **tables,
        int table_count,
        const int64_t *b,
        int count,
        int64_t *objective,
        int64_t *x,
        int *missed,
        int64_t *scratch,
    )


cdef int MOST_LOAD = 4000  # Beyond this, walking to the region is quicker than testing them all.
cdef int64_t EASY_POINT_WORK = 10_000  # A table answers the easy points: count no more as saved.


cdef enum:
    MOST_TABLES = 96


@cython.final
cdef class TableEngine(CacheEngine):
    cdef int64_t *scratch
    cdef int64_t *x
    cdef const Table *tables[MOST_TABLES]
    cdef int table_count
    cdef int load  # Multiplications a point to test all their regions.
    cdef int resting_blocks

    name = "phi table"

    def __init__(self, Task task):
        cdef Program program = task.point.program
        Engine.__init__(self, task)
        self.scratch = take_int64s(self.storage, program.rows + program.columns + 9)
        self.x = take_int64s(self.storage, program.columns)

    cdef bint build(self, CriticalRegion region, Budget budget) except -1 nogil:
        build_table(region, budget)
        return False

    cdef int attempt(self, int64_t work, Budget budget) except -1 nogil:
        return consult_table(self, <CriticalRegion>self.walker.region, budget)

    cdef int learn(self, int64_t work) except -1 nogil:
        if not published(&(<CriticalRegion>self.walker.region).table.value):
            add_loss(self, &(<CriticalRegion>self.walker.region).table, min(work, EASY_POINT_WORK))
        return 0

    cdef int look_up(self, Job job, int64_t first, int count, int *missed) noexcept nogil:
        if self.resting_blocks or not self.table_count or not job.matrix or job.pinched:
            self.resting_blocks -= self.resting_blocks > 0
            return -1
        cdef int misses = look_up_block(
            self.tables, self.table_count, job.matrix + first * job.rows, count,
            job.objective + first, job.x + first * job.columns if job.x else NULL, missed,
            self.scratch,
        )
        if count == BLOCK and 8 * misses > 7 * count:  # The list is stale: make it afresh.
            self.table_count, self.load, self.resting_blocks = 0, 0, 4
        return misses


cdef inline int consult_table(
    TableEngine engine, CriticalRegion region, Budget budget
) except -1 nogil:
    cdef int64_t objective, cost
    cdef int missed
    if not published(&region.table.value):
        invest(engine, &region.table, table_work(region), budget)
        if not published(&region.table.value):
            return UNDECIDED
    cdef const Table *table = &(<PhiTable>region.table.value).table
    if engine.walker.size >= table.reach:
        return UNDECIDED
    note_use(TABLES)
    spend(budget, 20)
    engine.tries += 1
    remember(engine, table)
    cdef const num *b = engine.point.b
    if not look_up_block(&table, 1, b, 1, &objective, engine.x, &missed, engine.scratch):
        engine.incumbent.take(engine.x, objective, 1)
    else:
        cost = table.costs[residue_at(table, table.rows, b)]
        # Or else no group solution makes up this residue, whatever the bounds.
        if cost != UNREACHED:
            cost = engine.walker.values[0] - cost
            engine.incumbent.tighten_bound(cost, region.tableau.denominator[0], "a phi table")
            return UNDECIDED
    engine.hits += 1
    return SOLVED


cdef void remember(TableEngine engine, const Table *table) noexcept nogil:
    cdef int load = table.facet_count * (table.rows + 1)
    cdef int index
    if engine.table_count and (
        engine.table_count == MOST_TABLES
        or engine.load + load > MOST_LOAD
        or not 0 < table.rows <= MOST_ROWS
    ):
        return
    for index in range(engine.table_count):
        if engine.tables[index] == table:
            return
    engine.tables[engine.table_count] = table
    engine.table_count += 1
    engine.load += load
