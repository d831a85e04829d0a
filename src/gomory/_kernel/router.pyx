"""One point, by the cheapest route that gives a proof."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint8_t
from libc.stdlib cimport llabs

from gomory._kernel.atlas cimport INSIDE, NEARBY, NOWHERE, Atlas
from gomory._kernel.budget cimport Budget, clock, spend
from gomory._kernel.chamber cimport Chamber
from gomory._kernel.incumbent cimport Incumbent
from gomory._kernel.integers cimport WIDE
from gomory._kernel.lookup cimport Lookup
from gomory._kernel.machine cimport fetch_add, publish_count, published, published_count
from gomory._kernel.matrix cimport Matrix
from gomory._kernel.mechanisms cimport CHAMBERS, EAGER, REUSE, TABLES
from gomory._kernel.memo cimport Memo
from gomory._kernel.phi_table cimport UNUSABLE, PhiTable, Table, build_table, record_at, table_work
from gomory._kernel.search cimport Search
from gomory._kernel.storage cimport Storage, take_int64s

cdef int64_t EASY_POINT_WORK = 10_000  # A table answers the easy points: count no more as saved.


@cython.final
cdef class Router:
    """One thread's working state. The atlas is shared."""

    def __init__(self, Matrix matrix, Atlas atlas, int mechanisms):
        self.storage = Storage()
        self.matrix, self.atlas, self.mechanisms = matrix, atlas, mechanisms
        self.incumbent = Incumbent(matrix)
        self.lookup = Lookup(matrix.program.rows)
        self.memo = Memo(matrix, atlas.allowance)
        self.search = Search(matrix, self.incumbent, mechanisms)
        self.b = self.storage.numbers(matrix.program.rows)
        self.table_x = take_int64s(self.storage, matrix.program.columns)
        self.walker.chamber = <void *>atlas.root
        self.walker.values = take_int64s(self.storage, matrix.program.rows + 4)
        self.table_tries = self.table_hits = 20

    cdef int answer(self, const uint8_t *pinched, double seconds, Budget budget) except -1 nogil:
        """Answer the point `b`, and return the route.

        BY_TABLE leaves the optimum in `table_x` and `table_objective`. The others leave it in the
        incumbent, which is empty if b is infeasible. `seconds` limits the searches alone, since
        chambers and tables serve other points too.
        """
        cdef int64_t size = 0
        cdef int location = NEARBY
        cdef int row, route
        cdef int64_t before
        self.incumbent.clear()
        for row in range(self.matrix.program.rows):
            size = max(size, WIDE if pinched and pinched[row] else llabs(self.b[row]))
        if self.mechanisms & CHAMBERS:
            location = self.atlas.locate(&self.walker, self.b, size, budget)
        if location == NOWHERE:
            return BY_CHAMBER
        cdef bint tabular = (
            location == INSIDE and self.matrix.program.pure and self.mechanisms & TABLES
        )
        if tabular:
            route = consult_table(self, <Chamber>self.walker.chamber, size, budget)
            if route != ROUTES:
                return route
        before = budget.work
        cdef bint reusable = size < WIDE and self.mechanisms & REUSE
        spend(budget, 100 + 10 * self.matrix.program.rows)
        if reusable and self.memo.recall(self.b, self.incumbent):
            route = BY_REUSE
        else:
            route = search_point(self, location == INSIDE, pinched, seconds, budget)
            if reusable:
                self.memo.remember(self.b, self.incumbent)
        if tabular:
            fetch_add(
                &(<Chamber>self.walker.chamber).table.loss,
                <int64_t>(
                    min(budget.work - before, EASY_POINT_WORK) * self.table_hits / self.table_tries
                ),
            )
        return route


cdef int consult_table(Router router, Chamber chamber, int64_t size, Budget budget) except -1 nogil:
    """Return the route if the chamber's table settles the point, and otherwise ROUTES."""
    cdef const Table *table
    cdef int64_t cost
    if not published(&chamber.table.value):
        if not router.mechanisms & EAGER and (
            published_count(&chamber.table.loss) < table_work(chamber)
        ):
            return ROUTES
        if published_count(&chamber.table.claims) or fetch_add(&chamber.table.claims, 1):
            return ROUTES
        with gil:
            try:
                with nogil:
                    build_table(chamber, budget)
            except BaseException:
                publish_count(&chamber.table.claims, 0)
                raise
        if not chamber.table.value:
            return ROUTES
    table = &(<PhiTable>chamber.table.value).table
    if size >= table.values.reach:
        return ROUTES
    router.table_tries += 1
    router.lookup.remember(table)
    if router.lookup.answer(table, router.b, &router.table_objective, router.table_x):
        router.table_hits += 1
        return BY_TABLE
    cost = record_at(table, table.values.rows, router.b)[0]
    if cost == UNUSABLE:  # Not even the basic variables' bounds stand in the way.
        router.table_hits += 1
        return BY_RESIDUES
    router.incumbent.lower_ceiling(router.walker.values[0] - cost, chamber.tableau.denominator[0])
    return ROUTES


cdef int search_point(
    Router router, bint inside, const uint8_t *pinched, double seconds, Budget budget
) except -1 nogil:
    if seconds < INFINITY:
        budget.point_deadline = clock() + seconds
        budget.next_poll = 0
    router.search.solve(<Chamber>router.walker.chamber, inside, router.b, pinched, budget)
    budget.point_deadline = INFINITY
    return BY_BRANCHING
