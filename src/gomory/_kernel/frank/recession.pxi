# Turns a search through an unbounded region into one through a bounded region.
#
# Gomory's proof that cuts end needs every variable to be bounded. Suppose that one can go on for
# ever in an integer direction, at no cost, and that this takes a variable away from its only bound.
# Then that bound never matters: drop it, solve, and go far enough in that direction afterwards.
# When no such bound is left, the endless directions are whole lines along which only free variables
# move, and one period of each line is enough. None of this depends on b.


@cython.final
cdef class Recession(Owner):
    """Bounds the whole region, or `with_objective` the part where the objective is high enough.

    The latter needs a program whose LP is not unbounded.
    """

    def __init__(self, Program program, bint with_objective, Budget budget):
        cdef CutSystem root = CutSystem(program)
        cdef bint lines = False
        cdef int column, variable
        self.dropped = <bint *>self.storage.take(root.originals, sizeof(bint))
        self.rays = []
        with WideResults():
            while drop_bounds(self, program, with_objective, budget):
                pass
        root.start(budget, with_objective, self.dropped, True)
        for column in range(1, program.columns + 1):
            variable = root.tableau.nonbasic[column]
            lines |= not (is_finite(program.lower[variable]) or is_finite(program.upper[variable]))
        if lines or self.rays:
            self.root = root

    cdef int lift(self, CutPoint point) except -1:
        """Move an answer within the dropped bounds. A ray respects those dropped after it."""
        cdef int count = point.program.columns + point.program.rows
        cdef int variable
        values = to_list(point.values, count)
        for variables, ray in reversed(self.rays):
            steps = 0
            for variable in variables:
                bound = point.lower[variable] if ray[variable] > 0 else point.upper[variable]
                steps = max(steps, -((values[variable] - to_python(bound)) // ray[variable]))
            values = [value + steps * change for value, change in zip(values, ray)]
        return store_list(point.values, values)


cdef bint drop_bounds(
    Recession recession, Program program, bint with_objective, Budget budget
) except -1:
    """Find one endless direction that leaves some bounds behind, and drop them; False if none."""
    cdef ExactTableau tableau = program.slack_tableau()
    cdef Storage storage = Storage()
    cdef num *distance = storage.numbers(program.columns)  # From all those bounds, in terms of x.
    cdef int count = program.columns + program.rows
    cdef int variable, column, side
    cdef num entry
    cdef list open_ended = []
    for variable in range(count):
        if recession.dropped[variable] or is_free(tableau, variable):
            tableau.set_bounds(variable, -NO_BOUND, NO_BOUND)
            continue
        side = is_finite(program.lower[variable]) - is_finite(program.upper[variable])
        tableau.set_bounds(variable, min(side, 0), max(side, 0))
        if side:
            open_ended.append(variable)
            for column in range(program.columns):
                entry = column == variable
                if variable >= program.columns:
                    entry = coefficients_of(program, variable - program.columns)[column]
                store(&distance[column], add(distance[column], side * entry))
    if with_objective:
        tableau.add_row(program.objective, 0, 0)
    tableau.set_objective(distance)
    make_dual_feasible(tableau, budget)
    with nogil:
        dual_simplex(tableau, budget)
    ray = [to_python(tableau.value(variable)) for variable in range(count)]
    left = [variable for variable in open_ended if ray[variable]]
    for variable in left:
        recession.dropped[variable] = True
    if left:
        recession.rays.append((left, ray))
    return bool(left)
