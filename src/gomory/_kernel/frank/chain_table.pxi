# A chain's answers at many right-hand sides: in vector lanes where they fit, else one by one.


cdef extern from "frank/chain_table_simd.h" nogil:
    const int LANES
    const int64_t LANE_LIMIT
    int64_t lanes_read(int64_t *target, const int64_t *source, Py_ssize_t stride)
    void lanes_write(int64_t *target, Py_ssize_t stride, const int64_t *source)
    void lanes_scale(int64_t *target, int64_t factor, const int64_t *source, int64_t constant)
    void lanes_add(int64_t *target, int64_t factor, const int64_t *source)
    void lanes_divide(int64_t *quotient, int64_t *dividend, int64_t divisor)
    void lanes_check(uint8_t *within, const int64_t *values, int64_t low, int64_t high)


@cython.final
cdef class ChainTable(Owner):
    """The arrays for `count` points, which `fill` takes a batch at a time."""

    cdef Chain chain
    cdef Program program
    cdef ExactTableau last
    cdef CutPoint point
    cdef Pass work
    cdef Py_ssize_t count, filled
    cdef Output constants, x, slack, objective
    cdef object flags
    cdef uint8_t *valid
    cdef uint8_t *possible
    cdef bint use_lanes
    # In lanes: b by row, a bound by column as in `CutLog.distances`, and one sum.
    cdef int64_t *b
    cdef int64_t *bounds
    cdef int64_t *total
    cdef int64_t *b_sizes  # No lane is larger in size.
    cdef int64_t *sizes

    def __init__(self, Chain chain, Py_ssize_t count):
        cdef Program program = chain.root.program
        self.chain, self.program, self.last = chain, program, chain.last.tableau
        self.point, self.work = CutPoint(program), Pass(program.columns)
        self.count = count
        self.constants, self.objective = Output(count, length(chain)), Output(count)
        self.x, self.slack = Output(count, program.columns), Output(count, program.rows)
        self.flags = np.empty((2, count), np.bool_)
        self.valid = <uint8_t *>address(self.flags, 1, 2 * count)
        self.possible = self.valid + count
        self.use_lanes = count >= LANES and not any([
            is_handle(program.lower[variable]) or is_handle(program.upper[variable])
            for variable in range(chain.root.originals)
        ])
        if self.use_lanes:
            self.b = take_int64s(self.storage, (chain.root.originals + 1) * LANES)
            self.bounds = self.b + program.rows * LANES
            self.total = self.bounds + program.columns * LANES
            self.b_sizes = take_int64s(self.storage, chain.root.originals)
            self.sizes = self.b_sizes + program.rows

    def fill(self, Batch batch, Budget budget):
        cdef Py_ssize_t mark = pool_mark()
        cdef Py_ssize_t start = 0
        cdef Py_ssize_t index, stop
        cdef bint plain = self.use_lanes and batch.narrow and not batch.pinched
        if self.filled + batch.count > self.count:
            raise ValueError("the table has no room for these points")
        try:
            with nogil:
                while start < batch.count:
                    stop = min(start + LANES, batch.count)
                    if not (
                        plain
                        and stop - start == LANES
                        and self.fill_lanes(batch.narrow + start * batch.rows, self.filled + start)
                    ):
                        for index in range(start, stop):
                            batch.load(index, self.point)
                            self.fill_point(self.filled + index, budget)
                            pool_release(mark)
                    spend(
                        budget,
                        LANES * (length(self.chain) + self.last.rows + 1) * (self.last.columns + 1),
                    )
                    start = stop
        finally:
            pool_release(mark)
        self.filled += batch.count

    def arrays(self):
        """The constants, x, slacks, objective, where they are valid and where infeasible."""
        outputs = self.constants, self.x, self.slack, self.objective
        return *[output.finish() for output in outputs], self.flags[0], ~self.flags[1]

    cdef int fill_point(self, Py_ssize_t at, Budget budget) except -1 nogil:
        cdef int64_t cuts = length(self.chain)
        cdef int64_t index
        self.work.read_bounds(self.chain, self.point)
        self.possible[at] = (
            self.work.run(self.chain.log, cuts, budget) and not self.point.is_crossed
        )
        self.work.write_values(self.chain, self.point)
        self.valid[at] = self.point.is_feasible()
        put(self.objective, at, self.point.objective[0])
        for index in range(cuts):
            put(self.constants, at * cuts + index, self.work.constants[index])
        for index in range(self.program.columns):
            put(self.x, at * self.program.columns + index, self.point.values[index])
        for index in range(self.program.rows):
            put(self.slack, at * self.program.rows + index, self.point.slack(index))
        return 0

    cdef bint fill_lanes(self, const int64_t *b, Py_ssize_t at) noexcept nogil:
        """Answer LANES points; False if a number might be too large.

        The bounds are not reduced here, so the last tableau turns them straight into values.
        """
        cdef int64_t cuts = length(self.chain)
        cdef int n = self.program.columns
        cdef Step *step
        cdef int64_t index, size
        if not self.read_lanes(b):
            return False
        memset(self.valid + at, True, LANES)
        memset(self.possible + at, True, LANES)
        for index in range(cuts):
            step = &self.chain.log.steps[index]
            size = self.combine(step.cut + 1, 1)
            if size < 0 or step.cut[n + 1] >= LANE_LIMIT:
                return False
            lanes_divide(self.bounds + (step.column - 1) * LANES, self.total, step.cut[n + 1])
            self.sizes[step.column - 1] = size // step.cut[n + 1] + 1
            lanes_write(self.constants.data + at * cuts + index, cuts, self.total)
            if not step.moves:
                lanes_check(self.possible + at, self.total, 0, 0)
        if self.combine(self.last.entries + 1, 1) < 0:
            return False
        lanes_write(self.objective.data + at, 1, self.total)
        for index in range(self.chain.root.originals):
            if not self.write_variable(index, at):
                return False
        return True

    cdef bint read_lanes(self, const int64_t *b) noexcept nogil:
        cdef int row, column, variable, side
        cdef num bound
        for row in range(self.program.rows):
            self.b_sizes[row] = lanes_read(self.b + row * LANES, b + row, self.program.rows)
            if self.b_sizes[row] >= LANE_LIMIT:
                return False
        for column in range(self.program.columns):
            variable = self.chain.root.tableau.nonbasic[column + 1]
            side = self.chain.root.tableau.side[column + 1]
            bound = self.program.lower[variable] if side > 0 else self.program.upper[variable]
            bound = bound if is_narrow(bound) else 0
            row = variable - self.program.columns
            self.sizes[column] = llabs(bound) + (self.b_sizes[row] if row >= 0 else 0)
            lanes_scale(
                self.bounds + column * LANES,
                -side if row >= 0 else 0,
                self.b + row * LANES if row >= 0 else self.total,
                -side * bound,
            )
        return True

    cdef int64_t combine(self, const num *factors, int sign) noexcept nogil:
        """Set `total` to sign * factors . bounds. Returns a limit on its size; -1 if too large."""
        cdef int64_t size = 0
        cdef int64_t term
        cdef int column
        for column in range(self.program.columns):
            if factors[column] and self.sizes[column]:
                if mul_overflows(llabs(factors[column]), self.sizes[column], &term):
                    return -1
                if add_overflows(size, term, &size) or size >= LANE_LIMIT:
                    return -1
                if size == term:
                    lanes_scale(self.total, sign * factors[column], self.bounds + column * LANES, 0)
                else:
                    lanes_add(self.total, sign * factors[column], self.bounds + column * LANES)
        if not size:
            memset(self.total, 0, LANES * sizeof(int64_t))
        return size

    cdef bint write_variable(self, int variable, Py_ssize_t at) noexcept nogil:
        """Write a column's values or a row's slacks, and check them against their bounds."""
        cdef int n = self.program.columns
        cdef int m = self.program.rows
        cdef int place = self.last.place[variable]
        cdef int sign = slack_sign(self.program, variable)
        cdef num low = sign * self.program.lower[variable]
        cdef num high = sign * self.program.upper[variable]
        if place < 0:
            lanes_scale(
                self.total, -sign * self.last.side[-place], self.bounds + (-place - 1) * LANES, 0
            )
        elif self.combine(row_of(self.last, place) + 1, sign) < 0:
            return False
        if variable < n:
            lanes_write(self.x.data + at * n + variable, n, self.total)
        else:
            lanes_add(self.total, -sign, self.b + (variable - n) * LANES)
            lanes_write(self.slack.data + at * m + variable - n, m, self.total)
        lanes_check(self.valid + at, self.total, min(low, high), max(low, high))
        return True
