"""The loops between arrays of floats and arrays of exact numbers."""

from libc.float cimport DBL_MAX_EXP, DBL_MIN_EXP
from libc.math cimport INFINITY, NAN, fabs, ldexp
from libc.stdint cimport int64_t, uint8_t, uint64_t

from gomory._kernel.base cimport leading_zeros, read_words, sign_word, uint128

import numpy as np

from gomory._kernel.base import DefaultFloatMode


cdef extern from "numbers/_arrays_simd.h" nogil:
    void note_differences(int64_t *seen, const int64_t *line, const int64_t *first, size_t width)
    bint divide_line(
        double *out, const int64_t *tops, double bottom, const double *scales, size_t width
    )

cdef enum:
    FLOAT_DIGITS = 15  # Two decimals of at most this many digits are never the same float.
    DOUBT = 8  # Units in the last place by which a quotient of leading words can be off.

cdef int64_t EXACT_IN_FLOATS = <int64_t>1 << 53
cdef double ROUNDER = 3 * 2.0**51  # Adding it rounds a smaller number to a whole one.

# About bits * 2^exponent, with the top bit set unless it is zero.
cdef struct Leading:
    uint64_t bits
    int64_t exponent


def note_varying(const int64_t[:, ::1] lines, const int64_t[::1] first, uint8_t[::1] varies):
    """Set `varies` for each column in which some line differs from `first`."""
    cdef Py_ssize_t width = lines.shape[1], line, column
    if not first.shape[0] == varies.shape[0] == width:
        raise ValueError("the arrays differ in width")
    cdef int64_t[::1] seen = np.zeros(width + 1, np.int64)
    with nogil:
        for line in range(lines.shape[0] if width else 0):
            note_differences(&seen[0], &lines[line, 0], &first[0], width)
        for column in range(width):
            if seen[column]:
                varies[column] = True


def read_decimals(
    const double[:, :] lines,
    const int64_t[::1] columns,
    const double[::1] scales,
    int64_t[:, :] out,
):
    """Set out[i, k] to lines[i, columns[k]] times scales[k], a power of ten.

    False if one of those floats needs more decimal places, or more than 15 digits.
    """
    cdef Py_ssize_t width = columns.shape[0], line, place
    cdef bint fits = True
    if out.shape[0] != lines.shape[0] or not out.shape[1] == scales.shape[0] == width:
        raise ValueError("the arrays differ in shape")
    if width and not 0 <= np.min(columns) <= np.max(columns) < lines.shape[1]:
        raise ValueError("a column is out of range")
    with DefaultFloatMode(), nogil:
        for line in range(lines.shape[0]):
            for place in range(width):
                fits &= read_decimal(lines[line, columns[place]], scales[place], &out[line, place])
    return fits


def short_decimals(const double[:] values):
    """Return floats as integers and the fewest decimal places that they share.

    None if one of the integers would have more than 15 digits.
    """
    cdef Py_ssize_t count = values.shape[0], index = 0
    numerators = np.empty(count, np.int64)
    cdef int64_t[::1] digits = numerators
    cdef double scale = 1
    cdef int places = 0
    with DefaultFloatMode(), nogil:
        while index < count and places <= FLOAT_DIGITS:
            if read_decimal(values[index], scale, &digits[index]):
                index += 1
            else:
                index, places, scale = 0, places + 1, 10 * scale
    return (numerators, places) if index == count else None


cdef inline bint read_decimal(double value, double scale, int64_t *digits) noexcept nogil:
    cdef double scaled = value * scale
    if not fabs(scaled) < 1e15:
        return False
    scaled = (scaled + ROUNDER) - ROUNDER
    digits[0] = <int64_t>scaled
    return scaled / scale == value


