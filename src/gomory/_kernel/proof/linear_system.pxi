# The exact solution of a sparse linear system, for several right-hand sides at once.
#
# The bases of planning models are nearly triangular. So equations with one unknown are solved
# first, and unknowns that are in one equation last. The block between is eliminated without
# fractions if it is small, and lifted if it is large. The common denominator grows only when a
# division needs it, and is usually far below the determinant.

cdef int LEAST_LIFTED = 12  # Unknowns, for one right-hand side.


@cython.final
cdef class LinearSystem(Owner):
    """There may be more equations than unknowns. Those that are not needed are not checked."""

    def __init__(self, int size, Py_ssize_t terms, int width):
        self.size, self.width = size, width
        self.start = take_ints(self.storage, 6 * (size + 2))
        self.use_start = self.start + (size + 2)
        self.unsolved = self.start + 2 * (size + 2)
        self.remaining = self.start + 3 * (size + 2)
        self.stack = self.start + 4 * (size + 2)
        self.solved = self.start + 5 * (size + 2)
        self.terms = <SystemTerm *>self.storage.take(terms, sizeof(SystemTerm))
        self.uses = take_ints(self.storage, terms)
        self.steps = <Substitution *>self.storage.take(size, sizeof(Substitution))
        self.lines = <num **>self.storage.take(size, sizeof(num *))
        self.denominator = self.storage.numbers(3 + <Py_ssize_t>size * (2 * width + 1))
        self.progress, self.bottoms = self.denominator + 1, self.denominator + 3
        self.sides = self.bottoms + size
        self.values = self.sides + <Py_ssize_t>size * width

    cdef void clear(self) noexcept nogil:
        self.equations = 0

    cdef num *add_equation(self) except NULL nogil:
        """Start an equation, and return the slots of its right-hand sides, which are zero."""
        cdef num *sides = self.sides + <Py_ssize_t>self.equations * self.width
        clear_numbers(sides, self.width)
        self.equations += 1
        self.start[self.equations] = self.start[self.equations - 1]
        return sides

    cdef bint solve(self, Budget budget) except -1 nogil:
        """Find every unknown that has a term. False if the equations do not determine them."""
        cdef int first, last, index
        index_unknowns(self)
        first = peel_equations(self)
        last = peel_unknowns(self, first)
        store(self.denominator, 1)
        self.solved_count = self.line_count = 0
        for index in range(first):
            substitute(self, self.steps[index], budget)
        if not solve_block(self, budget):
            return False
        for index in range(last - 1, first - 1, -1):
            substitute(self, self.steps[index], budget)
        bring_all_up(self, budget)
        spend(budget, 100 + 5 * self.size + 10 * self.start[self.equations])
        return True


cdef void index_unknowns(LinearSystem system) noexcept nogil:
    cdef int equation, entry, unknown
    cdef int total = 0
    memset(system.remaining, 0, system.size * sizeof(int))
    for entry in range(system.start[system.equations]):
        system.remaining[system.terms[entry].unknown] += 1
    for unknown in range(system.size):
        total += system.remaining[unknown]
        system.use_start[unknown] = total
        if not system.remaining[unknown]:
            system.remaining[unknown] = -1
    system.use_start[system.size] = total
    for equation in range(system.equations):
        system.unsolved[equation] = system.start[equation + 1] - system.start[equation]
        for entry in range(system.start[equation], system.start[equation + 1]):
            unknown = system.terms[entry].unknown
            system.use_start[unknown] -= 1
            system.uses[system.use_start[unknown]] = equation


cdef int peel_equations(LinearSystem system) noexcept nogil:
    """List the steps that take an equation with one unknown left, and return how many."""
    cdef int count = 0
    cdef int waiting = 0
    cdef int equation, entry, unknown
    for equation in range(system.equations):
        system.stack[waiting] = equation
        waiting += system.unsolved[equation] == 1
    while waiting:
        waiting -= 1
        equation = system.stack[waiting]
        if not system.unsolved[equation]:
            continue
        entry = system.start[equation]
        while system.remaining[system.terms[entry].unknown] < 0:
            entry += 1
        unknown = system.terms[entry].unknown
        system.steps[count] = Substitution(equation, unknown)
        count += 1
        system.remaining[unknown] = -1
        for entry in range(system.use_start[unknown], system.use_start[unknown + 1]):
            equation = system.uses[entry]
            system.unsolved[equation] -= 1
            system.stack[waiting] = equation
            waiting += system.unsolved[equation] == 1
    return count


