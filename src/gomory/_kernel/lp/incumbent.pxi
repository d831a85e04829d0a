# What is known at one point: the best solution, the cutoff, and a dual bound.


@cython.final
cdef class Incumbent(Owner):
    def __init__(self, Program program):
        self.program = program
        self.value = self.cutoff = <Ratio *>self.storage.numbers(12 + program.columns)
        self.dual_bound, self.given = self.value + 1, self.value + 2
        self.gap, self.offset, self.x = self.value + 3, self.value + 4, <num *>(self.value + 6)

    cdef int relax(self, cutoff, gap, offset) except -1:
        """Ask less of later points. Each is an int or a Fraction, and `cutoff` may be None."""
        gap = min(gap, 1)  # With more, a better solution could call for a lower cutoff.
        self.is_relaxed = cutoff is not None or gap != 0
        self.cutoff = self.value + 5 if self.is_relaxed else self.value
        if self.is_relaxed:
            given = (0, 0) if cutoff is None else cutoff.as_integer_ratio()
            store_list(
                <num *>self.given, (*given, *gap.as_integer_ratio(), *offset.as_integer_ratio())
            )
        return 0

    cdef int clear(self) except -1 nogil:
        self.found = self.has_cutoff = self.has_bound = False
        if self.is_relaxed and self.given.denominator:
            raise_cutoff(
                self, mul(self.given.numerator, self.program.unit[0]), self.given.denominator
            )
        return 0

    cdef int take(self, const num *x, num objective, num denominator) except -1 nogil:
        """Keep a solution that is known to be better, in its lowest terms. `x` may be its own."""
        cdef num bottom, size
        if self.known is not None:
            self.known.check_solution(x, denominator)
        if x != self.x:
            copy_numbers(self.x, x, self.program.columns)
        set_ratio(self.value, objective, denominator)
        self.found = True
        if self.is_relaxed:
            bottom = mul(self.offset.denominator, self.gap.denominator)
            size = mul(self.offset.numerator, self.program.unit[0])
            size = add_times(mul(objective, self.offset.denominator), denominator, size)
            objective = add_times(mul(objective, bottom), self.gap.numerator, llabs(size))
            return raise_cutoff(self, objective, mul(denominator, bottom))
        self.has_cutoff = True
        self.improvements += 1
        return 0

    cdef bint offer(self, const num *x, num denominator) except -1 nogil:
        """Keep the feasible point `x / denominator` if it is the best so far."""
        cdef int columns = self.program.columns
        cdef num objective = objective_at(self.program, x)
        cdef num common = denominator
        cdef int column
        if self.found and compare_ratio(self.value, objective, denominator) >= 0:
            return False
        for column in range(columns):
            if common == 1:
                break
            common = gcd(common, x[column]) if x[column] else common
        self.found = False
        for column in range(columns if common != 1 else 0):
            store(&self.x[column], floor_div(x[column], common))
        self.take(
            x if common == 1 else self.x, floor_div(objective, common),
            floor_div(denominator, common),
        )
        return True

    cdef int tighten_bound(self, num numerator, num denominator, const char *step) except -1 nogil:
        """Record a step's proof that no solution beats both this value and the cutoff."""
        if self.program.whole_objective:
            numerator, denominator = floor_div(numerator, denominator), 1
        if self.known is not None and self.is_short_of_known():
            if self.known.compare(numerator, denominator) > 0:
                report_loss(step)
        if not self.has_bound or compare_ratio(self.dual_bound, numerator, denominator) > 0:
            set_ratio(self.dual_bound, numerator, denominator)
            self.has_bound = True
        return 0

    cdef bint is_settled(self) except -1 nogil:
        return self.has_bound and self.excludes(
            self.dual_bound.numerator, self.dual_bound.denominator
        )

    cdef bint excludes(self, num numerator, num denominator) except -1 nogil:
        """Whether no solution under such a dual bound is wanted."""
        if self.program.whole_objective:
            numerator, denominator = floor_div(numerator, denominator), 1
        return self.has_cutoff and compare_ratio(self.cutoff, numerator, denominator) >= 0

    cdef int conclude(self, bint is_exact) except -1 nogil:
        """After a proof that nothing beats the cutoff, or even the value: return the Status.

        The dual bound then holds by itself.
        """
        cdef const Ratio *proven = self.value if is_exact else self.cutoff
        self.has_bound = self.found if is_exact else self.has_cutoff
        if not self.has_bound:
            return INFEASIBLE
        set_ratio(self.dual_bound, proven.numerator, proven.denominator)
        if proven == self.value or (self.found and is_at_least(self.value, proven)):
            return OPTIMAL
        cdef Ratio given = Ratio(
            mul(self.given.numerator, self.program.unit[0]), self.given.denominator
        )
        return CUT_OFF if given.denominator and is_at_least(&given, proven) else WITHIN_GAP

    cdef bint is_short_of_known(self) except -1 nogil:
        """Whether the known optimum, which must be given, is still wanted."""
        return not self.has_cutoff or self.known.compare(
            self.cutoff.numerator, self.cutoff.denominator
        ) > 0


cdef inline bint is_at_least(const Ratio *first, const Ratio *second) except -1 nogil:
    return compare_ratio(first, second.numerator, second.denominator) >= 0


cdef int raise_cutoff(Incumbent incumbent, num numerator, num denominator) except -1 nogil:
    if incumbent.program.whole_objective:
        numerator, denominator = floor_div(numerator, denominator), 1
    if not incumbent.has_cutoff or compare_ratio(incumbent.cutoff, numerator, denominator) < 0:
        set_ratio(incumbent.cutoff, numerator, denominator)
    incumbent.has_cutoff = True
    incumbent.improvements += 1
    return 0


cdef int compare_ratio(const Ratio *ratio, num numerator, num denominator) except -2 nogil:
    """The sign of ratio - numerator / denominator."""
    return compare_products(ratio.numerator, denominator, numerator, ratio.denominator)


cdef int set_ratio(Ratio *ratio, num numerator, num denominator) except -1 nogil:
    store(&ratio.numerator, numerator)
    return store(&ratio.denominator, denominator)
