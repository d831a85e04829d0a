# Local search for a better solution, where every column is whole. It needs no linear program.
#
# It is for plateaus, as in packing and assignment, where the bound is reached at once and only a
# point is missing. A step is a short chain: a random move that helps a broken row, then the best
# moves for the rows which that breaks. The cost is a row too, and rows that stay broken gain
# weight.

cdef double SLACK = 1e-7
cdef int MOST_ENTRIES = 50  # Of a row, among which the best move is sought.
cdef int MOST_PARTNERS = 8
cdef int IDLE_STEPS = 10  # Steps with no gain, after which the broken rows gain weight.
cdef double MEMORY = 0.9  # Of the weight that a row has gained, each time that others gain some.


# One column falls by 1 and another rises by 1. Either may be -1, for none.
cdef struct Move:
    int falls
    int rises


cdef struct Tally:
    double activity
    double low
    double high
    double weight  # Of each unit by which it is broken.
    double first_weight
    int chosen  # In a choice: the column that is on, or -1.


cdef enum:
    LONGEST_CHAIN = 3


@cython.final
cdef class Exchanger(Owner):
    cdef Arbiter arbiter
    cdef Subproblem problem
    cdef int rows  # The model's. The cost is one more.
    cdef Tally *tallies
    cdef Span costs
    cdef double *x
    cdef int *choice  # By column: its row that lets only one be on, or -1.
    cdef int *broken
    cdef int broken_count
    cdef uint64_t draw
    cdef int64_t work

    def __init__(self, Arbiter arbiter, Subproblem problem):
        cdef int columns = problem.lp.most_columns
        self.arbiter, self.problem, self.draw = arbiter, problem, 1
        self.tallies = <Tally *>self.storage.take(problem.model.rows + 1, sizeof(Tally))
        self.broken = take_ints(self.storage, problem.model.rows + 2)
        self.x, self.choice = take_doubles(self.storage, columns), take_ints(self.storage, columns)
        self.costs = Span(0, take_ints(self.storage, columns), take_doubles(self.storage, columns))

    cdef bint search(self, int64_t work, Budget budget) except -1 nogil:
        """Start near the last solution of the linear program. True on a better solution."""
        cdef int64_t last_work = budget.work + work
        cdef bint improved = False
        cdef int idle = 0
        start(self)
        while budget.work < last_work:
            if not self.broken_count:
                if not self.arbiter.offer(self.problem, self.x, False, budget):
                    break
                improved, last_work = True, budget.work + work
                self.tallies[self.rows].high = self.arbiter.soft_cutoff - self.problem.offset
                if self.arbiter.incumbent.is_settled():
                    break
                list_broken(self)
            else:
                idle = 0 if take_step(self) < 0 else idle + 1
                if idle == IDLE_STEPS:
                    idle = 0
                    add_weight(self)
            spend(budget, self.work)
            self.work = 30
        return improved


cdef inline int below(Exchanger search, int count) noexcept nogil:
    search.draw = search.draw * 6_364_136_223_846_793_005ULL + 1
    return (search.draw >> 32) * count >> 32


cdef inline Span span_of(Exchanger search, int row) noexcept nogil:
    return row_at(search.problem.matrix, row) if row < search.rows else search.costs


cdef inline double breach(const Tally *tally, double activity) noexcept nogil:
    return max(tally.low - activity, activity - tally.high, 0.0)


cdef inline double added_penalty(const Tally *tally, double change) noexcept nogil:
    return tally.weight * (breach(tally, tally.activity + change) - breach(tally, tally.activity))


