# The exact solution of one sparse square system, in Python's and gmpy2's numbers.
#
# An equation with one unknown is solved first, and an unknown in one equation last. What is left is
# lifted if it is dense, and otherwise eliminated by its sparsest pivots. Each value keeps its own
# denominator until the end, since a chain of losses gives every one a different power.

cdef int64_t TERM_WORK = 250
cdef int LEAST_LIFTED = 12  # Unknowns,
cdef int DENSE = 5  # with more than this many in an equation on average.
cdef object mpq = None


cdef tuple solve_system(list rows, list sides, Budget budget):
    """Return the numerators of the unknowns and their positive denominator, or None if singular.

    Each row is a dict from unknowns, which count from 0, to ints. Both lists are used up.
    """
    cdef Py_ssize_t size = len(rows), equation
    cdef list uses = [[] for _ in range(size)]
    cdef list values = [None] * size
    cdef list steps = []
    for equation in range(size):
        for unknown in <dict>rows[equation]:
            (<list>uses[unknown]).append(equation)
    if not peel_equations(rows, sides, uses, values, budget):
        return None
    peel_unknowns(rows, uses, values, steps)
    cdef list left = [equation for equation in range(size) if rows[equation] is not None]
    if left and not lift(rows, sides, left, values, budget):
        if not eliminate_rest(rows, sides, left, steps, budget):
            return None
    for equation, unknown, row in reversed(steps):
        side = sides[equation]
        for other, coefficient in (<dict>row).items():
            if other != unknown and values[other]:
                side -= coefficient * values[other]
        values[unknown] = quotient(side, row[unknown])
        spend(budget, TERM_WORK * len(row))
    return over_one_denominator(values)


cdef inline object quotient(top, bottom):
    global mpq
    if bottom == 1 or not top:
        return top
    if type(top) is not int:
        return top / bottom
    if type(bottom) is int and not top % bottom:
        return top // bottom
    if mpq is None:
        from gmpy2 import mpq
    return mpq(top) / bottom


cdef tuple over_one_denominator(list values):
    cdef list fractions = [value for value in values if type(value) is not int]
    if not fractions:
        return values, 1
    common = fractions[0].denominator
    for value in fractions:
        if common % value.denominator:
            common *= (value * common).denominator
    return (
        [value.numerator * (common // value.denominator) if value else 0 for value in values],
        common,
    )


cdef bint peel_equations(list rows, list sides, list uses, list values, Budget budget) except -1:
    cdef Py_ssize_t equation, other
    cdef list waiting = [equation for equation in range(len(rows)) if len(rows[equation]) < 2]
    cdef dict row
    while waiting:
        equation = waiting.pop()
        row, rows[equation] = rows[equation], None
        if not row:
            return False
        unknown, coefficient = row.popitem()
        value = values[unknown] = quotient(sides[equation], coefficient)
        for other in <list>uses[unknown]:
            if other != equation:
                row = rows[other]
                coefficient = row.pop(unknown)
                if value:
                    sides[other] -= coefficient * value
                if len(row) == 1:
                    waiting.append(other)
        spend(budget, TERM_WORK * len(uses[unknown]))
    return True


cdef int peel_unknowns(list rows, list uses, list values, list steps) except -1:
    cdef Py_ssize_t unknown, equation
    cdef list waiting = [
        unknown
        for unknown in range(len(rows))
        if values[unknown] is None and len(uses[unknown]) == 1
    ]
    cdef list own
    while waiting:
        unknown = waiting.pop()
        if uses[unknown]:
            equation = uses[unknown][0]
            row, rows[equation] = rows[equation], None
            steps.append((equation, unknown, row))
            for other in <dict>row:
                own = uses[other]
                own.remove(equation)
                if len(own) == 1:
                    waiting.append(other)
    return 0


cdef bint lift(list rows, list sides, list left, list values, Budget budget) except -1:
    """False if the equations that are left do not suit it."""
    if len(left) < LEAST_LIFTED or sum([len(rows[k]) for k in left]) <= DENSE * len(left):
        return False
    unknowns = sorted({unknown for k in left for unknown in rows[k]})
    if len(unknowns) != len(left):
        return False
    places = {unknown: place for place, unknown in enumerate(unknowns)}
    common = lcm(*[int(sides[k].denominator) for k in left])
    found = solve_by_lifting(
        [{places[unknown]: value for unknown, value in rows[k].items()} for k in left],
        [int(sides[k] * common) for k in left],
        budget,
    )
    if found is None:
        return False
    for unknown, value in zip(unknowns, found):
        values[unknown] = quotient(value, common)
    return True


cdef bint eliminate_rest(list rows, list sides, list left, list steps, Budget budget) except -1:
    """Pivot in the shortest equation, on its rarest unknown. False if some equation vanishes."""
    cdef dict uses = {}
    cdef dict row, target
    cdef set open_ = set(left)
    for equation in left:
        for unknown in rows[equation]:
            uses.setdefault(unknown, set()).add(equation)
    if len(uses) != len(left):
        return False
    while open_:
        _, equation = min([(len(rows[k]), k) for k in open_])
        open_.remove(equation)
        row = rows[equation]
        if not row:
            return False
        _, unknown = min([(len(uses[other]), other) for other in row])
        for other in row:
            uses[other].remove(equation)
        steps.append((equation, unknown, row))
        for k in uses[unknown]:
            target = rows[k]
            weight = quotient(target.pop(unknown), row[unknown])
            sides[k] -= weight * sides[equation]
            for other, coefficient in row.items():
                if other != unknown:
                    value = target[other] = target.get(other, 0) - weight * coefficient
                    if value:
                        uses[other].add(k)
                    else:
                        del target[other]
                        uses[other].remove(k)
            spend(budget, 2 * TERM_WORK * len(row))
        spend(budget, 60 * len(open_))
    return True
