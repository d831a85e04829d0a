# Which of two methods to try first, going by the work that each has needed so far.

cdef struct Choice:
    double work[2]
    double uses[2]


cdef inline int pick(const Choice *choice) noexcept nogil:
    """The one with the smaller mean, except that the other keeps a small share of all the work."""
    cdef int best = choice.work[1] * choice.uses[0] <= choice.work[0] * choice.uses[1]
    cdef double share = 4 if choice.uses[1 - best] < 16 else 40
    return 1 - best if share * choice.work[1 - best] < choice.work[best] else best


cdef inline void record(Choice *choice, int method, double work) noexcept nogil:
    choice.work[method] += work
    choice.uses[method] += 1
