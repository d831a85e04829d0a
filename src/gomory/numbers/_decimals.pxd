from libc.stdint cimport int16_t, int64_t


cdef bint shortest(double value, int bits, int64_t *digits, int16_t *places) noexcept nogil
