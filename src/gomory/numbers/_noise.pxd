from libc.stdint cimport int64_t


# The number `top / (bottom * 10^places)`, at a relative `distance` from the float.
cdef struct Meaning:
    int64_t top
    int64_t bottom
    int places
    double distance


cdef bint is_long(int64_t digits, int places) noexcept nogil
cdef bint is_noise(
    double value, int64_t digits, int places, double chance, Meaning *found
) noexcept nogil
