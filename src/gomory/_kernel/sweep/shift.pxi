# Making a huge right-hand side small, so that tables and floats can serve it.
#
# Some optimum lies within n times the largest subdeterminant of the relaxation's (Cook, Gerards,
# Schrijver and Tardos). So a column that is far from its one bound can have most of its value taken
# out beforehand, and a row that is far from its one limit can have that brought nearer.

cdef double LARGEST_MARGIN = 2.0**45
cdef int64_t GUIDED_SIZE = 1 << 30  # Beyond such values, floats no longer guide a search.


@cython.final
cdef class Shift(Engine):
    """It has engines of its own for the smaller point, which share the same caches."""

    cdef int64_t margin  # Some optimum is this near the relaxation's, in each column.
    cdef Router inner  # None until a point is huge.
    cdef ExactTableau tableau
    cdef num *x  # The whole point that has been taken out.
    cdef bint is_inside  # The inner router has the point in hand.

    name = "shift"
    rests_on = BOUNDS | OWN_PROGRAM

    cdef bint applies(self) except -1 nogil:
        """A pinched row passes for a huge one, so that seldom succeeds."""
        return self.point.magnitude() > GUIDED_SIZE

    cdef int attempt(self, int64_t work, Budget budget) except -1 nogil:
        if self.inner is None:
            with gil:
                equip(self, self.point.program)
        if not (self.suits and take_out_most(self, budget)):
            return UNDECIDED
        note_use(SHIFT)
        with gil:
            follow_task(self, self.inner.task, self.incumbent.known)
        self.is_inside = True
        self.inner.answer(budget)
        self.hand_over()
        return SOLVED

    cdef int hand_over(self) except -1 nogil:
        if self.is_inside:
            self.is_inside = False
            self.inner.hand_over()
            put_back(self, self.inner.task.incumbent)
        return 0


cdef int equip(Shift shift, Program program) except -1:
    cdef double margin = program.columns
    cdef double largest
    cdef int row, entry
    cdef Entry line
    for row in range(program.rows):  # Hadamard's inequality.
        largest = 1
        for entry in range(program.start[row], program.start[row + 1]):
            largest = max(largest, fabs(approximate(program.values[entry], 1)))
        margin *= largest * sqrt(min(program.rows, program.columns))
    shift.suits = margin < LARGEST_MARGIN
    if shift.suits:
        shift.margin = <int64_t>raised(margin, 4 * program.rows + 2) + 2
        shift.tableau = ExactTableau(program.columns, program.rows)
        shift.x = shift.storage.numbers(program.columns)
        # The shared tree serves only points like those that were announced.
        lineup = [line for line in shift.task.lineup if line.engine not in (Shift, TreeEngine)]
        shift.inner = Router(shift.task.forms, shift.task.caches, tuple(lineup))
    return 0


cdef int follow_task(Shift shift, Task inner, KnownOptimum known) except -1:
    """The smaller point may rightly keep only other optima than the known one."""
    inner.board, inner.seconds = shift.task.board, shift.task.seconds
    inner.foresight, shift.inner.optimum = shift.task.foresight, None
    if known is not None:
        shift.inner.optimum = (
            [x - whole for x, whole in zip(known.x, to_list(shift.x, len(known.x)))]
        )
    return 0


cdef bint take_out_most(Shift shift, Budget budget) except -1 nogil:
    """Give the inner router a smaller point. False if there is none."""
    cdef int columns = shift.point.program.columns, rows = shift.point.program.rows
    cdef const int *start = shift.point.program.start
    cdef bint changed = False
    cdef int index, entry
    cdef num reach, move
    shift.point.find_row_bounds()
    shift.tableau.load(shift.task.forms.start)
    spend(budget, 100 + 5 * (rows + 4) * columns)
    for index in range(columns + rows):
        shift.tableau.set_bounds(index, shift.point.lower[index], shift.point.upper[index])
    if not dual_simplex(shift.tableau, budget):
        return False
    for index in range(columns):
        store(&shift.x[index], excess(shift, index, shift.margin))
    for index in range(rows):
        reach = 1
        for entry in range(start[index], start[index + 1]):
            reach = add_times(reach, llabs(shift.point.program.values[entry]), shift.margin)
        move = sub(
            excess(shift, columns + index, reach), row_activity(shift.point.program, index, shift.x)
        )
        store(&shift.inner.task.point.b[index], add(shift.point.b[index], move))
        changed |= move != 0
    shift.inner.task.point.take_bounds(shift.point.pinched)
    return changed


cdef int put_back(Shift shift, Incumbent inner) except -1 nogil:
    """Make the smaller point's solution and dual bound the point's own."""
    cdef num gain = objective_at(shift.point.program, shift.x)
    cdef const Ratio *bound = inner.cutoff if inner.is_settled() else inner.dual_bound
    cdef int column
    if inner.found:
        for column in range(shift.point.program.columns):
            store(
                &inner.x[column],
                add_times(inner.x[column], shift.x[column], inner.value.denominator),
            )
        shift.incumbent.offer(inner.x, inner.value.denominator)
    if inner.has_bound:
        gain = add_times(bound.numerator, gain, bound.denominator)
        shift.incumbent.tighten_bound(gain, bound.denominator, "the shift")
    return 0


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
    return value if variable < shift.tableau.columns else 0
