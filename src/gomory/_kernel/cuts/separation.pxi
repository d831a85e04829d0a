# Where cuts come from: single rows, paths of rows through continuous columns, and the tableau.

cdef double INSIDE = 1e-6
cdef double LEAST_FRACTION = 0.005  # Of a basic column whose row of the tableau is used.
cdef double WIDE = 8  # The range of a whole column that is more of an amount than a count.
cdef double WIDEST_WEIGHTS = 1e5
cdef int MOST_TABLEAU_ROWS = 40
cdef int LONGEST_TABLEAU_CUT = 30  # At the root, it may also have this part of the columns:
cdef int COLUMN_PART = 20
cdef int EXPLORATION = 17  # At one row in so many, every way is tried.
cdef int MOST_IDLE = 4  # Rows on a path that add no demand.


cdef enum:
    LONGEST_SERIES = 24


@cython.final
cdef class Separator(Owner):
    def __init__(self, Subproblem problem, Mechanisms mechanisms):
        self.problem, self.mechanisms, self.room = problem, mechanisms, -1
        self.knapsack = Knapsack(problem)
        self.before = take_doubles(self.storage, problem.lp.most_columns)
        self.has_moved = take_chars(self.storage, problem.lp.most_columns)
        self.relaxed = take_chars(self.storage, problem.lp.most_columns)
        self.was_fruitful = take_chars(self.storage, problem.model.rows)
        self.path_cut = PathCut(self.knapsack)
        self.coverer, self.pool = Coverer(self.knapsack), CandidatePool(problem)

    cdef int keep_recipes(self) except -1:
        self.recipes = Recipes(self.path_cut, self.coverer)
        return 0

    cdef void start(self) noexcept nogil:
        """On a problem whose rows and columns have been numbered anew."""
        self.pool.shelf.rows = self.pool.cuts.rows = 0
        memset(self.was_fruitful, True, self.problem.ranges.rows)

    cdef void note_binding_cuts(self) noexcept nogil:
        """After the linear program has been solved with the last round's."""
        cdef const double *prices = (
            self.problem.lp.state.reduced + self.problem.lp.count - self.pool.added
        )
        cdef int index
        for index in range(self.pool.added):
            if self.pool.ways[index] >= 0 and fabs(prices[index]) > 1e-7:
                self.yields.gain[self.pool.ways[index]] += 1

    cdef int add_cuts(self, int patience, Budget budget) except -1 nogil:
        """One round at the solved linear program, valid at the present ranges.

        Returns how many rows it gained. Cuts that are slack are shelved with this patience.
        """
        self.find_cuts(patience, budget)
        self.pool.shelve_slack_cuts(patience)
        return self.pool.add_best(cuts_in_a_round(self.problem), budget)

    cdef int find_cuts(self, int patience, Budget budget) except -1 nogil:
        """Fill the pool."""
        cdef int row
        if self.problem.matrix.row_capacity > self.room:
            self.room = self.problem.matrix.row_capacity
            self.multipliers = take_doubles(self.storage, self.room)
            self.order = <Ranked *>self.storage.take(self.room, sizeof(Ranked))
        self.round += 1
        review(&self.yields)
        self.knapsack.prepare(self.problem.ranges.kind)
        note_moves(self)
        spend(budget, 10 * <int64_t>entry_count(self.problem.matrix))
        self.pool.search_shelf(budget)
        for row in range(self.problem.ranges.rows):
            if self.was_fruitful[row] or has_changed(self, row):
                self.was_fruitful[row] = use_row(self, row, budget)
        self.tries_all = self.round % EXPLORATION == 0
        if self.mechanisms & CUTS and is_tried(self, GOMORY_ROWS):
            self.longest = LONGEST_TABLEAU_CUT
            self.longest += 0 if patience else self.problem.lp.columns // COLUMN_PART
            use_tableau(self, budget)
        if relax_amounts(self):
            self.knapsack.prepare(self.relaxed)
            spend(budget, 10 * <int64_t>entry_count(self.problem.matrix))
            for row in range(self.problem.ranges.rows):
                use_row(self, row, budget)
        return 0


