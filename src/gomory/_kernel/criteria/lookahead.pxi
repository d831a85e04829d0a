# Criteria that try whole chains of cuts and count the residues at which each goes negative.

BEST_DETERMINANT = 16
BEST_CHAINS = 5_000_000
"""Limits on the exhaustive search. Even without ties it may have 2^(D - 2) chains to try."""

cdef int64_t EXHAUSTIVE = BEST_DETERMINANT
cdef int64_t MOST_CHAINS = BEST_CHAINS
cdef int64_t WHOLE_GROUP = 256  # Up to this D, every cut is tried, at every residue.
cdef int64_t FEW_CUTS = 16  # Beyond it, this many cuts are tried, at this many residues.
cdef int64_t FEW_RESIDUES = 64
cdef int64_t LONGEST = 500  # A trial chain with more cuts than this is given up.


class TooLarge(Exception):
    """The exhaustive search is beyond its limits."""


@cython.final
cdef class Level:
    """A tableau some cuts ahead, and its group."""

    cdef CutSystem system
    cdef Group group
    cdef Level deeper

    def __init__(self, Program program):
        self.system, self.group = CutSystem(program), Group(program.columns)


cdef class Lookahead(Rule):
    """Try each cut, finish its chain by Frank's criterion, and keep the one that fails least.

    Frank's own cut is tried first and wins ties, and the chain that won is tried again at the next
    step. So the failures on the residues tried never exceed those of his criterion.
    """

    cdef Program program
    cdef Chain own  # For a solve, which has no chain.
    cdef ResidueSample sample
    cdef Level first
    cdef bint exhaustive
    cdef int64_t candidates
    cdef int64_t chains  # Tried for this cut.
    cdef int64_t fewest  # Failures of the best chain so far.
    cdef num *best  # Its first cut.
    cdef int column

    def __init__(self, Program program, uint64_t seed=0):
        Rule.__init__(self, program, seed)
        self.program = program
        self.best = self.storage.numbers(program.columns + 1)
        self.own, self.first = Chain(program), Level(program)
        self.sample = ResidueSample(program.columns)

    cdef int choose(self, CutSystem system, Chain chain, Budget budget) except -1 nogil:
        if chain is not None:
            return self.plan(system, chain, False, budget)
        self.own.begin(system, budget)
        return self.plan(system, self.own, True, budget)

    cdef int begin(self, CutSystem system, Budget budget) except -1 nogil:
        self.own.begin(system, budget)
        return self.plan(system, self.own, False, budget)

    cdef int plan(self, CutSystem system, Chain chain, bint solving, Budget budget) except -1 nogil:
        cdef bint small = machine_value(chain.group.modulus[0]) <= WHOLE_GROUP
        cdef int64_t residues = WHOLE_GROUP if small else FEW_RESIDUES
        if solving or not length(chain):
            self.sample.take(chain.group, residues, self.state, budget)
        self.candidates = WHOLE_GROUP if small else FEW_CUTS
        self.chains, self.fewest = 0, INT64_MAX
        take_frank_cut(system, self.group, budget)
        if self.branch(system, self.group, self.first, chain, budget):
            copy_numbers(system.cut, self.best, self.program.columns + 1)
            system.column = self.column
            return 0
        return take_frank_cut(system, self.group, budget)

    cdef bint branch(
        self, CutSystem system, Group group, Level level, Chain chain, Budget budget
    ) except -1 nogil:
        """Try the cuts of a group, each with every pivot that ties; True if one set a record.

        The system holds Frank's cut. If that is a test of divisibility it is the only one tried:
        cuts that differ by such a test are the same wherever there is an integer point.
        """
        cdef Py_ssize_t mark = pool_mark()
        cdef int64_t most = self.candidates if system.can_move() else 1
        cdef int64_t tried = 0
        cdef int n = self.program.columns
        cdef bint improved = False
        cdef int usual, turn, column
        while self.fewest and group.offer(tried, most, &self.state):
            tried += 1
            copy_numbers(system.cut, group.current, n + 1)
            usual = system.frank_column()
            for turn in range(n + 1):
                column = turn or usual
                if turn and (turn == usual or not ties(system, turn, usual)):
                    continue
                level.system.load(system)
                copy_numbers(level.system.cut, system.cut, n + 1)
                level.system.column = column
                chain.log.pivot(level.system, budget)
                if self.finish(level, chain, budget):
                    improved = True
                    if level is self.first:
                        copy_numbers(self.best, system.cut, n + 1)
                        self.column = column
                pool_release(mark)
            spend(budget, 30 * n)
        return improved

    cdef bint finish(self, Level level, Chain chain, Budget budget) except -1 nogil:
        """Complete the chain that has reached a level; True if that set a record."""
        cdef Py_ssize_t mark = pool_mark()
        cdef int64_t longest = level.system.made + LONGEST
        while not is_whole(level.system):
            if level.system.made == longest:
                return False
            take_frank_cut(level.system, level.group, budget)
            if self.exhaustive:
                if level.deeper is None:
                    with gil:
                        level.deeper = Level(self.program)
                return self.branch(level.system, level.group, level.deeper, chain, budget)
            level.system.column = level.system.frank_column()
            chain.log.pivot(level.system, budget)
            pool_release(mark)
        return self.sets_record(chain, level.system.made - chain.root.made, budget)

    cdef bint sets_record(self, Chain chain, int64_t cuts, Budget budget) except -1 nogil:
        cdef int64_t failures = 0
        cdef int64_t index
        self.chains += 1
        if self.exhaustive and self.chains > MOST_CHAINS:
            with gil:
                raise TooLarge
        for index in range(self.sample.count):
            if failures >= self.fewest:
                break
            failures += self.sample.judge(index, chain.log, cuts, budget) == NEGATIVE
        if failures >= self.fewest:
            return False
        self.fewest = failures
        return True


@cython.final
cdef class Best(Lookahead):
    """Try every sequence of cuts and tied pivots. In a solve, it is the same as Lookahead."""

    cdef int plan(self, CutSystem system, Chain chain, bint solving, Budget budget) except -1 nogil:
        self.exhaustive = not solving
        if self.exhaustive and machine_value(system.tableau.denominator[0]) > EXHAUSTIVE:
            with gil:
                raise TooLarge
        return Lookahead.plan(self, system, chain, solving, budget)


cdef bint ties(CutSystem system, int column, int usual) except -1 nogil:
    """Whether a column would pass the ratio test as well as the usual one."""
    cdef num *costs = system.tableau.entries
    if not system.cut[column] or is_fixed(system.tableau, system.tableau.nonbasic[column]):
        return False
    return not compare_products(costs[column], system.cut[usual], costs[usual], system.cut[column])