def nearest_floats(
    const int64_t[:, ::1] tops,
    const int64_t[:] bottoms,
    const int64_t[::1] scales,
    const uint8_t[:] present,
    double[:, ::1] out,
):
    """Set out[i, j] to the float nearest tops[i, j] / (bottoms[i] * scales[j]), or else to NaN."""
    cdef Py_ssize_t count = tops.shape[0], width = tops.shape[1], line, column
    if not (bottoms.shape[0] == present.shape[0] == out.shape[0] == count):
        raise ValueError("the arrays differ in length")
    if not (scales.shape[0] == out.shape[1] == width):
        raise ValueError("the arrays differ in width")
    if not width:
        return
    cdef const double[::1] rough_scales = np.asarray(scales, np.float64)
    cdef int64_t largest_bottom = EXACT_IN_FLOATS // np.max(scales)
    with DefaultFloatMode(), nogil:
        for line in range(count):
            if not present[line]:
                for column in range(width):
                    out[line, column] = NAN
            elif bottoms[line] > largest_bottom or not divide_line(
                &out[line, 0], &tops[line, 0], bottoms[line], &rough_scales[0], width
            ):
                for column in range(width):
                    out[line, column] = nearest(
                        <const uint64_t *>&tops[line, column],
                        <const uint64_t *>&bottoms[line],
                        1,
                        scales[column],
                    )


def nearest_long_floats(
    const int64_t[::1] lines,
    const uint64_t[:, :, :] words,
    const int64_t[::1] scales,
    double[:, ::1] out,
):
    """The same for some lines of `out`. Each has a denominator and then its tops, in words."""
    cdef Py_ssize_t width = out.shape[1], length = words.shape[2], index, column
    if words.shape[0] != lines.shape[0] or words.shape[1] != width + 1 or scales.shape[0] != width:
        raise ValueError("the arrays differ in shape")
    if words.shape[2] > 1 and words.strides[2] != sizeof(uint64_t):
        raise ValueError("the words of a number must be contiguous")
    if lines.shape[0] and not 0 <= np.min(lines) <= np.max(lines) < out.shape[0]:
        raise ValueError("a line is out of range")
    with DefaultFloatMode(), nogil:
        for index in range(lines.shape[0]):
            for column in range(width):
                out[lines[index], column] = nearest(
                    &words[index, column + 1, 0], &words[index, 0, 0], length, scales[column]
                )


def integers(const uint64_t[:, :] words):
    """Return each line of words as a Python int, in an array."""
    if words.shape[1] > 1 and words.strides[1] != sizeof(uint64_t):
        raise ValueError("the words of a number must be contiguous")
    result = np.empty(words.shape[0], object)
    cdef object[::1] items = result
    cdef Py_ssize_t index
    for index in range(words.shape[0]):
        items[index] = read_words(&words[index, 0], words.shape[1])
    return result


cdef inline Leading leading(const uint64_t *words, int length) noexcept nogil:
    """The size of a number, to within one unit in the last place."""
    cdef uint64_t flip = sign_word(words[length - 1])
    cdef uint128 top
    while length > 1 and words[length - 1] == flip:
        length -= 1
    if length == 1:  # Here the 1 that completes a negation matters.
        top = <uint128>(words[0] ^ flip) + (flip & 1)
    else:
        top = <uint128>(words[length - 1] ^ flip) << 64 | (words[length - 2] ^ flip)
    return normalized(top, 64 * max(length - 2, 0))


cdef inline Leading normalized(uint128 value, int64_t exponent) noexcept nogil:
    cdef int shift
    if not value:
        return Leading(0, 0)
    shift = leading_zeros(value >> 64) if value >> 64 else 64 + leading_zeros(<uint64_t>value)
    return Leading(<uint64_t>(value << shift >> 64), exponent + 64 - shift)


cdef double nearest(
    const uint64_t *top, const uint64_t *bottom, int length, int64_t scale
) except? -1 nogil:
    """The float nearest top / (bottom * scale). The leading words decide, but for close calls."""
    cdef Leading above = leading(top, length)
    if not above.bits:
        return 0
    cdef Leading below = leading(bottom, length)
    below = normalized(<uint128>below.bits * <uint64_t>scale, below.exponent)
    cdef int shift = 63 if above.bits >= below.bits else 64
    cdef uint64_t quotient = <uint64_t>((<uint128>above.bits << shift) // below.bits)
    cdef int64_t exponent = above.exponent - below.exponent - shift
    cdef double sign = -1 if sign_word(top[length - 1]) else 1
    if (quotient + DOUBT - 1024) % 2048 > 2 * DOUBT and DBL_MIN_EXP < exponent < DBL_MAX_EXP - 65:
        return sign * ldexp(<double>quotient, exponent)
    with gil:
        try:
            return read_words(top, length) / (read_words(bottom, length) * <object>scale)
        except OverflowError:
            return sign * INFINITY