cdef bint relax_amounts(Separator separator) noexcept nogil:
    """Whether a wide whole column hangs on a switch. If so, all wide ones can pass for flows."""
    cdef const char *kind = separator.problem.ranges.kind
    cdef double width
    cdef int column, row, first, second
    cdef Span span
    for column in range(separator.problem.matrix.columns):
        width = upper_of(separator.knapsack, column) - lower_of(separator.knapsack, column)
        separator.relaxed[column] = CONTINUOUS if width >= WIDE else kind[column]
    for row in range(separator.problem.ranges.rows):
        span = row_at(separator.problem.matrix, row)
        if span.length == 2 and kind[span.index[0]] != CONTINUOUS != kind[span.index[1]]:
            first, second = separator.relaxed[span.index[0]], separator.relaxed[span.index[1]]
            if (first == CONTINUOUS) != (second == CONTINUOUS):
                return True
    return False


cdef void note_moves(Separator separator) noexcept nogil:
    """A flow has also moved if its switch has."""
    cdef const double *values = separator.problem.lp.state.value
    cdef int column, switch
    for column in range(separator.problem.matrix.columns):
        switch = switch_of(separator.knapsack, column, True)
        separator.has_moved[column] = fabs(values[column] - separator.before[column]) > INSIDE or (
            switch >= 0 and fabs(values[switch] - separator.before[switch]) > INSIDE
        )
    memcpy(separator.before, values, separator.problem.matrix.columns * sizeof(double))


cdef inline bint has_changed(Separator separator, int row) noexcept nogil:
    cdef Span span = row_at(separator.problem.matrix, row)
    cdef int entry
    for entry in range(span.length):
        if separator.has_moved[span.index[entry]]:
            return True
    return False


cdef inline bint is_tried(Separator separator, int way) noexcept nogil:
    separator.way = way
    return separator.tries_all or separator.yields.pays[way]


cdef inline bint is_length_tried(Separator separator, int length) noexcept nogil:
    cdef int way = path_way(length, False)
    return is_tried(separator, way) or is_tried(separator, way + 1)


cdef bint use_row(Separator separator, int row, Budget budget) except -1 nogil:
    """Whether any cut begins there."""
    cdef int before = separator.pool.cuts.rows
    cdef int64_t work
    cdef int sign
    separator.yields.turn += 1
    separator.tries_all = separator.yields.turn % EXPLORATION == 0
    if (
        separator.mechanisms & (COVERS | FLOW_COVERS | ROUNDING_CUTS)
        and is_promising(separator, row)
    ):
        follow_path(separator, row, budget)
    if separator.mechanisms & PATH_CUTS and is_tried(separator, SERIES):
        work = budget.work
        for sign in range(1, -2 if has_open_flow(separator, row) else 1, -2):
            if may_join(separator, row, sign):
                follow_demands(separator, row, sign, budget)
        separator.yields.work[SERIES] += budget.work - work
    return separator.pool.cuts.rows > before


cdef inline double slack_of(Separator separator, int row) noexcept nogil:
    cdef int slack = separator.problem.lp.columns + row
    cdef double value = separator.problem.lp.state.value[slack]
    return min(value - separator.problem.lp.lower[slack], separator.problem.lp.upper[slack] - value)


cdef inline bint may_join(Separator separator, int row, double weight) noexcept nogil:
    """A row of a path must be tight, unless its slack is a surplus that this weight leaves out."""
    return slack_of(separator, row) < INSIDE or (
        (weight > 0 and separator.problem.matrix.high[row] == INFINITY)
        or (weight < 0 and separator.problem.matrix.low[row] == -INFINITY)
    )


cdef inline bint is_fractional(Separator separator, int column) noexcept nogil:
    cdef double value = separator.problem.lp.state.value[column]
    return fabs(value - floor(value + 0.5)) > 1e-9


cdef inline bint is_variable_bound(Separator separator, Span span) noexcept nogil:
    cdef const char *kind = separator.knapsack.kind
    return (
        span.length == 2
        and (kind[span.index[0]] == CONTINUOUS) != (kind[span.index[1]] == CONTINUOUS)
    )


cdef bint is_promising(Separator separator, int row) noexcept nogil:
    """Whether it has a fractional column, perhaps as a switch, or a way on to other rows."""
    cdef Span span = row_at(separator.problem.matrix, row)
    cdef bint is_tight = slack_of(separator, row) < INSIDE
    cdef int entry, column, side
    if span.length < 2 or is_variable_bound(separator, span):
        return False
    for entry in range(span.length):
        column = span.index[entry]
        if separator.knapsack.kind[column] != CONTINUOUS:
            if is_fractional(separator, column):
                return True
        elif is_tight and separator.knapsack.distance_of(column) > INSIDE:
            return True
        else:
            for side in range(2):
                if switch_of(separator.knapsack, column, side) >= 0:
                    if is_fractional(separator, switch_of(separator.knapsack, column, side)):
                        return True
    return False


