"""Loops over Python's own exact numbers, for building models and their integer forms."""

from fractions import Fraction
from math import gcd, lcm


cdef extern from "Python.h":
    void PyObject_GC_UnTrack(void *item)


cdef inline bint is_plain(value) except -1:
    if type(value) is not Fraction:
        return type(value) is int
    bottom = value.denominator
    return type(bottom) is int and bottom != 1 and type(value.numerator) is int


def are_plain(list values, bint or_none):
    """Whether each is an int, or a Fraction that is not whole."""
    checked = 0
    for value in values:
        if not (value is checked or (or_none and value is None) or is_plain(value)):
            return False
        checked = value
    return True


def sorted_entries(rows):
    """For each mapping from columns to exact numbers, its non-zero pairs in order."""
    cdef list result = []
    cdef list pairs, columns
    checked = None
    for row in rows:
        pairs = []
        columns = list(row)
        columns.sort()
        for column in columns:
            value = row[column]
            if type(value) is not int and value is not checked:
                value = checked = value.numerator if value.denominator == 1 else value
            if type(value) is not int or value:
                pair = column, value
                # Numbers make no cycle, and there may be millions.
                PyObject_GC_UnTrack(<void *>pair)
                pairs.append(pair)
        result.append(tuple(pairs))
    return tuple(result)


def whole_rows(entries, tuple integer):
    """Whether each row has only integer columns."""
    cdef list result = []
    cdef tuple pair
    for row in entries:
        for pair in <tuple?>row:
            if not integer[pair[0]]:
                result.append(False)
                break
        else:
            result.append(True)
    return result


def cleared(tuple entries, list divisors, multiple, bint reduce):
    """Divide each coefficient by its column's divisor, and scale the row to integers.

    Returns the scale, which is a multiple of `multiple`; the common factor that has then been taken
    out, with `reduce`; and the pairs.
    """
    cdef list tops = [], bottoms = []
    cdef tuple pair
    cdef Py_ssize_t index
    scale, factor = multiple, 0 if reduce else 1
    for pair in entries:
        top, bottom, divisor = pair[1], 1, divisors[pair[0]]
        if type(top) is not int:
            top, bottom = top.as_integer_ratio()
        if divisor != 1:
            common = gcd(top, divisor)
            top, bottom = top // common, bottom * (divisor // common)
        if bottom != 1 and scale % bottom:
            scale = lcm(scale, bottom)
        tops.append(top)
        bottoms.append(bottom)
    for index in range(len(tops)):
        if scale != 1:
            tops[index] *= scale // bottoms[index]
        if factor != 1:
            factor = gcd(factor, tops[index])
    if factor > 1:
        tops = [top // factor for top in tops]
    return scale, factor or 1, [(entries[index][0], tops[index]) for index in range(len(tops))]


def whole_bounds(tuple lower, tuple upper, tuple integer):
    """Round the bounds of integer columns inwards, and scale the others until theirs are whole."""
    cdef list scales = [1] * len(lower), lows = list(lower), highs = list(upper)
    cdef Py_ssize_t column
    for column in range(len(lower)):
        low, high = lower[column], upper[column]
        if (low is None or type(low) is int) and (high is None or type(high) is int):
            continue
        if not integer[column]:
            scales[column] = lcm((low or 0).denominator, (high or 0).denominator)
        if low is not None:
            lows[column] = -(-low.numerator * scales[column] // low.denominator)
        if high is not None:
            highs[column] = high.numerator * scales[column] // high.denominator
    return scales, lows, highs
