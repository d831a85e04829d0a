"""What makes an answer a proof: the error model, the safe dual bounds, and the exact basis solve.

Every dual bound rests on one identity. For any multipliers y,

    c.x  =  y.(A x)  +  (c - y A).x

so taking each term at its best limit bounds the objective. With c = 0 the sum is zero at every
point, and a bound that excludes zero is a Farkas proof: no point is feasible. A simplex method only
suggests y. A poor y gives a weak bound, and never a wrong one.

The sum is formed in three kinds of number, each in one place: `float_bound`, `integer_bound` and
`exact_basis`. For x + y <= 4 with both in [0, 3], and the objective 2 x + y, the multiplier 1 gives
2 x + y = (x + y) + x <= 4 + 3.
"""

cimport cython
from libc.math cimport INFINITY, log2
from libc.stdlib cimport llabs
from libc.string cimport memset

from gomory._kernel.base cimport (
    MOST_ORDERED, NO_BOUND, WIDE, Divisor, Ranked, Storage, bit_length, clear_numbers, compare,
    compare_products, copy_numbers, eliminate, floor_div, from_machine, gcd, is_narrow,
    leading_zeros, machine_value, make_divisor, mark_entry, mod, moved, mul, pool_mark,
    power_of_two, scaled_quotient, settle_pool, sort_ranked, sparse_dot, spend, take_chars,
    take_doubles, take_int64s, take_ints, trailing_zeros, uint128, wide_dot, wide_floor,
)
from gomory._kernel.lp cimport (
    LP_DUAL_INFEASIBLE, LP_INFEASIBLE, LP_OPTIMAL, Row, Span, column_at, float_row, row_at,
    side_broken, unit_of,
)

include "float_bound.pxi"
include "integer_bound.pxi"
include "lifting.pxi"
include "linear_system.pxi"
include "exact_basis.pxi"
include "exact_simplex.pxi"