cdef int follow_path(Separator separator, int first, Budget budget) except -1 nogil:
    """Add rows so as to cancel the continuous columns that are furthest from their bounds."""
    cdef int path[LONGEST_PATH]
    cdef int length = 0
    cdef int row = first
    cdef double weight = 1
    cdef double low = separator.problem.matrix.low[first]
    cdef double high = separator.problem.matrix.high[first]
    cdef int64_t work = budget.work
    cdef int longest = LONGEST_PATH if slack_of(separator, first) < INSIDE else 1
    cdef int as_flows
    while longest > 1 and not is_length_tried(separator, longest):
        longest -= 1
    separator.knapsack.clear()
    while row >= 0:
        separator.knapsack.add_row(row, weight, separator.cancelled if length else -1)
        path[length], length = row, length + 1
        for as_flows in range(1 + has_variable_bounds(separator)):
            if is_tried(separator, path_way(length, as_flows)):
                if high < INFINITY or length > 1:
                    cut_sum(separator, 1, as_flows, budget)
                if low > -INFINITY or length > 1:
                    cut_sum(separator, -1, as_flows, budget)
                separator.yields.work[separator.way] += budget.work - work
                work = budget.work
        row = next_row(separator, path, length, 0, &weight) if length < longest else -1
    return 0


cdef bint has_open_flow(Separator separator, int row) noexcept nogil:
    """Whether one of its continuous columns hangs on a fractional switch."""
    cdef Span span = row_at(separator.problem.matrix, row)
    cdef int entry, switch
    for entry in range(0 if is_variable_bound(separator, span) else span.length):
        switch = switch_of(separator.knapsack, span.index[entry], True)
        if switch >= 0 and is_fractional(separator, switch):
            return True
    return False


cdef int follow_demands(Separator separator, int row, int sign, Budget budget) except -1 nogil:
    """Add rows so as to cancel what the sum passes on, and offer each path cut that is deeper."""
    cdef int path[LONGEST_SERIES]
    cdef int length = 0
    cdef int idle = 0
    cdef double weight = 1
    cdef double best = INSIDE
    cdef double depth
    separator.knapsack.clear()
    separator.path_cut.clear()
    while row >= 0 and length < LONGEST_SERIES and idle < MOST_IDLE:
        separator.knapsack.add_row(row, weight, separator.cancelled if length else -1)
        path[length], length, idle = row, length + 1, idle + 1
        spend(budget, 100 + 40 * separator.knapsack.total.count)
        if separator.path_cut.take_sum(sign):
            depth, idle = separator.path_cut.form(), 0
            if depth > best:
                best = depth
                offer(separator, PATH_CUTS, budget)
        row = next_row(separator, path, length, sign, &weight)
    return 0


cdef int next_row(
    Separator separator, const int *path, int length, int sign, double *weight
) noexcept nogil:
    """With a sign, only for a column that takes away from that multiple of the sum."""
    cdef double furthest = INSIDE
    cdef double coefficient, distance, own
    cdef int chosen = -1
    cdef int index, column, row
    for index in range(separator.knapsack.total.count):
        column = separator.knapsack.total.listed[index]
        coefficient = separator.knapsack.total.dense[column]
        if column >= separator.problem.lp.columns or fabs(coefficient) < 1e-9:
            continue
        if separator.knapsack.kind[column] == CONTINUOUS:
            distance = fabs(coefficient) * separator.knapsack.distance_of(column)
            if sign and distance:
                own = (
                    separator.problem.lp.state.value[column] - lower_of(separator.knapsack, column)
                )
                distance = -sign * coefficient * own
            if distance > furthest:
                row = row_for(separator, column, -sign * coefficient, path, length, &own)
                if row >= 0 and 1 / WIDEST_WEIGHTS < fabs(coefficient / own) < WIDEST_WEIGHTS:
                    chosen, furthest, weight[0] = row, distance, -coefficient / own
                    separator.cancelled = column
    return chosen


