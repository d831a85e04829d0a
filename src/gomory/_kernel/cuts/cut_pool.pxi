# The cuts found in one round, of which the deepest that point different ways are added.

cdef double LEAST_DEPTH = 1e-6
cdef double SMALLEST_LIMIT = 1e-30  # One nearer to 0 is raised, so that no product underflows.
cdef double SHORTENING = 1e-9  # Of a coefficient: the most that its term may change by.
cdef double SHELF_DEPTH = 1e-3
cdef int SHELF_LIFE = 100  # Searches of the shelf.
cdef double MOST_PARALLEL = 0.9
cdef double LENGTH_PENALTY = 0.02  # A cut's depth counts for less by this share for each entry.


@cython.final
cdef class CandidatePool(Owner):
    def __init__(self, Subproblem problem):
        self.problem, self.cuts, self.room = problem, Matrix(problem.lp.most_columns), -1
        self.shelf = Matrix(problem.lp.most_columns)
        self.dense = take_doubles(self.storage, problem.lp.most_columns)

    cdef bint offer(self, Span cut, double limit, int way, Mechanisms family) except -1 nogil:
        """Keep `cut <= limit`, whose numbers may be changed, if it is violated.

        `family` is the mechanism that found it, or 0 for one from the shelf.
        """
        cdef double norm = tidy_cut(self.problem.ranges, cut, &limit)
        cdef double depth = (dot(cut, self.problem.lp.state.value) - limit) / norm if norm else 0
        if not depth > LEAST_DEPTH:
            return False
        self.cuts.add_row(cut, depth, limit)
        self.cuts.unit[self.cuts.rows - 1] = norm
        self.cuts.idle[self.cuts.rows - 1] = way
        note_use(family)
        if holds_optimum(self.problem):
            check_cut(self.problem, cut, limit, family)
        return True

    cdef int select(self, int most, Budget budget) except -1 nogil:
        """Put the best first in `order`, and return how many they are."""
        cdef int count = self.cuts.rows
        cdef int added = 0
        cdef long long entries = 0
        cdef long long work = 0
        cdef long long most_entries = 1000 + entry_count(self.problem.matrix)
        cdef int index, row
        reserve_ranks(self, count)
        for row in range(count):
            self.order[row] = Ranked(
                -self.cuts.low[row] / (1 + LENGTH_PENALTY * row_at(self.cuts, row).length), row
            )
        sort_ranked(self.order, count)
        for index in range(count):
            row = self.order[index].index
            if added == most or entries > most_entries:
                break
            work += 50 + entries + 4 * added
            if is_new(self, row, added):
                self.order[added].index, self.ways[added] = row, self.cuts.idle[row]
                added, entries = added + 1, entries + row_at(self.cuts, row).length
        spend(budget, work)
        return added

    cdef int add_best(self, int most, Budget budget) except -1 nogil:
        """Returns how many were added. The pool is then empty."""
        cdef int index, row, added = self.select(most, budget)
        for index in range(added):
            row = self.order[index].index
            self.problem.matrix.add_row(row_at(self.cuts, row), -INFINITY, self.cuts.high[row])
            pass_label(self.cuts, row, self.problem.matrix)
        self.cuts.rows, self.added = 0, added
        if added:
            self.problem.lp.take_new_rows()
        return added

    cdef int search_shelf(self, Budget budget) except -1 nogil:
        """Offer those that are violated. The others age, and in the end are thrown away."""
        cdef int row
        reserve_ranks(self, self.shelf.rows)
        for row in range(self.shelf.rows):
            self.shelf.idle[row] = self.shelf.idle[row] + 1
            self.kept[row] = self.shelf.idle[row] < SHELF_LIFE
            if overflow(self.shelf, row, self.problem.lp.state.value) > SHELF_DEPTH:
                if self.offer(row_at(self.shelf, row), self.shelf.high[row], -1, 0):
                    pass_label(self.shelf, row, self.cuts)
                self.kept[row] = False
        spend(budget, 2 * entry_count(self.shelf) + 10 * self.shelf.rows)
        self.shelf.keep_rows(self.kept)
        return 0

    cdef int shelve_slack_cuts(self, int patience) except -1 nogil:
        """Take out of the linear program those that have now been slack more often than this."""
        cdef char *kept = <char *>self.problem.lp.move
        cdef const char *is_slack = self.problem.lp.state.is_basic + self.problem.matrix.columns
        cdef int *idle = self.problem.matrix.idle
        cdef int first = self.problem.ranges.rows
        cdef int count = 0
        cdef int row
        for row in range(first, self.problem.matrix.rows):
            idle[row] = idle[row] + 1 if is_slack[row] else 0
            count += idle[row] > patience
        if not count or (patience and 30 * count < self.problem.matrix.rows):
            return 0
        for row in range(self.problem.matrix.rows):
            kept[row] = row < first or idle[row] <= patience
            if not kept[row]:
                self.shelf.add_row(
                    row_at(self.problem.matrix, row), -INFINITY, self.problem.matrix.high[row]
                )
                pass_label(self.problem.matrix, row, self.shelf)
        self.problem.lp.keep_rows(kept)
        return count


