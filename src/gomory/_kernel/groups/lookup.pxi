# One thread's short list of phi tables, which answers whole blocks of points at once.


cdef extern from "groups/lookup_simd.h" nogil:
    enum:
        MOST_ROWS
    int look_up(
        const Table **tables,
        int table_count,
        const int64_t *b,
        int count,
        int64_t *objective,
        int64_t *x,
        int *missed,
        int64_t *scratch,
    )


cdef int MOST_LOAD = 4000  # Beyond this, walking to the chamber is quicker than testing them all.


@cython.final
cdef class Lookup:
    def __init__(self, int variables):
        self.storage = Storage()
        self.scratch = take_int64s(self.storage, variables + 9)

    cdef int answer_block(
        self, const int64_t *b, int count, int64_t *objective, int64_t *x
    ) noexcept nogil:
        """Answer what the listed tables can, put the rest in `missed`, and return their number.

        With `b` NULL, every point is missed.
        """
        cdef int misses = count
        cdef int index
        if b != NULL and self.table_count and not self.resting_blocks:
            misses = look_up(
                self.tables, self.table_count, b, count, objective, x, self.missed, self.scratch
            )
            if count == BLOCK and 8 * misses > 7 * count:  # The list is stale: make it afresh.
                self.table_count, self.load, self.resting_blocks = 0, 0, 4
            return misses
        self.resting_blocks -= self.resting_blocks > 0
        for index in range(count):
            self.missed[index] = index
        return misses

    cdef bint answer(
        self, const Table *table, const int64_t *b, int64_t *objective, int64_t *x
    ) noexcept nogil:
        """Answer one point from one table, if it can."""
        cdef int missed
        return not look_up(&table, 1, b, 1, objective, x, &missed, self.scratch)

    cdef void remember(self, const Table *table) noexcept nogil:
        cdef int load = table.face_count * (table.rows + 1)
        cdef int index
        if self.table_count and (
            self.table_count == MOST_TABLES
            or self.load + load > MOST_LOAD
            or not 0 < table.rows <= MOST_ROWS
        ):
            return
        for index in range(self.table_count):
            if self.tables[index] == table:
                return
        self.tables[self.table_count] = table
        self.table_count += 1
        self.load += load
