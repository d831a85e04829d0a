# The regions met so far, and the dual simplex method as a walk among them.
#
# The ratio test does not depend on b, so "this row of this basis is out of bounds" always leads to
# the same next basis, and that step is cached. Every region breaks ties by the root's
# lexicographic order. So a walk cannot cycle, and regions do not overlap even when the program is
# degenerate.

cdef int64_t FREE_WORK = 300_000
cdef double RECENT_WALKS = 200
cdef double LEAST_SHARE = 0.01
cdef double SHARE_GAIN = 3  # Times the share of walks that need none.


@cython.final
cdef class Atlas:
    """Starts from a settled, dual feasible tableau at b = 0."""

    def __init__(self, ExactTableau tableau, Allowance allowance):
        self.allowance = allowance
        self.root = CriticalRegion(tableau, self.allowance, 0)
        self.regions = {bytes(basis_key(tableau)): self.root}
        self.region_size = (
            tableau.storage.size + self.root.storage.size + tableau.rows + tableau.columns + 1000
        )

    cdef void *cross(self, CriticalRegion region, int way, Budget budget) except? NULL:
        """Find or build the region beyond a way out; NULL if there is no memory for it."""
        cdef ExactTableau tableau = region.tableau
        cdef ExactTableau pivoted
        cdef int row = way // 2
        cdef int side = -1 if way % 2 else 1
        cdef Py_ssize_t mark = pool_mark()
        cdef int column = entering_column(tableau, row, side)
        pool_release(mark)
        spend(budget, 500 + 10 * tableau.columns)
        neighbour = region
        if column:
            changed = basis_key(tableau)
            changed[tableau.nonbasic[column]], changed[tableau.basic[row]] = 0, 2 + side
            key = bytes(changed)
            neighbour = self.regions.get(key)
            if neighbour is None:
                if not self.allowance.admit(self.region_size):
                    return NULL
                pivoted = ExactTableau(tableau.columns, tableau.rows)
                with nogil:
                    pivoted.load(tableau)
                    pivoted.pivot(row, column, side, budget)
                    spend(budget, 2000 + <int64_t>self.region_size)
                built = CriticalRegion(pivoted, self.allowance, len(self.regions))
                neighbour = self.regions.setdefault(key, built)
        publish(&region.neighbours[way], <void *>neighbour)
        return <void *>neighbour


@cython.final
cdef class Walker(Owner):
    def __init__(self, int rows):
        self.location = NEARBY
        self.values = take_int64s(self.storage, rows + 4)

    cdef int locate(self, const int64_t *b, Budget budget) except -1 nogil:
        """Walk towards the region of b, and return the Location.

        New regions get at most about half of a thread's work, and less as long as nearly every
        walk needs some: a large program has too many for any to be met twice.
        """
        cdef int rows = self.atlas.root.values.rows
        cdef int64_t before
        cdef void *neighbour
        cdef int way
        cdef double share = min(max(1 - self.strangeness, LEAST_SHARE) * SHARE_GAIN, 0.5)
        cdef double allowed = share * (budget.work + self.expected_work) + FREE_WORK
        cdef bint is_strange = False
        if self.building_work > allowed and share <= 2 * LEAST_SHARE * SHARE_GAIN:
            return NEARBY
        self.strangeness -= self.strangeness / RECENT_WALKS
        if self.size > (<CriticalRegion>self.region).values.reach:
            self.region = <void *>self.atlas.root
        while self.size <= (<CriticalRegion>self.region).values.reach:
            way = way_out(&(<CriticalRegion>self.region).values, b, self.values)
            spend(budget, 20 + rows * (rows + 8) // 3)
            if not way:
                return INSIDE
            neighbour = published(&(<CriticalRegion>self.region).neighbours[way])
            if not neighbour:
                before = budget.work
                self.strangeness += (not is_strange) / RECENT_WALKS
                is_strange = True
                if self.building_work > allowed:
                    break
                with gil:
                    neighbour = self.atlas.cross(<CriticalRegion>self.region, way, budget)
                self.building_work += budget.work - before
                if not neighbour:
                    break
            if neighbour == self.region:
                return NOWHERE
            self.region = neighbour
        return NEARBY


cdef bytearray basis_key(ExactTableau tableau):
    """For each variable: 0 if it is basic, and otherwise 2 plus its side."""
    cdef bytearray key = bytearray(tableau.columns + tableau.rows)
    cdef int column
    for column in range(1, tableau.columns + 1):
        key[tableau.nonbasic[column]] = 2 + tableau.side[column]
    return key
