# A point that the look-up did not answer.
cdef struct Pending:
    int64_t rank
    int64_t index
    void *chamber  # Where its walk ended, or NULL.


cdef int order_by_chamber(
    Pending *points, int count, Job job, Router router, Budget budget
) except -1 nogil
cdef int order_by_cell(
    Pending *points, int count, Job job, Hints hints, Pending *spare, Budget budget
) except -1 nogil
