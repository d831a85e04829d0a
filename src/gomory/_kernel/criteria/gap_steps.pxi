# Add one cut, re-solve, and repeat: the steps that a user takes by hand with a `Tableau`.

cdef int LINE = 3  # The objective's numerator and denominator, and the longest number's bits.


@cython.final
cdef class GapSteps(Owner):
    """From the LP optimum of a program that has an integer point. The record outlasts OutOfTime."""

    cdef CutSystem system
    cdef num *lines
    cdef int64_t count
    cdef int64_t capacity
    cdef readonly bint finished  # The LP's point is whole.

    def __init__(self, CutSystem start):
        self.system = start.copy()
        with WideResults():
            self.note()

    def run(self, Rule rule, int64_t cuts, uint64_t seed, uint64_t stride, Budget budget):
        """The rule chooses cut k, from 0, as a new one would with the seed `seed + k * stride`."""
        with WideResults():
            with nogil:
                while self.count <= cuts and not self.finished:
                    rule.state = seed + (self.count - 1) * stride
                    self.step(rule, budget)

    cdef int step(self, Rule rule, Budget budget) except -1 nogil:
        cdef Py_ssize_t mark = pool_mark()
        spend(budget, 2 * self.system.tableau.rows * self.system.tableau.columns)
        rule.choose_first(self.system, budget)
        self.system.pivot_on_cut(budget)
        if not self.system.resolve(budget):
            with gil:
                raise ValueError("the program has no integer point")
        self.note()
        pool_release(mark)
        return 0

    cdef int note(self) except -1 nogil:
        cdef num *line
        cdef int row
        if self.count == self.capacity:
            self.capacity = 2 * self.capacity + 64
            line = self.storage.numbers(LINE * self.capacity)
            if self.count:
                copy_numbers(line, self.lines, LINE * self.count)
            self.lines = line
        line = self.lines + LINE * self.count
        store(&line[0], self.system.tableau.entries[0])
        store(&line[1], self.system.tableau.denominator[0])
        line[2] = self.system.largest_bits()
        self.count += 1
        for row in range(1, self.system.tableau.rows + 1):
            if self.system.has_fraction(row, 0):
                return 0
        self.finished = True
        return 0

    def record(self):
        """A line for the start, and one after each cut."""
        return [tuple(to_list(self.lines + LINE * k, LINE)) for k in range(self.count)]
