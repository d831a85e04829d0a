"""Frank's method: cuts modulo D, the recursion, repair, and cutting planes alone."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX
from libc.stdlib cimport llabs
from libc.string cimport memcpy, memmove, memset

from gomory._kernel.base cimport (
    NO_BOUND, Storage, WideResults, add, add_overflows, add_times, address, approximate, bit_length,
    clear_numbers, clock, combine_mod, compare, compare_products, copy_numbers, divide_sum,
    extended_gcd, floor_div, from_machine, from_python, gcd, is_finite, is_handle, is_narrow,
    leading_zeros, machine_value, mod, mul, mul_overflows, pool_mark, pool_release, random_below,
    settle_pool, spend, stays_narrow, store, store_list, sub, take_int64s, take_ints, to_list,
    to_python,
)
from gomory._kernel.lp cimport (
    INFEASIBLE, LIMIT, OPTIMAL, UNBOUNDED, anchor_priority, coefficients_of, dual_simplex,
    entering_column, is_fixed, is_free, lexicographic_simplex, make_dual_feasible, row_of,
    settle_basis,
)

from gomory._kernel.base import OutOfTime
import numpy as np

include "cut_points.pxi"
include "cut_system.pxi"
include "cut_forms.pxi"
include "cut_log.pxi"
include "cut_group.pxi"
include "chain.pxi"
include "chain_cache.pxi"
include "recession.pxi"
include "chain_table.pxi"
include "cut_rules.pxi"
include "cutting_planes.pxi"
include "repair.pxi"