cdef int peel_unknowns(LinearSystem system, int count) noexcept nogil:
    """Add the steps that take an unknown with one equation left, and return the new count."""
    cdef int waiting = 0
    cdef int equation, entry, unknown
    for unknown in range(system.size):
        system.stack[waiting] = unknown
        waiting += system.remaining[unknown] == 1
    while waiting:
        waiting -= 1
        unknown = system.stack[waiting]
        if not system.remaining[unknown]:  # It has no equation of its own: the block will fail.
            continue
        entry = system.use_start[unknown]
        while system.unsolved[system.uses[entry]] < 0:
            entry += 1
        equation = system.uses[entry]
        system.steps[count] = Substitution(equation, unknown)
        count += 1
        system.remaining[unknown] = system.unsolved[equation] = -1
        for entry in range(system.start[equation], system.start[equation + 1]):
            unknown = system.terms[entry].unknown
            if system.remaining[unknown] > 0:
                system.remaining[unknown] -= 1
                system.stack[waiting] = unknown
                waiting += system.remaining[unknown] == 1
    return count


cdef num known_part(
    LinearSystem system, int equation, int skipped, num *target, Budget budget
) except FAILED nogil:
    """Write the right-hand sides less the solved terms. Returns the coefficient of `skipped`."""
    cdef const num *sides = system.sides + <Py_ssize_t>equation * system.width
    cdef const num *values
    cdef SystemTerm *term
    cdef num factor, own = 0
    cdef int entry, index
    for index in range(system.width):
        store(&target[index], mul(sides[index], system.denominator[0]))
    for entry in range(system.start[equation], system.start[equation + 1]):
        term = &system.terms[entry]
        if term.unknown == skipped:
            own = term.coefficient
        elif system.remaining[term.unknown] < 0:
            values = values_of(system, term.unknown)
            if system.bottoms[term.unknown] != system.denominator[0]:
                factor = floor_div(system.denominator[0], system.bottoms[term.unknown])
                bring_up(system, term.unknown, factor)
            for index in range(system.width):
                if values[index]:
                    store(
                        &target[index], add_times(target[index], -term.coefficient, values[index])
                    )
    spend(budget, 2 * system.width * (1 + system.start[equation + 1] - system.start[equation]))
    return own


cdef int substitute(LinearSystem system, Substitution step, Budget budget) except -1 nogil:
    cdef Py_ssize_t mark = pool_mark()
    cdef num *values = values_of(system, step.unknown)
    divide(system, values, known_part(system, step.equation, step.unknown, values, budget))
    note_solved(system, step.unknown)
    return settle_pool(mark, budget)


cdef inline int note_solved(LinearSystem system, int unknown) except -1 nogil:
    system.remaining[unknown], system.solved[system.solved_count] = -1, unknown
    system.solved_count += 1
    return store(&system.bottoms[unknown], system.denominator[0])


cdef inline int bring_up(LinearSystem system, int unknown, num factor) except -1 nogil:
    """Put an unknown over the present denominator, which is `factor` times its own."""
    scale(values_of(system, unknown), system.width, factor)
    return store(&system.bottoms[unknown], system.denominator[0])


cdef int bring_all_up(LinearSystem system, Budget budget) except -1 nogil:
    """Backwards, as each factor is then a small multiple of the last. Along a chain of losses, the
    denominator grows at every step.
    """
    cdef Py_ssize_t mark = pool_mark()
    cdef num *last = system.progress  # A denominator, and its factor.
    cdef int index
    cdef num bottom
    store(&last[0], system.denominator[0])
    store(&last[1], 1)
    for index in range(system.solved_count - 1, -1, -1):
        bottom = system.bottoms[system.solved[index]]
        if compare(bottom, last[0]) < 0:
            store(&last[1], mul(last[1], floor_div(last[0], bottom)))
            store(&last[0], bottom)
        if bottom != system.denominator[0]:
            bottom = last[1] if bottom == last[0] else floor_div(system.denominator[0], bottom)
            bring_up(system, system.solved[index], bottom)
            settle_pool(mark, budget)
    return 0


cdef int divide(LinearSystem system, num *values, num divisor) except -1 nogil:
    """Divide some values that are not yet listed, enlarging the denominator if that is needed."""
    cdef num common = content(values, system.width, 1, llabs(divisor))
    cdef int sign = -1 if divisor < 0 else 1
    cdef int index
    if divisor != 1:
        for index in range(system.width):
            if values[index]:
                store(&values[index], floor_div(sign * values[index], common))
        enlarge(system, floor_div(llabs(divisor), common))
    return 0


