# Which of two methods to favour, going by the work that each has needed so far.


cdef enum:
    FAIR_TRIAL = 8  # Points on which a method is used before its record is believed.
    # The worse method gets one part in so many of the work: enough to notice if it improves.
    PART_ON_TRIAL = 3
    PART_AFTER_TRIAL = 40


cdef struct MethodTally:
    double work[2]
    double damped[2]  # Sums of cube roots, so that one hard point does not settle the matter.
    double uses[2]


cdef inline int better(const MethodTally *tally) noexcept nogil:
    return tally.damped[1] * tally.uses[0] < tally.damped[0] * tally.uses[1]


cdef inline int pick(const MethodTally *tally) noexcept nogil:
    """The better one, except that the other keeps a small share of all the work."""
    cdef int best = better(tally)
    cdef double share = PART_ON_TRIAL if tally.uses[1 - best] < FAIR_TRIAL else PART_AFTER_TRIAL
    return 1 - best if share * tally.work[1 - best] < tally.work[best] else best


cdef inline void record(MethodTally *tally, int method, double work) noexcept nogil:
    tally.work[method] += work
    tally.damped[method] += cbrt(work)
    tally.uses[method] += 1