cdef int row_for(
    Separator separator, int column, double wanted, const int *path, int length, double *own
) noexcept nogil:
    """A row of the model that is not on the path, to add `wanted` of a column. Short is best."""
    cdef Span span = column_at(separator.problem.matrix, column)
    cdef double best = INFINITY
    cdef double score
    cdef int chosen = -1
    cdef int entry, row, step
    for entry in range(span.length):
        row = span.index[entry]
        if row >= separator.problem.ranges.rows:
            break
        if (
            not may_join(separator, row, wanted * span.value[entry])
            or is_variable_bound(separator, row_at(separator.problem.matrix, row))
        ):
            continue
        for step in range(length):
            if path[step] == row:
                break
        else:
            score = row_at(separator.problem.matrix, row).length * (
                1 + (row * 7 + separator.round * 13) % 5 / 2.0
            )
            if score < best:
                chosen, best, own[0] = row, score, span.value[entry]
    return chosen


cdef int cut_sum(Separator separator, int sign, bint as_flows, Budget budget) except -1 nogil:
    """Offer the cuts of one side of the present sum of rows."""
    cdef Mechanisms mechanisms = (
        ROUNDING_CUTS if separator.way == GOMORY_ROWS else separator.mechanisms
    )
    spend(budget, 100 + 25 * separator.knapsack.total.count)
    if not separator.knapsack.form(sign, as_flows):
        return 0
    spend(budget, 30 * separator.knapsack.whole_count)
    if mechanisms & ROUNDING_CUTS and round_knapsack(separator.knapsack):
        offer(separator, CUTS if separator.way == GOMORY_ROWS else ROUNDING_CUTS, budget)
    if mechanisms & (COVERS | FLOW_COVERS) and separator.coverer.find_cover():
        spend(budget, 40 * separator.knapsack.whole_count)
        if mechanisms & COVERS and separator.coverer.lift_cover():
            return offer(separator, COVERS, budget)
        if mechanisms & FLOW_COVERS and separator.coverer.find_cover():
            if separator.coverer.lift_flow_cover():
                offer(separator, FLOW_COVERS, budget)
    return 0


cdef bint has_variable_bounds(Separator separator) noexcept nogil:
    cdef int index, column
    for index in range(separator.knapsack.total.count):
        column = separator.knapsack.total.listed[index]
        if (
            column < separator.problem.lp.columns
            and switch_of(separator.knapsack, column, True) >= 0
        ):
            return True
    return False


cdef int offer(Separator separator, Mechanisms family, Budget budget) except -1 nogil:
    cdef Span cut = Span(0, separator.problem.spare_index, separator.problem.spare_value)
    cdef double limit = separator.knapsack.write_cut(&cut)
    spend(
        budget, 200 + 30 * separator.knapsack.columns.count + 100 * separator.knapsack.whole_count
    )
    if separator.way == GOMORY_ROWS and cut.length > separator.longest:
        return 0
    if not separator.pool.offer(cut, limit, separator.way, family):
        return 0
    if separator.recipes is not None:
        separator.pool.cuts.label[separator.pool.cuts.rows - 1] = separator.recipes.write(family)
    if separator.sketches is not None:
        with gil:
            separator.sketches.append(sketch_of(separator.path_cut, family))
    return 0


cdef int use_tableau(Separator separator, Budget budget) except -1 nogil:
    """Gomory's cuts: round the rows of the most fractional basic columns that look shortest."""
    cdef int count = 0
    cdef int row, column, index
    cdef int64_t before = budget.work
    cdef double fraction
    separator.problem.lp.prepare(budget)
    for row in range(separator.problem.matrix.rows):
        column = separator.problem.lp.state.basic[row]
        if (
            column < separator.problem.lp.columns
            and separator.knapsack.kind[column] != CONTINUOUS
        ):
            fraction = separator.problem.lp.state.value[column]
            fraction -= floor(fraction)
            if LEAST_FRACTION < fraction < 1 - LEAST_FRACTION:
                separator.order[count] = Ranked(
                    -fraction * (1 - fraction) / separator.problem.lp.state.weight[column], row
                )
                count += 1
    sort_ranked(separator.order, count)
    for index in range(min(count, MOST_TABLEAU_ROWS)):
        separator.problem.lp.tableau_row(separator.order[index].index, separator.multipliers)
        separator.knapsack.clear()
        for row in range(separator.problem.matrix.rows):
            if fabs(separator.multipliers[row]) > 1e-11:
                separator.knapsack.add_row(row, separator.multipliers[row], -1)
                spend(budget, 3 * row_at(separator.problem.matrix, row).length)
        cut_sum(separator, 1, False, budget)
        cut_sum(separator, -1, False, budget)
    separator.yields.work[GOMORY_ROWS] += budget.work - before
    return 0
