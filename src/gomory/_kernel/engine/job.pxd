# One number's values: point i has `factor` times `values[i * stride]`.
cdef struct Side:
    const int64_t *values
    Py_ssize_t stride
    num factor
    double rough_factor
    bint tagged  # The values are nums. Otherwise they are any int64,
    bint paired  # or have two words (words.pxd). The factor is then 1.


# Points in the kernel's numbers. Each is `base`, with a line of `values` at the `varying` places.
@cython.final
cdef class PointTable(Owner):
    cdef readonly int64_t count
    cdef int size  # Of a point.
    cdef const num *base
    cdef object keeper  # Of that.
    cdef int width
    cdef int *varying
    cdef num *values
    cdef uint8_t *pinched  # By point and row, or NULL if no row is.
    cdef dict lent  # None, or see `borrow`.

    cdef int write(self, int64_t index, num *point) except -1 nogil


@cython.final
cdef class Job(Owner):
    cdef tuple arrays
    cdef readonly int64_t count
    cdef int rows
    cdef int columns
    cdef int size  # Of a point.
    cdef Side *sides
    cdef int width  # How many of those can vary,
    cdef int *varying  # and which.
    cdef const int64_t *matrix  # The same values, point after point, or NULL.
    cdef const uint8_t *pinched
    cdef uint8_t *status
    cdef int64_t *objective
    cdef int64_t *denominator
    cdef int64_t *x
    cdef double point_seconds
    cdef public int threads
    cdef Margin before
    cdef readonly int64_t claimed
    cdef readonly int64_t done
    cdef Margin after
    cdef readonly list long_answers
    cdef readonly dict limits
    cdef public list optima
    cdef public object cutoff, gap, offset

    cdef int show(self, Survey survey) except -1


cdef Side read_side(values, factor, Py_ssize_t count, Storage storage) except *


cdef inline int128 untagged_at(const Side *side, int64_t index) noexcept nogil:
    cdef const int64_t *words = side.values + index * side.stride
    if side.paired:
        return <int128>words[1] * (<int128>1 << 64) + <int128><uint64_t>words[0]
    return words[0]


cdef inline num side_at(const Side *side, int64_t index) except FAILED nogil:
    if side.tagged:
        return mul(side.values[index * side.stride], side.factor)
    return mul(from_machine(untagged_at(side, index)), side.factor)


cdef inline double rough_side_at(const Side *side, int64_t index) except? -1 nogil:
    """Only a guide."""
    cdef const int64_t *words = side.values + index * side.stride
    if side.paired:
        return <double>untagged_at(side, index)
    return side.rough_factor * (approximate(words[0], 1) if side.tagged else <double>words[0])


cdef inline int load_point(Job job, int64_t index, Point point) except -1 nogil:
    """The point must already have the numbers that do not vary in the job."""
    cdef const Side *side
    cdef int64_t value
    cdef int place
    for place in range(job.width):
        side = &job.sides[job.varying[place]]
        if (
            side.paired
            or mul_overflows(side.values[index * side.stride], side.factor, &value)
            or not stays_narrow(value)
        ):
            value = side_at(side, index)
        store(&point.b[job.varying[place]], value)
    if job.pinched or job.size > job.rows:
        point.take_bounds(job.pinched + index * job.rows if job.pinched else NULL)
    return 0


# A point that is claimed and not yet answered.
cdef struct Pending:
    int64_t rank
    int64_t index
    void *hint  # Left by the engine that put it in order, for its own use.
