"""A program, a point and its incumbent; dense tableaux, and the simplex method on them."""

cimport cython
from libc.math cimport INFINITY, fabs
from libc.stdlib cimport llabs
from libc.string cimport memcpy, memmove, memset

from gomory._kernel.base cimport (
    WIDE, Divisor, WideResults, add, add_times, address, approximate, bit_length, clear_numbers,
    copy_numbers, eliminate, floor_div, from_machine, from_python, gcd, int128, is_narrow,
    machine_value, make_divisor, moved, mul, narrow_limit, pool_mark, pool_release, power_of_two,
    spend, store, store_list, sub, take_doubles, take_int64s, take_ints, to_list, to_python,
)

from fractions import Fraction
from gomory.errors import InputError

include "exact_tableau.pxi"
include "program.pxi"
include "point.pxi"
include "indexed_program.pxi"
include "domain.pxi"
include "simplex.pxi"
include "known_optimum.pxi"
include "incumbent.pxi"
include "duals.pxi"
include "float_tableau.pxi"
include "matrix.pxi"
include "pseudocosts.pxi"