cdef void start(Exchanger search) noexcept nogil:
    cdef const double *values = search.problem.lp.state.value
    cdef const double *cost = search.problem.lp.cost
    cdef int row, column, entry
    cdef double size
    cdef Span span
    cdef Tally *tally
    search.rows, search.costs.length = search.problem.ranges.rows, 0
    for column in range(search.problem.matrix.columns):
        search.x[column] = max(
            search.problem.ranges.lower[column],
            min(rint(values[column]), search.problem.ranges.upper[column]),
        )
        search.choice[column] = -1
        search.costs.index[search.costs.length] = column
        search.costs.value[search.costs.length] = cost[column]
        search.costs.length += cost[column] != 0
    for row in range(2 * search.rows):
        try_choice(search, row % search.rows, row < search.rows)
    for row in range(search.rows + 1):
        span, tally, size = span_of(search, row), &search.tallies[row], 0
        tally.activity = dot(span, search.x)
        for entry in range(span.length):
            size += fabs(span.value[entry]) * (
                search.problem.ranges.kind[span.index[entry]] == INTEGER
            )
        tally.weight = tally.first_weight = span.length / size if size else 1
        tally.low, tally.high = -INFINITY, search.arbiter.soft_cutoff - search.problem.offset
        if row < search.rows:
            tally.low = search.problem.matrix.low[row] - SLACK
            tally.high = search.problem.matrix.high[row] + SLACK
    list_broken(search)
    search.work = 12 * entry_count(search.problem.matrix)


cdef void try_choice(Exchanger search, int row, bint must_choose) noexcept nogil:
    """Make a row a choice if it allows one of its 0-1 columns, and these are in no other choice."""
    cdef Span span = row_at(search.problem.matrix, row)
    cdef double fullest = -1 if must_choose else 0.5
    cdef double value
    cdef int chosen = -1
    cdef int entry, column
    if (
        span.length < 2
        or not 0 < span.value[0] <= search.problem.matrix.high[row] < 2 * span.value[0]
    ):
        return
    if (search.problem.matrix.low[row] > 0) != must_choose:
        return
    for entry in range(span.length):
        column = span.index[entry]
        if span.value[entry] != span.value[0] or search.choice[column] >= 0:
            return
        if search.problem.ranges.lower[column] or search.problem.ranges.upper[column] > 1:
            return
        value = search.problem.lp.state.value[column]
        if value > fullest and search.problem.ranges.upper[column]:
            chosen, fullest = column, value
    for entry in range(span.length):
        column = span.index[entry]
        search.choice[column], search.x[column] = row, column == chosen
    search.tallies[row].chosen = chosen


cdef void list_broken(Exchanger search) noexcept nogil:
    cdef int row
    search.broken_count = 0
    for row in range(search.rows + 1):
        search.broken[search.broken_count] = row
        search.broken_count += breach(&search.tallies[row], search.tallies[row].activity) > 0
    search.work += 2 * search.rows


cdef void add_weight(Exchanger search) noexcept nogil:
    cdef Tally *tally
    cdef int index
    for index in range(search.rows + 1):
        tally = &search.tallies[index]
        tally.weight = tally.first_weight + MEMORY * (tally.weight - tally.first_weight)
    for index in range(search.broken_count):
        tally = &search.tallies[search.broken[index]]
        tally.weight += tally.first_weight
    search.work += 2 * search.rows


cdef inline double shift(Exchanger search, int column, double step, int *worst) noexcept nogil:
    """Move a column in its rows other than its choice, and return what that adds to the penalty.

    `worst` may become one of these rows, if that is left more broken.
    """
    cdef Span span = column_at(search.problem.matrix, column)
    cdef double change = 0
    cdef double before, after
    cdef int entry, row
    cdef Tally *tally
    for entry in range(span.length):
        row = span.index[entry]
        if row >= search.rows:
            break
        if row != search.choice[column]:
            tally = &search.tallies[row]
            before = breach(tally, tally.activity)
            tally.activity += step * span.value[entry]
            after = breach(tally, tally.activity)
            change += tally.weight * (after - before)
            if worst and after > before and tally.weight * after > penalty_of(search, worst[0]):
                worst[0] = row
    search.work += 4 + 3 * span.length
    return change


cdef inline double penalty_of(Exchanger search, int row) noexcept nogil:
    cdef const Tally *tally = &search.tallies[max(row, 0)]
    return tally.weight * breach(tally, tally.activity) if row >= 0 else 0


cdef inline double pay(Exchanger search, Move move) noexcept nogil:
    """The same for the cost, which is not changed."""
    return added_penalty(&search.tallies[search.rows], price(search, move))


cdef inline double price(Exchanger search, Move move) noexcept nogil:
    cdef const double *cost = search.problem.lp.cost
    return (cost[move.rises] if move.rises >= 0 else 0) - (
        cost[move.falls] if move.falls >= 0 else 0
    )


