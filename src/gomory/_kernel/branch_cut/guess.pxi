# The linear relaxation's optimum in floats alone. It proves nothing, and may be wrong.


def guess_relaxation(Program program, list b, Budget budget):
    """Return a value for each column, or None if floats find no optimum."""
    with DefaultFloatMode():
        return solve_in_floats(ScaledProgram(program), b, budget)


cdef list solve_in_floats(ScaledProgram scaled, list b, Budget budget):
    if not scaled.usable:
        return None
    cdef Arbiter arbiter = Arbiter(scaled, Incumbent(scaled.program))
    cdef Storage storage = Storage()
    cdef num *point = storage.numbers(scaled.program.rows)
    cdef Py_ssize_t mark = pool_mark()
    cdef bint has_bounds
    cdef int index
    try:
        for index in range(scaled.program.rows):
            store(point + index, from_python(b[index]))
        with nogil:
            has_bounds = arbiter.begin(point, NULL, budget)
    finally:
        pool_release(mark)
    if not has_bounds or arbiter.first_status != LP_OPTIMAL:
        return None
    return [
        ldexp(arbiter.base.lp.state.value[index], -scaled.shift[index])
        for index in range(scaled.program.columns)
    ]
