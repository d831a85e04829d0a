# Criteria for choosing the next cut. A rule serves one program and one thread.

cdef int CANDIDATES = 256  # Rules that compare cuts look at no more than this many.


cdef class Rule(Owner):
    """Frank's criterion, and the base of the others."""

    def __init__(self, Program program, uint64_t seed=0):
        self.group, self.state = Group(program.columns), seed

    cdef int choose(self, CutSystem system, Chain chain, Budget budget) except -1 nogil:
        """Give a system with D > 1 a cut other than zero, and perhaps its pivot column.

        `chain` is the recursion that the system is the end of, or None in a solve.
        """
        return take_frank_cut(system, self.group, budget)

    cdef int begin(self, CutSystem system, Budget budget) except -1 nogil:
        """`choose` for a chain that has no cut yet. Most rules do not look at it."""
        return self.choose(system, None, budget)

    cdef int choose_first(self, CutSystem system, Budget budget) except -1 nogil:
        """Give a system the cut and the pivot with which a recursion would start there."""
        system.column = 0
        self.begin(system, budget)
        system.column = system.column or system.frank_column()
        return 0

    cdef bint extend(self, Chain chain, int64_t most, int64_t *bits, Budget budget) except -1 nogil:
        """Cut and pivot until D is 1, even where a constant is 0; False at `most` cuts.

        `bits`, unless it is NULL, rises to the longest number's bit length.
        """
        cdef Py_ssize_t mark = pool_mark()
        while True:
            if bits:
                bits[0] = max(bits[0], chain.last.largest_bits())
            if is_whole(chain.last) or length(chain) >= most:
                return is_whole(chain.last)
            chain.last.column = 0
            self.choose(chain.last, chain, budget)
            chain.last.column = chain.last.column or chain.last.frank_column()
            chain.log.pivot(chain.last, budget)
            pool_release(mark)

    def record(self, CutSystem start, int64_t limit, Budget budget):
        """The complete chain from an LP optimum, or None if it needs more than `limit` cuts."""
        cdef Chain chain = Chain(start.program)
        cdef bint complete
        with WideResults():
            with nogil:
                chain.begin(start, budget)
                complete = self.extend(chain, limit, NULL, budget)
        return chain if complete else None

    def pick(self, CutSystem start, Budget budget):
        """The first cut of that chain, and its pivot column."""
        cdef CutSystem system = start.copy()
        with WideResults():
            with nogil:
                self.choose_first(system, budget)
        return to_list(system.cut, system.tableau.columns + 1), system.column


cdef int take_frank_cut(CutSystem system, Group group, Budget budget) except -1 nogil:
    group.build(system, True, budget)
    return copy_numbers(system.cut, basis_cut(group, group.rank - 1), group.columns + 1)


cdef bint take_lexicographic_cut(CutSystem system) except -1 nogil:
    """Gomory's rule; False if the point is whole.

    It rounds the first fractional one of z and the variables with a priority, in the direction
    in which the lexicographic simplex method moves it.
    """
    cdef num denominator = system.tableau.denominator[0]
    cdef int index, row
    if denominator == 1:
        return False
    if mod(system.tableau.entries[0], denominator):
        system.cut_from_row(0, 1)
        return True
    for index in range(system.tableau.columns):
        row = system.tableau.place[system.tableau.priority[index]]
        if row > 0 and mod(row_of(system.tableau, row)[0], denominator):
            system.cut_from_row(row, -system.tableau.priority_side[index])
            return True
    for row in range(1, system.tableau.rows + 1):
        if mod(row_of(system.tableau, row)[0], denominator):
            system.cut_from_row(row, 1)
            return True
    return False


cdef class FirstRow(Rule):
    """The cut of one row: the first with a fractional value, or failing that with any fraction."""

    cdef int choose(self, CutSystem system, Chain chain, Budget budget) except -1 nogil:
        cdef Py_ssize_t mark = pool_mark()
        cdef double best = -1
        cdef double score
        cdef int chosen = 0
        cdef int row, column
        for row in range(1, system.tableau.rows + 1):
            if is_fractional(system, row, 0):
                score = self.score(system, row)
                if score > best:
                    chosen, best = row, score
            pool_release(mark)
            spend(budget, 20 * system.tableau.columns)
        row = 0
        while not chosen:
            row += 1
            for column in range(1, system.tableau.columns + 1):
                if is_fractional(system, row, column):
                    chosen = row
                    break
        return system.take_row(chosen)

    cdef double score(self, CutSystem system, int row) except -1 nogil:
        """How good the cut of a row with a fractional value is. It may use the system's cut."""
        return 1


