# A record of cuts, and the passes over it: Frank's recursion, and Gomory-Baumol prices.


@cython.final
cdef class CutLog(Owner):
    """Step k is a system's cut number `first + k + 1`, so going back to a copy rewinds the log."""

    def __init__(self, int columns, int originals):
        self.columns, self.originals = columns, originals

    cdef int pivot(self, CutSystem system, Budget budget) except -1 nogil:
        """Pivot on the system's cut, and record it."""
        cdef int64_t index = system.made - self.first
        cdef int column
        if index >= self.capacity:
            grow(self)
        cdef Step *step = &self.steps[index]
        copy_numbers(step.cut, system.cut, self.columns + 1)
        store(&step.cut[self.columns + 1], system.tableau.denominator[0])
        for column in range(self.columns):
            step.terms[column] = term(system, column + 1)
        step.moves = system.can_move()
        system.pivot_on_cut(budget)
        step.column = system.column
        return 0

    cdef bint distances(self, int64_t count, num *bounds, num *constants, num *t) except -1 nogil:
        """Run the recursion over the first `count` cuts, which must leave the denominator at 1.

        Write the first tableau's unknowns as t_j = bounds[j] - w_j, where each w_j is an integer
        form in x. A cut then says eta . w / D <= floor(eta . bounds / D), and its left side is
        again an integer form. So the remainder of that division is its constant (13), and the
        quotient is the bound of the column that its slack takes. Only residues matter, so each
        bound is reduced modulo the denominator. Going back through the cuts with the last slacks
        at 0 gives t, as in (11) and (14).

        All three arrays are slots, and `bounds` is overwritten. Returns False if a test of
        divisibility fails, so that there is no integer point.
        """
        cdef Py_ssize_t mark = pool_mark()
        cdef int n = self.columns
        cdef bint possible = True
        cdef num remainder = 0
        cdef num value
        cdef Step *step
        cdef int64_t index
        cdef int column
        for column in range(n):
            store(&t[column], 0)
            if count and bounds[column]:
                store(&bounds[column], mod(bounds[column], self.steps[0].cut[n + 1]))
        for index in range(count):
            step = &self.steps[index]
            value = divide_sum(0, step.cut + 1, bounds, n, step.cut[n + 1], &remainder)
            store(&bounds[step.column - 1], mod(value, step.cut[step.column]))
            store(&constants[index], remainder)
            possible &= step.moves or not remainder
            if not is_narrow(step.cut[n + 1]):
                pool_release(mark)
        for index in range(count - 1, -1, -1):
            step = &self.steps[index]
            value = add_times(constants[index], step.cut[n + 1], t[step.column - 1])
            store(&t[step.column - 1], 0)
            value = divide_sum(-value, step.cut + 1, t, n, step.cut[step.column], &remainder)
            store(&t[step.column - 1], -value)
            if not is_narrow(value):
                pool_release(mark)
        pool_release(mark)
        return possible

    cdef int64_t slack_pivots(self, int64_t count) noexcept nogil:
        """How many of the first `count` pivots brought back an earlier cut's slack."""
        cdef int64_t total = 0
        cdef int64_t index
        for index in range(count):
            total += llabs(self.steps[index].terms[self.steps[index].column - 1]) > self.originals
        return total

    cdef tuple impute(self, CutSystem system, Budget budget):
        """Pass the cuts' prices back to the program's variables. The log must hold every cut.

        Returns numerators y, by variable, and their denominator: the objective is the sum of y
        times each variable. A slack is eta . t / D less a constant, and its price splits so.
        """
        from gmpy2 import mpz

        cdef dict prices = {}
        cdef Step *step
        cdef int64_t index
        cdef int column
        denominator = mpz(to_python(system.tableau.denominator[0]))
        for column in range(1, self.columns + 1):
            credit(prices, term(system, column), mpz(to_python(system.tableau.entries[column])))
        for index in range(system.made - 1, -1, -1):
            price = prices.pop(self.originals + index, 0)
            if not price:
                continue
            step = &self.steps[index]
            scale = to_python(step.cut[self.columns + 1])
            denominator *= scale
            prices = {key: value * scale for key, value in prices.items()}
            for column in range(self.columns):
                credit(prices, step.terms[column], price * to_python(step.cut[column + 1]))
            spend(budget, len(prices) * (200 + denominator.bit_length() // 16))
        return [-int(prices.get(index, 0)) for index in range(self.originals)], int(denominator)


cdef inline int64_t term(CutSystem system, int column) noexcept nogil:
    return system.tableau.side[column] * (identity(system, system.tableau.nonbasic[column]) + 1)


cdef credit(dict prices, int64_t signed_identity, price):
    if price:
        key = llabs(signed_identity) - 1
        prices[key] = prices.get(key, 0) + (price if signed_identity > 0 else -price)


cdef int grow(CutLog log) except -1 nogil:
    cdef int64_t extra = log.capacity or 8
    cdef Step *steps = <Step *>log.storage.take(log.capacity + extra, sizeof(Step))
    cdef num *cuts = log.storage.numbers(extra * (log.columns + 2))
    cdef int64_t *terms = take_int64s(log.storage, extra * log.columns)
    cdef int64_t index
    if log.capacity:
        memcpy(steps, log.steps, log.capacity * sizeof(Step))
    for index in range(extra):
        steps[log.capacity + index].cut = cuts + index * (log.columns + 2)
        steps[log.capacity + index].terms = terms + index * log.columns
    log.steps = steps
    log.capacity += extra
    return 0