cdef inline void pass_label(Matrix source, int row, Matrix target) noexcept nogil:
    """To the row that was added last."""
    target.label[target.rows - 1] = source.label[row]


cdef double tidy_cut(Ranges ranges, Span cut, double *limit) noexcept nogil:
    """Strengthen and scale `cut <= limit`. Returns its length, or 0 if it is unfit for floats."""
    cdef double scale, squares = 0
    cdef int entry
    limit[0] = shrink_coefficients(ranges, cut, 1, limit[0], 0)
    limit[0] += shorten_coefficients(ranges, cut, limit[0])
    for entry in range(cut.length):
        squares += cut.value[entry] * cut.value[entry]
    if not (1e-40 < squares < 1e40 and fabs(limit[0]) < 1e9 * sqrt(squares)):
        return 0
    scale = ldexp(1, -ilogb(sqrt(squares)))
    for entry in range(cut.length):
        cut.value[entry] *= scale
    limit[0] *= scale
    if fabs(limit[0]) < SMALLEST_LIMIT:
        limit[0] = SMALLEST_LIMIT if limit[0] >= 0 else 0
    return scale * sqrt(squares)


cdef double shorten_coefficients(Ranges ranges, Span cut, double limit) noexcept nogil:
    """Take each that is within rounding of a short number for that. Returns what the limit pays.

    They then cancel exactly in a basis, which keeps that sparse.
    """
    cdef double value, near, size, paid = 0
    cdef int entry, column
    for entry in range(cut.length):
        value, column = cut.value[entry], cut.index[entry]
        near = shortened(value)
        size = max(fabs(ranges.lower[column]), fabs(ranges.upper[column]))
        if near != value and fabs(near - value) * max(size, 1.0) < SHORTENING * fabs(value):
            cut.value[entry], paid = near, paid + fabs(near - value) * size
    return raised(paid, cut.length + 2) + rounding_error(fabs(limit), 2) if paid else 0


cdef inline double shortened(double value) noexcept nogil:
    """The nearest number with 20 binary digits."""
    cdef uint64_t bits
    memcpy(&bits, &value, sizeof(bits))
    bits = (bits + (<uint64_t>1 << 32)) >> 33 << 33
    memcpy(&value, &bits, sizeof(bits))
    return value


cdef int check_cut(
    Subproblem problem, Span cut, double limit, Mechanisms family
) except -1 with gil:
    if not problem.known.keeps(cut, limit, problem.origin):
        step = f"one of the {name_of(family) if family else 'shelved cuts'}".encode()
        report_loss(step)
    return 0


cdef int reserve_ranks(CandidatePool pool, int count) except -1 nogil:
    if count > pool.room:
        pool.room = 2 * count
        pool.order = <Ranked *>pool.storage.take(pool.room, sizeof(Ranked))
        pool.ways = take_ints(pool.storage, pool.room)
        pool.kept = take_chars(pool.storage, pool.room)
    return 0


cdef bint is_new(CandidatePool pool, int row, int added) noexcept nogil:
    cdef Span span = row_at(pool.cuts, row)
    cdef bint distinct = True
    cdef int index, other
    add_span(pool.dense, 1 / pool.cuts.unit[row], span)
    for index in range(added):
        other = pool.order[index].index
        if dot(row_at(pool.cuts, other), pool.dense) > MOST_PARALLEL * pool.cuts.unit[other]:
            distinct = False
            break
    for index in range(span.length):
        pool.dense[span.index[index]] = 0
    return distinct
