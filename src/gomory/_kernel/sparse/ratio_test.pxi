# The dual ratio test, with bound flips and Harris's tolerance.

cdef double COST_TOLERANCE = 1e-10
cdef double EXCESS_TOLERANCE = 1e-9
cdef double STABLE_SHARE = 0.02  # Of the largest rate that is passed.
cdef int MANY = 200
cdef int FEW = 12  # More candidates than this are first thinned out coarsely.


cdef int choose_entering(
    Candidate *candidates, int count, double excess, int *flips
) noexcept nogil:
    """Return the place of the one that enters, or -1 if all together cannot remove the excess.

    They are reordered, so that the first `flips` go to their other bounds.
    """
    cdef double largest = 0
    cdef int first = 0
    cdef int chosen = -1
    cdef int end, index, best
    if count > FEW:
        count = thin_out(candidates, count, excess)
    if count > MANY:
        first = pass_over(candidates, &count, &excess)
    while first < count:
        end = gather(candidates, first, count, harris_limit(candidates, first, count))
        best = first
        for index in range(first, end):
            excess -= candidates[index].rate * candidates[index].width
            if candidates[index].rate > candidates[best].rate:
                best = index
        largest = max(largest, candidates[best].rate)
        if candidates[best].rate >= STABLE_SHARE * min(largest, 1.0):
            chosen, flips[0] = best, first
        if not excess > EXCESS_TOLERANCE:
            return chosen
        first = end
    return -1


cdef inline double harris_limit(const Candidate *candidates, int first, int count) noexcept nogil:
    """It is positive, and at least one candidate is within it."""
    cdef double limit = INFINITY
    cdef double cost
    cdef int index
    for index in range(first, count):
        cost = max(candidates[index].cost, 0.0) + COST_TOLERANCE
        if cost < limit * candidates[index].rate:
            limit = cost / candidates[index].rate
    return limit


cdef inline int gather(Candidate *candidates, int first, int count, double limit) noexcept nogil:
    """Move those whose ratio is within the limit to the front, and return where they end."""
    cdef int index
    limit *= 1 + 1e-14
    for index in range(first, count):
        if not candidates[index].cost > limit * candidates[index].rate:
            candidates[first], candidates[index] = candidates[index], candidates[first]
            first += 1
    return first


cdef int pass_over(Candidate *candidates, int *count, double *excess) noexcept nogil:
    """Close in on the breakpoint as quickselect does, and return how many are passed."""
    cdef int first = 0
    cdef int end, index
    cdef double used
    cdef const Candidate *middle
    while count[0] - first > FEW:
        middle = &candidates[(first + count[0]) // 2]
        end, used = gather(candidates, first, count[0], harris_limit(middle, 0, 1)), 0
        for index in range(first, end):
            used += candidates[index].rate * candidates[index].width
        if end == first or end == count[0]:
            break
        if excess[0] - used > EXCESS_TOLERANCE:
            first, excess[0] = end, excess[0] - used
        else:
            count[0] = end
    return first


cdef int thin_out(Candidate *candidates, int count, double excess) noexcept nogil:
    """Widen the limit until those within it are enough."""
    cdef double limit
    cdef int first = 0
    cdef int end, index
    while first < count and excess > -EXCESS_TOLERANCE:
        limit = harris_limit(candidates, first, count)
        end = gather(candidates, first, count, 3 * limit if first else limit)
        for index in range(first, end):
            excess -= candidates[index].rate * candidates[index].width
        first = end
    return first
