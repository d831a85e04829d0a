# Which of two methods to favour, going by the work that each has needed so far.


cdef enum:
    FAIR_TRIAL = 8  # Points on which a method is used before its record is believed.
    # The worse method gets one part in so many of the work: enough to notice if it improves.
    PART_ON_TRIAL = 3
    PART_AFTER_TRIAL = 40
    SURE = 6  # The square of so many standard errors.


cdef struct MethodTally:
    double work[2]
    double damped[2]  # Sums of cube roots, so that one hard point does not settle the matter.
    double squares  # Of all those roots.
    double uses[2]


cdef inline int better_method(const MethodTally *tally) noexcept nogil:
    return tally.damped[1] * tally.uses[0] < tally.damped[0] * tally.uses[1]


cdef inline bint is_decided(const MethodTally *tally) noexcept nogil:
    """Whether both have had a fair trial, and their difference is more than chance."""
    if min(tally.uses[0], tally.uses[1]) < FAIR_TRIAL:
        return False
    cdef double first = tally.damped[0] / tally.uses[0], second = tally.damped[1] / tally.uses[1]
    cdef double scatter = tally.squares - first * tally.damped[0] - second * tally.damped[1]
    return (first - second) * (first - second) * tally.uses[0] * tally.uses[1] > SURE * scatter


cdef inline int pick_method(const MethodTally *tally) noexcept nogil:
    """The better one, except that the other keeps a small share of all the work."""
    cdef int best = better_method(tally)
    cdef double share = PART_AFTER_TRIAL if is_decided(tally) else PART_ON_TRIAL
    return 1 - best if share * tally.work[1 - best] < tally.work[best] else best


cdef inline void record_method(MethodTally *tally, int method, double work) noexcept nogil:
    tally.work[method] += work
    tally.damped[method] += cbrt(work)
    tally.squares += cbrt(work * work)
    tally.uses[method] += 1