cdef double make(Exchanger search, Move move, int *worst) noexcept nogil:
    cdef double change = pay(search, move)
    cdef int choice = search.choice[max(move.falls, move.rises)]
    search.tallies[search.rows].activity += price(search, move)
    if move.falls >= 0:
        change += shift(search, move.falls, -1, worst)
        search.x[move.falls] -= 1
    if move.rises >= 0:
        change += shift(search, move.rises, 1, worst)
        search.x[move.rises] += 1
    if choice >= 0:
        search.tallies[choice].chosen = move.rises
    return change


cdef inline double effect(Exchanger search, int column, double step) noexcept nogil:
    """What `shift` would return."""
    if column < 0:
        return 0
    cdef Span span = column_at(search.problem.matrix, column)
    cdef double change = 0
    cdef int entry, row
    cdef const Tally *tally
    for entry in range(span.length):
        row = span.index[entry]
        if row >= search.rows:
            break
        if row != search.choice[column]:
            tally = &search.tallies[row]
            change += added_penalty(tally, step * span.value[entry])
    search.work += 6 + 2 * span.length
    return change


cdef inline bint is_held(
    Exchanger search, int column, const Move *chain, int length
) noexcept nogil:
    """A chain moves no column, and no choice, twice."""
    cdef int index, other
    for index in range(length):
        other = max(chain[index].falls, chain[index].rises)
        if other == column or 0 <= search.choice[column] == search.choice[other]:
            return True
    return False


cdef bint find_move(Exchanger search, int row, Move *chain, int length) noexcept nogil:
    """Extend a chain by a move that helps a row: any one at first, and later the best."""
    cdef Span span = span_of(search, row)
    cdef bint is_low = search.tallies[row].activity < search.tallies[row].low
    cdef int entry = below(search, span.length)
    cdef double best = INFINITY
    cdef double first, score
    cdef int column, choice, place, _
    cdef Span partners
    cdef Move move
    for _ in range(min(span.length, MOST_ENTRIES) if length else span.length):
        entry = entry + 1 if entry + 1 < span.length else 0
        column = span.index[entry]
        choice, partners.length, search.work = search.choice[column], 0, search.work + 5
        if (span.value[entry] > 0) == is_low:
            if search.x[column] >= search.problem.ranges.upper[column]:
                continue
            move = Move(search.tallies[choice].chosen if choice >= 0 else -1, column)
        elif search.x[column] > search.problem.ranges.lower[column]:
            move = Move(column, -1)
            if choice >= 0:
                partners = row_at(search.problem.matrix, choice)
        else:
            continue
        if is_held(search, column, chain, length):
            continue
        first = effect(search, move.falls, -1)
        if not (partners.length and search.tallies[choice].low > 0):
            score = first + effect(search, move.rises, 1) + pay(search, move)
            if score < best:
                best, chain[length] = score, move
        place = below(search, partners.length)
        for _ in range(min(partners.length, MOST_PARTNERS if length else 2)):
            place = place + 1 if place + 1 < partners.length else 0
            move.rises = partners.index[place]
            if search.x[move.rises] < search.problem.ranges.upper[move.rises]:
                score = first + effect(search, move.rises, 1) + pay(search, move)
                if score < best:
                    best, chain[length] = score, move
        if best < INFINITY and not length:
            break
    return best < INFINITY


cdef double take_step(Exchanger search) noexcept nogil:
    """Keep the best beginning of a chain, if it is no worse. Returns the change in penalty."""
    cdef Move chain[LONGEST_CHAIN]
    cdef int row = search.broken[below(search, search.broken_count)]
    cdef double total = 0
    cdef double best = SLACK
    cdef int length = 0
    cdef int kept = 0
    while row >= 0 and length < LONGEST_CHAIN and find_move(search, row, chain, length):
        row = -1
        total += make(search, chain[length], &row)
        length += 1
        if total < best:
            best, kept = total, length
        if total < -SLACK:
            break
        if not penalty_of(search, row):
            row = search.rows if penalty_of(search, search.rows) else -1
    while length > kept:
        length -= 1
        make(search, Move(chain[length].rises, chain[length].falls), NULL)
    if not kept:
        return 0
    list_broken(search)
    return best + SLACK
