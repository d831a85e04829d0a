# The codes of gomory.Status.
cdef enum:
    OPTIMAL = 0
    LIMIT = 1
    INFEASIBLE = 2
    UNBOUNDED = 3


# One row's right-hand sides: point i has `factor` times `values[i * stride]`.
cdef struct Side:
    const int64_t *values
    Py_ssize_t stride
    num factor
    double rough_factor
    bint tagged  # The values are nums. Otherwise they are any int64,
    bint paired  # or have two words (words.pxd). The factor is then 1.


@cython.final
cdef class Job:
    cdef Storage storage
    cdef tuple arrays
    cdef readonly int64_t count
    cdef int rows
    cdef int columns
    cdef Side *sides  # By row.
    cdef int width  # How many rows can vary,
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

    cdef int show(self, Survey survey) except -1
    cdef KnownOptimum optimum_at(self, Program program, int64_t index)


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


cdef inline bint load_point(Job job, int64_t index, num *b, int128 *aside) except -1 nogil:
    """Store a point's values in the slots of the rows that vary. True if any is SET_ASIDE.

    A value that is wide but fits in `aside` goes there instead, unless that is NULL.
    """
    cdef const Side *side
    cdef int64_t value
    cdef int place, row
    cdef bint any = False
    for place in range(job.width):
        row = job.varying[place]
        side = &job.sides[row]
        if (
            not mul_overflows(side.values[index * side.stride], side.factor, &value)
            and stays_narrow(value)
            and not (side.paired or is_handle(b[row]))
        ):
            b[row] = value
        elif aside and not side.tagged and is_narrow(side.factor):
            aside[row] = untagged_at(side, index) * side.factor
            any = True
            store(&b[row], SET_ASIDE)
        else:
            store(&b[row], side_at(side, index))
    return any