cdef inline bint is_fractional(CutSystem system, int row, int column) except -1 nogil:
    """Whether an entry is a fraction, in a row of the program and not of a cut."""
    return system.tableau.basic[row] < system.originals and system.has_fraction(row, column)


@cython.final
cdef class MostFractional(FirstRow):
    """The row whose value is furthest from a whole number."""

    cdef double score(self, CutSystem system, int row) except -1 nogil:
        cdef num denominator = system.tableau.denominator[0]
        cdef num below = mod(row_of(system.tableau, row)[0], denominator)
        cdef num above = sub(denominator, below)
        return approximate(below if compare(below, above) < 0 else above, denominator)


@cython.final
cdef class Deepest(FirstRow):
    """The row whose cut has the largest constant over the norm of its coefficients."""

    cdef double score(self, CutSystem system, int row) except -1 nogil:
        cdef double squares = 1e-300
        cdef double share
        cdef int column
        system.take_row(row)
        for column in range(1, system.tableau.columns + 1):
            if not is_fixed(system.tableau, system.tableau.nonbasic[column]):
                share = approximate(system.cut[column], system.cut[0])
                squares += share * share
        return 1 / squares


@cython.final
cdef class Lexicographic(FirstRow):
    """Gomory's rule, and the first row with a fraction where the point is whole."""

    cdef int choose(self, CutSystem system, Chain chain, Budget budget) except -1 nogil:
        return take_lexicographic_cut(system) or FirstRow.choose(self, system, chain, budget)


cdef class SmallestPivot(Rule):
    """The cut that leaves the smallest denominator. Among equals, the first in Frank's order."""

    cdef num *best  # A cut.
    cdef int column

    def __init__(self, Program program, uint64_t seed=0):
        Rule.__init__(self, program, seed)
        self.best = self.storage.numbers(program.columns + 1)

    cdef int choose(self, CutSystem system, Chain chain, Budget budget) except -1 nogil:
        cdef Py_ssize_t mark = pool_mark()
        cdef int width = system.tableau.columns + 1
        cdef int tried = 0
        cdef int column
        take_frank_cut(system, self.group, budget)
        if not system.can_move():  # If any cut is a test of divisibility, then Frank's is.
            return 0
        while self.group.offer(tried, CANDIDATES, &self.state):
            copy_numbers(system.cut, self.group.current, width)
            column = system.frank_column()
            if not tried or self.prefers(system, column):
                copy_numbers(self.best, system.cut, width)
                self.column = column
            tried += 1
            pool_release(mark)
            spend(budget, 30 * width)
        return copy_numbers(system.cut, self.best, width)

    cdef bint prefers(self, CutSystem system, int column) except -1 nogil:
        """Whether the system's cut, with that pivot, beats the best so far."""
        return compare(system.cut[column], self.best[self.column]) < 0


@cython.final
cdef class GreatestImprovement(SmallestPivot):
    """The cut whose pivot lowers the bound most. Among equals, the smallest pivot."""

    cdef bint prefers(self, CutSystem system, int column) except -1 nogil:
        cdef num *costs = system.tableau.entries
        cdef int order = compare_products(
            mul(system.cut[0], costs[column]),
            self.best[self.column],
            mul(self.best[0], costs[self.column]),
            system.cut[column],
        )
        return order > 0 if order else SmallestPivot.prefers(self, system, column)


@cython.final
cdef class Random(Rule):
    """Any of the D - 1 cuts, with equal chances."""

    cdef int choose(self, CutSystem system, Chain chain, Budget budget) except -1 nogil:
        self.group.build(system, False, budget)
        self.group.draw(&self.state)
        return copy_numbers(system.cut, self.group.current, self.group.columns + 1)


@cython.final
cdef class Callback(Rule):
    """Asks `function(system)`, which gets a copy, for a cut's entries and its pivot column."""

    cdef object function

    def __init__(self, function):
        self.function = function

    cdef int choose(self, CutSystem system, Chain chain, Budget budget) except -1 nogil:
        with gil:
            cut, column = self.function(system.copy())
            store_list(system.cut, cut)
            system.column = column
        return budget.poll()
