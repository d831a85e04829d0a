# What is known at one right-hand side: the best solution, and a bound on the optimum.


@cython.final
cdef class Incumbent:
    def __init__(self, Program program):
        self.storage = Storage()
        self.program = program
        self.value = <Ratio *>self.storage.numbers(4 + program.columns)
        self.ceiling = self.value + 1
        self.x = <num *>(self.value + 2)

    cdef void clear(self) noexcept nogil:
        self.found = self.bounded = False

    cdef bint offer(self, const num *x, num denominator) except -1 nogil:
        """Keep the feasible point `x / denominator` if it is the best so far."""
        cdef int columns = self.program.columns
        cdef num objective = objective_at(self.program, x)
        cdef num common = denominator
        cdef int column
        if self.known is not None:
            self.known.check_solution(x, denominator)
        if self.found and compare_ratio(self.value, objective, denominator) >= 0:
            return False
        self.found = False
        for column in range(columns):
            if common == 1:
                break
            common = gcd(common, x[column]) if x[column] else common
        if common == 1:
            copy_numbers(self.x, x, columns)
        else:
            for column in range(columns):
                store(&self.x[column], floor_div(x[column], common))
        set_ratio(self.value, floor_div(objective, common), floor_div(denominator, common))
        self.found = True
        self.improvements += 1
        return True

    cdef int lower_ceiling(self, num numerator, num denominator, const char *step) except -1 nogil:
        """Record a step's proof that no solution beats both this value and the incumbent."""
        if self.program.whole_objective:
            numerator, denominator = floor_div(numerator, denominator), 1
        if self.known is not None and self.is_short_of_known():
            if self.known.compare(numerator, denominator) > 0:
                report_loss(step)
        if not self.bounded or compare_ratio(self.ceiling, numerator, denominator) > 0:
            set_ratio(self.ceiling, numerator, denominator)
            self.bounded = True
        return 0

    cdef bint is_optimal(self) except -1 nogil:
        return self.found and self.bounded and (
            compare_ratio(self.value, self.ceiling.numerator, self.ceiling.denominator) >= 0
        )

    cdef bint is_short_of_known(self) except -1 nogil:
        """Whether the known optimum, which must be given, is still wanted."""
        if not self.found:
            return True
        return self.known.compare(self.value.numerator, self.value.denominator) > 0


cdef int compare_ratio(const Ratio *ratio, num numerator, num denominator) except -2 nogil:
    """The sign of ratio - numerator / denominator."""
    return compare_products(ratio.numerator, denominator, numerator, ratio.denominator)


cdef int set_ratio(Ratio *ratio, num numerator, num denominator) except -1 nogil:
    store(&ratio.numerator, numerator)
    return store(&ratio.denominator, denominator)
