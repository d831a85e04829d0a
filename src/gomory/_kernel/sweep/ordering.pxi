# The order in which a thread takes the points that it has claimed.


cdef enum:
    DIGIT_BITS = (CELL_BITS + 1) // 2
    DIGITS = 1 << DIGIT_BITS


cdef int order_by_chamber(
    Pending *points, int count, Job job, Router router, Budget budget
) except -1 nogil:
    """Put the points of each chamber together, which keeps its lists in the processor's cache."""
    cdef int direction = -1 if loosens(router, job, points[0].index) else 1
    cdef Pending *point
    cdef int index
    for index in range(count):
        point = &points[index]
        load_point(job, point.index, router.b, NULL)
        router.locate(NULL, budget)
        point.chamber = router.walker.chamber
        point.rank = (<Chamber>point.chamber).serial * 2 * count + direction * index
    qsort(points, count, sizeof(Pending), by_rank)
    return 0


cdef int by_rank(const void *first, const void *second) noexcept nogil:
    cdef int64_t difference = (<const Pending *>first).rank - (<const Pending *>second).rank
    return (difference > 0) - (difference < 0)


cdef bint loosens(Router router, Job job, int64_t index) except -1 nogil:
    """Whether the next point relaxes this one. The looser goes first: it gives a ceiling."""
    cdef const int64_t *upper = router.program.upper + job.columns
    cdef int row, order
    for row in range(job.rows):
        order = compare(side_at(&job.sides[row], index + 1), side_at(&job.sides[row], index))
        if order and (order > 0) != (upper[row] == 0):
            return False
    return True


cdef int order_by_cell(
    Pending *points, int count, Job job, Hints hints, Pending *spare, Budget budget
) except -1 nogil:
    """Put neighbours together. Their walks of the shared tree then read the same nodes and take the
    same turns, which the processor does much faster.
    """
    cdef Side *side
    cdef int axis, index
    for axis in range(hints.count):
        side = &job.sides[hints.box.axis_rows[axis + 1]]
        for index in range(count):
            points[index].rank |= code_of(
                &hints.axes[axis], rough_side_at(side, points[index].index)
            )
    distribute(spare, points, count, 0)
    distribute(points, spare, count, DIGIT_BITS)
    return spend(budget, <int64_t>count * (10 + 2 * hints.count))


cdef void distribute(Pending *target, const Pending *source, int count, int shift) noexcept nogil:
    """One pass of a radix sort."""
    cdef int places[DIGITS + 1]
    cdef int index, digit
    memset(places, 0, sizeof(places))
    for index in range(count):
        places[(source[index].rank >> shift & (DIGITS - 1)) + 1] += 1
    for digit in range(DIGITS):
        places[digit + 1] += places[digit]
    for index in range(count):
        digit = source[index].rank >> shift & (DIGITS - 1)
        target[places[digit]] = source[index]
        places[digit] += 1
