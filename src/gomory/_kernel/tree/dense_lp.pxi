# A node's linear program on a dense tableau, which goes from node to node.

cdef int OLDEST = 100  # Solves after which rounding error has begun to fill the tableau in.


@cython.final
cdef class DenseLp(NodeLp):
    cdef Domain domain  # Only for the units of the rows.
    cdef Brancher brancher
    cdef FloatTableau start
    cdef FloatTableau tableau
    cdef int age  # Solves since the tableau was last a copy of `start`.
    cdef double *scales  # By variable: its value in the tableau over its true one.
    cdef double objective_scale
    cdef double *scratch
    cdef Margin last

    def __init__(self, Box box, Forms forms):
        cdef IndexedProgram indexed = forms.with_zeros()
        cdef ExactTableau start = forms.start if forms.is_small else box.program.slack_tableau()
        cdef int index, count = box.columns + box.rows
        NodeLp.__init__(self, box)
        self.domain = Domain(indexed)
        self.brancher = Brancher(self.domain)
        self.brancher.reliability = RELIABILITY
        for index in range(box.rows):
            balance(&self.domain.rows[index], row_at(box.matrix, index))
        self.scales = take_doubles(self.storage, count)
        for index in range(count):
            self.scales[index] = scale_of(self.domain, index)
        self.objective_scale = ldexp(indexed.objective.unit, -indexed.objective.shift)
        reserve(&self.start, box.columns, box.rows, self.storage)
        reserve(&self.tableau, box.columns, box.rows, self.storage)
        convert(&self.start, start, self.domain)
        if forms.basis is not None:
            adopt_basis(&self.start, self.domain, forms.basis)
        self.scratch = take_doubles(self.storage, self.start.stride)
        self.age = OLDEST

    cdef int solve(
        self, const Node *node, const Coordinates *point, bint afresh, Budget budget
    ) except -1 nogil:
        cdef int index, pivots = 100 + 10 * self.box.rows + self.box.columns
        self.age += 1
        if afresh or self.age > OLDEST or not seat_at(self, point, budget):
            spend(budget, copy(&self.tableau, &self.start))
            self.age = 0
            if not seat_at(self, point, budget):
                return LP_UNFINISHED
        cdef int status = solve(&self.tableau, self.domain, -INFINITY, pivots, budget)
        self.objective = self.tableau.objective / self.objective_scale
        for index in range(self.whole_count):
            self.values[self.wholes[index]] = self.tableau.variables[self.wholes[index]].value
        if status == LP_INFEASIBLE:
            self.leaving = self.tableau.basic[self.tableau.proof_row]
            self.leaving_side = 1 if self.tableau.weight > 0 else -1
        return status

    cdef int choose(self, double cutoff, Budget budget) except -2 nogil:
        cdef Branch branch
        self.brancher.choose(&branch, &self.tableau, cutoff * self.objective_scale, budget)
        return branch.variable

    cdef void give_basis(self) noexcept nogil:
        cdef int variable
        for variable in range(self.box.columns + self.box.rows):
            self.basis.is_basic[variable] = self.tableau.variables[variable].place > 0

    cdef bint is_at_upper(self, int variable) noexcept nogil:
        return self.tableau.variables[variable].side < 0

    cdef void find_multipliers(self, double *multipliers, bint ray) noexcept nogil:
        cdef FloatTableau *tableau = &self.tableau
        cdef const double *entries = float_row(tableau, tableau.proof_row if ray else 0)
        cdef double entry, weight = tableau.weight if ray else 1 / self.objective_scale
        cdef int row, place
        for row in range(self.box.rows):
            place = tableau.variables[self.box.columns + row].place
            entry = -(ray and place == tableau.proof_row) if place > 0 else entries[~place]
            entry *= fabs(entry) >= NOISE
            multipliers[row] = -entry * self.scales[self.box.columns + row] * weight


cdef void balance(Row *row, Span span) noexcept:
    """Scale a row by the mean of its extremes, so that a big M does not hide the other terms."""
    cdef double least = INFINITY
    cdef double most = 0
    cdef int entry
    for entry in range(row.length):
        least, most = min(least, fabs(span.value[entry])), max(most, fabs(span.value[entry]))
    if row.length:
        row.unit = ldexp(1 / sqrt(least * most), row.shift)


cdef bint seat_at(DenseLp lp, const Coordinates *point, Budget budget) except -1 nogil:
    cdef int count = lp.box.columns + lp.box.rows
    cdef int variable
    cdef Variable *state
    for variable in range(count):
        state = &lp.tableau.variables[variable]
        state.lower = lp.scales[variable] * at_point(lp, variable, False, point)
        state.upper = lp.scales[variable] * at_point(lp, variable, True, point)
    spend(budget, 6 * count + <int64_t>lp.box.rows * lp.tableau.stride // 6)
    return reseat(&lp.tableau, lp.scratch)
