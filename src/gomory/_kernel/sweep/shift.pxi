# Making a huge right-hand side small, so that tables and floats can serve it.
#
# Some optimum lies within n times the largest subdeterminant of the relaxation's (Cook, Gerards,
# Schrijver and Tardos). So a column that is far from its one bound can have most of its value taken
# out beforehand, and a row that is far from its one limit can have that brought nearer.

cdef double LARGEST_MARGIN = 2.0**45


@cython.final
cdef class Shift:
    """`start` is a dual feasible tableau of the program."""

    def __init__(self, Program program, ExactTableau start):
        cdef double margin = program.columns
        cdef double largest
        cdef int row, entry
        self.storage, self.program, self.start = Storage(), program, start
        self.tableau = ExactTableau(program.columns, program.rows)
        self.x = self.storage.numbers(program.columns + program.rows + 2)
        self.kept = self.x + program.columns
        self.bounds = self.kept + program.rows
        for row in range(program.rows):  # Hadamard's inequality.
            largest = 1
            for entry in range(program.start[row], program.start[row + 1]):
                largest = max(largest, fabs(approximate(program.values[entry], 1)))
            margin *= largest * sqrt(min(program.rows, program.columns))
        if margin < LARGEST_MARGIN:
            self.margin = <int64_t>(margin * (1 + 1e-9)) + 2

    cdef bint apply(self, num *b, const uint8_t *pinched, Budget budget) except -1 nogil:
        """Replace b by a smaller one. False, and no change, if there is none."""
        cdef int columns = self.program.columns
        cdef bint changed = False
        cdef int index, entry
        cdef num reach, move
        if not self.margin or not solve_relaxation(self, b, pinched, budget):
            return False
        copy_numbers(self.kept, b, self.program.rows)
        for index in range(columns):
            store(&self.x[index], excess(self, index, from_machine(self.margin)))
        for index in range(self.program.rows):
            reach = 1
            for entry in range(self.program.start[index], self.program.start[index + 1]):
                reach = add(
                    reach, mul(llabs(self.program.values[entry]), from_machine(self.margin))
                )
            move = sub(
                excess(self, columns + index, reach), row_activity(self.program, index, self.x)
            )
            store(&b[index], add(b[index], move))
            changed |= move != 0
        return changed

    cdef int undo(self, num *b, Incumbent incumbent) except -1 nogil:
        """Restore b, and make the incumbent's solution and ceiling its own."""
        cdef num gain = objective_at(self.program, self.x)
        cdef int column
        copy_numbers(b, self.kept, self.program.rows)
        if incumbent.bounded:
            increase(incumbent.ceiling, gain)
        if incumbent.found:
            increase(incumbent.value, gain)
            for column in range(self.program.columns):
                store(
                    &incumbent.x[column],
                    add(incumbent.x[column], mul(self.x[column], incumbent.value.denominator)),
                )
        return 0

    cdef KnownOptimum follow(self, KnownOptimum known, const num *b, const uint8_t *pinched):
        """A known optimum at the smaller b. None if that rightly keeps only others."""
        x = [known.x[column] - to_python(self.x[column]) for column in range(self.program.columns)]
        return known_optimum(self.program, b, pinched, x)


cdef inline int increase(Ratio *ratio, num gain) except -1 nogil:
    return store(&ratio.numerator, add(ratio.numerator, mul(gain, ratio.denominator)))


cdef bint solve_relaxation(
    Shift shift, const num *b, const uint8_t *pinched, Budget budget
) except -1 nogil:
    cdef int variable
    shift.tableau.load(shift.start)
    spend(budget, 100 + 5 * (shift.program.rows + 4) * shift.program.columns)
    for variable in range(shift.program.columns + shift.program.rows):
        if not bounds_at(shift.program, variable, b, pinched, shift.bounds, shift.bounds + 1):
            return False
        shift.tableau.set_bounds(variable, shift.bounds[0], shift.bounds[1])
    return dual_simplex(shift.tableau, budget)


cdef num excess(Shift shift, int variable, num reach) except? -1 nogil:
    """How much further than `reach` a variable is from its only bound, with that way's sign."""
    cdef num lower = shift.tableau.lower[variable]
    cdef num upper = shift.tableau.upper[variable]
    cdef num value = floor_div(shift.tableau.value(variable), shift.tableau.denominator[0])
    if is_finite(lower) and is_finite(upper):
        return 0
    if is_finite(lower):
        return max(sub(sub(value, reach), lower), 0)
    if is_finite(upper):
        return min(sub(add(value, reach), upper), 0)
    return value if variable < shift.program.columns else 0
