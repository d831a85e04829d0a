# Rules that take the cut whose re-solved LP has the best bound.
#
# Few cuts need that LP. Each one that is solved leaves a witness: a feasible point whose objective
# is no lower than the best bound so far. A later cut that keeps any witness cannot beat that bound.

cdef int64_t LISTED = 1 << 16  # Cuts of the group, which take a few milliseconds.
cdef int64_t LISTED_WIDE = 1 << 8  # The same time's worth, where D is not a machine word.
cdef int WITNESSES = 64


cdef struct Witness:
    int count
    int *columns  # Those whose t is not 0 there.
    num *values  # A denominator, and then those t's times it.


cdef class GreatestBound(FirstRow):
    """Of the fractional rows' cuts and then the group's first `listed`, the first of the best."""

    cdef int64_t listed
    cdef CutSystem base  # The system without the cuts that a pivot would drop.
    cdef CutSystem trial
    cdef num *best  # A cut.
    cdef num *bound  # Its LP's, and that one's denominator, which is 0 if it is infeasible.
    cdef Witness *witnesses  # Those that have served lately come first.
    cdef int count

    def __init__(self, Program program, uint64_t seed=0, int64_t listed=0):
        cdef int width = program.columns + 1
        cdef int index
        Rule.__init__(self, program, seed)
        self.listed = listed
        self.base, self.trial = CutSystem(program), CutSystem(program)
        self.bound = self.storage.numbers(2 + <Py_ssize_t>(1 + WITNESSES) * width)
        self.best = self.bound + 2
        self.witnesses = <Witness *>self.storage.take(WITNESSES, sizeof(Witness))
        cdef int *columns = take_ints(self.storage, <Py_ssize_t>WITNESSES * width)
        for index in range(WITNESSES):
            self.witnesses[index] = Witness(
                0, columns + index * width, self.best + (index + 1) * width
            )

    cdef int choose(self, CutSystem system, Chain chain, Budget budget) except -1 nogil:
        cdef Py_ssize_t mark = pool_mark()
        cdef int64_t left = self.listed
        cdef int row
        self.base.load(system)
        self.base.drop_basic_cuts()
        self.count = 0
        store(&self.bound[1], 1)
        for row in range(1, system.tableau.rows + 1):
            if self.bound[1] and system.has_fraction(row, 0):
                system.take_row(row)
                self.consider(system.cut, budget)
            settle_pool(mark, budget)
        if self.bound[1] and not self.count:
            return FirstRow.choose(self, system, chain, budget)
        if bit_length(system.tableau.denominator[0]) > 62:
            left = min(left, LISTED_WIDE)
        if left:
            self.group.build(system, True, budget)
        while left and self.bound[1] and self.group.advance():
            if self.group.current[0]:
                self.consider(self.group.current, budget)
            left -= 1
            spend(budget, 3 * system.tableau.columns)
            settle_pool(mark, budget)
        return copy_numbers(system.cut, self.best, system.tableau.columns + 1)

    cdef int consider(self, const num *cut, Budget budget) except -1 nogil:
        cdef int width = self.base.tableau.columns + 1
        cdef int index
        for index in range(self.count):
            if keeps(cut, &self.witnesses[index]):
                return self.promote(index)
        self.trial.load(self.base)
        copy_numbers(self.trial.cut, cut, width)
        self.trial.column = self.trial.frank_column()
        self.trial.pivot_on_cut(budget)
        if not self.trial.resolve(budget):
            store(&self.bound[1], 0)
            return copy_numbers(self.best, cut, width)
        cdef num bound = self.trial.tableau.entries[0]
        cdef num denominator = self.trial.tableau.denominator[0]
        if not self.count or compare_products(bound, self.bound[1], self.bound[0], denominator) < 0:
            store(&self.bound[0], bound)
            store(&self.bound[1], denominator)
            copy_numbers(self.best, cut, width)
        self.count = min(self.count + 1, WITNESSES)
        read_witness(&self.witnesses[self.count - 1], self.base.tableau, self.trial.tableau)
        return self.promote(self.count - 1)

    cdef int promote(self, int index) noexcept nogil:
        cdef Witness witness = self.witnesses[index]
        self.witnesses[index] = self.witnesses[index // 2]
        self.witnesses[index // 2] = witness
        return 0


@cython.final
cdef class GreatestGroupBound(GreatestBound):
    def __init__(self, Program program, uint64_t seed=0):
        GreatestBound.__init__(self, program, seed, LISTED)


cdef int read_witness(Witness *witness, ExactTableau before, ExactTableau after) except -1 nogil:
    """Take the point of `after`, in the t's of `before`. They number their variables alike."""
    cdef num denominator = after.denominator[0]
    cdef num distance
    cdef int column
    witness.count = 0
    store(&witness.values[0], denominator)
    for column in range(1, before.columns + 1):
        distance = after.value(before.nonbasic[column])
        distance = before.side[column] * add_times(distance, -before.resting[column], denominator)
        if distance:
            witness.count += 1
            witness.columns[witness.count] = column
            store(&witness.values[witness.count], distance)
    return 0


cdef inline bint keeps(const num *cut, const Witness *witness) except -1 nogil:
    """Whether the witness satisfies the cut. No term is negative, so the sum stops when it does."""
    cdef int128 missing
    cdef num entry
    cdef int index
    if not (is_narrow(cut[0]) and is_narrow(witness.values[0])):
        return wide_keeps(cut, witness)
    missing = <int128>cut[0] * witness.values[0]
    for index in range(1, witness.count + 1):
        entry = cut[witness.columns[index]]
        if not (is_narrow(entry) and is_narrow(witness.values[index])):
            return wide_keeps(cut, witness)
        missing -= <int128>entry * witness.values[index]
        if missing <= 0:
            return True
    return False


cdef bint wide_keeps(const num *cut, const Witness *witness) except -1 nogil:
    cdef num total = 0
    cdef int index
    for index in range(1, witness.count + 1):
        total = add_times(total, cut[witness.columns[index]], witness.values[index])
    return compare_products(total, 1, cut[0], witness.values[0]) >= 0