cdef int enlarge(LinearSystem system, num factor) except -1 nogil:
    """Multiply the denominator and the block's right sides. Values catch up when they are read."""
    cdef int index
    if factor != 1:
        scale(system.denominator, 1, factor)
        for index in range(system.line_count):
            scale(system.lines[index] + system.block_columns, system.width, factor)
    return 0


cdef inline int scale(num *values, int count, num factor) except -1 nogil:
    cdef int index
    for index in range(count):
        if values[index]:
            store(&values[index], mul(values[index], factor))
    return 0


cdef inline num content(const num *values, int count, int stride, num common) except? -1 nogil:
    """The greatest common divisor of `common` and some values."""
    cdef Py_ssize_t index
    for index in range(count):
        if common == 1:
            break
        if values[index * stride]:
            common = gcd(values[index * stride], common)
    return common


cdef inline int shrink(num *values, int count, int stride, num divisor) except -1 nogil:
    cdef Py_ssize_t index
    if divisor != 1:
        for index in range(count):
            if values[index * stride]:
                store(&values[index * stride], floor_div(values[index * stride], divisor))
    return 0


cdef bint solve_block(LinearSystem system, Budget budget) except -1 nogil:
    """Solve for the unknowns that peeling has left. `stack` lists them."""
    cdef Py_ssize_t mark = pool_mark()
    cdef int count = 0
    cdef int rows, stride, index, unknown
    cdef num *factors
    cdef num *values
    cdef num determinant, common
    for unknown in range(system.size):
        if system.remaining[unknown] >= 0:
            system.remaining[unknown], system.stack[count] = count, unknown
            count += 1
    if not count:
        return True
    if count >= LEAST_LIFTED + 2 * (system.width - 1):
        if solve_by_lifting(system, count, budget):
            return True
    rows, stride = fill_block(system, count, budget), count + system.width
    factors = system.block + <Py_ssize_t>rows * stride
    for index in range(count):  # Solve for multiples of the unknowns, which keeps minors small.
        store(&factors[index], content(system.block + index, rows, stride, 0))
        shrink(system.block + index, rows, stride, factors[index])
    if not eliminate_block(system, rows, count, budget):
        return False
    common = determinant = system.lines[count - 1][count - 1]
    for index in range(count):
        common = content(system.lines[index] + count, system.width, 1, common)
    for index in range(count):
        shrink(system.lines[index] + count, system.width, 1, common)
    system.line_count = 0
    enlarge(system, floor_div(determinant, common))
    for index in range(count - 1, -1, -1):
        unknown, system.line_count = system.stack[index], index
        values = values_of(system, unknown)
        copy_numbers(values, system.lines[index] + count, system.width)
        divide(system, values, factors[index])
        note_solved(system, unknown)
    settle_pool(mark, budget)
    return True


cdef bint solve_by_lifting(LinearSystem system, int count, Budget budget) except -1 nogil:
    """False if the block is singular modulo the prime. Elimination then has the last word."""
    cdef Py_ssize_t mark = pool_mark()
    cdef int index, entry, equation, place
    if system.lifting is None:
        with gil:
            system.order = PivotOrder()
            system.lifting = Lifting()
    system.lifting.begin(count, system.width, system.start[system.equations])
    for place in range(count):
        index = system.stack[place]
        system.lifting.uses[place] = system.use_start[index + 1] - system.use_start[index]
    cdef Ranked *order = <Ranked *>system.lifting.storage.take(system.equations, sizeof(Ranked))
    cdef int *pivots = take_ints(system.lifting.storage, system.equations)  # Each plus 1.
    cdef int ordered = order_equations(system, count, order, pivots, budget), listed = ordered
    for equation in range(system.equations):
        if system.unsolved[equation] > 0 and not pivots[equation]:
            order[listed], listed = Ranked(system.unsolved[equation], equation), listed + 1
    sort_ranked(order + ordered, listed - ordered)  # Of the others, the short ones come first.
    for index in range(listed):
        equation = order[index].index
        if system.lifting.rank < count:
            for entry in range(system.start[equation], system.start[equation + 1]):
                place = system.remaining[system.terms[entry].unknown]
                if place >= 0:
                    system.lifting.add_entry(place, system.terms[entry].coefficient)
            known_part(system, equation, -1, system.lifting.next_sides(), budget)
            system.lifting.end_equation(pivots[equation] - 1, budget)
            settle_pool(mark, budget)
    if system.lifting.rank < count:
        return False
    system.lifting.lift(budget)
    for place in range(count):
        index = system.stack[place]
        enlarge(system, system.lifting.recover(place, values_of(system, index), budget))
        note_solved(system, index)
        settle_pool(mark, budget)
    return True


