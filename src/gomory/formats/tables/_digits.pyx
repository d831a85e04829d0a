"""The loops over digits: reading plain decimals, writing exact numbers, joining CSV lines.

A column of text is laid out as in Arrow: cell i is `data[offsets[i]:offsets[i + 1]]`.
"""

from cpython.long cimport PyLong_AsLongLongAndOverflow
from libc.stdint cimport int16_t, int64_t, uint8_t, uint64_t
from libc.string cimport memchr, memcpy

import math

import numpy as np

from gomory.numbers.exact import ratio, to_text

cdef extern from *:
    ctypedef unsigned long long uint128 "unsigned __int128"

cdef enum:
    SAFE_DIGITS = 18  # Any number of this many digits fits in an int64.
    WHOLE_WIDTH = 20  # A sign and 19 digits.
    FRACTION_WIDTH = 84  # Also a point and the 62 decimals of 2^-62.
    DOUBLE_WIDTH = 400  # Room for any double without an exponent.
    MOST_PLACES = 300
    PLAIN_BITS = 1800  # Python may be set to refuse to print longer ints.

cdef struct Column:
    const int64_t* values
    const uint8_t* present
    const uint8_t* codes
    const int64_t* offsets
    const uint8_t* data

# "0000", "0001", ..., "9999", and room to read past the last.
cdef bytes all_digits = b"".join([b"%04d" % number for number in range(10001)])
cdef const uint8_t* DIGITS = all_digits


def plain_decimals(const int64_t[::1] offsets, const uint8_t[::1] data, int mark):
    """Read cells such as ` -12.50` or `1.5e-3`, whose decimal mark is the character `mark`.

    With a mark of -1 they must be integers. Returns each one's digits and places, with no zeros at
    the end of its decimals; or None if a cell is anything else, or has more than 18 digits.
    """
    cdef Py_ssize_t count = offsets.shape[0] - 1, i
    cdef bint plain = True
    if offsets[count] > data.shape[0]:
        raise ValueError("the offsets pass the end of the data")
    if data.shape[0] == 0:
        return None
    result = np.empty(count, np.int64), np.empty(count, np.int16)
    cdef int64_t[::1] digits = result[0]
    cdef int16_t[::1] places = result[1]
    cdef const uint8_t* text = &data[0]
    with nogil:
        for i in range(count):
            plain = read_decimal(
                text + offsets[i], text + offsets[i + 1], mark, &digits[i], &places[i]
            )
            if not plain:
                break
    return result if plain else None


cdef inline bint read_decimal(
    const uint8_t* at, const uint8_t* end, int mark, int64_t* digits, int16_t* places
) noexcept nogil:
    cdef int64_t value = 0
    cdef int count = 0, decimals = 0, zeros = 0, exponent = 0  # Zeros that may end the decimals.
    cdef bint after_mark = False, any = False
    while at < end and at[0] == c" ":
        at += 1
    while at < end and (end - 1)[0] == c" ":
        end -= 1
    if end - at > MOST_PLACES:
        return False
    cdef bint is_negative = at < end and at[0] == c"-"
    at += is_negative
    while at < end:
        if at[0] == c"0" and after_mark:
            zeros, any = zeros + 1, True
        elif c"0" <= at[0] <= c"9":
            count += zeros + 1 if value else 1
            if count > SAFE_DIGITS:
                return False
            decimals += zeros + after_mark
            while zeros:
                value, zeros = 10 * value, zeros - 1
            value, any = 10 * value + (at[0] - c"0"), True
        elif at[0] == mark and not after_mark:
            after_mark = True
        elif at[0] | 32 == c"e" and mark >= 0 and read_exponent(at + 1, end, &exponent):
            break
        else:
            return False
        at += 1
    decimals = decimals - exponent if value else 0
    while exponent and decimals > 0 and value % 10 == 0:
        value, decimals = value // 10, decimals - 1
    digits[0], places[0] = -value if is_negative else value, decimals
    return any


