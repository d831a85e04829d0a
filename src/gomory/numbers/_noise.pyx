"""The rule that tells a rounding error from a number that is meant (docs/reference.md, "Floats").

A float is given as its shortest decimal, `digits / 10^places`. It is noise if it has 16 or 17
digits, and a random float would be as close to a simpler number with at most a given `chance`.
"""

from libc.math cimport fabs, frexp, ldexp
from libc.stdint cimport int16_t, int64_t, uint64_t
from libc.stdlib cimport llabs

from gomory._kernel.base cimport trailing_zeros, uint128

from gomory._kernel.base import DefaultFloatMode

cdef double CHANCE = 1e-5
cdef double DRIFT = 1e-12  # The relative error that a few ordinary operations can leave.
cdef double CANCELLATION = 1e-10  # The most that a difference of larger numbers is allowed.
cdef double GRAINS = 4  # Such a difference is a multiple of their last bit, and errs by a few.
cdef double RESIDUE_GRAINS = 16  # What is left of a sum that should be 0.
cdef int64_t LONG = 1_000_000_000_000_000  # The least number with 16 digits.
cdef int64_t LARGEST_DENOMINATOR = 1_000_000


def meaning(double value, int64_t digits, int places, double chance=CHANCE):
    """Return the (top, bottom, places) that a float is the noise of, or None."""
    cdef Meaning found
    with DefaultFloatMode():
        if is_noise(value, digits, places, chance, &found):
            return found.top, found.bottom, found.places
    return None


def tidy_decimals(
    const double[:] values, int64_t[::1] digits, int16_t[::1] places, int64_t[::1] bottoms
):
    """Replace noise by what it means, setting `bottoms` only for a fraction. Returns how often."""
    cdef Py_ssize_t count = values.shape[0], index, changed = 0
    cdef Meaning found
    if not digits.shape[0] == places.shape[0] == bottoms.shape[0] == count:
        raise ValueError("the arrays differ in length")
    with DefaultFloatMode(), nogil:
        for index in range(count):
            if is_long(digits[index], places[index]):
                if is_noise(values[index], digits[index], places[index], CHANCE, &found):
                    digits[index], places[index], changed = found.top, found.places, changed + 1
                    if found.bottom > 1:
                        bottoms[index] = found.bottom
    return changed


cdef bint is_long(int64_t digits, int places) noexcept nogil:
    return llabs(digits) >= LONG and places > 0


cdef bint is_noise(
    double value, int64_t digits, int places, double chance, Meaning *found
) noexcept nogil:
    """The nearer of a short decimal and a small fraction wins."""
    cdef int exponent
    cdef uint64_t mantissa = <uint64_t>ldexp(frexp(fabs(value), &exponent), 53)
    if not (is_long(digits, places) and mantissa):
        return False
    chance = min(chance, CHANCE)
    cdef double grain = ldexp(1, trailing_zeros(mantissa)) / mantissa
    cdef double reach = max(DRIFT, min(GRAINS * grain, CANCELLATION))
    found[0] = Meaning(0, 1, 0, reach)
    if fabs(value) < CANCELLATION and RESIDUE_GRAINS * grain >= 1:
        return True
    find_decimal(llabs(digits), places, chance, found)
    find_fraction(mantissa, 53 - exponent, chance, found)
    if value < 0:
        found.top = -found.top
    return found.top != 0


cdef inline void find_decimal(
    int64_t digits, int places, double chance, Meaning *found
) noexcept nogil:
    """Drop the fewest digits that leave an unlikely run of zeros or nines."""
    cdef int64_t unit = 10_000
    cdef int64_t kept = digits // 10_000
    cdef int64_t distance
    places -= 4
    while kept:
        kept, unit, places = kept // 10, 10 * unit, places - 1
        distance = min(digits - kept * unit, (kept + 1) * unit - digits)
        if distance > found.distance * digits or places < 0:
            return
        if distance <= chance * unit:
            kept += 2 * (digits - kept * unit) > unit
            while places and kept % 10 == 0:
                kept, places = kept // 10, places - 1
            found[0] = Meaning(kept, 1, places, <double>distance / digits)
            return


cdef inline void find_fraction(
    uint64_t mantissa, int shift, double chance, Meaning *found
) noexcept nogil:
    """Try the convergents p / q of `mantissa / 2^shift`. Each is off by `rest / (q 2^shift)`."""
    if not 0 < shift < 75:
        return
    cdef double room = ldexp(chance, shift)
    cdef uint128 divisor = <uint128>1 << shift
    cdef uint64_t rest = <uint64_t>(mantissa % divisor)
    cdef uint128 p = <uint128>mantissa >> shift, q = 1, last_p = 1, last_q = 0
    cdef uint128 times
    cdef double distance
    while rest:
        times = divisor // rest
        divisor, rest = rest, <uint64_t>(divisor - times * rest)
        p, q, last_p, last_q = times * p + last_p, times * q + last_q, p, q
        if q > <uint128>LARGEST_DENOMINATOR or <double><int64_t>(q * q) > room:
            return
        distance = <double>rest / <int64_t>q / mantissa
        if <double>rest * <int64_t>q <= room and distance < found.distance:
            if not is_decimal(found, <int64_t>p, <int64_t>q):
                found[0] = Meaning(<int64_t>p, <int64_t>q, 0, distance)
            return


cdef inline bint is_decimal(Meaning *found, int64_t top, int64_t bottom) noexcept nogil:
    """Whether the fraction is the decimal that was found already."""
    cdef uint128 scaled = top
    cdef int _
    for _ in range(min(found.places, 20)):
        scaled *= 10
    return scaled == <uint128>found.top * <uint128>bottom
