# An order of points in which each is near the one before, so that a warm start has little to mend.

cdef enum:
    TOUR = 128  # Points at a time,
    TOUR_AXES = 64  # by so many of their numbers.


@cython.final
cdef class Tour(Owner):
    cdef double *places  # By point and axis, as a share of the axis's range.
    cdef int axes

    def __init__(self):
        self.places = take_doubles(self.storage, TOUR * TOUR_AXES)

    cdef int arrange(
        self, Pending *points, int count, Pending *spare, Job job, Budget budget
    ) except -1 nogil:
        cdef int length, first = 0
        while first < count:
            length = min(count - first, <int>TOUR)
            read_places(self, points + first, length, job)
            visit_nearest(self, points + first, length, spare)
            spend(budget, length * length * (4 + self.axes))
            first += length
        return 0


cdef int read_places(Tour tour, const Pending *points, int count, Job job) except -1 nogil:
    cdef double value, least, most
    cdef double *places
    cdef int line, index
    tour.axes = 0
    for line in range(job.width):
        places, least, most = tour.places + tour.axes, INFINITY, -INFINITY
        for index in range(count):
            value = rough_side_at(&job.sides[job.varying[line]], points[index].index)
            places[index * TOUR_AXES], least, most = value, min(least, value), max(most, value)
        if 0 < most - least < INFINITY:
            for index in range(count):
                places[index * TOUR_AXES] /= most - least
            tour.axes += 1
        if tour.axes == TOUR_AXES:
            break
    return 0


cdef inline double distance_between(Tour tour, int first, int second) noexcept nogil:
    cdef const double *here = tour.places + first * TOUR_AXES
    cdef const double *there = tour.places + second * TOUR_AXES
    cdef double total = 0
    cdef int axis
    for axis in range(tour.axes):
        total += fabs(here[axis] - there[axis])
    return total


cdef void visit_nearest(Tour tour, Pending *points, int count, Pending *spare) noexcept nogil:
    """Always go on to the nearest that is left. The given order stays unless that is shorter."""
    cdef int order[TOUR]
    cdef double distance, least, gain = 0
    cdef int step, other, nearest
    for step in range(count):
        order[step] = step
    for step in range(1, count):
        least, nearest = INFINITY, step
        for other in range(step, count):
            distance = distance_between(tour, order[step - 1], order[other])
            if distance < least:
                least, nearest = distance, other
        order[step], order[nearest] = order[nearest], order[step]
        gain += distance_between(tour, step - 1, step) - least
    for step in range(count):
        spare[step] = points[order[step] if gain > 0 else step]
    memcpy(points, spare, count * sizeof(Pending))