cdef int order_equations(
    LinearSystem system, int count, Ranked *order, int *pivots, Budget budget
) except -1 nogil:
    """List those that keep the factors sparse, each with its unknown, and count them."""
    cdef int equation, entry, place, index
    if max(count, system.equations) > MOST_ORDERED:
        return 0
    if 4 * system.start[system.equations] > count * count:  # It is full anyway.
        return 0
    system.order.begin(system.equations, count)
    for equation in range(system.equations):
        for entry in range(system.start[equation], system.start[equation + 1]):
            place = system.remaining[system.terms[entry].unknown]
            if place >= 0 and system.unsolved[equation] > 0:
                mark_entry(system.order, equation, place)
    count = system.order.choose()
    for index in range(count):
        equation = order[index].index = system.order.pivots[0][index]
        pivots[equation] = system.order.pivots[1][index] + 1
    spend(budget, system.order.work)
    return count


cdef int fill_block(LinearSystem system, int count, Budget budget) except -1 nogil:
    """Write the equations that are left densely, each without its common factor. Count them."""
    cdef Py_ssize_t stride = count + system.width
    cdef Py_ssize_t rows = 1  # The last holds the columns' common factors.
    cdef int equation, entry, place
    cdef num *line
    cdef num common
    for equation in range(system.equations):
        rows += system.unsolved[equation] > 0
    if rows * stride > system.block_capacity:
        system.block = system.storage.numbers(2 * rows * stride)
        system.block_capacity = 2 * rows * stride
    system.block_columns = count
    for equation in range(system.equations):
        if system.unsolved[equation] > 0:
            line = system.block + system.line_count * stride
            clear_numbers(line, count)
            for entry in range(system.start[equation], system.start[equation + 1]):
                place = system.remaining[system.terms[entry].unknown]
                if place >= 0:
                    store(&line[place], system.terms[entry].coefficient)
            common = content(line, count, 1, 0)
            shrink(line, count, 1, common)
            known_part(system, equation, -1, line + count, budget)
            divide(system, line + count, common)
            system.lines[system.line_count] = line
            system.line_count += 1
    return system.line_count


cdef bint eliminate_block(LinearSystem system, int rows, int count, Budget budget) except -1 nogil:
    """Bareiss's elimination. Line j ends with the last pivot times the values of unknown j."""
    cdef num **lines = system.lines
    cdef Divisor previous = make_divisor(1)
    cdef int column, row, best, rest
    cdef num pivot
    for column in range(count):
        best, rest = -1, count + system.width - column - 1
        for row in range(column, rows):
            if lines[row][column] and (
                best < 0 or compare(llabs(lines[row][column]), llabs(lines[best][column])) < 0
            ):
                best = row
        if best < 0:
            return False
        lines[column], lines[best] = lines[best], lines[column]
        if lines[column][column] < 0:
            for row in range(column, count + system.width):
                lines[column][row] = -lines[column][row]
        pivot = lines[column][column]
        for row in range(rows):
            if row != column and (lines[row][column] or pivot != previous.value):
                spend(budget, eliminate(
                    lines[row] + column + 1,
                    pivot,
                    lines[row][column],
                    lines[column] + column + 1,
                    &previous,
                    rest,
                ))
        previous = make_divisor(pivot)
    return True


cdef inline void add_term(LinearSystem system, int unknown, num coefficient) noexcept nogil:
    """Add to the latest equation. The coefficient is not zero."""
    system.terms[system.start[system.equations]] = SystemTerm(unknown, coefficient)
    system.start[system.equations] += 1


cdef inline num *values_of(LinearSystem system, int unknown) noexcept nogil:
    return system.values + <Py_ssize_t>unknown * system.width


cdef inline bint is_solved(LinearSystem system, int unknown) noexcept nogil:
    """After a solve: whether the unknown had a term, and so has a value."""
    return system.use_start[unknown] < system.use_start[unknown + 1]
