# The linear relaxation's optimum in floats alone. It proves nothing, and may be wrong.


def guess_relaxation(Program program, list b, Budget budget):
    """Return a value for each column, or None if floats find no optimum."""
    with DefaultFloatMode():
        return solve_in_floats(ScaledProgram(program), b, budget)


cdef list solve_in_floats(ScaledProgram scaled, list b, Budget budget):
    if not scaled.usable:
        return None
    cdef Arbiter arbiter = lone_arbiter(scaled)
    store_list(arbiter.point.b, b)
    with nogil:
        arbiter.take_point()
        arbiter.begin(budget)
        arbiter.solve_root(budget)
    if arbiter.first_status != LP_OPTIMAL:
        return None
    return [
        ldexp(arbiter.base.lp.state.value[index], -scaled.shift[index])
        for index in range(scaled.program.columns)
    ]
