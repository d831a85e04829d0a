# Which variable to branch on, and which child to visit first. Any choice is sound.

cdef double THINNER_FIRST = 2  # How much better a later candidate must look, given an order.
cdef double WHOLE = 1e-6
cdef double LARGEST_VALUE = 1e15
cdef double SMALL_LOSS = 1e-7
cdef double HOPELESS = 1e30
cdef double UP_FIRST = 0.3  # Between equal children: rounding up fixes more, so it ends sooner.
cdef int PROBE_PIVOTS = 12
cdef int MOST_PROBES = 12  # At one node.


@cython.final
cdef class Brancher(Owner):
    def __init__(self, Domain domain):
        self.domain = domain
        self.pseudocosts = Pseudocosts(domain.columns)

    cdef int choose(
        self, Branch *branch, const FloatTableau *tableau, double cutoff, Budget budget
    ) except -1 nogil:
        """Choose at a solved tableau, by the product of what the two children seem to lose."""
        cdef double loss[2]
        cdef double value, fraction, score
        cdef double best = -1
        cdef double gap = tableau.objective - cutoff
        cdef int index, variable
        cdef int side
        cdef int probes = MOST_PROBES
        cdef int ordered = self.order_length if self.order else 0
        branch.variable = -1
        for index in range(ordered + tableau.rows):
            variable = self.order[index] if index < ordered else tableau.basic[index - ordered + 1]
            if ordered and index == ordered and branch.variable < 0:
                break  # If a column seems fractional now, that is rounding error.
            if index >= ordered and not is_integer_column(self, variable):
                continue
            value = tableau.variables[variable].value
            fraction = value - floor(value)
            if not (WHOLE < fraction < 1 - WHOLE and tableau.variables[variable].place > 0):
                continue
            if not fabs(value) < LARGEST_VALUE:
                continue
            estimate_losses(self, tableau, variable, fraction, loss)
            spend(budget, 30 + tableau.stride)
            if not ordered and probes and max(loss[0], loss[1]) <= gap and (
                times_seen(self.pseudocosts, variable) < self.reliability
            ):
                probes -= 1
                loss[0] = probe_child(self, tableau, variable, -1, cutoff, budget)
                loss[1] = probe_child(self, tableau, variable, 1, cutoff, budget)
            elif not ordered:
                recall_losses(self, variable, fraction, gap, loss)
            score = 1
            for side in range(2):
                score *= HOPELESS if loss[side] > gap else max(loss[side], SMALL_LOSS)
            if score > best * (THINNER_FIRST if ordered else 1):
                best = score
                branch[0] = Branch(
                    variable,
                    first_side(loss, fraction),
                    from_machine(<int64_t>floor(value)),
                    fraction,
                    tableau.objective,
                )
            if ordered and self.strictly:
                break
        return 0

    cdef int choose_exactly(self, Branch *branch, ExactTableau tableau) except -1 nogil:
        """Choose at an exact optimum: in order, or else the most fractional column."""
        cdef num denominator = tableau.denominator[0]
        cdef num value, remainder
        cdef double fraction
        cdef double best = -1
        cdef int index, variable
        cdef int ordered = self.order_length if self.order else 0
        branch.variable = -1
        for index in range(ordered + tableau.columns):
            variable = self.order[index] if index < ordered else index - ordered
            if tableau.place[variable] < 0 or not (
                index < ordered or is_integer_column(self, variable)
            ):
                continue
            value = row_of(tableau, tableau.place[variable])[0]
            remainder = mod(value, denominator)
            fraction = approximate(remainder, denominator)
            if remainder and min(fraction, 1 - fraction) > best:
                best = min(fraction, 1 - fraction)
                branch[0] = Branch(
                    variable, 1 if fraction > 0.5 else -1, floor_div(value, denominator), 0, 0
                )
                if index < ordered:
                    break
        return 0

    cdef void learn(self, const Branch *branch, double objective) noexcept nogil:
        """Note the objective of the child on `branch.side`."""
        cdef double distance = 1 - branch.fraction if branch.side > 0 else branch.fraction
        if branch.fraction and branch.variable < self.domain.columns and not self.order:
            note_loss(
                self.pseudocosts, branch.variable, branch.side, branch.objective - objective,
                distance,
            )


cdef inline bint is_integer_column(Brancher brancher, int variable) noexcept nogil:
    return variable < brancher.domain.columns and brancher.domain.indexed.program.integer[variable]


cdef inline void estimate_losses(
    Brancher brancher, const FloatTableau *tableau, int variable, double fraction, double *loss
) noexcept nogil:
    """What the first pivot in each child would lose."""
    penalties(tableau, tableau.variables[variable].place, loss)
    loss[0] = min(loss[0] * fraction, HOPELESS)
    loss[1] = min(loss[1] * (1 - fraction), HOPELESS)


cdef inline void recall_losses(
    Brancher brancher, int variable, double fraction, double gap, double *loss
) noexcept nogil:
    """Raise the estimates to what this column has lost before, but not as far as a cut-off."""
    cdef Pseudocost *record = pseudocost(brancher.pseudocosts, variable, -1)
    if record[0].count:
        loss[0] = max(loss[0], min(gap, fraction * record[0].total / record[0].count))
    if record[1].count:
        loss[1] = max(loss[1], min(gap, (1 - fraction) * record[1].total / record[1].count))


cdef inline int first_side(const double *loss, double fraction) noexcept nogil:
    if fabs(loss[0] - loss[1]) < SMALL_LOSS:
        return 1 if fraction > UP_FIRST else -1
    return 1 if loss[1] < loss[0] else -1


cdef double probe_child(
    Brancher brancher,
    const FloatTableau *tableau,
    int variable,
    int side,
    double cutoff,
    Budget budget,
) except? -1 nogil:
    """Strong branching: what a few pivots in one child lose."""
    cdef FloatTableau *probe = &brancher.probe
    cdef double value = tableau.variables[variable].value
    cdef Branch branch = Branch(variable, side, 0, value - floor(value), tableau.objective)
    reserve(probe, tableau.columns, tableau.rows, brancher.storage)
    spend(budget, copy(probe, tableau))
    if side > 0:
        set_bounds(probe, variable, floor(value) + 1, tableau.variables[variable].upper)
    else:
        set_bounds(probe, variable, tableau.variables[variable].lower, floor(value))
    if solve(probe, brancher.domain, cutoff, PROBE_PIVOTS, budget) == LP_INFEASIBLE:
        return HOPELESS
    brancher.learn(&branch, probe.objective)
    return tableau.objective - probe.objective
