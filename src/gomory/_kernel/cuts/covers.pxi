# Lifted covers of a knapsack's 0-1 terms.
#
# With no continuous term, coefficients are lifted one by one, each by an exact dynamic program over
# profits. With some, the cover is lifted by Marchand and Wolsey's superadditive function. Since
# flows have been replaced by their switches, that is a lifted flow cover.

cdef double COVER_INSIDE = 1e-7
cdef double LEAST_EXCESS = 1e-7  # Of the cover's weight.
cdef double COVER_VIOLATION = 1e-7
cdef double UNLIFTED = -1


@cython.final
cdef class Coverer(Owner):
    def __init__(self, Knapsack knapsack):
        self.knapsack, self.room = knapsack, -1

    cdef bint find_cover(self) except -1 nogil:
        """Give the 0-1 terms positive weights, and take the fullest until they overflow."""
        cdef Term *terms = self.knapsack.wholes
        cdef double total = 0
        cdef bint is_fractional = False
        cdef int index
        if self.knapsack.room > self.room:
            self.room = self.knapsack.room
            self.order = <Ranked *>self.storage.take(self.room, sizeof(Ranked))
            self.sums = take_doubles(self.storage, self.room + 1)
        self.count = self.cover = 0
        for index in range(self.knapsack.whole_count):
            if is_switch(&terms[index]):
                if terms[index].weight < 0:
                    self.knapsack.complement(&terms[index])
                is_fractional |= COVER_INSIDE < terms[index].value < 1 - COVER_INSIDE
                if terms[index].value > COVER_INSIDE:
                    self.order[self.count] = Ranked(
                        -terms[index].value - 1e-12 * terms[index].weight, index
                    )
                    self.count += 1
        if not (is_fractional and self.knapsack.capacity >= 0):
            return False
        sort_ranked(self.order, self.count)
        while self.cover < self.count:
            total += terms[self.order[self.cover].index].weight
            self.cover += 1
            self.excess = total - self.knapsack.capacity - rounding_error(total, self.cover + 2)
            if self.excess > LEAST_EXCESS * total:
                return True
        return False

    cdef bint lift_flow_cover(self) noexcept nogil:
        """Set the terms' cut. False if it is not violated.

        The knapsack is first loosened to the capacity that makes the excess exactly as it is held.
        """
        cdef Term *terms = self.knapsack.wholes
        cdef double excess = self.excess
        cdef double limit = -excess
        cdef double size = 0
        cdef int heavy = 0
        cdef int index
        cdef Term *term
        for index in range(self.knapsack.whole_count):
            terms[index].cut = (
                UNLIFTED if is_switch(&terms[index]) else min(terms[index].weight, 0.0)
            )
        for index in range(self.cover):
            term = &terms[self.order[index].index]
            term.cut, self.order[index].key = min(term.weight, excess), -term.weight
            limit, size, heavy = (
                limit + term.cut, size + term.weight, heavy + (term.weight > excess)
            )
        if not heavy:
            return False
        sort_ranked(self.order, self.cover)
        self.sums[0] = 0
        for index in range(heavy):
            self.sums[index + 1] = self.sums[index] - self.order[index].key
        cdef double error = size
        for index in range(self.knapsack.whole_count):
            term = &terms[index]
            if is_switch(term) and term.cut == UNLIFTED:
                term.cut = superadditive(term.weight, self.sums, heavy, excess)
                error += size + term.weight if term.cut else 0
        for index in range(self.knapsack.real_count):
            self.knapsack.reals[index].cut = self.knapsack.reals[index].weight
        self.knapsack.cut_capacity = limit + rounding_error(error, self.cover + 6)
        return violation_of(self.knapsack) > COVER_VIOLATION * excess

    cdef bint lift_cover(self) noexcept nogil:
        """The same where all other terms can be left out.

        Terms that are full are held so at first. Fractional ones are lifted before those are let
        go.
        """
        cdef Term *terms = self.knapsack.wholes
        cdef double capacity = self.knapsack.capacity
        cdef int full = 0
        cdef int index, limit
        cdef Term *term
        if self.knapsack.real_count:
            return False
        for index in range(self.knapsack.whole_count):
            if terms[index].weight < 0:
                return False
            terms[index].cut = UNLIFTED if is_switch(&terms[index]) else 0
            capacity += rounding_error(terms[index].weight, 2 * self.knapsack.whole_count + 8)
        shrink_cover(self)
        while full < self.cover - 2 and terms[self.order[full].index].value > 1 - COVER_INSIDE:
            capacity -= terms[self.order[full].index].weight
            full += 1
        if capacity < 0 or self.cover - full >= MOST_PROFIT:
            return False
        self.lightest[0], self.top = 0, 0
        for index in range(full, self.cover):
            admit(self, &terms[self.order[index].index], 1)
        limit = most_profit(self, capacity)
        for index in range(self.cover, self.count):
            lift_up(self, &terms[self.order[index].index], capacity, limit)
        for index in range(full):
            term = &terms[self.order[index].index]
            capacity += term.weight
            term.cut = most_profit(self, capacity) - limit
            limit += <int>term.cut
            if limit >= MOST_PROFIT:
                return False
            admit(self, term, <int>term.cut)
        for index in range(self.knapsack.whole_count):
            if terms[index].cut == UNLIFTED and not lift_up(self, &terms[index], capacity, limit):
                terms[index].cut = limit + 1  # It can never be taken.
        self.knapsack.cut_capacity = limit
        return violation_of(self.knapsack) > COVER_VIOLATION


