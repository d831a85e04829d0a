# Complemented mixed-integer rounding, after Marchand and Wolsey.
#
# Scale the knapsack, and let f0 be the fraction of its capacity b. Then every solution has
#
#     sum (floor(a) + max(0, frac(a) - f0) / (1 - f0)) t  +  sum (a / (1 - f0)) t  <=  floor(b)
#
# over the whole terms and the continuous ones. The scale and the complements are chosen greedily.

cdef double MIR_FRACTION = 1e-7  # With a big M, the useful cuts have a tiny one.
cdef double LARGEST_CAPACITY = 1e8
cdef double LARGER = 1.1  # One divisor is so many times the largest weight.
cdef double MIR_INSIDE = 1e-8
cdef double MIR_VIOLATION = 1e-9


cdef enum:
    MOST_DIVISORS = 8
    MOST_COMPLEMENTS = 12


# The continuous terms, all together.
cdef struct Rest:
    double activity
    double squares


cdef bint round_knapsack(Knapsack knapsack) noexcept nogil:
    """Set the terms' cut. False if none is violated."""
    cdef Rest rest = Rest(0, 0)
    cdef double divisors[MOST_DIVISORS + 1]
    cdef int count = list_divisors(knapsack, divisors)
    cdef double best = 0
    cdef double chosen = 0
    cdef double depth, first
    cdef int index
    for index in range(knapsack.real_count):
        rest.activity += knapsack.reals[index].weight * knapsack.reals[index].value
        rest.squares += knapsack.reals[index].weight * knapsack.reals[index].weight
    for index in range(count):
        depth = depth_of(knapsack, &rest, 1 / divisors[index])
        if depth > best:
            best, chosen = depth, 1 / divisors[index]
    if not chosen:
        return False
    first = chosen
    for index in range(1, 4):
        depth = depth_of(knapsack, &rest, first * (1 << index))
        if depth > best * 1.0001:
            best, chosen = depth, first * (1 << index)
    try_complements(knapsack, &rest, chosen, best)
    knapsack.scale = chosen
    return write_rounding(knapsack, chosen)


cdef int list_divisors(Knapsack knapsack, double *divisors) noexcept nogil:
    """The weights of terms that are between their bounds, and one that is larger than all."""
    cdef double largest = 0
    cdef double size
    cdef int count = 0
    cdef int index, other
    for index in range(knapsack.whole_count):
        size = fabs(knapsack.wholes[index].weight)
        if knapsack.wholes[index].value > MIR_INSIDE and size > 1e-7:
            largest = max(largest, size)
            for other in range(count):
                if fabs(divisors[other] - size) < 1e-9 * size:
                    break
            else:
                divisors[count] = size
                count += count < MOST_DIVISORS
    divisors[count] = LARGER * largest
    return count + (count > 0)


cdef int divisor_term(Knapsack knapsack) noexcept nogil:
    """After a rounding: its divisor is this term's weight, or LARGER times that, over 1 to 8."""
    cdef double ratio, miss, least = INFINITY
    cdef int index, chosen = 0
    for index in range(knapsack.whole_count):
        ratio = fabs(knapsack.wholes[index].weight) * knapsack.scale
        miss = min(miss_of(ratio), miss_of(LARGER * ratio))
        if miss < least:
            least, chosen = miss, index
    return chosen


cdef inline int nearest_power(double ratio) noexcept nogil:
    return 8 if ratio > 6 else 4 if ratio > 3 else 2 if ratio > 1.5 else 1


cdef inline double miss_of(double ratio) noexcept nogil:
    return fabs(ratio - nearest_power(ratio))


cdef inline double rounded(double weight, double fraction, double stretch) noexcept nogil:
    cdef double whole = floor(weight)
    return whole + max(weight - whole - fraction, 0.0) * stretch


cdef double depth_of(Knapsack knapsack, const Rest *rest, double scale) noexcept nogil:
    """How far the present solution is outside the cut, or 0."""
    cdef double capacity = knapsack.capacity * scale
    cdef double fraction = capacity - floor(capacity)
    if not (MIR_FRACTION < fraction < 1 - MIR_FRACTION and fabs(capacity) < LARGEST_CAPACITY):
        return 0
    cdef double stretch = 1 / (1 - fraction)
    cdef double violation = rest.activity * scale * stretch - floor(capacity)
    cdef double squares = rest.squares * (scale * stretch) * (scale * stretch)
    cdef double weight
    cdef int index
    for index in range(knapsack.whole_count):
        if knapsack.wholes[index].value:
            weight = rounded(knapsack.wholes[index].weight * scale, fraction, stretch)
            violation += weight * knapsack.wholes[index].value
    if not violation > MIR_VIOLATION:
        return 0
    for index in range(knapsack.whole_count):
        weight = rounded(knapsack.wholes[index].weight * scale, fraction, stretch)
        squares += weight * weight
    return violation / sqrt(squares + 1e-30)


cdef void try_complements(
    Knapsack knapsack, const Rest *rest, double scale, double best
) noexcept nogil:
    cdef double capacity, depth
    cdef int tries = MOST_COMPLEMENTS
    cdef Term before
    cdef Term *term
    cdef int index
    for index in range(knapsack.whole_count):
        term = &knapsack.wholes[index]
        if term.value > MIR_INSIDE and term.range < LARGEST_CAPACITY and tries:
            before, capacity, tries = term[0], knapsack.capacity, tries - 1
            knapsack.complement(term)
            depth = depth_of(knapsack, rest, scale)
            if depth > best * 1.0001:
                best = depth
            else:
                term[0], knapsack.capacity = before, capacity


cdef bint write_rounding(Knapsack knapsack, double scale) noexcept nogil:
    """The scaled row is first made true as it stands. Each coefficient then errs only downwards."""
    cdef double capacity = knapsack.capacity * scale
    cdef double size = fabs(capacity) + 1
    cdef double weight, fraction, stretch
    cdef Term *term
    cdef int index
    for index in range(knapsack.whole_count):
        term = &knapsack.wholes[index]
        size += fabs(term.weight * scale) * most_of(knapsack, term)
    capacity += rounding_error(size, 4)
    knapsack.cut_capacity = floor(capacity)
    fraction = capacity - knapsack.cut_capacity + rounding_error(1, 1)
    if not fraction < 1 - MIR_FRACTION / 2:
        return False
    stretch, size = 1 / (1 - fraction), 0
    for index in range(knapsack.whole_count):
        term = &knapsack.wholes[index]
        weight = term.weight * scale
        term.cut = rounded(weight, fraction, stretch)
        if term.cut != floor(weight):
            size += (fabs(term.cut) + 2 * stretch) * most_of(knapsack, term)
    for index in range(knapsack.real_count):
        term = &knapsack.reals[index]
        term.cut = -raised(-term.weight * scale * stretch, 8)
    knapsack.cut_capacity += rounding_error(size + fabs(knapsack.cut_capacity), 4)
    return fabs(knapsack.cut_capacity) < INFINITY


cdef inline double most_of(Knapsack knapsack, const Term *term) noexcept nogil:
    return min(term.range, (knapsack.sizes[term.variable] + fabs(term.bound)) / term.unit)
