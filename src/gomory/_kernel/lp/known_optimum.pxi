# An optimum that is known beforehand, in exact fractions. See known_optimum.pxd.


class BadStep(AssertionError):
    """A step of the solver contradicts the known optimum."""


cdef int report_loss(const char *step) except -1 nogil:
    with gil:
        raise BadStep(f"{step.decode()} lost the known optimum")


cdef KnownOptimum known_optimum(Point point, list x):
    """None if x breaks a row or a bound. Whether it is whole and optimal is taken on trust."""
    cdef KnownOptimum known = KnownOptimum()
    cdef Program program = point.program
    point.find_row_bounds()
    known.program = program
    known.lower = to_list(point.lower, program.columns + program.rows)
    known.upper = to_list(point.upper, program.columns + program.rows)
    known.x, known.values = list(x), with_activities(program, x)
    known.objective = exact_dot(program.objective, x)
    return known if are_within(known.values, known.lower, known.upper) else None


@cython.final
cdef class KnownOptimum:
    cdef int compare(self, num numerator, num denominator) except -2 nogil:
        """The sign of its objective less a fraction."""
        with gil:
            return sign_of(self.objective * to_python(denominator) - to_python(numerator))

    cdef bint is_within(self, Domain domain, int rows) except -1 nogil:
        """Whether it keeps the bounds of a domain's columns and first rows."""
        with gil:
            return is_in_domain(self, domain, rows)

    cdef bint reaches(self, const num *coefficients, num lower) except -1 nogil:
        """Whether it keeps the cut `coefficients . x >= lower`."""
        with gil:
            return exact_dot(coefficients, self.x) >= to_python(lower)

    cdef int check_solution(self, const num *x, num denominator) except -1 nogil:
        """One that is accepted must be feasible, and no better."""
        with gil:
            return check_solution(self, x, to_python(denominator))

    cdef int exchange(self, int column, object value, str step) except -1:
        """Follow a step that moves one column, and claims that the result is an optimum too."""
        x = [*self.x[:column], value, *self.x[column + 1:]]
        values = with_activities(self.program, x)
        if not are_within(values, self.lower, self.upper):
            raise BadStep(f"{step} moved the known optimum to a point that is infeasible")
        if exact_dot(self.program.objective, x) != self.objective:
            raise BadStep(f"{step} moved the known optimum to a point with another objective")
        self.x, self.values = x, values
        return 0


cdef int sign_of(value) except -2:
    return (value > 0) - (value < 0)


cdef object exact_dot(const num *coefficients, list x):
    return sum([to_python(coefficients[j]) * x[j] for j in range(len(x)) if coefficients[j]])


cdef list with_activities(Program program, list x):
    cdef list values = list(x)
    cdef int row, entry
    for row in range(program.rows):
        values.append(0)
        for entry in range(program.start[row], program.start[row + 1]):
            values[len(values) - 1] += to_python(program.values[entry]) * x[program.index[entry]]
    return values


cdef bint are_within(list values, list lower, list upper) except -1:
    return all([low <= value <= high for value, low, high in zip(values, lower, upper)])


cdef bint is_in_domain(KnownOptimum known, Domain domain, int rows) except -1:
    cdef int count = domain.columns + rows
    added = [exact_dot(domain.rows[row].exact, known.x) for row in range(known.program.rows, rows)]
    return are_within(
        known.values + added, to_list(domain.lower, count), to_list(domain.upper, count)
    )


cdef int check_solution(KnownOptimum known, const num *tops, bottom) except -1:
    cdef Program program = known.program
    x = [Fraction(to_python(tops[column]), bottom) for column in range(program.columns)]
    if any([program.integer[column] and x[column].denominator > 1 for column in range(len(x))]):
        raise BadStep("a solution that is not whole was accepted")
    if not are_within(with_activities(program, x), known.lower, known.upper):
        raise BadStep("a solution that is infeasible was accepted")
    if exact_dot(program.objective, x) > known.objective:
        raise BadStep("a solution is better than the known optimum")
    return 0
