"""One linear program, sparse: solved in floats, then bounded safely or solved exactly.

May import `lp` and `base`.
"""

cimport cython
from libc.math cimport INFINITY, log2, rint
from libc.stdint cimport uint64_t
from libc.stdlib cimport llabs
from libc.string cimport memcpy, memmove, memset

from gomory._kernel.base cimport (
    add_multiple, approximate, bit_length, is_finite, mod, moved, pool_mark, pool_release,
    read_words, scaled_quotient, spend, take_chars, take_doubles, take_ints, to_python, uint128,
    words_for,
)

from math import lcm

include "lifting.pxi"
include "matrix.pxi"
include "ratio_test.pxi"
include "factor.pxi"
include "rational_system.pxi"
include "scaled_program.pxi"
include "dual_simplex.pxi"
include "safe_bound.pxi"
include "exact_lp.pxi"