cdef inline bint is_switch(const Term *term) noexcept nogil:
    return term.range == 1


cdef inline double superadditive(
    double weight, const double *sums, int heavy, double excess
) noexcept nogil:
    cdef int step
    for step in range(heavy):
        if weight <= sums[step + 1] - excess:
            return step * excess
        if weight <= sums[step + 1]:
            return (step + 1) * excess + (weight - sums[step + 1])
    return heavy * excess + (weight - sums[heavy])


cdef double violation_of(Knapsack knapsack) noexcept nogil:
    """A recipe's cut is wanted in any case."""
    cdef double total = INFINITY if knapsack.choices else -knapsack.cut_capacity
    cdef int index
    for index in range(knapsack.whole_count):
        total += knapsack.wholes[index].cut * knapsack.wholes[index].value
    for index in range(knapsack.real_count):
        total += knapsack.reals[index].cut * knapsack.reals[index].value
    return total


cdef void shrink_cover(Coverer coverer) noexcept nogil:
    """Move out the emptiest terms that it can do without."""
    cdef double excess = coverer.excess
    cdef double weight
    cdef Ranked item
    cdef int index, place
    cdef bint is_full
    for index in range(coverer.cover - 1, -1, -1):
        item = coverer.order[index]
        weight = coverer.knapsack.wholes[item.index].weight
        is_full = coverer.knapsack.wholes[item.index].value >= 1 - COVER_INSIDE
        if weight < excess * (1 - 1e-6) and not is_full:
            excess, coverer.cover = excess - weight, coverer.cover - 1
            for place in range(index, coverer.cover):
                coverer.order[place] = coverer.order[place + 1]
            coverer.order[coverer.cover] = item


cdef inline int most_profit(Coverer coverer, double capacity) noexcept nogil:
    cdef int profit = 0
    while profit < coverer.top and coverer.lightest[profit + 1] <= capacity:
        profit += 1
    return profit


cdef void admit(Coverer coverer, Term *term, int profit) noexcept nogil:
    """Profits beyond MOST_PROFIT count as that, at which the cut is given up."""
    cdef int top = min(coverer.top + profit, <int>MOST_PROFIT)
    cdef int level
    term.cut = profit
    for level in range(top if profit else 0, 0, -1):
        coverer.lightest[level] = min(
            coverer.lightest[level] if level <= coverer.top else INFINITY,
            coverer.lightest[max(level - profit, 0)] + term.weight,
        )
    coverer.top = top


cdef inline bint lift_up(Coverer coverer, Term *term, double capacity, int limit) noexcept nogil:
    """False if the term does not fit at all."""
    if term.weight > capacity:
        return False
    admit(coverer, term, limit - most_profit(coverer, capacity - term.weight))
    return True
