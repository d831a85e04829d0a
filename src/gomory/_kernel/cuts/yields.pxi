# See yields.pxd.

cdef double POOR = 0.5  # Of the gain that the others have for the same work.
# No way is judged until the others would have gained this with its work.
cdef double TRIAL_GAIN = 10
cdef double MEMORY = 5000  # In gain.


cdef void review(Yields *yields) noexcept nogil:
    cdef double work = 1
    cdef double gain = 0
    cdef double expected
    cdef int way
    for way in range(WAYS):
        work, gain = work + yields.work[way], gain + yields.gain[way]
    for way in range(WAYS):
        expected = yields.work[way] * gain / work
        yields.pays[way] = expected < TRIAL_GAIN or yields.gain[way] > POOR * expected
        if gain > MEMORY:
            yields.work[way] /= 2
            yields.gain[way] /= 2


cdef inline int path_way(int length, bint as_flows) noexcept nogil:
    return 2 * (length - 1) + as_flows
