# The error model is derived in rounding.h.


cdef extern from "proof/rounding.h" nogil:
    const double SMALLEST_SAFE
    const double LARGEST_SAFE
    const double UNDERFLOW
    double rounding_error(double size, double roundings)


cdef inline bint is_in_safe_range(double value) noexcept nogil:
    return SMALLEST_SAFE < fabs(value) < LARGEST_SAFE


cdef inline double raised(double value, int roundings) noexcept nogil:
    """No less than the true value of one term that has met so many roundings."""
    return value + rounding_error(fabs(value), roundings)
