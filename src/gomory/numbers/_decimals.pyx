"""The loops over decimals that are each held as digits and a number of places.

Such a decimal is `digits / 10^places`, with at most 18 digits.
"""

from libc.math cimport fabs, frexp
from libc.stdint cimport UINT32_MAX, int16_t, int64_t, uint8_t, uint32_t, uint64_t

from gomory._kernel.base cimport int128, uint128

from gomory._kernel.base import DefaultFloatMode


cdef extern from * nogil:
    bint product_overflows "__builtin_mul_overflow"(int128 a, int128 b, int128 *product)
    bint sum_overflows "__builtin_add_overflow"(int128 a, int128 b, int128 *total)

ctypedef fused Float:
    float
    double

cdef enum:
    MOST_TENS = 38  # The highest power of ten in 127 bits.
    MOST_FIVES = 31  # The highest power of five that can multiply a mantissa and two more bits.

cdef uint128 TENS[MOST_TENS + 1]
cdef uint128 FIVES[MOST_FIVES + 1]
cdef int power
for power in range(MOST_TENS + 1):
    TENS[power] = 10 * TENS[power - 1] if power else 1
for power in range(MOST_FIVES + 1):
    FIVES[power] = 5 * FIVES[power - 1] if power else 1


def shortest_decimals(
    const Float[:] values, int64_t[::1] digits, int16_t[::1] places, uint8_t[::1] skipped
):
    """Find the shortest decimal that reads back as each float, and of those the nearest.

    A float that is not finite, is below 1e-15, or is too large to have a fraction is `skipped`.
    """
    cdef Py_ssize_t count = values.shape[0], index
    cdef int bits = 53 if Float is double else 24
    if not digits.shape[0] == places.shape[0] == skipped.shape[0] == count:
        raise ValueError("the arrays differ in length")
    with DefaultFloatMode(), nogil:
        for index in range(count):
            skipped[index] = not shortest(values[index], bits, &digits[index], &places[index])


cdef bint shortest(double value, int bits, int64_t *digits, int16_t *places) noexcept nogil:
    """Scale the numbers that round to the float by 10^tens, and drop digits while one is left."""
    cdef double size = fabs(value)
    cdef int exponent
    digits[0] = places[0] = 0
    if not 1e-15 <= size < <double>(<int64_t>1 << bits):
        return size == 0
    if value == <double><int64_t>value:
        digits[0] = <int64_t>value
        return True
    cdef uint64_t mantissa = <uint64_t>(frexp(size, &exponent) * <double>(<int64_t>1 << bits))
    cdef int tens = 16 - ((exponent - 1) * 78913 >> 18)  # It then has 17 or 18 digits.
    if tens > MOST_FIVES:
        return False
    cdef int shift = bits + 2 - exponent - tens
    cdef uint128 quarter = FIVES[tens] << max(-shift, 0)  # Of a unit in the float's last place.
    cdef uint128 middle = 4 * quarter * mantissa
    cdef bint is_odd = mantissa & 1  # A tie rounds to the even neighbour.
    cdef int below = 1 if mantissa == <uint64_t>1 << (bits - 1) else 2
    shift = max(shift, 0)
    cdef uint64_t low = <uint64_t>((middle - below * quarter + is_odd - 1) >> shift) + 1
    cdef uint64_t high = <uint64_t>((middle + 2 * quarter - is_odd) >> shift)
    cdef uint64_t kept = <uint64_t>(middle >> shift)
    cdef uint64_t unit = 1
    while (low + 9) // 10 <= high // 10:
        low, high, kept, unit, tens = (low + 9) // 10, high // 10, kept // 10, 10 * unit, tens - 1
    cdef uint128 twice_dropped = 2 * (middle - (<uint128>(kept * unit) << shift))
    kept += twice_dropped + (kept & 1) > <uint128>unit << shift
    kept = max(low, min(kept, high))
    digits[0], places[0] = -<int64_t>kept if value < 0 else <int64_t>kept, tens
    return True


def scaled_words(
    const int64_t[:] digits,
    const int16_t[:] places,
    int common,
    const int64_t[:] factors,
    int64_t[:, ::1] out,
):
    """Write each decimal times its factor and `10^common`, in a line of `out`: one word or two.

    False if one needs more than 63 or 126 bits. None may have more than `common` places.
    """
    cdef Py_ssize_t count = digits.shape[0], index
    cdef bint paired = out.shape[1] == 2
    cdef int128 limit = <int128>1 << (126 if paired else 63)
    cdef int128 value
    cdef int tens
    cdef bint fits = True
    if not places.shape[0] == factors.shape[0] == out.shape[0] == count or (
        not 1 <= out.shape[1] <= 2
    ):
        raise ValueError("the arrays differ in shape")
    with nogil:
        for index in range(count):
            tens = common - places[index] if digits[index] else 0
            fits = (
                0 <= tens <= MOST_TENS
                and not product_overflows(
                    <int128>digits[index] * factors[index], TENS[tens], &value
                )
                and -limit < value < limit
            )
            if not fits:
                break
            out[index, 0] = <int64_t>value
            if paired:
                out[index, 1] = <int64_t>(value >> 64)
    return fits


def scaled_floors(
    const int64_t[:] digits,
    const int16_t[:] places,
    int64_t factor,
    int64_t shift,
    int64_t divisor,
    int64_t[::1] out,
    uint8_t[::1] skipped,
):
    """Write the floor of `(decimal * factor + shift) / divisor`, unless a step overflows."""
    cdef Py_ssize_t count = digits.shape[0], index
    cdef int128 top, bottom, moved, whole
    if not places.shape[0] == out.shape[0] == skipped.shape[0] == count or divisor < 1:
        raise ValueError("the arrays differ in length, or the divisor is not positive")
    with nogil:
        for index in range(count):
            skipped[index] = (
                not 0 <= places[index] <= MOST_TENS
                or product_overflows(divisor, TENS[places[index]], &bottom)
                or product_overflows(shift, TENS[places[index]], &moved)
                or sum_overflows(<int128>digits[index] * factor, moved, &top)
            )
            if skipped[index]:
                continue
            if 0 <= top <= UINT32_MAX and bottom <= UINT32_MAX:  # Several times as quick.
                out[index] = <uint32_t>top // <uint32_t>bottom
            else:
                whole = top // bottom
                whole -= whole * bottom > top
                out[index] = <int64_t>whole
                skipped[index] = not -(<int128>1 << 63) < whole < <int128>1 << 63
