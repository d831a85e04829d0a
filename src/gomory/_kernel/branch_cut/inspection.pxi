# For tests: what presolve and rounds of cuts make of a program, with no cutoff to rely on.

cdef int KEEP_ALL = 1000


def strengthened(Program program, b, Mechanisms mechanisms, int rounds):
    """Return the rows with the bounds, and the cuts; or None if the point seems infeasible.

    Each is (coefficients by the program's column, low, high).
    """
    cdef Arbiter arbiter = lone_arbiter(ScaledProgram(program))
    cdef Subproblem problem = Subproblem(arbiter.scaled, arbiter.base)
    cdef Separator separator = Separator(problem, mechanisms)
    cdef Budget budget = Budget()
    cdef int index, _
    store_list(arbiter.point.b, b)
    arbiter.take_point()
    arbiter.begin(budget)
    arbiter.solve_root(budget)
    problem.load(arbiter.base)
    for index in range(program.columns):
        if problem.ranges.kind[index] == IMPLIED_INTEGER:
            problem.ranges.kind[index] = CONTINUOUS
    if not presolve(problem, INFINITY, False, mechanisms & ~FIXED_COLUMNS, budget):
        return None
    problem.lp.perturb(0)
    separator.start()
    for _ in range(rounds):
        if problem.lp.solve(INFINITY, pivot_limit(problem.lp), budget) == LP_OPTIMAL:
            separator.add_cuts(KEEP_ALL, budget)
    rows = [row_of(problem, index) for index in range(problem.matrix.rows)]
    bounds = [bounds_of(problem, index) for index in range(program.columns)]
    return rows[:problem.ranges.rows] + bounds, rows[problem.ranges.rows:]


cdef tuple row_of(Subproblem problem, int row):
    cdef Span span = row_at(problem.matrix, row)
    cdef const int *shift = problem.scaled.shift
    terms = {span.index[k]: ldexp(span.value[k], shift[span.index[k]]) for k in range(span.length)}
    return terms, problem.matrix.low[row], problem.matrix.high[row]


cdef tuple bounds_of(Subproblem problem, int column):
    terms = {column: ldexp(1, problem.scaled.shift[column])}
    return terms, problem.ranges.lower[column], problem.ranges.upper[column]
