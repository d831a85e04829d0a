# The residues on which a chain of cuts is judged.


cdef enum Verdict:
    NON_NEGATIVE
    NEGATIVE
    IMPOSSIBLE  # The residue fails a test of divisibility.


@cython.final
cdef class ResidueSample(Owner):
    cdef Group group
    cdef Pass work
    cdef int64_t count
    cdef bint complete  # It has each of the D residues once.
    cdef int64_t capacity
    cdef num *digits  # For each residue, its entries in the group's leading columns.

    def __init__(self, int columns):
        self.work = Pass(columns)

    cdef int take(self, Group group, int64_t most, uint64_t seed, Budget budget) except -1 nogil:
        """Hold all of a group's residues, or if there are more than `most`, that many at random."""
        cdef Py_ssize_t mark = pool_mark()
        cdef int64_t index, rest, order
        cdef int place
        cdef num digit
        if self.group is not group:
            with gil:
                self.group = group
        self.complete = machine_value(group.modulus[0]) <= most
        self.count = machine_value(group.modulus[0]) if self.complete else most
        if self.count * group.rank > self.capacity:
            self.digits = self.storage.numbers(2 * self.count * group.rank)
            self.capacity = 2 * self.count * group.rank
        clear_numbers(self.work.bounds, group.columns)
        for index in range(self.count):
            rest = index
            for place in range(group.rank):
                if self.complete:
                    order = machine_value(group.orders[place])
                    digit, rest = from_machine(rest % order), rest // order
                else:
                    digit = random_below(&seed, group.orders[place])
                store(&self.digits[index * group.rank + place], digit)
            pool_release(mark)
            spend(budget, 50 * group.rank)
        pool_release(mark)
        return 0

    cdef int select(self, int64_t index) except -1 nogil:
        """Put one residue into the bounds of `work`."""
        cdef int place
        for place in range(self.group.rank):
            store(
                &self.work.bounds[self.group.leading[place] - 1],
                self.digits[index * self.group.rank + place],
            )
        return 0

    cdef int judge(self, int64_t index, CutLog log, int64_t cuts, Budget budget) except -1 nogil:
        """The Verdict on a complete chain at one residue, whose numbers are left in `work`."""
        cdef int place
        self.select(index)
        if not self.work.run(log, cuts, budget):
            return IMPOSSIBLE
        for place in range(self.work.columns):
            if self.work.t[place] < 0:
                return NEGATIVE
        return NON_NEGATIVE
