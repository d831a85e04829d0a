"""The two loops of text output: exact numbers as digits, and cells joined into lines.

A column of text is laid out as in Arrow: cell i is `data[offsets[i]:offsets[i + 1]]`.
"""

from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memcpy

import numpy as np

cdef extern from *:
    ctypedef unsigned long long uint128 "unsigned __int128"

cdef enum:
    WHOLE_WIDTH = 20  # A sign and 19 digits.
    FRACTION_WIDTH = 84  # Also a point and the 62 decimals of 2^-62.


def number_text(
    const int64_t[:] numerators, const int64_t[:] denominators, const uint8_t[:] present
):
    """Write each quotient as `exact.to_text` does, and nothing where it is not present.

    Returns the offsets and the data.
    """
    cdef Py_ssize_t count = numerators.shape[0], i
    cdef int64_t width = WHOLE_WIDTH
    if denominators.shape[0] != count or present.shape[0] != count:
        raise ValueError("the arrays differ in length")
    for i in range(count):
        if denominators[i] < 1:
            raise ValueError("a denominator is not positive")
        if denominators[i] > 1:
            width = FRACTION_WIDTH
    offsets, data = np.empty(count + 1, np.int64), np.empty(count * width + 1, np.uint8)
    cdef int64_t[::1] ends = offsets
    cdef uint8_t[::1] characters = data
    cdef uint8_t* start = &characters[0]
    cdef uint8_t* out = start
    with nogil:
        ends[0] = 0
        for i in range(count):
            if present[i]:
                out = write_quotient(out, numerators[i], denominators[i])
            ends[i + 1] = out - start
    return offsets, data[: ends[count]]


def join_lines(list columns, Py_ssize_t count):
    """Join (offsets, data) columns with commas, and end each line with a newline."""
    cdef const int64_t[::1] offsets
    cdef const uint8_t[::1] data
    cdef int64_t[::1] cursors = np.zeros(count + 1, np.int64)
    cdef Py_ssize_t i, position
    cdef int64_t length
    cdef char separator
    for offsets, data in columns:
        if offsets.shape[0] != count + 1 or offsets[count] > data.shape[0]:
            raise ValueError("a column has the wrong length")
        with nogil:
            for i in range(count + 1):
                cursors[i] += offsets[i] - offsets[0] + i
    text = PyBytes_FromStringAndSize(NULL, cursors[count])
    cdef char* out = PyBytes_AS_STRING(text)
    for position in range(len(columns)):
        offsets, data = columns[position]
        separator = c"," if position + 1 < len(columns) else c"\n"
        with nogil:
            for i in range(count):
                length = offsets[i + 1] - offsets[i]
                if length:
                    memcpy(out + cursors[i], &data[offsets[i]], length)
                out[cursors[i] + length] = separator
                cursors[i] += length + 1
    return text


cdef inline uint8_t* write_quotient(uint8_t* out, int64_t top, uint64_t bottom) noexcept nogil:
    cdef uint64_t size = top, common, odd_part
    cdef uint128 remainder
    if top < 0:
        out[0] = c"-"
        out += 1
        size = 0 - size
    if bottom == 1:
        return write_whole(out, size)
    common = gcd(size, bottom)
    size //= common
    bottom //= common
    odd_part = bottom
    while odd_part % 2 == 0:
        odd_part //= 2
    while odd_part % 5 == 0:
        odd_part //= 5
    if odd_part > 1:
        out = write_whole(out, size)
        out[0] = c"/"
        return write_whole(out + 1, bottom)
    out = write_whole(out, size // bottom)
    remainder = size % bottom
    if remainder:
        out[0] = c"."
        out += 1
    while remainder:
        remainder *= 10
        out[0] = c"0" + <uint8_t>(remainder // bottom)
        remainder %= bottom
        out += 1
    return out


cdef inline uint8_t* write_whole(uint8_t* out, uint64_t value) noexcept nogil:
    cdef uint64_t rest = value
    cdef int length = 1, i
    while rest >= 10:
        rest //= 10
        length += 1
    for i in range(length - 1, -1, -1):
        out[i] = c"0" + value % 10
        value //= 10
    return out + length


cdef inline uint64_t gcd(uint64_t a, uint64_t b) noexcept nogil:
    while b:
        a, b = b, a % b
    return a
