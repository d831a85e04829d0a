# One program in the forms that the engines need, each made once and shared by all threads.
#
# Where each point has a program of its own, each thread has its own forms. The engine that uses one
# then keeps it up to date.


@cython.final
cdef class Forms:
    """For a shared program, building it runs phase one, which may raise OutOfTime."""

    def __init__(self, Program program, bint is_small, Budget budget):
        self.program, self.is_small = program, is_small
        if program.varies & OWN_PROGRAM:
            return
        self.is_small = is_small or not self.in_floats().usable
        self.unbounded = not self.is_bounded(budget)
        if self.unbounded:
            self.program, self.scaled = program.without_objective(), None
            self.basis = None if self.is_small else slack_basis(program)

    cdef bint is_bounded(self, Budget budget) except -1:
        """Whether some basis is dual feasible."""
        if self.is_small or not self.in_floats().usable:
            return self.first_tableau(budget) is not None
        self.basis = dual_feasible_basis(self.scaled, budget)
        return self.basis is not None

    cdef void forget_exact_forms(self):
        self.indexed = self.start = None

    cdef ScaledProgram in_floats(self):
        if self.scaled is None:
            self.scaled = ScaledProgram(self.program)
        return self.scaled

    cdef IndexedProgram with_zeros(self):
        if self.indexed is None:
            self.indexed = IndexedProgram(self.program)
        return self.indexed

    cdef ExactTableau first_tableau(self, Budget budget):
        """None if no basis is dual feasible."""
        cdef ExactTableau tableau
        if self.start is None:
            tableau = self.program.slack_tableau()
            with WideResults():
                if not make_dual_feasible(tableau, budget):
                    return None
                with nogil:
                    settle_basis(tableau, budget)
            if self.start is None:  # Another thread may have been quicker.
                self.start = tableau
        return self.start


cdef bint has_open_gain(Program program) noexcept nogil:
    """Whether some column has no bound on the side where it gains."""
    cdef int column
    for column in range(program.columns):
        if program.objective[column] > 0 and program.upper[column] == NO_BOUND:
            return True
        if program.objective[column] < 0 and program.lower[column] == -NO_BOUND:
            return True
    return False


cdef bytes slack_basis(Program program):
    return bytes(program.columns) + b"\1" * program.rows


cdef bytes dual_feasible_basis(ScaledProgram scaled, Budget budget):
    """Maximise over the directions in which the variables can go on for ever, cut to a box.

    That optimum is zero exactly when its basis is dual feasible, and it does not depend on b.
    """
    cdef Program program = scaled.program
    cdef int count = program.columns + program.rows
    cdef int variable
    if not has_open_gain(program):
        return slack_basis(program)
    cdef Subproblem cone = Subproblem(scaled)
    cdef ExactSimplex exact = ExactSimplex(program)
    cdef num *lower = exact.limits.constants[0]
    cdef num *upper = exact.limits.constants[1]
    cdef double low, high
    for variable in range(count):
        lower[variable] = -(program.lower[variable] == -NO_BOUND)
        upper[variable] = program.upper[variable] == NO_BOUND
        # Any box will do, so the floats have their own.
        low, high = lower[variable], upper[variable]
        cone.lp.lower[variable] = low if variable < program.columns else -high
        cone.lp.upper[variable] = high if variable < program.columns else -low
    with WideResults():
        with nogil:
            cone.lp.perturb(0)
            cone.lp.solve(INFINITY, pivot_limit(cone.lp), budget)
            suggest_basis(cone.lp, exact)
            if not exact.finds_bound(budget) or exact.basis.bound[0]:
                exact.solve(budget)
    return None if exact.basis.bound[0] else exact.basis.is_basic[:count]