cdef inline bint read_exponent(const uint8_t* at, const uint8_t* end, int* exponent) noexcept nogil:
    cdef int sign = -1 if at < end and at[0] == c"-" else 1
    at += at < end and (at[0] == c"-" or at[0] == c"+")
    if not 1 <= end - at <= 2:
        return False
    while at < end and c"0" <= at[0] <= c"9":
        exponent[0], at = 10 * exponent[0] + sign * (at[0] - c"0"), at + 1
    return at == end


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
    offsets, data = np.empty(count + 1, np.int64), np.empty(count * width + WHOLE_WIDTH, np.uint8)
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


def long_number_text(
    object[::1] numerators, object[::1] denominators, const uint8_t[:] present
):
    """The same for Python ints of any size."""
    cdef Py_ssize_t count = numerators.shape[0], i
    cdef uint8_t[FRACTION_WIDTH + WHOLE_WIDTH] cell
    cdef int long_top, long_bottom
    cdef int64_t top, bottom
    cdef bytearray data = bytearray()
    if denominators.shape[0] != count or present.shape[0] != count:
        raise ValueError("the arrays differ in length")
    offsets = np.zeros(count + 1, np.int64)
    cdef int64_t[::1] ends = offsets
    for i in range(count):
        if present[i]:
            top = PyLong_AsLongLongAndOverflow(numerators[i], &long_top)
            bottom = PyLong_AsLongLongAndOverflow(denominators[i], &long_bottom)
            if long_top or long_bottom or bottom < 1:
                data += long_quotient(numerators[i], denominators[i]).encode()
            else:
                data += (<char*>cell)[: write_quotient(cell, top, bottom) - cell]
        ends[i + 1] = len(data)
    return offsets, np.frombuffer(data, np.uint8)


cdef str long_quotient(top, bottom):
    cdef int64_t bits = max(top.bit_length(), bottom.bit_length())
    if not top:
        return "0"
    if bits > PLAIN_BITS:
        return to_text(ratio(top, bottom))
    common = math.gcd(top, bottom)
    top, bottom = top // common, bottom // common
    if bottom == 1:
        return str(top)
    if pow(10, <object>bits, bottom):  # Its decimals never end.
        return f"{top}/{bottom}"
    return to_text(ratio(top, bottom))


def without_exponents(const int64_t[::1] offsets, const uint8_t[::1] data):
    """Write cells such as `-1.5e-7`, the text of doubles, as plain decimals.

    Returns the offsets and the data.
    """
    cdef Py_ssize_t count = offsets.shape[0] - 1, i, size
    cdef uint8_t[DOUBLE_WIDTH] cell
    cdef const uint8_t* start
    cdef const uint8_t* mark
    cdef bytearray text = bytearray()
    if offsets[count] > data.shape[0]:
        raise ValueError("the offsets pass the end of the data")
    result = np.zeros(count + 1, np.int64)
    cdef int64_t[::1] ends = result
    for i in range(count):
        if offsets[i] < offsets[i + 1]:
            start, size = &data[offsets[i]], offsets[i + 1] - offsets[i]
            mark = <const uint8_t*>memchr(start, c"e", size)
            if mark:
                start, size = cell, write_plainly(cell, start, mark, start + size) - cell
            text += (<const char*>start)[:size]
        ends[i + 1] = len(text)
    return result, np.frombuffer(text, np.uint8)


cdef uint8_t* write_plainly(
    uint8_t* out, const uint8_t* at, const uint8_t* mark, const uint8_t* end
) except NULL:
    """One digit stands before the point, and the exponent follows `mark`."""
    cdef int place = int((<const char*>mark)[1 : end - mark]), zero
    if mark - at > WHOLE_WIDTH or abs(place) > DOUBLE_WIDTH - 2 * WHOLE_WIDTH:
        raise ValueError("a cell is not the text of a double")
    if at[0] == c"-":
        out[0], out, at = c"-", out + 1, at + 1
    for zero in range(-place):
        out[0], out = c"0", out + 1
        if not zero:
            out[0], out = c".", out + 1
    while at < mark or place >= 0:
        at += at < mark and at[0] == c"."
        out[0], out, at = at[0] if at < mark else c"0", out + 1, at + (at < mark)
        if not place and at < mark:
            out[0], out = c".", out + 1
        place -= 1
    return out


