cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t

from gomory._kernel.base.integers cimport FAILED, from_machine, mul, num, store
from gomory._kernel.base.machine cimport Margin
from gomory._kernel.base.storage cimport Storage
from gomory._kernel.tree.box cimport Survey

# The codes of gomory.Status.
cdef enum:
    OPTIMAL = 0
    LIMIT = 1
    INFEASIBLE = 2

# One row's right-hand sides: point i has `factor` times `values[i * stride]`.
cdef struct Side:
    const int64_t *values
    Py_ssize_t stride
    num factor
    bint tagged  # The values are nums. Otherwise they are any int64.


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

    cdef int show(self, Survey survey) except -1


cdef inline num side_at(const Side *side, int64_t index) except FAILED nogil:
    cdef int64_t value = side.values[index * side.stride]
    return mul(value if side.tagged else from_machine(value), side.factor)


cdef inline int load_point(Job job, int64_t index, num *b) except -1 nogil:
    """Store a point's values in the slots of the rows that vary."""
    cdef int place
    for place in range(job.width):
        store(&b[job.varying[place]], side_at(&job.sides[job.varying[place]], index))
    return 0
