# Which of two methods to favour, going by the work that each has needed so far.

from libc.math cimport cbrt


cdef struct Choice:
    double work[2]
    double damped[2]  # Sums of cube roots, so that one hard point does not settle the matter.
    double uses[2]


cdef inline int better(const Choice *choice) noexcept nogil:
    return choice.damped[1] * choice.uses[0] < choice.damped[0] * choice.uses[1]


cdef inline int pick(const Choice *choice) noexcept nogil:
    """The better one, except that the other keeps a small share of all the work."""
    cdef int best = better(choice)
    cdef double share = 3 if choice.uses[1 - best] < 8 else 40
    return 1 - best if share * choice.work[1 - best] < choice.work[best] else best


cdef inline void record(Choice *choice, int method, double work) noexcept nogil:
    choice.work[method] += work
    choice.damped[method] += cbrt(work)
    choice.uses[method] += 1