def csv_lines(list columns, Py_ssize_t count):
    """Join columns with commas, and end each line with a newline. Returns an array of bytes.

    A column is (values, present) for int64 values, of which `present` may be None; or
    (codes, offsets, data) for text, where line i has cell `codes[i]`, or cell i without codes.
    """
    cdef Py_ssize_t width = len(columns), size = count * width + WHOLE_WIDTH, i, j
    cdef uint8_t[::1] storage = np.zeros(width * sizeof(Column), np.uint8)
    cdef Column* parts = <Column*>&storage[0]
    if count == 0:
        return np.empty(0, np.uint8)
    for j in range(width):
        if len(columns[j]) == 2:
            size += attach_integers(parts + j, count, columns[j][0], columns[j][1])
        else:
            size += attach_text(parts + j, count, columns[j][0], columns[j][1], columns[j][2])
    text = np.empty(size, np.uint8)
    cdef uint8_t[::1] characters = text
    cdef uint8_t* out = &characters[0]
    with nogil:
        for i in range(count):
            for j in range(width):
                out = write_cell(out, parts + j, i)
                out[0] = c","
                out += 1
            (out - 1)[0] = c"\n"
    return text[: out - &characters[0]]


cdef Py_ssize_t attach_integers(
    Column* column, Py_ssize_t count, const int64_t[::1] values, const uint8_t[::1] present
) except -1:
    """Point a zeroed `column` at the arrays, and return the most bytes that its cells take."""
    if values.shape[0] != count or (present is not None and present.shape[0] != count):
        raise ValueError("a column has the wrong length")
    column.values = &values[0]
    if present is not None:
        column.present = &present[0]
    return count * WHOLE_WIDTH


cdef Py_ssize_t attach_text(
    Column* column,
    Py_ssize_t count,
    const uint8_t[::1] codes,
    const int64_t[::1] offsets,
    const uint8_t[::1] data,
) except -1:
    """The same for text."""
    cdef Py_ssize_t cells = offsets.shape[0] - 1
    if codes is None:
        fits = cells == count
    else:
        fits = codes.shape[0] == count and np.max(codes) < cells
    if not fits or offsets[cells] > data.shape[0]:
        raise ValueError("a column has the wrong length")
    if codes is not None:
        column.codes = &codes[0]
    column.offsets = &offsets[0]
    if data.shape[0]:
        column.data = &data[0]
    return offsets[cells] - offsets[0] if codes is None else count * np.diff(offsets).max()


cdef inline uint8_t* write_cell(uint8_t* out, const Column* column, Py_ssize_t i) noexcept nogil:
    if column.values:
        if column.present and not column.present[i]:
            return out
        return write_quotient(out, column.values[i], 1)
    if column.codes:
        i = column.codes[i]
    cdef int64_t length = column.offsets[i + 1] - column.offsets[i]
    if length:
        memcpy(out, column.data + column.offsets[i], length)
    return out + length


cdef inline uint8_t* write_quotient(uint8_t* out, int64_t top, uint64_t bottom) noexcept nogil:
    cdef uint64_t size = top
    if top < 0:
        out[0] = c"-"
        out += 1
        size = 0 - size
    return write_whole(out, size) if bottom == 1 or not size else write_fraction(out, size, bottom)


cdef uint8_t* write_fraction(uint8_t* out, uint64_t size, uint64_t bottom) noexcept nogil:
    cdef uint64_t common, odd_part
    cdef uint128 remainder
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
    """Write four digits at a time, which may touch up to three bytes past the end."""
    if value >= 10000:
        return write_long(out, value)
    cdef int length = 1 + (value >= 10) + (value >= 100) + (value >= 1000)
    memcpy(out, &DIGITS[4 * value + 4 - length], 4)
    return out + length


cdef uint8_t* write_long(uint8_t* out, uint64_t value) noexcept nogil:
    out = write_whole(out, value // 10000)
    memcpy(out, &DIGITS[4 * (value % 10000)], 4)
    return out + 4


cdef inline uint64_t gcd(uint64_t a, uint64_t b) noexcept nogil:
    while b:
        a, b = b, a % b
    return a
