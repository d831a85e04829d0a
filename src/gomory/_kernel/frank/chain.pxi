# Frank's recursion at one basis: the cuts that take D to 1, and their use at any b.


@cython.final
cdef class Chain:
    """`Rule.record` fills it. After that it is only read, so threads may share it."""

    def __init__(self, Program program):
        self.root, self.last = CutSystem(program), CutSystem(program)
        self.log = CutLog(program.columns, self.root.originals)
        self.group = Group(program.columns)

    cdef int begin(self, CutSystem source, Budget budget) except -1 nogil:
        self.root.load(source)
        self.last.load(source)
        self.log.first = source.made
        return self.group.build(source, False, budget)

    cdef int64_t size(self) noexcept nogil:
        """About the bytes that it holds."""
        cdef int64_t slots = (
            self.root.tableau.storage.size
            + self.last.tableau.storage.size
            + self.log.storage.size
            + self.group.storage.size
        )
        return 2000 + slots * (1 if is_narrow(self.root.tableau.denominator[0]) else 8)

    def steps(self):
        """Each cut's entries and pivot column."""
        return [
            (to_list(self.log.steps[k].cut, self.log.columns + 1), self.log.steps[k].column)
            for k in range(length(self))
        ]

    def __len__(self):
        return length(self)


@cython.final
cdef class Pass(Owner):
    """One thread's numbers for one right-hand side's way through a chain."""

    def __init__(self, int columns):
        self.columns = columns
        self.bounds = self.storage.numbers(3 * columns)
        self.t, self.scratch = self.bounds + columns, self.bounds + 2 * columns

    cdef int read_bounds(self, Chain chain, CutPoint point) except -1 nogil:
        cdef int column, side, variable
        cdef num bound
        for column in range(self.columns):
            side = chain.root.tableau.side[column + 1]
            variable = chain.root.tableau.nonbasic[column + 1]
            bound = point.lower[variable] if side > 0 else point.upper[variable]
            store(&self.bounds[column], -side * bound if is_finite(bound) else 0)
        return 0

    cdef bint run(self, CutLog log, int64_t count, Budget budget) except -1 nogil:
        """Go from `bounds` to `constants` and `t`; False if that proves them infeasible."""
        cdef num denominator = log.steps[0].cut[self.columns + 1] if count else 1
        cdef int64_t work = 4 if is_narrow(denominator) else 400 + bit_length(denominator)
        if count > self.capacity:
            self.constants = self.storage.numbers(2 * count)
            self.capacity = 2 * count
        spend(budget, (count + 1) * (self.columns + 8) * work)
        copy_numbers(self.scratch, self.bounds, self.columns)
        return log.distances(count, self.scratch, self.constants, self.t)

    cdef int write_values(self, Chain chain, CutPoint point) except -1 nogil:
        """Put `t` into the root's rows, for the objective and every variable (11)."""
        cdef Py_ssize_t mark = pool_mark()
        cdef num denominator = chain.root.tableau.denominator[0]
        cdef num remainder = 0
        cdef num value
        cdef int index
        for index in range(self.columns):
            value = sub(self.bounds[index], self.t[index])
            store(&self.scratch[index], value)
            store(
                &point.values[chain.root.tableau.nonbasic[index + 1]],
                -chain.root.tableau.side[index + 1] * value,
            )
        for index in range(chain.root.tableau.rows + 1):
            value = divide_sum(
                0,
                row_of(chain.root.tableau, index) + 1,
                self.scratch,
                self.columns,
                denominator,
                &remainder,
            )
            store(
                &point.values[chain.root.tableau.basic[index]] if index else point.objective, value
            )
            pool_release(mark)
        pool_release(mark)
        return 0
