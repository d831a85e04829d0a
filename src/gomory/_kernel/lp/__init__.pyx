"""One linear program: its exact and float tableaux, the simplex method, and proofs.

May import `base`.
"""

cimport cython
from libc.math cimport INFINITY, fabs
from libc.stdlib cimport llabs
from libc.string cimport memcpy, memmove, memset

from gomory._kernel.base cimport (
    WIDE, Divisor, add, address, approximate, bit_length, compare_products, copy_numbers, eliminate,
    floor_div, from_machine, from_python, gcd, is_finite, is_narrow, leading_zeros, machine_value,
    make_divisor, mul, narrow_limit, pool_mark, pool_release, power_of_two, settle_pool, spend,
    store, sub, take_doubles, take_int64s, take_ints, to_python,
)

from fractions import Fraction
from gomory.errors import InputError

include "exact_tableau.pxi"
include "sparse_system.pxi"
include "program.pxi"
include "indexed_program.pxi"
include "domain.pxi"
include "simplex.pxi"
include "known_optimum.pxi"
include "incumbent.pxi"
include "duals.pxi"
include "float_tableau.pxi"
include "proof.pxi"
